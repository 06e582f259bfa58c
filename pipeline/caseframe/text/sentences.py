"""Passages cut into sentences of tokens, with nothing yet known about them."""

import re
from collections.abc import Iterator, Sequence

from caseframe.core.sentence import Passage, Sentence
from caseframe.text.boundaries import sentence_starts
from caseframe.text.spelling import plain
from caseframe.text.tokens import TokenFinder

_LINE_END = re.compile(r"[\n\r]")
_TOKEN = re.compile(r"\S+")


class Segmenter:
    def __init__(self) -> None:
        self._find_tokens = TokenFinder()

    def __call__(self, passage: Passage, index: int = 0) -> Iterator[Sentence]:
        """The passage's sentences, numbered from `index`."""
        if passage.layout == "tokenized":
            places = [match.span() for match in _TOKEN.finditer(passage.text)]
            starts, ends = [start for start, _ in places], [end for _, end in places]
        else:
            starts, ends = self._find_tokens(passage.text)
        return sentences(passage, starts, ends, index=index)


def sentences(
    passage: Passage,
    starts: Sequence[int],
    ends: Sequence[int],
    firsts: Sequence[int] | None = None,
    index: int = 0,
) -> Iterator[Sentence]:
    """From tokens' places in the passage and, if they are known, each sentence's first token."""
    text, offset = passage.text, passage.offset
    words = [text[start:end] for start, end in zip(starts, ends, strict=True)]
    if firsts is None and passage.layout == "prose":
        firsts = sentence_starts(text, words, starts, ends)
    elif firsts is None:
        gaps = enumerate(zip([0, *ends], starts, strict=False))
        firsts = [i for i, gap in gaps if not i or _LINE_END.search(text, *gap)]
    for number, (a, b) in enumerate(zip(firsts, [*firsts[1:], len(words)], strict=False), index):
        written = text[starts[a] : ends[b - 1]]
        simple = written.isascii() and "``" not in written and "''" not in written
        forms = tuple([word.lower() if simple else plain(word).lower() for word in words[a:b]])
        yield Sentence(
            passage.doc,
            number,
            offset + starts[a],
            written,
            tuple(words[a:b]),
            forms,
            tuple([offset + start for start in starts[a:b]]),
            tuple([offset + end for end in ends[a:b]]),
            ("",) * (b - a),
            forms,
            fields=passage.fields,
        )
