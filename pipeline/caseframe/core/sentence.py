"""Text on its way in: passages, and the sentences that the text stage finds in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from caseframe.core.lattice import Lattice
from caseframe.core.origin import Origin

Layout = Literal["prose", "lines", "tokenized"]


@dataclass(frozen=True)
class Passage:
    """A stretch of a document that no sentence crosses out of.

    `prose` is split into sentences, `lines` has a sentence a line, and `tokenized` has a sentence
    a line with tokens between spaces.
    """

    doc: str
    text: str
    offset: int = 0  # code points before `text` in the decoded document
    layout: Layout = "prose"
    fields: Mapping[str, Any] = field(default_factory=dict)  # other columns, carried to the record
    origin: Origin | None = None  # where `text` was cleaned, the way back to the written places
    lattice: Lattice | None = None  # a recogniser's rival words, of which `text` has the best


class Entity(NamedTuple):
    start: int  # first token
    end: int  # one past the last token, as everywhere but in the record
    type: str  # person, organization, location, date, time, money, percent, quantity, ...
    value: Any = None  # normalised, and fit for JSON


class Scores(NamedTuple):
    """The context model's scores for one piece of a sentence, which is usually all of it."""

    start: int  # its first token in the sentence
    tags: np.ndarray  # [words, tag names] log probabilities
    spans: np.ndarray  # [spans, phrase names] logits; the spans are in order of start, then of end
    links: np.ndarray  # [words, 1 + words] log probabilities of the root, then of each head


class Context(Protocol):
    """What the context model makes of one sentence."""

    @property
    def pieces(self) -> Sequence[Scores]: ...

    @property
    def vectors(self) -> np.ndarray:
        """[words, width]: each word as the encoder reads it in this sentence."""

    @property
    def hasty(self) -> bool:
        """Whether the model asks later stages for speed, at a small cost in accuracy."""

    def relations(
        self, heads: np.ndarray, dependents: np.ndarray, clausal: np.ndarray
    ) -> list[str]:
        """The likeliest relation of each link; a head of -1 is the root.

        A `clausal` link is made in a clause, so gets none that belongs inside a noun phrase.
        """

    def roles(self, predicates: Sequence[int], fillers: Sequence[int]) -> np.ndarray:
        """[pairs, 1 + len(ROLES)]: the probability of no role, then of each role."""

    # These give None with a model of format version 1, which has not learned them.

    def happened(self, token: int) -> float | None:
        """The probability that what this predicate names did happen, or does hold."""

    def event_noun(self, token: int) -> float | None:
        """The probability that this noun is a predicate, as "inspection" is."""

    def senses(
        self, token: int, synsets: tuple[int, ...], priors: Sequence[float]
    ) -> list[float] | None:
        """The probability of each of a word's WordNet synsets, given how common each is."""


class Parser(NamedTuple):
    """What a parser gives. Later stages ask this, and never guess which parser ran."""

    name: str
    tagged: bool  # tags and lemmas come from the context model, and links are those of English
    exact: bool  # nothing is pruned, so the forest has every reading of the grammar


ENGLISH = Parser("english", tagged=True, exact=False)
USERS_GRAMMAR = Parser("pcfg", tagged=False, exact=True)


@dataclass(frozen=True)
class Sentence:
    """One sentence, with a tuple for each property of its tokens."""

    doc: str
    index: int  # among the sentences of its document
    start: int  # code points in the document, as are `starts` and `ends`
    text: str
    words: tuple[str, ...]  # exactly as written
    forms: tuple[str, ...]  # for matching: lower case, composed accents, straight quotes
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    tags: tuple[str, ...]  # Penn tags; with a user's grammar, its own, and "" until it is parsed
    lemmas: tuple[str, ...]
    entities: tuple[Entity, ...] = ()
    context: Context | None = None  # None with a user's grammar
    fields: Mapping[str, Any] = field(default_factory=dict)
    parser: Parser = USERS_GRAMMAR  # the one that it is prepared for
    origin: Origin | None = None  # as a passage's; the places above are then those of clean text
    lattice: Lattice | None = None  # until the grammar stage has chosen its words

    def __len__(self) -> int:
        return len(self.words)

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def phrase(self, start: int, end: int) -> str:
        """The text of these tokens, as written."""
        return self.text[self.starts[start] - self.start : self.ends[end - 1] - self.start]
