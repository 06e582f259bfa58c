"""Users' text, made safe to write. Nothing here lets a control character through."""

import json
import re
from typing import Any

# C1 controls, line separators, marks that reorder text, and what UTF-8 or XML cannot hold
_HIDDEN = "\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff"
_IN_JSON = re.compile(f"[{_HIDDEN}]")
_IN_TEXT = re.compile(f"[\x00-\x08\x0b\x0c\x0e-\x1f{_HIDDEN}]")
_ENCODE = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode


def visible(text: str) -> str:
    """With each control character but tabs and line ends spelled out, as in `\\x1b`."""
    return _IN_TEXT.sub(lambda match: ascii(match[0])[1:-1], text)


def printable(text: str) -> str:
    """Visible, and on one line."""
    return text if text.isprintable() else visible(" ".join(text.split()))


def json_text(value: Any) -> str:
    """JSON on one line, even for a reader that breaks lines at U+2028."""
    return safe_json(_ENCODE(value))


def safe_json(text: str) -> str:
    """JSON with escapes for the control characters that its writers leave raw."""
    if text.isascii() and "\x7f" not in text:
        return text
    return _IN_JSON.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
