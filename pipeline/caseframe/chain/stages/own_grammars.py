"""The stage `grammar` with a grammar of the user's: plain, semantic, or with features."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from caseframe.chain.declaration import SentenceSetup, Step
from caseframe.chain.stages.facts import tagging_folder
from caseframe.chain.stages.hearing import hearing_step, spoken
from caseframe.core.analysis import Analysis
from caseframe.core.findings import Finding
from caseframe.core.lattice import Lattice
from caseframe.core.sentence import USERS_GRAMMAR, Parser, Sentence
from caseframe.grammar.checks import check_grammar
from caseframe.grammar.exact.normal_form import NormalForm
from caseframe.grammar.parsers import FEATURES, SEMANTIC
from caseframe.grammar.pcfg import Grammar, read_grammar
from caseframe.grammar.terminals import is_punctuation
from caseframe.text.retagging import lemmatised

Terminals = Callable[[str], Sequence[tuple[str | None, float]]]
"""What a token of a lattice may be read as, with a score for each. None skips it."""


def _plain_step(setup: SentenceSetup) -> Step:
    """The MFrags that are bound to the grammar's rules reweight them first."""
    from caseframe.grammar.exact import ExactParser

    knowledge = setup.knowledge
    grammar = read_grammar(setup.config.options("grammar").file)
    _warn(setup, grammar)
    if knowledge and knowledge.variables and setup.config.stage("conflation"):
        from caseframe.conflation.rules import conflate_grammar

        grammar, findings = conflate_grammar(grammar, knowledge)
        setup.findings += findings
    parser = ExactParser(grammar)
    return _step(setup, parser.parse, parser.form, _as_written(parser.form))


def _semantic_step(setup: SentenceSetup) -> Step:
    from caseframe.facts.slots.semantic import SemanticReader

    options = setup.config.options("grammar")
    folder, tagger = tagging_folder(setup), None
    if folder:
        from caseframe.facts.slots.learned import SlotTagger
        from caseframe.text.model import load_model

        assert setup.knowledge
        tagger = SlotTagger(folder, setup.knowledge, load_model(options.model), setup.findings)
    reader = SemanticReader(read_grammar(options.file), setup.knowledge, options.skip, tagger)
    _warn(setup, reader.parser.grammar)
    setup.findings += reader.findings
    skipped = [(None, math.log(options.skip))] if options.skip else []
    return _step(
        setup,
        lambda sentence: reader.parse(sentence, options.readings),
        reader.parser.form,
        lambda word: [*reader.readings_of(word), *skipped],
    )


def _features_step(setup: SentenceSetup) -> Step:
    from caseframe.grammar.features.parser import FeatureParser
    from caseframe.grammar.features.reading import read_features
    from caseframe.semantics.truth import World

    features = read_features(setup.config.options("grammar").file)
    _warn(setup, features.backbone)
    world = World(setup.knowledge) if setup.knowledge else None

    def truth(meaning: str | None) -> dict[str, Any]:
        return {"true": world.truth(meaning)} if world and world.individuals else {}

    parser = FeatureParser(features, truth)
    return _step(setup, parser.parse, parser.backbone.form, _as_written(parser.backbone.form))


def _warn(setup: SentenceSetup, grammar: Grammar) -> None:
    setup.findings += [replace(finding, severity="warning") for finding in check_grammar(grammar)]


def _as_written(form: NormalForm) -> Terminals:
    def terminals(word: str) -> list[tuple[str | None, float]]:
        terminal = form.vocabulary.terminal(word)
        return [(terminal, 0.0)] if terminal else []

    return terminals


def _step(
    setup: SentenceSetup,
    parse: Callable[[Sentence], Analysis],
    form: NormalForm,
    terminals: Terminals,
) -> Step:
    options = setup.config.options("grammar")
    setup.segmenter.known = form.vocabulary.known

    def run(analysis: Analysis) -> Analysis:
        parsed = parse(analysis.sentence)
        return replace(parsed, sentence=lemmatised(parsed.sentence), readings=options.readings)

    @lru_cache(20_000)
    def readings(word: str) -> list[Sequence[tuple[str | None, float]]]:
        sentence = spoken(setup, [word])
        return [
            [(None, 0.0)] if is_punctuation(x) and not form.vocabulary.known(x) else terminals(x)
            for x in (sentence.words if sentence else ())
        ]

    def search(lattice: Lattice) -> list[tuple[str, ...]]:
        from caseframe.grammar.exact.lattice_words import best_words

        return best_words(form, lattice, readings, options.paths)

    return hearing_step(setup, run, search)


STEPS = {USERS_GRAMMAR: _plain_step, SEMANTIC: _semantic_step, FEATURES: _features_step}


def file_findings(path: Path, parser: Parser) -> list[Finding]:
    if parser == FEATURES:
        from caseframe.grammar.features.reading import read_features

        return check_grammar(read_features(path).backbone)
    if parser == SEMANTIC:
        from caseframe.grammar.semantic import with_class_rules

        return check_grammar(with_class_rules(read_grammar(path)))
    return check_grammar(read_grammar(path))
