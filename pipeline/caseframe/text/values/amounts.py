"""Money, percentages and quantities: a number or a range, with a currency or a unit."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from caseframe.core.sentence import Entity
from caseframe.text.values.numbers import (
    AND_A_HALF,
    DASH,
    EDGE,
    SMALL_NUMBERS,
    Number,
    Place,
    plain_number,
    read_number,
)
from caseframe.text.values.units import (
    CURRENCY_NAMES,
    CURRENCY_PREFIXES,
    HUNDREDTHS,
    PERCENT_NAMES,
    unit_symbol,
)

_SHORT_SCALES = {"k": 3, "m": 6, "mn": 6, "mm": 6, "mln": 6, "b": 9, "bn": 9, "tn": 12}
_SHORT_SCALE = re.compile(rf" ?({'|'.join(_SHORT_SCALES)})\b(?! ?/)", re.IGNORECASE | re.ASCII)
_PREFIXES = "|".join(
    re.escape(name).replace(r"\$", r" ?\$").strip(" ?") for name in CURRENCY_PREFIXES
)
_PREFIX = re.compile(rf"([-−])?(?!A \$)({_PREFIXES}) ?")
_JOINT = re.compile(rf"(?:{DASH}| (to|and|TO|AND) )")
_GAP = re.compile(rf"{DASH}| ?")
_CUTS = re.compile(r" ?([/°º·.-]) ?")
_CODE_AFTER = re.compile(rf" ([A-Z]{{3}}){EDGE}")
_RANGE_DASH = re.compile(DASH)
_DOLLARS_AFTER = re.compile(rf" dollars{EDGE}", re.IGNORECASE)
_AN_HOUR = re.compile(r" an (?=hour$)", re.IGNORECASE)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_UNIT_TOKENS = 5  # "cubic metres per hour", "mg / kg / day"

_LABELS = frozenset(
    "apartment appendix area bay block building chapter class clause exit fig fig. figure flat "
    "floor form gate grade item level line model no no. number page part phase platform room route "
    "row seat section stage step suite table type unit version zone # pump valve tank".split()
)
"""Words after which 5A or 3C is a name."""
_PAYING = frozenset(
    "pay pays paid paying cost costs costing spend spends spent price priced worth earn earns "
    "earned owe owes owed fine fined fee charge charged salary budget sold bought win wins won "
    "invest invests invested borrow borrowed lend lent donate donated".split()
)
_WEIGHING = frozenset("weigh weighs weighed weighing weight lift lifted heavier lighter".split())


class _Measure(NamedTuple):
    kind: str  # the entity's type
    name: str | None  # currency code or unit symbol; None where the text leaves it open
    factor: Fraction | int = 1


def match_amount(place: Place) -> Entity | None:
    if prefix := _PREFIX.match(place.text, place.offset):
        return _after_currency(place, prefix)
    low = read_number(place.text, place.offset)
    if low is None or place.previous == "^" or _is_subtraction(place):
        return None
    high = _upper_bound(place, low)
    return (
        _before_currency(place)
        or (high and _before_unit(place, low, high))
        or _before_unit(place, low, None)
    )


def _is_subtraction(place: Place) -> bool:
    """Whether a "minus" here is that of "10 kg minus 2 kg" or "plus or minus 5%", and no sign."""
    if place.form(place.token) != "minus":
        return False
    before = place.sentence.forms[max(place.token - 2, 0) : place.token]
    counted = any(form[0].isdigit() or form in SMALL_NUMBERS for form in before)
    return "plus" in before or (counted and place.previous not in ("to", "and", "or", ","))


def _before_currency(place: Place) -> Entity | None:
    """A sum with a short scale, which only its currency tells from a length: 2.5m euros."""
    number = _sum(place.text, place.offset)
    if number is None or number.scale == 1 or (found := _measure_after(place, number.end)) is None:
        return None
    measure, end = found
    if measure.kind != "money" and measure.name not in ("t", "ton"):
        return None
    return place.entity(end, measure.kind, _value(number, None, measure))


def _after_currency(place: Place, prefix: re.Match[str]) -> Entity | None:
    text = place.text
    low = _sum(text, prefix.end())
    if low is None:
        return None
    if prefix[1]:
        low = low._replace(value=-low.value)
    high = _upper_bound(place, low, money=True)
    end = (high or low).end
    currency = CURRENCY_PREFIXES[prefix[2].replace(" ", "")]
    if (code := _CODE_AFTER.match(text, end)) and code[1] in CURRENCY_PREFIXES:
        currency, end = CURRENCY_PREFIXES[code[1]], code.end()
    elif prefix[2].endswith("$") and (dollars := _DOLLARS_AFTER.match(text, end)):
        end = dollars.end()
    measure = _if_sure(_Measure("money", currency), text[prefix.end() : low.end])
    return place.entity(end, "money", _value(low, high, measure))


def _if_sure(measure: _Measure, figure: str) -> _Measure:
    """In much of Europe €1.500 is fifteen hundred, so it gets no value."""
    unsure = measure.name == "EUR" and _THOUSANDS_OR_DECIMALS.fullmatch(figure)
    return measure._replace(name=None) if unsure else measure


def _sum(text: str, offset: int) -> Number | None:
    """A number that may end in a scale as short as those of $5k and £2bn."""
    number = read_number(text, offset)
    if number and number.scale == 1 and (short := _SHORT_SCALE.match(text, number.end)):
        scale = 10 ** _SHORT_SCALES[short[1].lower()]
        return Number(number.value * scale, short.end(), scale)
    return number


def _upper_bound(place: Place, low: Number, money: bool = False) -> Number | None:
    """The second number of 5-10, 5 to 10, or between 5 and 10."""
    joint = _JOINT.match(place.text, low.end)
    if joint is None:
        return None
    word = (joint[1] or "").lower()
    # "From 5 to 10 bar" is two phrases, each with its own role.
    if (word == "to" and place.previous == "from") or (
        word == "and" and place.previous != "between"
    ):
        return None
    sign = _PREFIX.match(place.text, joint.end()) if money else None
    high = (_sum if money else read_number)(place.text, (sign or joint).end())
    if high is None or high.value <= low.value:
        return None
    if sign and word == "to" and not low.scale < high.scale:  # as in "rose $2 to $10"
        return None
    if word and not money and low.value.denominator == 1 and _is_named(place):
        return None  # as in "set pump 2 to 5 bar"
    return high


def _before_unit(place: Place, low: Number, high: Number | None) -> Entity | None:
    found = _measure_after(place, (high or low).end)
    if found is None:
        return None
    measure, end = found
    if high is None and (half := AND_A_HALF.match(place.text, end)) and low.value > 0:
        low, end = low._replace(value=low.value + Fraction(1, 2)), half.end()
    elif high is None and (dash := _RANGE_DASH.match(place.text, end)):  # as in 3%-4%
        other = read_number(place.text, dash.end())
        again = _measure_after(place, other.end) if other and other.value > low.value else None
        if again and again[0] == measure:
            high, end = other, again[1]
    measure = _if_sure(measure, place.text[place.offset : low.end])
    return place.entity(end, measure.kind, _value(low, high, measure))


def _measure_after(place: Place, offset: int) -> tuple[_Measure, int] | None:
    """The longest unit or currency after a number that ends at this offset, and its own end."""
    text = place.text
    gap = _GAP.match(text, offset)
    start = gap.end() if gap else offset
    ends = [word.end() for word in re.finditer(r"[^ ]+", text[start : start + 48])]
    for end in (start + length for length in reversed(ends[:_UNIT_TOKENS])):
        name = text[start:end]
        measure = _measure(name)
        if measure and end + 1 in place.token_at and _is_unit(place, name, offset, end):
            return _pounds(place, end) if name.lower() in ("pound", "pounds") else measure, end
    return None


@lru_cache(maxsize=4096)
def _measure(written: str) -> _Measure | None:
    name = _CUTS.sub(r"\1", written)
    lower = name.lower()
    if lower in PERCENT_NAMES:
        return _Measure("percent", "%")
    if name in CURRENCY_PREFIXES:
        return _Measure("money", CURRENCY_PREFIXES[name])
    if name == "p":
        return _Measure("money", "GBP", Fraction(1, 100))
    for singular in (lower, lower.removesuffix("s")):
        if singular in CURRENCY_NAMES:
            return _Measure("money", CURRENCY_NAMES[singular])
        if singular in HUNDREDTHS:
            return _Measure("money", HUNDREDTHS[singular], Fraction(1, 100))
    if written.endswith(" ."):
        return None
    symbol = unit_symbol(name) or unit_symbol(name.removesuffix("."))
    if speed := not symbol and unit_symbol(_AN_HOUR.sub("/", name)):
        symbol = speed if speed in ("mi/h", "km/h") else None
    return _Measure("quantity", symbol) if symbol else None


def _is_unit(place: Place, name: str, number_end: int, end: int) -> bool:
    """Whether a spelling that could be a unit is one here."""
    number = place.text[place.offset : number_end]
    attached = _is_attached(place, number_end)
    following = place.following(end)
    dashed = place.text[number_end : end - len(name)].strip() == "-"
    if name in CURRENCY_PREFIXES or name.endswith("$"):
        return not (dashed or following[:1].isdigit())  # else it belongs to the next number
    if name.lower() == "in":
        return attached or dashed
    if name == "p":
        return attached and len(number) <= 2  # pence, and not the lines of 720p
    name = name.removesuffix(".")
    if name.lower() == "bars":
        return False
    if name.lower() == "second" and SMALL_NUMBERS.get(number.lower(), 0) >= 20:
        return False  # the ordinal, twenty-second
    if len(name) > 1 or not (name.isascii() and name.isalpha()):
        return True
    if not number[-1].isdigit() or _is_named(place) or following in ("-", "&"):
        return False
    after = place.text[end + 1 : end + 3]
    if name.isupper() and after.isalpha() and after.istitle():  # as in "230 N Main Street"
        return False
    if name == "m" and attached and place.tag_after(end) == "NNS":
        return False  # "5m users" are millions, and "5m cables" are metres
    if name == "s":  # not the plural of "the 60s" or "two 747s"
        return not attached or "." in number or len(number) == 1
    return name != "K" or not attached


def _is_attached(place: Place, offset: int) -> bool:
    """Whether the writer put no space at this offset, whatever the tokeniser did."""
    token = place.token_at.get(offset + 1)
    return token is None or place.sentence.ends[token - 1] == place.sentence.starts[token]


def _is_named(place: Place) -> bool:
    """Whether the number is part of a name, as in "line 2A" and "P-101A"."""
    return place.previous in _LABELS or (
        place.previous == "-" and _is_attached(place, place.offset - 1)
    )


def _pounds(place: Place, end: int) -> _Measure:
    """Money or weight, by the words around."""
    before = place.sentence.forms[max(place.token - 6, 0) : place.token]
    if not _WEIGHING.isdisjoint(before) or place.following(end) == "of":
        return _Measure("quantity", "lb")
    return _Measure("quantity", None) if _PAYING.isdisjoint(before) else _Measure("money", "GBP")


def _value(low: Number, high: Number | None, measure: _Measure) -> dict[str, Any] | None:
    if measure.name is None:
        return None
    if high is None:
        figures = {"amount": low.value}
    else:
        shared = low.scale == 1 and low.value * high.scale < high.value  # as in 5-10 million
        figures = {"minimum": low.value * (high.scale if shared else 1), "maximum": high.value}
    value: dict[str, Any] = {key: plain_number(x * measure.factor) for key, x in figures.items()}
    value["currency" if measure.kind == "money" else "unit"] = measure.name
    return value
