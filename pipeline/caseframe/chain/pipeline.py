"""The stages of a config, loaded and chained."""

import copy
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING

from caseframe.chain import steps
from caseframe.chain.config import Config, load_config
from caseframe.chain.parse import Parse
from caseframe.chain.stage import BUILT_IN, Step, added_stage, check_chain
from caseframe.core.analysis import FAILED, Analysis
from caseframe.core.errors import CaseframeError, Place, TooLong
from caseframe.core.findings import Finding
from caseframe.core.sentence import Passage, Sentence
from caseframe.text.sentences import Segmenter

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge
    from caseframe.knowledge.model import Ontology

WINDOW_TOKENS = 3000


def load(
    config: Place | Config | None = None,
    *,
    ontologies: Iterable[Place] | None = None,
    grammar: Place | None = None,
    readings: int | None = None,
) -> "Pipeline":
    """The pipeline of a config file, or the default one. The other arguments override the file."""
    config = config if isinstance(config, Config) else load_config(config)
    return Pipeline(config.overridden(ontologies=ontologies, grammar=grammar, readings=readings))


class Pipeline:
    """Made by `load`. Bad files raise `CaseframeError` there; a bad sentence only gets a status."""

    def __init__(self, config: Config, ontology: "Ontology | None" = None) -> None:
        """`ontology` is the config's ontologies, where another machine has read them."""
        self._added = {
            s.name: added_stage(s, config) for s in config.stages if s.name not in BUILT_IN
        }
        check_chain(config, self._added)
        self._segmenter = Segmenter()
        self._text = steps.TextStep(config)
        self._configure(config, ontology)

    def _configure(self, config: Config, ontology: "Ontology | None" = None) -> None:
        self.config = config
        self.knowledge = _knowledge(config, ontology)
        self.findings: list[Finding] = list(self.knowledge.findings) if self.knowledge else []
        if config.ontologies and not self.knowledge:
            message, fix = "The ontologies are not used.", 'Add "knowledge" to the stages.'
            self.findings.append(Finding("unused-ontology", "warning", message, fix))
        self._steps = {stage.name: self._step(stage.name) for stage in config.stages}
        self.seconds = dict.fromkeys(self._steps, 0.0)
        names = list(self._steps)
        split = names.index("knowledge") if self.knowledge else len(names)
        self._before, self._after = names[1:split], names[split:]

    def _step(self, name: str) -> Step:
        config = self.config
        if name in self._added:
            return self._added[name].run
        if name == "text":
            return self._text
        if name == "grammar" and config.grammar:
            step, findings, vocabulary = steps.exact_step(config, self.knowledge)
            self._segmenter.known = vocabulary.known
            self.findings += findings
            return step
        if name == "grammar":
            self.findings += self.knowledge.variables.english_findings() if self.knowledge else []
            parse = steps.english_step(config)
            return parse if config.stage("conflation") else lambda x: steps.retagged(parse(x))
        return steps.later_step(name, self.knowledge)

    def with_ontologies(self, ontologies: Iterable[Place]) -> "Pipeline":
        """A pipeline with these ontologies in place of this one's, which shares its model."""
        other = copy.copy(self)
        other._configure(
            self.config.model_copy(update={"ontologies": tuple(map(Path, ontologies))})
        )
        return other

    def with_knowledge(self, knowledge: "Knowledge") -> "Pipeline":
        """For trying out classes and statements. The stages before `knowledge` stay as they are."""
        other = copy.copy(self)
        other.knowledge = knowledge
        later = (name for name in self._after if name not in self._added)
        other._steps = self._steps | {name: steps.later_step(name, knowledge) for name in later}
        return other

    def parse(self, text: str, *, doc: str = "text", tokenized: bool = False) -> list[Parse]:
        """A result for each sentence. `tokenized` means a sentence a line, with spaced tokens."""
        if not isinstance(text, str):
            raise CaseframeError(f"parse takes a str, not {type(text).__name__}. Decode it first.")
        passage = Passage(doc, text, layout="tokenized" if tokenized else "prose")
        return [Parse(analysis) for analysis in self.analyse([passage])]

    def analyse(self, passages: Iterable[Passage]) -> Iterator[Analysis]:
        return self._through(self._before + self._after, self.sentences(passages))

    def analyse_sentence(self, sentence: Sentence) -> Analysis:
        return self._run(list(self._steps), Analysis(sentence))

    def prepare(self, passages: Iterable[Passage]) -> Iterator[Analysis]:
        """The stages before `knowledge`, whose results hold for any ontology's statements."""
        return self.prepare_sentences(self.sentences(passages))

    def prepare_sentences(self, sentences: Iterable[Sentence]) -> Iterator[Analysis]:
        return self._through(self._before, sentences)

    def _through(self, names: list[str], sentences: Iterable[Sentence]) -> Iterator[Analysis]:
        """The text stage and then these, each on a window of sentences while its code is warm."""
        for window in self._windows(sentences):
            began = perf_counter()
            try:
                analyses = self._text.many(window)
            except Exception:  # one at a time, so that only the sentence at fault fails
                analyses = [self._run(["text"], Analysis(sentence)) for sentence in window]
            else:
                self.seconds["text"] += perf_counter() - began
            for name in names:
                analyses = [self._run([name], analysis) for analysis in analyses]
            yield from analyses

    def sentences(self, passages: Iterable[Passage]) -> Iterator[Sentence]:
        """Cut into tokens, and not yet parsed."""
        doc, index = None, 0
        for passage in passages:
            if passage.doc != doc or not passage.offset:
                doc, index = passage.doc, 0
            began = perf_counter()
            sentences = list(self._segmenter(passage, index))
            self.seconds["text"] += perf_counter() - began
            index += len(sentences)
            yield from sentences

    def _windows(self, sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
        size = 0 if self.config.grammar else WINDOW_TOKENS  # an exact chart may be large
        window: list[Sentence] = []
        tokens = 0
        for sentence in sentences:
            window.append(sentence)
            tokens += len(sentence)
            if tokens > size:
                yield window
                window, tokens = [], 0
        if window:
            yield window

    def finish(self, analysis: Analysis) -> Analysis:
        """The stages from `knowledge` on."""
        return self._run(self._after, analysis)

    def finish_all(self, analyses: list[Analysis]) -> list[Analysis]:
        """Quicker than one at a time, since each stage's code stays warm."""
        for name in self._after:
            analyses = [self._run([name], analysis) for analysis in analyses]
        return analyses

    def _run(self, names: list[str], analysis: Analysis) -> Analysis:
        for name in names:
            if analysis.status in FAILED:
                break
            began = perf_counter()
            try:
                analysis = self._steps[name](analysis)
            except TooLong as error:
                analysis = replace(analysis, status="too_long", message=error.message)
            except Exception as error:  # one sentence must not end a run
                if os.environ.get("CASEFRAME_DEBUG"):
                    raise
                analysis = Analysis(analysis.sentence, "error", _failure(name, error))
            self.seconds[name] += perf_counter() - began
        return analysis


def _failure(stage: str, error: Exception) -> str:
    if isinstance(error, CaseframeError):
        return str(error)
    return (
        f'The stage "{stage}" failed with {type(error).__name__}: {error}. '
        "Set CASEFRAME_DEBUG=1 to see where."
    )


def _knowledge(config: Config, ontology: "Ontology | None") -> "Knowledge | None":
    if not config.stage("knowledge"):
        return None
    from caseframe.knowledge.base import Knowledge, load_knowledge
    from caseframe.knowledge.builtin import builtin_weight

    options = config.options("knowledge")
    fitted = builtin_weight(config.options("grammar").context)
    weight = fitted if options.weight is None else options.weight
    builtin = options.builtin and not config.grammar
    if ontology is not None:
        return Knowledge(ontology, builtin=builtin, weight=weight)
    return load_knowledge(config.ontologies, builtin=builtin, reason=options.reason, weight=weight)
