"""Where sentences end: at full stops, and at the line breaks that are no mere wrapping."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from caseframe.text.lemmas import is_common_verb
from caseframe.text.spelling import plain

LINE_BREAK = re.compile(r"\r\n|[\n\r\v\f\x85\u2028\u2029]")
_LINE = re.compile(r"[^\n\r\v\f\x85\u2028\u2029]*(?:\r\n|[\n\r\v\f\x85\u2028\u2029]|\Z)")
_ITEM = re.compile(r"(?:[-*+•◦▪‣·–—]|#{1,6}|\(?(?:\d{1,2}(?:\.\d+)*|[a-z]|[ivx]{1,4})[.)])\s")
_RULE = re.compile(r"[-=_*~]{3,}")
_FIELD = re.compile(r"[A-Z][\w -]{0,20}:\s|\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d\d|\d\d:\d\d\s")
_STOP = re.compile(r"[.!?…。]+")
_CLOSERS = frozenset("\"')]}")
_WIDEST_WRAP = 132  # a longer line was not wrapped
# No sentence ends in one of the first set. The second open one, when they have a capital.
_LEADING = frozenset(
    """a an the of in on at to by for from with and or but as that than into is are was were be
    been has have had will would can could must should may not its their his our your my which who
    when if because , ; ( - & mr. mrs. ms. dr. prof. st. e.g. i.e. vs. v. cf. viz.""".split()
)
_OPENING = frozenset(
    """the a an this that these those it he she we they you there his her its our their my your in
    on at by for from with after before during when while if as but and so then however also all
    no not some each what who why how where please do is are was were one both most many""".split()
)
_BEFORE_NUMBER = frozenset("no p v art max min temp rev step item".split())


def sentence_starts(
    text: str, words: Sequence[str], starts: Sequence[int], ends: Sequence[int]
) -> list[int]:
    """The first token of each sentence, in order."""
    if not words:
        return []
    firsts = {0, *(bisect_left(starts, place) for place in _block_starts(text))}
    begun = 0
    for i, word in enumerate(words[:-1]):
        begun = i if i in firsts else begun
        if word[-1] not in ".!?…。":
            continue
        after = i + 1
        while after < len(words) and starts[after] == ends[after - 1]:
            if plain(words[after]) not in _CLOSERS and not _STOP.fullmatch(words[after]):
                break
            after += 1
        numbering = i - begun < 2 and _ITEM.fullmatch(text[starts[begun] : ends[i]] + " ")
        if after < len(words) and not numbering:
            spaced = starts[after] > ends[after - 1]
            if _ends_sentence(words[i - 1] if i else "", word, words[after], spaced, after - i > 1):
                firsts.add(after)
    return sorted(firsts - {len(words)})


def _ends_sentence(before: str, stop: str, following: str, spaced: bool, closed: bool) -> bool:
    if not _STOP.fullmatch(stop):  # an abbreviation, or an initial
        opens = following[0].isupper() and following.lower() in _OPENING
        return opens and stop.lower() not in _LEADING
    if following[0].isupper():
        return True
    if not spaced or following[0] in ",;:":
        return stop == "。"
    if following[0].islower():
        return stop in ".?!" and not closed and before.lower() not in _BEFORE_NUMBER
    return not (stop == "." and following[0].isdigit() and before.lower() in _BEFORE_NUMBER)


def _block_starts(text: str) -> Iterator[int]:
    """The offset of each paragraph, heading, list item or unwrapped line."""
    paragraph: list[tuple[int, str]] = []
    for match in _LINE.finditer(text):
        if line := match[0].strip():
            paragraph.append((match.start(), line))
        elif paragraph:
            yield paragraph[0][0]
            width = max(len(line) for _, line in paragraph)
            bare = not any(x[0].islower() or x[-1] in ".!?" for _, x in paragraph)
            for (start, above), (place, below) in pairwise(paragraph):
                if _breaks(above, below, width, bare, start == paragraph[0][0]):
                    yield place
            paragraph = []


def _breaks(above: str, below: str, width: int, bare: bool, top: bool) -> bool:
    """Whether the break between two lines ends a sentence.

    `bare` says that no line of the paragraph ends in a full stop or starts in lower case, and
    `top` that `above` is its first line.
    """
    last, first = above.rsplit(None, 1)[-1].lower(), below.split(None, 1)[0]
    leads_on = last in _LEADING or last[-1] in ",-"
    if above[0] == "#" or _RULE.fullmatch(above) or _RULE.fullmatch(below) or below[0] == "|":
        return True
    if _ITEM.match(below):
        return not (leads_on and below[0].isalnum()) or bool(_ITEM.match(above))
    if leads_on or first[0].islower() or last[-1] == ".":
        return False
    if _FIELD.match(below) or len(above) > _WIDEST_WRAP:
        return True
    if not first[0].isupper():
        return len(above) + len(first) < 0.5 * width and first[0].isalnum()
    if len(above) + 1 + len(first) < 0.7 * width:
        return True
    if above.isupper() and below.isupper():
        return False
    heading = top and all(not word[0].islower() or word in _LEADING for word in above.split())
    verb = first.endswith(("ed", "ing")) and is_common_verb(first.lower())
    return bare or verb or first.lower() in _OPENING or (heading and last[0].isalnum())
