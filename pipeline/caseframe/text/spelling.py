"""One spelling for the ways in which people type the same word."""

import unicodedata

_PLAIN = str.maketrans(
    dict.fromkeys("‘’‛ʼ´", "'")
    | dict.fromkeys("“”„«»", '"')
    | dict.fromkeys("‐‑−", "-")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff", "")
    | dict.fromkeys(map(chr, range(0xD800, 0xE000)), "\ufffd")
)
_QUOTES = {"``": '"', "''": '"'}


def plain(word: str) -> str:
    """With composed accents, straight quotes and no invisible characters; the case is kept."""
    if word.isascii():
        return _QUOTES.get(word, word)
    return unicodedata.normalize("NFKC", word.translate(_PLAIN)) or word
