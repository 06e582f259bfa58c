"""One sentence with its right answers, whatever file it came from."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from caseframe.core.sentence import Passage

Span = tuple[str, int, int]  # a label, its first token, and one past its last


class Case(NamedTuple):
    """A prepositional phrase, and the word that it modifies."""

    preposition: int
    object: int
    head: int
    heads: frozenset[int]  # `head`, and the words that another convention may take for it


class Argument(NamedTuple):
    predicate: int
    fillers: frozenset[int]  # its head word, and the words that may stand for that
    label: str  # PropBank's, such as ARG0, or else one of our case roles
    roleset: str = ""  # PropBank's, such as "give.01"


class SenseCase(NamedTuple):
    token: int  # of a term of several words, the one that heads it
    lemma: str
    part: str  # n, v, a or r
    keys: frozenset[str]  # WordNet 3.0 sense keys; each is right


@dataclass(frozen=True)
class GoldSentence:
    """A layer that is None was not annotated; an empty one was, and has nothing in it."""

    file: str
    line: int
    words: tuple[str, ...]
    lemmas: tuple[str, ...] = ()  # empty where the file gives none
    parts: tuple[str, ...] = ()  # Universal POS tags; empty where the file gives none
    genre: str = ""
    cases: tuple[Case, ...] = ()
    brackets: frozenset[Span] | None = None
    punctuation: frozenset[int] = frozenset()  # the tokens that bracket scores pass over
    predicates: frozenset[int] | None = None  # those for which `arguments` is complete
    arguments: tuple[Argument, ...] = ()
    entities: frozenset[Span] | None = None
    senses: tuple[SenseCase, ...] = ()

    @property
    def passage(self) -> Passage:
        """What a pipeline reads to get exactly these tokens. A space inside one becomes "_"."""
        text = " ".join(re.sub(r"\s", "_", word) for word in self.words)
        return Passage(self.file, text, layout="tokenized")
