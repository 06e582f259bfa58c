"""Dates, times, money, percentages and quantities, with normalised values.

The patterns read the tokens joined by single spaces, and allow a space wherever a tokeniser might
have cut, so `$2.5m` and `$ 2.5 m` are the same. A match starts and ends on a token's edge.
"""

import re
from functools import lru_cache
from itertools import accumulate
from typing import Literal

from caseframe.core.sentence import Entity, Sentence
from caseframe.text.values.amounts import match_amount
from caseframe.text.values.dates import CALENDAR_WORDS, match_date
from caseframe.text.values.numbers import NUMBER_WORDS, VULGAR_FRACTIONS, Place
from caseframe.text.values.times import CLOCK_WORDS, match_time
from caseframe.text.values.units import CURRENCY_PREFIXES

DateOrder = Literal["dmy", "mdy", "ymd"]

_DIGIT = re.compile(f"[0-9{VULGAR_FRACTIONS}]")
_KEY_WORDS = frozenset({*NUMBER_WORDS, *CALENDAR_WORDS, *CLOCK_WORDS})
_LEAD_INS = frozenset(
    {"a", "the", "minus", "last", "next", "this", *map(str.lower, CURRENCY_PREFIXES)}
)


def find_values(sentence: Sentence, date_order: DateOrder | None = None) -> list[Entity]:
    """The sentence's values, left to right and never overlapping; the longest at each token.

    `value` is None where the text does not fix one, as for 03/04/2021 with no `date_order`.
    """
    forms = sentence.forms
    keys = list(map(_is_key, forms))
    if not any(keys):
        return []
    text = " ".join(sentence.words)
    starts = list(accumulate((len(word) + 1 for word in sentence.words), initial=0))
    token_at = {start: token for token, start in enumerate(starts)}
    found: list[Entity] = []
    for token, form in enumerate(forms):
        opens = keys[token] or (form.lstrip("-−") in _LEAD_INS and any(keys[token + 1 : token + 3]))
        if not opens or (found and token < found[-1].end):
            continue
        place = Place(text, starts[token], sentence, token, token_at)
        matches = (match_date(place, date_order), match_time(place), match_amount(place))
        longest = max(filter(None, matches), key=lambda entity: entity.end, default=None)
        if longest:
            found.append(longest)
    return found


@lru_cache(maxsize=16384)
def _is_key(form: str) -> bool:
    """Every value has such a token among its first three."""
    word = form.partition("-")[0].rstrip(",")
    return word in _KEY_WORDS or bool(_DIGIT.search(form))
