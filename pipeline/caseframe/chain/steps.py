"""The built-in stages, made from a config. Each imports its package only if it is in the chain."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING

from caseframe.chain.config import Config
from caseframe.chain.stage import Step
from caseframe.core.analysis import Analysis
from caseframe.core.findings import Finding
from caseframe.core.limits import SENTENCE_TOKENS
from caseframe.core.sentence import Sentence
from caseframe.text.retagging import lemmatised, with_best_tags

if TYPE_CHECKING:
    from pathlib import Path

    from caseframe.grammar.english.parser import EnglishParser
    from caseframe.grammar.words import Vocabulary
    from caseframe.knowledge.base import Knowledge


class TextStep:
    """The one stage that gains from taking many sentences at once."""

    def __init__(self, config: Config) -> None:
        from caseframe.text.annotation import Annotator
        from caseframe.text.model import load_model
        from caseframe.text.names import SpacyNames

        options = config.options("text")
        self._annotate = Annotator(
            None if config.grammar else load_model(config.options("grammar").model),
            SpacyNames(options.pipeline) if options.pipeline else None,
            options.date_order,
        )

    def __call__(self, analysis: Analysis) -> Analysis:
        return self.many([analysis.sentence])[0]

    def many(self, sentences: Sequence[Sentence]) -> list[Analysis]:
        done = iter(self._annotate([x for x in sentences if len(x) <= SENTENCE_TOKENS]))
        return [
            Analysis(next(done)) if len(x) <= SENTENCE_TOKENS else _too_long(x) for x in sentences
        ]


def _too_long(sentence: Sentence) -> Analysis:
    message = (
        f"The sentence has {len(sentence)} tokens, and the limit is {SENTENCE_TOKENS}. "
        "Split it with full stops or blank lines."
    )
    return Analysis(sentence, "too_long", message)


@cache
def english_parser(model_folder: "Path | None", context: bool) -> "EnglishParser":
    from caseframe.grammar.english.parser import EnglishParser
    from caseframe.text.model import load_model

    model = load_model(model_folder)
    return EnglishParser(model.tags, model.phrases, context)


def english_step(config: Config) -> Step:
    options = config.options("grammar")
    parse = english_parser(options.model, options.context).parse
    return lambda analysis: parse(analysis.sentence, options.readings)


def exact_step(
    config: Config, knowledge: "Knowledge | None"
) -> tuple[Step, list[Finding], "Vocabulary"]:
    """With a user's grammar, which the MFrags bound to its rules reweight first."""
    from caseframe.grammar.checks import check_grammar
    from caseframe.grammar.exact import ExactParser
    from caseframe.grammar.pcfg import read_grammar

    assert config.grammar
    grammar = read_grammar(config.grammar)
    findings = [replace(finding, severity="warning") for finding in check_grammar(grammar)]
    if knowledge and knowledge.variables and config.stage("conflation"):
        from caseframe.conflation.rules import conflate_grammar

        grammar, more = conflate_grammar(grammar, knowledge)
        findings += more
    parser, readings = ExactParser(grammar), config.options("grammar").readings

    def run(analysis: Analysis) -> Analysis:
        parsed = parser.parse(analysis.sentence)
        return replace(parsed, sentence=lemmatised(parsed.sentence), readings=readings)

    return run, findings, parser.form.vocabulary


def retagged(analysis: Analysis) -> Analysis:
    """With the tags and lemmas of the reading that is now the best."""
    sentence = analysis.sentence
    if not analysis.forest or (not sentence.context and analysis.prior in (None, analysis.forest)):
        return analysis
    best = with_best_tags(sentence, analysis.forest)
    return analysis if best is sentence else replace(analysis, sentence=best)


def later_step(name: str, knowledge: "Knowledge | None") -> Step:
    """A stage after the grammar."""
    if name == "knowledge":
        return partial(_with_evidence, knowledge)
    if name == "conflation":
        from caseframe.conflation.forest import conflate

        return lambda analysis: retagged(conflate(analysis))
    if name == "syntactic_graph":
        from caseframe.graphs.syntactic import syntactic_graph

        return syntactic_graph
    if name == "functional_graph":
        from caseframe.graphs.functional import functional_graph

        return functional_graph
    from caseframe.graphs.semantic import semantic_graph

    return lambda analysis: semantic_graph(analysis, knowledge)


def _with_evidence(knowledge: "Knowledge | None", analysis: Analysis) -> Analysis:
    assert knowledge and analysis.forest
    return replace(analysis, evidence=knowledge.evidence(analysis.sentence, analysis.forest))
