"""Parsing English: the treebank grammar, weighted by the context model, and pruned."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from caseframe.core.analysis import Analysis
from caseframe.core.forest import Links
from caseframe.core.sentence import Scores, Sentence
from caseframe.grammar.english_heads import PUNCTUATION
from caseframe.grammar.packed import PackedForest
from caseframe.grammar.pruned_chart import Beam, Inputs, Powers, pruned_forest
from caseframe.grammar.pruned_pieces import Piece, joined
from caseframe.grammar.pruned_relations import RuleRelations
from caseframe.grammar.pruned_tables import phrase_priors, read_tables

ENGLISH = Path(__file__).parent.parent / "data" / "english.pcfg"
_VALUES = {"date", "time", "money", "percent", "quantity"}
_CLAUSES = {"S", "SQ", "SINV", "VP"}
_NONE = np.zeros((0, 2), np.int64)
PUNCTUATION_TRUST = 0.05  # trees and Universal Dependencies hang it in different places
_SLACKS = (0.0, 4.0, 6.0, 8.0, 11.0, 15.0, 25.0)  # a beam's `edge`, where more readings are wanted
_ALL = math.inf
_RETRIED = 36  # words; with rules alone, a wider beam on more takes seconds, so they are halved
Pairs = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Search:
    powers: Powers
    merits: tuple[float, float, float]  # the last three fields of `Inputs`
    beams: tuple[Beam, ...]  # tried in turn, until one leaves a reading; `widened` skips the first


# Fitted on the dev parts of GUM, EWT and MASC. A beam's columns are: tag, span, crossing, cell,
# items, edge, link, attachment.
WITH_CONTEXT = Search(
    Powers(rule=0.025, tag=0.1, span=0.065, link=0.17, span_limit=1.0, link_limit=5.0),
    (0.2, 0.6, 0.6),
    (
        Beam(3.5, 8.0, 6.0, 15.0, 7, 2.0, 5.0, 18.0),
        Beam(5.0, 11.0, 6.0, 15.0, 7, 2.0, 7.0, 25.0),
        Beam(8.0, 16.0, _ALL, 20.0, 8, 2.0, 7.0, 25.0),
        Beam(12.0, _ALL, _ALL, 40.0, 12, 2.0, 7.0, 25.0),
    ),
)
_INSISTENT, _DOUBTED = Beam(5.0, 40.0, 3.0, 7.0, 5, 0.5, 3.0, 25.0), 0.1  # and its span merit
RULES_ALONE = Search(
    Powers(rule=1.0, tag=0.0, span=0.0, link=0.0, span_limit=1.0, link_limit=1.0),
    (1.0, 0.0, 1.0),
    (
        Beam(0.0, _ALL, _ALL, 6.0, 6, 4.0, 6.0, 12.0),
        Beam(0.0, _ALL, _ALL, 8.0, 8, 4.0, 6.0, 20.0),
        Beam(0.0, _ALL, _ALL, 25.0, 10, 4.0, 6.0, 20.0),
    ),
)


class EnglishParser:
    """`tags` and `phrases` name the columns of the model's scores."""

    def __init__(self, tags: Sequence[str], phrases: Sequence[str], context: bool = True) -> None:
        names, self._tables = read_tables(ENGLISH, tags, phrases)
        self._labels = [None if name[0] == "@" else name for name in names[:-1]] + [None]
        self._prepositions = np.array([tag in ("IN", "TO", "RP") for tag in tags])
        self._trust = np.array([PUNCTUATION_TRUST if tag in PUNCTUATION else 1.0 for tag in tags])
        self._clausal = np.array([name.strip("@<>") in _CLAUSES for name in names])
        self._by_rule = None if context else RuleRelations(names)
        self._priors = None if context else phrase_priors(self._tables, len(phrases))
        self.search = WITH_CONTEXT if context else RULES_ALONE

    def parse(self, sentence: Sentence, readings: int = 1) -> Analysis:
        """Pruning is eased where it leaves fewer trees than `readings`."""
        for slack in _SLACKS:
            pieces = self._pieces(sentence, slack, ())
            forest = self._forest(sentence, slack, pieces)
            if readings == 1 or len(forest.readings(readings)) == readings:
                break
        if len(pieces) == 1:
            return Analysis(sentence, forest=forest, readings=readings)
        message = (
            f"The sentence was parsed in {len(pieces)} pieces, so the links between them are "
            "guesses. Split it, if it is several sentences."
        )
        return Analysis(sentence, "partial", message, forest, readings)

    def _widened(self, sentence: Sentence, slack: float, spared: Pairs) -> PackedForest:
        return self._forest(sentence, slack, self._pieces(sentence, slack, spared))

    def _forest(self, sentence: Sentence, slack: float, pieces: list[Piece]) -> PackedForest:
        assert sentence.context
        piece = pieces[0] if len(pieces) == 1 else joined(pieces, self._labels)
        heads, dependents, markers, _ = piece.links
        if self._by_rule:
            relations = self._by_rule(piece, sentence.forms)
        else:
            clausal = self._clausal[piece.nodes[piece.link_parents(), 0]]
            relations = sentence.context.relations(heads, dependents, clausal)
        links = Links(heads, dependents, markers, relations)
        widen = partial(self._widened, sentence, slack)
        return PackedForest(self._labels, *piece[:4], links, widen=widen)

    def _pieces(self, sentence: Sentence, slack: float, spared: Pairs) -> list[Piece]:
        assert sentence.context
        whole = [(x.start, x.end - 1) for x in sentence.entities if x.type in _VALUES]
        return [
            piece
            for scores in sentence.context.pieces
            for piece in self._parse(scores, slack, spared, whole)
        ]

    def _parse(self, scores: Scores, slack: float, spared: Pairs, whole: Pairs) -> list[Piece]:
        """One piece, or more where no reading covers all the words."""
        start, tags, spans, links = scores
        if self._priors is not None:  # they guide the beam, and weigh nothing
            spans, links = np.tile(self._priors, (len(spans), 1)), np.zeros_like(links)
        kept, unbroken = _within(spared, scores), _within(whole, scores)
        unbroken[:, 1] += 1
        best = tags.argmax(1)
        by_word = self._prepositions[best], self._trust[best]
        inputs = Inputs(tags, spans, links, kept, unbroken, *by_word, *self.search.merits)
        beams = self.search.beams[bool(len(kept) or slack) :]
        if slack:
            beams = tuple(beam._replace(edge=slack) for beam in beams)
        for beam in beams[:1] if self._by_rule and len(tags) > _RETRIED else beams:
            piece = Piece(*pruned_forest(self._tables, inputs, beam, self.search.powers))
            if not _has_any(piece, kept) and not self._by_rule:  # the spans are set against it
                doubting = inputs._replace(span_merit=_DOUBTED, span_hope=_DOUBTED)
                other = Piece(
                    *pruned_forest(self._tables, doubting, _INSISTENT, self.search.powers)
                )
                piece = other if _has_any(other, kept) else piece
            if len(piece.edges):
                return [piece.moved(start) if start else piece]
        if len(unbroken):
            return self._parse(scores, slack, spared, ())
        halves = _part(scores, 0, len(tags) // 2), _part(scores, len(tags) // 2, len(tags))
        return [piece for half in halves for piece in self._parse(half, slack, spared, ())]


def _has_any(piece: Piece, pairs: np.ndarray) -> bool:
    """Whether it has one of these (head, dependent) links, if there are any."""
    return not len(pairs) or bool((pairs[:, None] == piece.links[:2].T).all(2).any())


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
