"""The semantic graph: case roles over all readings, and the best reading's frames."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.graphs import Arc
from caseframe.english.derivations import ways_of
from caseframe.english.functions.fillers import Function
from caseframe.english.functions.rules import functions
from caseframe.english.hedges import Hedges
from caseframe.english.links import AllReadings, OneReading
from caseframe.english.understood.support import UNLIKELY
from caseframe.graphs.frames.best_reading import frames
from caseframe.graphs.frames.classes import Classes
from caseframe.graphs.frames.event_nouns import borrowed, event_nouns
from caseframe.graphs.frames.gapping import may_be_gapped
from caseframe.graphs.frames.role_names import names
from caseframe.graphs.frames.roleless import is_lacking
from caseframe.graphs.readings.graph import ArcGraph

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge

_STEPS, _PASSES = 4_000, 40  # what exact probabilities may cost the record


def semantic_graph(analysis: Analysis, knowledge: "Knowledge | None" = None) -> Analysis:
    """Add the semantic graph, and the best reading's frames and noun relations."""
    if analysis.forest is None:
        return analysis
    sentence = analysis.sentence
    classes = Classes(sentence, analysis.evidence, knowledge)
    derive = partial(_arcs, classes)
    graph = ArcGraph("semantic", sentence, analysis.forest, derive, classes.class_of)
    earlier = analysis.syntactic
    if isinstance(earlier, ArcGraph) and earlier.forest is analysis.forest:
        graph.best = earlier.best
    if graph.best is None:
        return changed(analysis, semantic=graph)
    probability = _exact(graph, graph.best) if sentence.parser.exact else _estimate(graph.best)
    found = frames(graph.best, classes, event_nouns(graph.best, classes), probability)
    return changed(
        analysis,
        semantic=graph,
        frames=found.frames,
        verbless_frames=found.verbless,
        relations=found.relations,
    )


def _arcs(classes: Classes, best: OneReading, view: AllReadings) -> Iterator[tuple[Arc, int]]:
    found, nouns = functions(view), event_nouns(best, classes)
    found += list(borrowed(best, nouns, found))
    distinct = list(dict.fromkeys(function._replace(given=0) for function in found))
    named = dict(zip(distinct, names(best, classes, Hedges(best), distinct, nouns), strict=True))
    for function in found:
        if name := named[function._replace(given=0)]:
            has_roles = function.of_predicate or function.head in nouns
            label = name.role if has_roles and name.role else function.label
            iri = name.statement.property if name.statement else None
            arc = Arc(
                function.head,
                function.filler,
                label,
                probability=0.0,
                marker=function.marker,
                property=iri,
                function=function.label,
                negated=is_lacking(best, function),
            )
            yield arc, function.given
    if may_be_gapped(best):
        kept = (each for each in functions(best) if named.get(each._replace(given=0)))
        stated = {(each.head, each.filler, each.label) for each in kept}
        yield from _gapped_arcs(classes, best, view, nouns, stated)


def _gapped_arcs(
    classes: Classes,
    best: OneReading,
    view: AllReadings,
    nouns: set[int],
    stated: set[tuple[int, int, str]],
) -> Iterator[tuple[Arc, int]]:
    """To the best reading's fillers in a half with no verb: "and the nuts to York".

    `stated` has the head, filler and function of each arc that the graph has without these.
    """
    found = frames(best, classes, nouns, lambda function: 1.0).frames
    for frame in (frame for frame in found if frame.copy):
        for role in frame.roles:
            if role.filler is None or (frame.predicate, role.filler, role.function) in stated:
                continue
            arc = Arc(frame.predicate, role.filler, role.role, 0.0, role.marker)
            for _, given in view.each([best.links[role.filler]], 0):
                yield arc._replace(function=role.function), given


def _estimate(best: OneReading) -> Callable[[Function], float]:
    """The product of the probabilities of the links that the best reading derives an arc from."""
    chances = best.forest.probabilities[list(best.reading.links)].tolist()

    def probability(function: Function) -> float:
        product, words = 1.0, function.given
        while words:
            word = words.bit_length() - 1
            product *= chances[word]
            words ^= 1 << word
        return min(product, 1.0)

    return probability


def _arc(function: Function) -> Arc:
    return Arc(function.head, function.filler, function.label, 0.0, function.marker)


def _exact(graph: ArcGraph, best: OneReading) -> Callable[[Function], float]:
    """Sums over all readings, unless the grammar leaves so much open that this would be slow."""
    wanted = set(map(_arc, functions(best)))

    def arcs(best: OneReading, view: AllReadings) -> Iterator[tuple[Arc, int]]:
        for found in functions(view):
            if (arc := _arc(found)) in wanted and found.support != UNLIKELY:
                yield arc, found.given

    conditions = graph.conditions
    ways = ways_of(arcs, AllReadings(best, conditions, 0.0, _STEPS), conditions, _PASSES)
    estimate = _estimate(best)

    def probability(function: Function) -> float:
        own = ways.get(_arc(function)) if ways else None
        return conditions.probability(own) if own else estimate(function)

    return probability
