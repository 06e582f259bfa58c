"""What the context model makes of one sentence."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from caseframe.core.sentence import Scores
from caseframe.text.pieces import FARTHEST
from caseframe.text.vector_table import VectorTable

_FLOOR = 1e-20  # no sense is impossible, so that a hard statement can still choose it
_NOMINAL = {"amod", "compound", "det", "flat", "nmod", "nummod"}  # relations inside a noun phrase


class PairHead(NamedTuple):
    """The numpy twin of the network's head for pairs of words."""

    distance: np.ndarray
    weight: np.ndarray
    bias: np.ndarray

    def logits(
        self, first: np.ndarray, second: np.ndarray, offsets: np.ndarray, extra: np.ndarray | None
    ) -> np.ndarray:
        """`first` and `second` are [pairs, 2, size]."""
        hidden = first[:, 1] * second[:, 1]
        hidden += first[:, 0]
        hidden += second[:, 0]
        hidden += self.distance.take(offsets + FARTHEST, 0, mode="clip")
        if extra is not None:
            hidden += extra
        return np.maximum(hidden, 0, out=hidden) @ self.weight + self.bias


class SenseHead:
    """Matches a word with WordNet's synsets, whose numbers are those of `lexicon.wordnet`."""

    def __init__(self, synsets: VectorTable, prior_power: float) -> None:
        self._prior_power = prior_power
        self._vectors = lru_cache(3000)(lambda rivals: synsets[list(rivals)])

    def probabilities(
        self, word: np.ndarray, synsets: tuple[int, ...], priors: Sequence[float]
    ) -> list[float]:
        scores, power = self._vectors(synsets).dot(word).tolist(), self._prior_power
        best = max(scores)
        weights = [
            math.exp(score - best) * prior**power + _FLOOR
            for score, prior in zip(scores, priors, strict=True)
        ]
        whole = sum(weights)
        return [weight / whole for weight in weights]


def nominal_penalty(relations: Sequence[str]) -> np.ndarray:
    """[relations]: what each loses on a link that is made in a clause."""
    inside = [name.split(":")[0] in _NOMINAL and name != "compound:prt" for name in relations]
    return np.array(inside, np.float32) * 100


class Model(Protocol):
    """What a context and its readers need of the model that made it."""

    hasty: bool
    tags: list[str]
    relations: list[str]
    nominal_penalty: np.ndarray
    relation_head: PairHead
    role_head: PairHead
    role_links: np.ndarray
    sense_head: SenseHead | None

    @property
    def fingerprint(self) -> str: ...

    def embedding(self, text: str) -> np.ndarray: ...


class SentenceContext(NamedTuple):
    """Implements `Context`."""

    model: Model
    pieces: Sequence[Scores]
    vectors: np.ndarray  # [words, width]
    entities: np.ndarray  # [words, classes] log probabilities: outside, then begin, inside by type
    pairs: np.ndarray  # [words, 4, 2, size] as head, dependent, predicate and filler
    # A model of format version 1 has neither of these.
    events: np.ndarray | None = None  # [words, 2]: that it happened; that it is an event noun
    meanings: np.ndarray | None = None  # [words, size], to be matched with the synsets' vectors

    @property
    def hasty(self) -> bool:
        return self.model.hasty

    def best_tags(self) -> tuple[str, ...]:
        names = self.model.tags
        return tuple([names[i] for piece in self.pieces for i in piece.tags.argmax(1).tolist()])

    def relations(
        self, heads: np.ndarray, dependents: np.ndarray, clausal: np.ndarray
    ) -> list[str]:
        pairs, names = self.pairs, self.model.relations
        logits = self.model.relation_head.logits(
            pairs[heads, 0], pairs[dependents, 1], dependents - heads, None
        )
        logits -= clausal[:, None] * self.model.nominal_penalty
        logits[:, names.index("root")] = np.where(heads < 0, np.inf, -np.inf)
        return [names[i] for i in logits.argmax(1).tolist()]

    def roles(self, predicates: Sequence[int], fillers: Sequence[int]) -> np.ndarray:
        first, second = np.array(predicates, np.intp), np.array(fillers, np.intp)
        linked = np.zeros((len(first), 2), np.float32)
        for start, _, _, links in self.pieces:
            p, f = first - start, second - start
            inside: np.ndarray | slice = slice(None)
            if len(self.pieces) > 1:
                inside = (np.minimum(p, f) >= 0) & (np.maximum(p, f) < len(links))
                p, f = p[inside], f[inside]
            linked[inside, 0], linked[inside, 1] = np.exp(links[f, p + 1]), np.exp(links[p, f + 1])
        logits = self.model.role_head.logits(
            self.pairs[first, 2],
            self.pairs[second, 3],
            second - first,
            linked @ self.model.role_links,
        )
        odds = np.exp(logits - logits.max(1, keepdims=True))
        return odds / odds.sum(1, keepdims=True)

    def happened(self, token: int) -> float | None:
        return None if self.events is None else self.events.item(token, 0)

    def event_noun(self, token: int) -> float | None:
        return None if self.events is None else self.events.item(token, 1)

    def senses(
        self, token: int, synsets: tuple[int, ...], priors: Sequence[float]
    ) -> list[float] | None:
        if self.meanings is None or self.model.sense_head is None:
            return None
        return self.model.sense_head.probabilities(self.meanings[token], synsets, priors)
