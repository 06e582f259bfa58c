"""CoNLL-U, as defined at https://universaldependencies.org/format.html."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from caseframe.core import limits
from caseframe.core.decoding import Report, split_lines, stream_text
from caseframe.core.errors import CaseframeError, Place
from caseframe.core.findings import Finding

_COLUMNS = 10
_NUMBER = re.compile(r"[0-9]{1,9}")
_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword token, or an empty node


class Token(NamedTuple):
    """A word's columns, as written: "_" where one is not given."""

    id: int  # from 1
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: int | None  # an id, 0 for the root, or None where it is not given
    deprel: str
    deps: str
    misc: str
    line: int


class ConlluSentence(NamedTuple):
    tokens: tuple[Token, ...]  # the words: no multiword tokens, and no empty nodes
    comments: tuple[str, ...]  # each without its "#"
    line: int  # where it starts

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(token.form for token in self.tokens)

    @property
    def metadata(self) -> dict[str, str]:
        """The comments as `key = value`, such as "sent_id" and "text". A bare key has ""."""
        parts = (comment.partition("=") for comment in self.comments)
        return {key.strip(): value.strip() for key, _, value in parts}


def read_conllu(path: Place, report: Report | None = None) -> Iterator[ConlluSentence]:
    """The sentences of a file. A faulty one is an error, or with `report` a finding."""
    return parse_conllu(split_lines(stream_text(path, report=report), path), path, report)


def parse_conllu(
    lines: Iterable[str], file: Place, report: Report | None = None
) -> Iterator[ConlluSentence]:
    comments: tuple[str, ...] = ()  # those that a blank line parts from their sentence
    for block in _blocks(lines, file):
        try:
            sentence = _sentence(block, file)
        except CaseframeError as error:
            if report is None:
                raise
            message = error.message[0].upper() + error.message[1:]
            fix = "The sentence was skipped."
            report(Finding("bad-row", "error", message, fix, error.file, error.line))
            continue
        if sentence.tokens:
            yield sentence._replace(comments=comments + sentence.comments)
        comments = () if sentence.tokens else sentence.comments


def _blocks(lines: Iterable[str], file: Place) -> Iterator[list[tuple[int, str]]]:
    block: list[tuple[int, str]] = []
    size = 0
    for number, line in enumerate(lines, 1):
        line = line.strip("\ufeff\x1a\0").strip()
        # A first word, or a comment, after words: the blank line between sentences is missing.
        if block and (not line or (line.startswith(("1\t", "1-", "# sent_id")) and _ends(block))):
            yield block
            block, size = [], 0
        if line:
            block.append((number, line))
            size += len(line)
        if size > limits.LINE_CHARACTERS:
            raise CaseframeError(
                f"the sentence has more than {limits.LINE_CHARACTERS:,} characters. "
                "Put a blank line after each sentence.",
                file,
                block[0][0],
            )
    if block:
        yield block


def _ends(block: list[tuple[int, str]]) -> bool:
    id = block[-1][1].partition("\t")[0]
    return _NUMBER.fullmatch(id) is not None


def _sentence(block: list[tuple[int, str]], file: Place) -> ConlluSentence:
    tokens: list[Token] = []
    comments = []
    for number, line in block:
        if line.startswith("#"):
            comments.append(line[1:].strip())
            continue
        cells = line.split("\t") if "\t" in line else line.split()
        if len(cells) != _COLUMNS:
            message = f"a word needs {_COLUMNS} columns, not {len(cells)}. Part them with tabs."
            raise CaseframeError(message, file, number)
        id, form, lemma, upos, xpos, feats, head, deprel, deps, misc = (
            cell.strip() or "_" for cell in cells
        )
        if _NOT_A_WORD.fullmatch(id):
            continue
        if id != str(len(tokens) + 1):
            message = f'the id is "{id[:20]}" where {len(tokens) + 1} is due. Number words from 1.'
            raise CaseframeError(message, file, number)
        if head != "_" and not _NUMBER.fullmatch(head):
            message = f'the head is "{head[:20]}". Give the id of a word, or 0 for the root.'
            raise CaseframeError(message, file, number)
        link = None if head == "_" else int(head)
        tokens.append(
            Token(int(id), form, lemma, upos, xpos, feats, link, deprel, deps, misc, number)
        )
    for token in tokens:
        if token.head is not None and (token.head > len(tokens) or token.head == token.id):
            message = f"the head {token.head} is no other word of the sentence. Correct it."
            raise CaseframeError(message, file, token.line)
    return ConlluSentence(tuple(tokens), tuple(comments), block[0][0])
