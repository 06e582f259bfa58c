"""The stage `facts`: the user's own triples."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, ConfigDict, Field, field_validator

from caseframe.chain.declaration import BuiltIn, SentenceSetup, Setup, Step
from caseframe.chain.options import Options, UserPath, listed
from caseframe.core.analysis import Analysis
from caseframe.core.document import DocumentStep
from caseframe.core.findings import Finding

if TYPE_CHECKING:
    from caseframe.facts.ruling import Judge
    from caseframe.facts.schema import Schema
    from caseframe.facts.wordings import Read

Asserted = Literal["facts", "commands"]
Source = Literal["statement", "wording", "label", "learned"]


class FactsOptions(Options):
    model_config = ConfigDict(populate_by_name=True, serialize_by_alias=True)

    model: UserPath | None = None  # a folder from `caseframe learn facts`
    floor: Annotated[float, Field(ge=0, le=1)] = 0.5
    asserts: Annotated[tuple[Asserted, ...], BeforeValidator(listed), Field(alias="assert")] = (
        "facts",
    )
    base: str = "urn:caseframe:thing/"  # what the IRIs of new things begin with
    sources: Annotated[tuple[Source, ...], BeforeValidator(listed)] = (
        "statement", "wording", "label", "learned",
    )  # fmt: skip
    constraints: bool = True

    @field_validator("base")
    @classmethod
    def _an_iri(cls, base: str) -> str:
        if not re.fullmatch(r'[A-Za-z][\w+.-]*:[^\s<>"{}|\\^`]*', base):
            raise ValueError('"base" must be the start of an IRI, such as http://example.org/id/.')
        return base


def _schema(setup: Setup) -> "Schema":
    from caseframe.facts.schema import Schema
    from caseframe.knowledge.base import load_knowledge

    return Schema(setup.knowledge or load_knowledge())


def make_judge(setup: Setup, read: "Read", findings: list[Finding]) -> "Judge":
    """The sentence step, which also explains. `findings` gets those of wordings and the model."""
    from caseframe.facts.guessing import Guesser
    from caseframe.facts.ruling import Judge

    config, schema = setup.config, _schema(setup)
    options = config.options("facts")
    guesser = Guesser(schema, read, options.sources)
    findings += guesser.findings
    learned = None
    if options.model and "learned" in options.sources and not tagging_folder(setup):
        from caseframe.facts.learned.loading import load_learned
        from caseframe.text.model import load_model

        model = load_model(config.options("grammar").model) if config.parser.tagged else None
        learned = load_learned(options.model, schema, model, findings, read)
    return Judge(guesser, learned, options.constraints)


def tagging_folder(setup: Setup) -> Path | None:
    """The learned folder, where it gives a semantic grammar its lowest concepts, and no facts."""
    folder: Path | None = setup.config.options("facts").model
    if not (folder and setup.knowledge and setup.config.parser.name == "semantic"):
        return None
    from caseframe.facts.slots.learned import has_requests

    return folder if has_requests(folder) else None


def _has_sources(setup: Setup) -> bool:
    ontology = setup.knowledge and setup.knowledge.ontology
    has_ontology = bool(ontology and (ontology.concepts or ontology.properties))
    has_slots = setup.config.parser.name == "semantic"
    return has_ontology or has_slots or setup.config.options("facts").model is not None


def _unchanged(analysis: Analysis) -> Analysis:
    return analysis


def _sentence_step(setup: SentenceSetup) -> Step:
    return make_judge(setup, setup.read, setup.findings) if _has_sources(setup) else _unchanged


def _document_step(setup: Setup) -> DocumentStep:
    if not _has_sources(setup):
        return DocumentStep(lambda record, note, memory: {"things": [], "facts": []}, dict)
    from caseframe.facts.document import Asserter
    from caseframe.facts.nodes import Memory

    options = setup.config.options("facts")
    asserter = Asserter(
        _schema(setup), options.floor, options.asserts, options.base, options.constraints
    )
    return DocumentStep(asserter, Memory)


STAGES = (BuiltIn("facts", ("frames",), ("facts",), _sentence_step, _document_step, FactsOptions),)
