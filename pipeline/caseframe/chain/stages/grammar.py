"""The stage `grammar`: a sentence's readings, from the parser that the options choose."""

import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, PlainValidator, ValidationInfo

from caseframe.chain.declaration import BuiltIn, SentenceSetup, Step
from caseframe.chain.options import Count, Options, UserPath, located
from caseframe.chain.stages import proof
from caseframe.core.errors import CaseframeError, Place
from caseframe.core.findings import Finding
from caseframe.core.sentence import ENGLISH, USERS_GRAMMAR, Parser
from caseframe.grammar.parsers import FEATURES, SEMANTIC

if TYPE_CHECKING:
    from caseframe.grammar.english.parser import EnglishParser

Model = Literal["fast"] | Path


def model_named(name: Place, folder: Place | None = None) -> Model:
    """The small model that ships, unless a folder of the user's has its name."""
    path = Path(folder or name)
    return "fast" if name == "fast" and not path.is_dir() else path


def _model(value: Any, info: ValidationInfo) -> Model:
    folder = located(value, info)
    if not isinstance(folder, str | os.PathLike):
        raise ValueError('"model" is the word fast, or the folder of a model.')
    return model_named(value, folder)


class GrammarOptions(Options):
    readings: Count = 1
    context: bool = True
    model: Annotated[Model, PlainValidator(_model)] | None = None
    file: UserPath | None = None  # always the same as `Config.grammar`
    semantic: bool = False
    skip: Annotated[float, Field(ge=0, lt=1)] = 0.001  # a factor for each word that is skipped
    recogniser_weight: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 1
    paths: Count = 10  # how many of a lattice's best paths are compared


def parser_of(options: GrammarOptions) -> Parser:
    if not options.file:
        return ENGLISH
    if options.file.name.lower().removesuffix(".gz").endswith(".fcfg"):
        return FEATURES
    return SEMANTIC if options.semantic else USERS_GRAMMAR


def _step(setup: SentenceSetup) -> Step:
    from caseframe.chain.stages.hearing import hearing_step

    parser, options = setup.config.parser, setup.config.options("grammar")
    if parser == ENGLISH:
        if options.semantic:
            raise CaseframeError("--semantic needs a grammar of concepts. Add --grammar FILE.")
        return hearing_step(setup, _english_step(setup))
    if options.semantic and parser == FEATURES:
        message = "is a feature grammar, whose meanings are formulas. Leave out --semantic."
        raise CaseframeError(message, options.file)
    from caseframe.chain.stages.own_grammars import STEPS

    return STEPS[parser](setup)


def _english_step(setup: SentenceSetup) -> Step:
    from caseframe.text.retagging import retagged

    if setup.knowledge:
        setup.findings += setup.knowledge.variables.english_findings()
    parse = english_parsing(setup.config.options("grammar"))
    if setup.config.stage("conflation"):  # which settles the tags
        return parse
    return lambda analysis: retagged(parse(analysis))


def english_parsing(options: GrammarOptions) -> Step:
    parse = _english_parser(options.model, options.context).parse
    return lambda analysis: parse(analysis.sentence, options.readings)


@cache
def _english_parser(name: Model | None, context: bool) -> "EnglishParser":
    from caseframe.grammar.english.parser import EnglishParser
    from caseframe.text.model import load_model

    model = load_model(name)
    return EnglishParser(model.tags, model.phrases, context, model.hasty)


def grammar_findings(path: Path, semantic: bool = False) -> list[Finding]:
    """What is wrong with a grammar of any kind. One that cannot be read raises an error."""
    from caseframe.chain.stages.own_grammars import file_findings

    return file_findings(path, parser_of(GrammarOptions(file=path, semantic=semantic)))


STAGES = (
    BuiltIn("grammar", ("tokens",), ("forest",), _step, options=GrammarOptions),
    proof.STAGE,
)
