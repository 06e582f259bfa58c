"""The stage `semantic_graph`: frames, and then what they assert."""

from typing import TYPE_CHECKING

from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.graphs.frames.stage import semantic_graph
from caseframe.graphs.readings.graph import ArcGraph
from caseframe.semantics.assertions import Assertions, Words

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge


def semantic_stage(analysis: Analysis, knowledge: "Knowledge | None" = None) -> Analysis:
    analysis = semantic_graph(analysis, knowledge)
    if not isinstance(analysis.semantic, ArcGraph) or analysis.semantic.best is None:
        return analysis
    best, sentence = analysis.semantic.best, analysis.sentence
    names = best.forest.links.relations
    heads = [link.head for link in best.links]
    words = Words(sentence.forms, sentence.tags, heads, [names[link.row] for link in best.links])
    said = Assertions(words, analysis.frames, analysis.relations, analysis.verbless_frames)
    return changed(
        analysis,
        frames=tuple(map(said.frame, analysis.frames)),
        verbless_frames=tuple(map(said.frame, analysis.verbless_frames)),
        relations=tuple(map(said.relation, analysis.relations)),
        additions={**analysis.additions, "nouns": said.nouns()},
    )
