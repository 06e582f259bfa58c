"""The functional graph: subjects, objects and prepositions, in the active voice."""

from collections.abc import Iterator

from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.graphs import Arc
from caseframe.english.functions.rules import functions
from caseframe.english.links import AllReadings, OneReading
from caseframe.english.understood.support import UNLIKELY
from caseframe.graphs.readings.graph import ArcGraph


def functional_graph(analysis: Analysis) -> Analysis:
    """Add the functional graph, which is worked out when it is first read."""
    if analysis.forest is None:
        return analysis
    graph = ArcGraph("functional", analysis.sentence, analysis.forest, functional_arcs)
    return changed(analysis, functional=graph)


def functional_arcs(best: OneReading, view: AllReadings) -> Iterator[tuple[Arc, int]]:
    for found in functions(view):
        if found.support != UNLIKELY:
            yield Arc(found.head, found.filler, found.label, 0.0, found.marker), found.given
