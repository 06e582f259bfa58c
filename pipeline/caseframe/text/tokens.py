"""spaCy's English tokenizer, giving each token's place in the text."""

import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING, Any

from caseframe.english.abbreviations import STOPPED, STOPPED_NAMES
from caseframe.text.spelling import plain
from caseframe.text.values.edges import without_loose_marks

if TYPE_CHECKING:
    from spacy.tokenizer import Tokenizer

LONGEST_WORD = 300  # a longer run without a space is one token, since splitting it is quadratic
_MOST_WORDS = 15_000  # spaCy keeps every word that it has seen; past this, it starts afresh
_SHORT_TEXT = 2_000  # characters: a first text within this is spared the loading of every rule
_RUN = re.compile(rf"(?<!\S)\S{{{LONGEST_WORD + 1},}}")
_WHOLE = re.compile(
    r"[^\W_]+\([^\W_]{1,3}\)$"  # tenant(s), 4(b)
    r"|<[a-z_]+>$"  # <id>, in the place of something private
    r"|\d{4}-\d\d-\d\d$"  # 2021-03-03
)
_RUN_ON = r"(?<=[a-z])[?!]+(?=[A-Z][a-z]|[AI]$)"  # stop?The
CITATION = r"\[\d{1,3}(?:[,–-]\d{1,3})*\]"
_NOTE_NUMBER = r"(?<=[a-z]\.)\d{1,2}"  # failed.¹, and so Fig.2
_PREFIXES = """
    anti bi bio co counter cross cyber de eco ex extra hyper infra inter intra macro mega micro
    mini mis multi neo non over pan post pre pro pseudo quasi re semi sub super tri ultra un under
    vice [a-z]
"""
# The hyphen of e-mail and re-check, which the treebanks keep inside the word.
_BOUND = re.compile(rf"(?i)(?<![\w'’/-])({'|'.join(_PREFIXES.split())})-(?=[a-z]{{2}})")
# The slash of u/s, L/H and p/brake. That of "w/" ends a word.
_SHORTENING = re.compile(r"(?i)(?<![\w/.])(w(?=/(?:out|shop|screen)\b)|[a-vx-z])/(?=[a-z]+\b(?!/))")
_REAL_WORDS = {"id", "Id", "wed", "Wed", "im", "Im", "cause"}  # spaCy reads them as contractions
_IN_CAPITALS = "A.M. P.M. E.G. I.E. CORP. DR. GEN. INC. JR. LTD. MR. MRS. PROF. ST. VS."


class _Shadow(dict[int, str]):
    """Maps a character to a plain one that splits alike, so that offsets stay as they are."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        kind, simple = unicodedata.category(character), plain(character)
        if character.isspace() or kind == "Cc" or character in "\ufeff\u200b":
            simple = character if character in "\r\n" else " "
        elif kind[0] in "LM" or kind == "Cf":
            simple = simple if len(simple) == 1 and simple.isascii() else "x"
            simple = simple.upper() if character.isupper() else simple
        elif character in "“”«»„":
            simple = '"'
        self[code] = simple if len(simple) == 1 else character
        return self[code]


_SHADOW = _Shadow()


@cache
def _settings() -> dict[str, Any]:
    from spacy.attrs import ORTH
    from spacy.lang.en import EnglishDefaults as English
    from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex

    rules = {
        word: [{ORTH: part[ORTH]} for part in parts]
        for word, parts in English.tokenizer_exceptions.items()
        if word.isascii() and word not in _REAL_WORDS
    }
    for word, parts in list(rules.items()):
        if "'" in word[1:] and word.islower():
            rules[word.upper()] = [{ORTH: part[ORTH].upper()} for part in parts]
    for name in STOPPED:
        rules |= {
            word: [{ORTH: word}] for word in (f"{name}.", f"{name.title()}.", f"{name.upper()}.")
        }
    rules |= {word: [{ORTH: word}] for word in _IN_CAPITALS.split()}
    rules |= {f"{name}.": [{ORTH: f"{name}."}] for name in STOPPED_NAMES}
    prefixes = compile_prefix_regex([CITATION, *(English.prefixes or ())])
    suffixes = compile_suffix_regex([CITATION, _NOTE_NUMBER, *(English.suffixes or ())])
    infixes = compile_infix_regex([_RUN_ON, *(English.infixes or ())])
    # The patterns are slow, and none cuts a run of letters, which most words are.
    return {
        "rules": rules,
        "prefix_search": lambda word: None if word.isalpha() else prefixes.search(word),
        "suffix_search": lambda word: None if word.isalpha() else suffixes.search(word),
        "infix_finditer": lambda word: () if word.isalpha() else infixes.finditer(word),
        "token_match": _WHOLE.match,
        "url_match": English.url_match,
    }


class TokenFinder:
    def __init__(self) -> None:
        self._whole: Tokenizer | None = None
        self._is_first = True

    def __call__(self, text: str) -> tuple[list[int], list[int]]:
        """The start and the end of each token. White space is in none."""
        shadow = _RUN.sub(lambda run: "x" * len(run[0]), text.translate(_SHADOW))
        shadow, marks = without_loose_marks(shadow)
        shadow = _BOUND.sub(r"\1x", shadow) if "-" in shadow else shadow
        shadow = _SHORTENING.sub(r"\1x", shadow) if "/" in shadow else shadow
        tokenizer = self._tokenizer_for(shadow)
        places = tokenizer(shadow).to_array(["IDX", "LENGTH"]).tolist()
        places = [place for place in places if not shadow[place[0]].isspace()]
        places = sorted(places + [[mark, 1] for mark in marks])
        return [start for start, _ in places], [start + length for start, length in places]

    def _tokenizer_for(self, text: str) -> "Tokenizer":
        from spacy.tokenizer import Tokenizer
        from spacy.vocab import Vocab

        is_first, self._is_first = self._is_first, False
        if is_first and len(text) <= _SHORT_TEXT:
            closed_up = "".join(text.split())  # spaCy also tries a rule across spaces
            rules = {
                word: x for word, x in _settings()["rules"].items() if word.strip() in closed_up
            }
            return Tokenizer(Vocab(), **_settings() | {"rules": rules})
        if self._whole is None or len(self._whole.vocab.strings) > _MOST_WORDS:
            self._whole = Tokenizer(Vocab(), **_settings())
        return self._whole
