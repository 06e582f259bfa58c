"""Numbers in digits and in words, and the place in a sentence where a value may start."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from caseframe.core.sentence import Entity, Sentence

EDGE = r"(?![^ ])"  # the end of a token
DASH = r" ?[-–‑] ?"
VULGAR_FRACTIONS = "¼½¾⅓⅔⅛⅜⅝⅞"

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
SMALL_NUMBERS = {word: value for value, word in enumerate(_SMALL.split())} | {
    word: 10 * value for value, word in enumerate(_TENS.split(), 2)
}
SCALES = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}
_MULTIPLES = {"dozen": 12, "hundred": 100}
NUMBER_WORDS = frozenset({*SMALL_NUMBERS, *SCALES, *_MULTIPLES, "half", "quarter"})

_VULGAR = dict(
    zip(VULGAR_FRACTIONS, map(Fraction, "1/4 1/2 3/4 1/3 2/3 1/8 3/8 5/8 7/8".split()), strict=True)
)
_DIGITS = re.compile(
    rf"""(?P<sign>[-−+])?(?:
      (?:(?P<whole>\d{{1,4}})(?:\ |{DASH.replace(" ", "[ ]")}))?
        (?P<over>\d\d?)\ ?/\ ?(?P<under>2|3|4|8|16|32|64)
    | (?P<before>\d{{0,4}})\ ?(?P<vulgar>[{VULGAR_FRACTIONS}])
    | (?P<grouped>\d{{1,3}}(?:(?:,\d\d)*(?:,\d{{3}}){{1,7}}|(?:\ \d{{3}}){{2,7}}|\ 0\d\d)
        (?:\.\d{{1,20}})?)
    | (?P<continental>\d{{1,3}}(?:\.\d{{3}}){{1,7}},\d\d?|\d{{1,3}}(?:\.\d{{3}}){{2,7}}
        |\d{{1,20}},\d\d?)
    | (?P<plain>(?:\d{{1,24}}(?:\.\d{{1,20}})?|\.\d{{1,20}})(?:[eE][-+]?\d\d?)?)
    )(?![.,/:]?\d)""",
    re.VERBOSE | re.ASCII,
)
_WORD = re.compile(rf"(?:{DASH}| )?([A-Za-z]+)")
AND_A_HALF = re.compile(r"[- ]+and[- ]+a[- ]+half\b", re.IGNORECASE)
_PARTS = (
    (re.compile(r"half(?: an?\b|(?= ?-))", re.IGNORECASE), Fraction(1, 2)),
    (re.compile(r"(?:a |one[- ]+)?quarter of an?\b", re.IGNORECASE), Fraction(1, 4)),
    (re.compile(r"three[- ]+quarters of an?\b", re.IGNORECASE), Fraction(3, 4)),
)
_DECIMALS = re.compile(
    rf" point((?: (?:{'|'.join(_SMALL.split()[:10])})\b){{1,20}})", re.IGNORECASE | re.ASCII
)
_MINUS = re.compile(r"minus ", re.IGNORECASE)
_FACTORS = SCALES | _MULTIPLES
_SCALE = re.compile(rf"(?:{DASH}| )({'|'.join(_FACTORS)})\b", re.IGNORECASE | re.ASCII)


class Place(NamedTuple):
    """A token where a value may start."""

    text: str  # the sentence's words, with one space between each two
    offset: int  # of this token in `text`
    sentence: Sentence
    token: int
    token_at: Mapping[int, int]  # by offset in `text`; the last is one past the sentence

    def form(self, token: int) -> str:
        return self.sentence.forms[token] if 0 <= token < len(self.sentence) else ""

    @property
    def previous(self) -> str:
        return self.form(self.token - 1)

    def following(self, end: int) -> str:
        """The form of the token after this offset."""
        return self.form(self.token_at.get(end + 1, -1))

    def tag_after(self, end: int) -> str:
        """The tag of the token after this offset."""
        after = self.token_at.get(end + 1, len(self.sentence))
        return self.sentence.tags[after] if after < len(self.sentence) else ""

    def entity(self, end: int, kind: str, value: Any) -> Entity | None:
        """From here to the offset `end`, provided that a token ends there."""
        after = self.token_at.get(end + 1)
        return None if after is None else Entity(self.token, after, kind, value)


class Number(NamedTuple):
    value: Fraction
    end: int  # offset in the text
    scale: int = 1  # of a closing word such as "million", which `value` includes


def read_number(text: str, offset: int) -> Number | None:
    """The number that starts at this offset: 1,500, 2.5 million, 1½, two and a half."""
    if minus := _MINUS.match(text, offset):
        number = _magnitude(text, minus.end())
        return number and number._replace(value=-number.value)
    return _magnitude(text, offset)


def _magnitude(text: str, offset: int) -> Number | None:
    number = _in_digits(text, offset) or _in_words(text, offset)
    if number is None or number.scale > 1:
        return number
    value, end, _ = number
    if half := AND_A_HALF.match(text, end):
        value, end = value + Fraction(1, 2), half.end()
    elif decimals := _DECIMALS.match(text, end):
        digits = "".join(str(SMALL_NUMBERS[word]) for word in decimals[1].lower().split())
        value, end = value + Fraction(f"0.{digits}"), decimals.end()
    if word := _SCALE.match(text, end):
        scale = _FACTORS[word[1].lower()]
        return Number(value * scale, word.end(), scale)
    return Number(value, end)


def plain_number(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)


def _in_digits(text: str, offset: int) -> Number | None:
    match = _DIGITS.match(text, offset)
    if match is None:
        return None
    if match["over"]:
        value = int(match["whole"] or 0) + Fraction(int(match["over"]), int(match["under"]))
    elif match["vulgar"]:
        value = int(match["before"] or 0) + _VULGAR[match["vulgar"]]
    elif match["grouped"]:
        value = Fraction(match["grouped"].replace(",", "").replace(" ", ""))
    elif match["continental"]:
        value = Fraction(match["continental"].replace(".", "").replace(",", "."))
    else:
        value = Fraction(match["plain"])
    return Number(-value if match["sign"] in ("-", "−") else value, match.end())


def _in_words(text: str, offset: int) -> Number | None:
    for pattern, part in _PARTS:
        if words := pattern.match(text, offset):
            return Number(part, words.end())
    number = None
    total = group = 0  # the finished thousands, and the part below them
    last, ceiling = "", 10**15
    while match := _WORD.match(text, offset):
        word, offset = match[1].lower(), match.end()
        if word == "a" and not last:
            group = 1
        elif word == "and" and (last in SCALES or last == "hundred"):
            pass
        elif word in SMALL_NUMBERS and _may_follow(last, SMALL_NUMBERS[word]):
            group += SMALL_NUMBERS[word]
        elif word in _MULTIPLES and 0 < group < 100 and last != "and":
            group *= _MULTIPLES[word]
        elif word in SCALES and group and SCALES[word] < ceiling and last != "and":
            ceiling = SCALES[word]
            total, group = total + group * ceiling, 0
        else:
            break
        last = word
        if word not in ("a", "and"):
            number = Number(Fraction(total + group), offset, SCALES.get(word, 1))
    return number


def _may_follow(last: str, value: int) -> bool:
    """Whether a word below a hundred goes on with the number: twenty-five, but not two five."""
    if last in SMALL_NUMBERS:
        return SMALL_NUMBERS[last] >= 20 and 0 < value < 10
    return last not in ("a", "dozen")
