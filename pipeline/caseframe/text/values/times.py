"""Times of day, as ISO 8601 text on the 24-hour clock."""

import re

from caseframe.core.sentence import Entity
from caseframe.text.values.numbers import EDGE, SMALL_NUMBERS, Place

_NAMED = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
CLOCK_WORDS = frozenset({*_NAMED, "quarter"})

_ZONES = {
    "z": "Z", "utc": "Z", "gmt": "Z", "cet": "+01:00", "cest": "+02:00", "edt": "-04:00",
    "est": "-05:00", "cdt": "-05:00", "mdt": "-06:00", "mst": "-07:00", "pdt": "-07:00",
    "pst": "-08:00", "jst": "+09:00", "bst": "", "cst": "", "ist": "", "et": "", "pt": "",
}  # fmt: skip
"""Offsets from UTC. An abbreviation that has several adds none."""
_NOT_TIMES = frozenset({"ratio", "scale", "verse", "verses", "diluted", "mixed", "odds"})
_CUES = frozenset({"at", "by", "until", "till", "from", "before", "since"})

_HOUR_WORDS = "|".join(word for word, value in SMALL_NUMBERS.items() if 1 <= value <= 12)
_CLOCK = re.compile(
    rf"(?:(?P<part>half|(?:a )?quarter) (?P<side>past|to) )?(?P<hour>\d\d?|{_HOUR_WORDS})"
    r"(?:(?P<cut>[:.]|)(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?)?"
    r"(?P<oclock> o ?['’] ?clock)?"
    r"(?: ?(?P<half>[ap])(?:m|\.m\.?)| (?P<named>noon|midnight)| ?(?P<hours>h|hrs?|hours))?"
    rf"(?: ?(?P<zone>{'|'.join(_ZONES)})(?P<shift> ?[-+] ?\d\d?(?::\d\d)?)?)?{EDGE}",
    re.IGNORECASE | re.ASCII,
)
_RANGE_END = re.compile(r" (?:[-–]|to|and|until) ([01]?[0-9])(?::[0-9]{2})? ?([ap])\.?m\b", re.I)
_PART_OF_DAY = re.compile(r" (?:in the|this) (?:(morning)|afternoon|evening)\b", re.IGNORECASE)


def match_time(place: Place) -> Entity | None:
    if named := _NAMED.get(place.form(place.token)):
        return Entity(place.token, place.token + 1, "time", named)
    match = _CLOCK.match(place.text, place.offset)
    if match is None or not _is_time(match, place):
        return None
    hour = SMALL_NUMBERS.get(match["hour"].lower()) or int(match["hour"])
    minutes = hour * 60 + int(match["minute"] or 0)
    if minutes > 24 * 60:
        return None
    afternoon = _is_afternoon(match, place)
    if afternoon is not None and hour <= 12:
        minutes = minutes % 720 + 720 * afternoon
    elif afternoon is False or (afternoon is None and (match["oclock"] or match["part"])):
        return place.entity(match.end(), "time", None)
    if match["part"]:
        shift = 30 if match["part"].lower() == "half" else 15
        minutes += shift if match["side"].lower() == "past" else -shift
    value = f"{minutes // 60 % 24:02}:{minutes % 60:02}"
    if match["second"]:
        value += f":{match['second']}"
    return place.entity(match.end(), "time", value + _offset(match))


def _is_time(match: re.Match[str], place: Place) -> bool:
    if match["half"] or match["oclock"] or match["named"]:
        return True
    if match["part"]:
        return match["side"].lower() == "past" or place.previous in _CUES
    if match["cut"] == ":":
        nearby = (place.previous, place.form(place.token - 2), place.following(match.end()))
        return _NOT_TIMES.isdisjoint(nearby)
    if match["cut"] == "" and len(match["hour"]) == 2:  # as in "at 0630 hrs"
        padded = match["hour"].startswith("0")
        if match["hours"]:
            return padded or (place.previous == "at" and match["minute"] != "00")
        return bool(match["zone"]) or (padded and place.previous in _CUES)
    return False


def _is_afternoon(match: re.Match[str], place: Place) -> bool | None:
    if match["half"]:
        return match["half"].lower() == "p"
    if match["named"]:
        return match["named"].lower() == "noon"
    if closing := _RANGE_END.match(place.text, match.end()):
        hour = SMALL_NUMBERS.get(match["hour"].lower()) or int(match["hour"])
        same_half = hour % 12 <= int(closing[1]) % 12
        return None if hour > 12 else same_half == (closing[2].lower() == "p")
    part = _PART_OF_DAY.match(place.text, match.end())
    return None if part is None else part[1] is None


def _offset(match: re.Match[str]) -> str:
    zone = _ZONES.get((match["zone"] or "").lower(), "")
    if zone != "Z" or not match["shift"]:
        return zone
    shift = match["shift"].replace(" ", "")
    hours, _, minutes = shift[1:].partition(":")
    return f"{shift[0]}{int(hours):02}:{minutes or '00'}"
