"""JSON Lines: an object a line."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from caseframe.chain.config import Source
from caseframe.core import limits
from caseframe.core.decoding import Report
from caseframe.core.errors import CaseframeError, Place
from caseframe.corpus.rows import NAME_THE_TEXT, Row, bad_row, columns_named, listed, text_names

_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_FIX = "Write one JSON object on each line."


def _finite(text: str) -> float | None:
    return number if math.isfinite(number := float(text)) else None


_DECODER = json.JSONDecoder(parse_float=_finite, parse_constant=_finite, strict=False)


def json_rows(lines: Iterable[str], file: Place, source: Source, report: Report) -> Iterator[Row]:
    first = True
    for number, line in enumerate(lines, 1):
        line = line.strip().strip("\ufeff\x1a\x1e\0")
        if not line:
            continue
        if first and (line == "{" or re.match(r"\[\s*(\{|$)", line)):
            raise CaseframeError(f"is one JSON document, not JSON Lines. {_FIX}", file, number)
        first = False
        try:
            yield _row(_object(line), source, number)
        except _Unusable as error:
            report(bad_row(error.args[0], error.args[1], file, number))


class _Unusable(Exception):
    """A line that gives no row: the cause, and the next step."""


def _object(line: str) -> dict[str, Any]:
    too_deep = _Unusable(f"The line is nested more than {limits.NESTING} deep.", "Flatten it.")
    try:
        value = _DECODER.decode(line)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise _Unusable(f"The line is not JSON: {cause} at column {error.colno}.", _FIX) from None
    except ValueError:
        raise _Unusable("A number on the line has too many digits.", "Quote it.") from None
    except RecursionError:
        raise too_deep from None
    if not isinstance(value, dict):
        raise _Unusable("The line is not a JSON object.", _FIX)
    if (
        line.count("[") + line.count("{") > limits.NESTING
        and limits.nesting(value) > limits.NESTING
    ):
        raise too_deep
    if _SURROGATE_ESCAPE.search(line):  # half of a pair could not be written as UTF-8
        value = json.loads(_SURROGATE.sub("\ufffd", json.dumps(value, ensure_ascii=False)))
    return value


def _row(fields: dict[str, Any], source: Source, line: int) -> Row:
    keys = columns_named(fields, text_names(source))
    if len(keys) != 1:
        raise _Unusable(
            f'The line needs one key "{text_names(source)[0]}", and has {listed(fields)}.',
            NAME_THE_TEXT,
        )
    ids = columns_named(fields, [source.id or "id"])
    id = fields[ids[0]] if ids else None
    text = fields.pop(keys[0])
    if text is not None and not isinstance(text, str):
        raise _Unusable(f'The value of "{keys[0]}" is not a string.', "Put it in quotes.")
    return Row(
        text or "", str(id).strip() if isinstance(id, str | int | float) else None, fields, line
    )
