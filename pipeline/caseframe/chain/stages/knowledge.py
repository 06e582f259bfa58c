"""The stages `knowledge` and `conflation`: the ontology's evidence, and its effect."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from caseframe.chain.declaration import BuiltIn, Settings, Setup, Step
from caseframe.chain.options import Options
from caseframe.chain.stages.grammar import english_parsing
from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.sentence import ENGLISH

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge
    from caseframe.knowledge.ontology.contents import Ontology


class KnowledgeOptions(Options):
    builtin: bool = True
    reason: bool = False
    weight: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None


def loaded_knowledge(
    config: Settings, paths: Sequence[Path], ontology: "Ontology | None" = None
) -> "Knowledge | None":
    """`ontology` is what the paths hold, where another process has read them."""
    if not config.stage("knowledge"):
        return None
    from caseframe.knowledge.base import Knowledge, load_knowledge
    from caseframe.knowledge.evidence.builtin import builtin_weight

    options = config.options("knowledge")
    fitted = builtin_weight(config.options("grammar").context)
    weight = fitted if options.weight is None else options.weight
    builtin = options.builtin and config.parser.tagged
    if ontology is not None:
        return Knowledge(ontology, builtin=builtin, weight=weight)
    return load_knowledge(paths, builtin=builtin, reason=options.reason, weight=weight)


def evidence_step(setup: Setup) -> Step:
    knowledge = setup.knowledge

    def run(analysis: Analysis) -> Analysis:
        assert knowledge and analysis.forest
        return changed(analysis, evidence=knowledge.evidence(analysis.sentence, analysis.forest))

    return run


def conflation_step(setup: Setup) -> Step:
    from caseframe.conflation.forest import conflate
    from caseframe.text.retagging import retagged

    knowledge = setup.knowledge
    if not (knowledge and knowledge.lexicon.labels and setup.config.parser == ENGLISH):
        return lambda analysis: retagged(conflate(analysis))
    from caseframe.conflation.labels import steered_by_labels

    parse = english_parsing(setup.config.options("grammar"))
    return lambda analysis: retagged(conflate(steered_by_labels(analysis, knowledge, parse)))


STAGES = (
    BuiltIn("knowledge", ("forest",), ("evidence",), evidence_step, options=KnowledgeOptions),
    BuiltIn("conflation", ("forest", "evidence"), ("posterior",), conflation_step),
)
