"""The syntactic graph: an arc for each link of the forest."""

from collections.abc import Iterator

from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.graphs import Arc
from caseframe.english.links import AllReadings, OneReading
from caseframe.graphs.readings.attachments import attachments
from caseframe.graphs.readings.graph import ArcGraph


def syntactic_graph(analysis: Analysis) -> Analysis:
    """Add the syntactic graph, and the best reading's attachments."""
    if analysis.forest is None:
        return analysis
    graph = ArcGraph("syntactic", analysis.sentence, analysis.forest, _arcs)
    found = attachments(graph.best) if graph.best else ()
    return changed(analysis, syntactic=graph, attachments=found)


def _arcs(best: OneReading, view: AllReadings) -> Iterator[tuple[Arc, int]]:
    relations = view.forest.links.relations
    for links in view.up:
        for link, given in view.each(links, 0):
            yield Arc(link.head, link.dependent, relations[link.row], 0.0, link.marker), given
