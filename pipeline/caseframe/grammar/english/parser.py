"""A sentence's forest, from the context model's scores."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from caseframe.core.analysis import Analysis
from caseframe.core.forest import Links
from caseframe.core.sentence import Scores, Sentence
from caseframe.english.value_types import VALUE_TYPES
from caseframe.grammar.english.arrays import phrase_priors, read_tables
from caseframe.grammar.english.chart import Inputs
from caseframe.grammar.english.heads import PUNCTUATION
from caseframe.grammar.english.packed import PackedForest
from caseframe.grammar.english.pieces import DEPENDENT, HEAD, Piece, joined
from caseframe.grammar.english.pruning import pruned_forest
from caseframe.grammar.english.relations import RuleRelations
from caseframe.grammar.english.search import (
    DOUBTING_SPANS,
    HASTY,
    RULES_ALONE,
    WITH_CONTEXT,
    Search,
)

ENGLISH = Path(__file__).parents[2] / "data" / "english.pcfg"
PUNCTUATION_TRUST = 0.05  # trees and Universal Dependencies hang it in different places
_CLAUSES = {"S", "SQ", "SINV", "VP"}
_NONE = np.zeros((0, 2), np.int64)
_EASED_EDGES = (4.0, 6.0, 8.0, 11.0, 15.0, 25.0)  # a beam's `edge`, where more trees are wanted
_RETRIED = 36  # words; with rules alone, a wider beam on more takes seconds, so they are halved
Pairs = Sequence[tuple[int, int]]


class EnglishParser:
    """`tags` and `phrases` name the columns of the model's scores."""

    def __init__(
        self, tags: Sequence[str], phrases: Sequence[str], context: bool = True, hasty: bool = False
    ) -> None:
        names, self._tables = read_tables(ENGLISH, tags, phrases)
        self._labels = [None if name[0] == "@" else name for name in names[:-1]] + [None]
        self._prepositions = np.array([tag in ("IN", "TO", "RP") for tag in tags])
        self._trust = np.array([PUNCTUATION_TRUST if tag in PUNCTUATION else 1.0 for tag in tags])
        self._clausal = np.array([name.strip("@<>") in _CLAUSES for name in names])
        self._by_rule = None if context else RuleRelations(names)
        self._priors = None if context else phrase_priors(self._tables, len(phrases))
        self.search = RULES_ALONE
        if context:
            self.search = HASTY if hasty else WITH_CONTEXT

    def parse(self, sentence: Sentence, readings: int = 1) -> Analysis:
        pieces = self._pieces(sentence, self.search)
        wider = self.search._replace(beams=self.search.beams[1:])
        forest, eased = self._forest(sentence, pieces, wider), partial(self._eased, sentence, wider)
        if len(pieces) == 1:
            return Analysis(sentence, forest=forest, readings=readings, eased=eased)
        message = (
            f"The sentence was parsed in {len(pieces)} pieces, so the links between them are "
            "guesses. Split it, if it is several sentences."
        )
        return Analysis(sentence, "partial", message, forest, readings, eased)

    def _widened(self, sentence: Sentence, search: Search, spared: Pairs) -> PackedForest:
        return self._forest(sentence, self._pieces(sentence, search, spared), search)

    def _eased(self, sentence: Sentence, search: Search) -> Iterator[PackedForest]:
        for edge in _EASED_EDGES:
            beams = tuple(beam._replace(edge=edge) for beam in search.beams)
            yield self._widened(sentence, search._replace(beams=beams), ())

    def _forest(self, sentence: Sentence, pieces: list[Piece], wider: Search) -> PackedForest:
        """`wider` is the search by which it gets back a pruned link."""
        assert sentence.context
        piece = pieces[0] if len(pieces) == 1 else joined(pieces, self._labels)
        heads, dependents, markers, _ = piece.links
        if self._by_rule:
            relations = self._by_rule(piece, sentence.forms)
        else:
            clausal = self._clausal[piece.nodes[piece.link_parents(), 0]]
            relations = sentence.context.relations(heads, dependents, clausal)
        links = Links(heads, dependents, markers, relations)
        widen = partial(self._widened, sentence, wider)
        return piece.forest(self._labels, links, widen)

    def _pieces(self, sentence: Sentence, search: Search, spared: Pairs = ()) -> list[Piece]:
        assert sentence.context
        whole = [(x.start, x.end - 1) for x in sentence.entities if x.type in VALUE_TYPES]
        return [
            piece
            for scores in sentence.context.pieces
            for piece in self._covering(scores, search, spared, whole)
        ]

    def _covering(self, scores: Scores, search: Search, spared: Pairs, whole: Pairs) -> list[Piece]:
        """One piece if it can be had, even by breaking a value; else those of the two halves."""
        inputs = self._inputs(scores, spared, whole)
        piece = self._searched(inputs, search)
        if not self._by_rule and not _has_any(piece, inputs.spared):
            other = self._searched(inputs, DOUBTING_SPANS._replace(powers=search.powers))
            piece = other if _has_any(other, inputs.spared) else piece
        if len(piece.edges):
            return [piece.moved(scores.start) if scores.start else piece]
        if len(inputs.whole):
            return self._covering(scores, search, spared, ())
        size = len(scores.tags)
        halves = _part(scores, 0, size // 2), _part(scores, size // 2, size)
        return [piece for half in halves for piece in self._covering(half, search, spared, ())]

    def _searched(self, inputs: Inputs, search: Search) -> Piece:
        """By the first beam that leaves a reading. It has no edge if none does."""
        powers, merits, beams = search
        if self._by_rule and len(inputs.tags) > _RETRIED:
            beams = beams[:1]
        for beam in beams:
            piece = Piece(*pruned_forest(self._tables, inputs, beam, merits, powers))
            if len(piece.edges):
                break
        return piece

    def _inputs(self, scores: Scores, spared: Pairs, whole: Pairs) -> Inputs:
        _, tags, spans, links = scores
        if self._priors is not None:  # they guide the beam, and weigh nothing
            spans, links = np.tile(self._priors, (len(spans), 1)), np.zeros_like(links)
        unbroken, best = _within(whole, scores), tags.argmax(1)
        unbroken[:, 1] += 1
        by_word = self._prepositions[best], self._trust[best]
        return Inputs(tags, spans, links, _within(spared, scores), unbroken, *by_word)


def _has_any(piece: Piece, pairs: np.ndarray) -> bool:
    """Whether it has one of these (head, dependent) links, if there are any."""
    return not len(pairs) or bool((pairs[:, None] == piece.links[[HEAD, DEPENDENT]].T).all(2).any())


def _within(pairs: Pairs, scores: Scores) -> np.ndarray:
    """The pairs of words that are both in this piece, numbered from its start."""
    if not len(pairs):
        return _NONE
    moved = np.array(pairs, np.int64) - scores.start
    return moved[((moved >= 0) & (moved < len(scores.tags))).all(1)]


def _part(scores: Scores, start: int, end: int) -> Scores:
    starts, ends = np.triu_indices(len(scores.tags) + 1, 1)
    return Scores(
        scores.start + start,
        scores.tags[start:end],
        scores.spans[(starts >= start) & (ends <= end)],
        scores.links[start:end].take([0, *range(1 + start, 1 + end)], 1),
    )
