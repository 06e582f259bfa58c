"""The edges of values that a general tokeniser leaves inside a token: `5 m.`, `9am-5pm`, `~5%`."""

import re
from itertools import pairwise

_SENTENCE_END = r"(?=[\"')\]]*(?:\s*$|\s+[\"'(\[]?[A-Z]))"
_SURE_UNIT = r"(?:\ ?(?:[mghst]|°\ ?[CFK]|[a-zA-Z]{1,4}/[a-zA-Z])|[ACFKLNVW¢])"
_LOOSE = re.compile(
    rf"""\d(?:
      {_SURE_UNIT}(\.){_SENTENCE_END}
    | \ (?:[ACFJKLNVWl]|Pa)(\.)(?=[^\S\r\n]*(?:$|[\r\n]))  # elsewhere it may be an initial
    | (?:\ ?(?:%|°[CF]|[ap]m|kg|[ckm]m))([-–])(?=\d)
    | (?:[km]|bn)?([-–])(?=[$£€]\d)
    )
    | (?<![^\s(])([~±≈])(?=[$£€]?\d)
    | (?<=\b[Mm]id)(-)(?=\d)""",
    re.VERBOSE,
)


def without_loose_marks(text: str) -> tuple[str, list[int]]:
    """The text with a space for each such stop, dash or sign, and the offsets of these."""
    marks = [match.start(match.lastindex or 0) for match in _LOOSE.finditer(text)]
    parts = (text[before + 1 : mark] for before, mark in pairwise([-1, *marks, len(text)]))
    return " ".join(parts), marks
