"""The stages of a config, loaded and chained."""

import copy
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from time import perf_counter
from typing import TYPE_CHECKING, cast

from caseframe.chain.config import Config, load_config
from caseframe.chain.declaration import SentenceSetup, Setup, Step
from caseframe.chain.documents import DocumentSteps
from caseframe.chain.failures import failure_message
from caseframe.chain.parse import Parse
from caseframe.chain.registry import BUILT_IN
from caseframe.chain.stage import added_stages, check_chain
from caseframe.chain.stages.knowledge import loaded_knowledge
from caseframe.chain.stages.text import TextStep
from caseframe.conflation.listing import listed_readings
from caseframe.core.analysis import FAILED, Analysis
from caseframe.core.copies import changed
from caseframe.core.document import Document
from caseframe.core.errors import CaseframeError, Place, TooLong
from caseframe.core.findings import Finding
from caseframe.core.origin import relocate
from caseframe.core.sentence import Passage, Sentence
from caseframe.knowledge.ontology.objects import GivenOntologies, ontology_paths
from caseframe.output.record import record
from caseframe.text.cleaning import text_passage
from caseframe.text.sentences import Segmenter

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge
    from caseframe.knowledge.ontology.contents import Ontology

WINDOW_TOKENS = 3000


def load(
    config: Place | Config | None = None,
    *,
    ontologies: "GivenOntologies | None" = None,
    grammar: Place | None = None,
    readings: int | None = None,
    model: Place | None = None,
    learned: Place | None = None,
    asserts: Iterable[str] | None = None,
    semantic: bool = False,
) -> "Pipeline":
    """The pipeline of a config file, or the default one. The other arguments override the file."""
    config = config if isinstance(config, Config) else load_config(config)
    return Pipeline(
        config.overridden(
            ontologies=ontologies,
            grammar=grammar,
            readings=readings,
            model=model,
            learned=learned,
            asserts=asserts,
            semantic=semantic,
        )
    )


class Pipeline:
    """Made by `load`. Bad files raise `CaseframeError` there; a bad sentence only gets a status."""

    def __init__(self, config: Config, ontology: "Ontology | None" = None) -> None:
        """`ontology` is the config's ontologies, where another machine has read them."""
        self._added = added_stages(config)
        check_chain(config, self._added)
        self._segmenter = Segmenter()
        self._configure(config, ontology)

    def _configure(self, config: Config, ontology: "Ontology | None" = None) -> None:
        self.config = config
        self.knowledge = loaded_knowledge(config, config.ontologies, ontology)
        self.findings = [*config.findings, *(self.knowledge.findings if self.knowledge else ())]
        if config.ontologies and not self.knowledge:
            message, fix = "The ontologies are not used.", 'Add "knowledge" to the stages.'
            self.findings.append(Finding("unused-ontology", "warning", message, fix))
        names = [stage.name for stage in config.stages]
        split = names.index("knowledge") if self.knowledge else len(names)
        self._before, self._after = names[1:split], names[split:]
        self.seconds = dict.fromkeys(names, 0.0)
        self._steps: dict[str, Step] = {}
        for name in names:
            self._steps[name] = self._step(name, self.findings)
        vars(self).pop("documents", None)

    def _step(self, name: str, findings: list[Finding]) -> Step:
        if name in self._added:
            return self._added[name].run
        setup = SentenceSetup(self.config, self.knowledge, self._segmenter, self.read, findings)
        return BUILT_IN[name].sentence(setup)

    @cached_property
    def documents(self) -> DocumentSteps:
        return DocumentSteps(self.config, Setup(self.config, self.knowledge), self._added)

    def with_ontologies(self, ontologies: GivenOntologies) -> "Pipeline":
        """A pipeline with these ontologies in place of this one's, which shares its model."""
        other = copy.copy(self)
        other._configure(
            self.config.model_copy(update={"ontologies": tuple(ontology_paths(ontologies))})
        )
        return other

    def with_knowledge(self, knowledge: "Knowledge") -> "Pipeline":
        """For trying out classes and statements. The stages before `knowledge` stay as they are."""
        other = copy.copy(self)
        other.knowledge = knowledge
        vars(other).pop("documents", None)
        later = {name: _on_first_use(partial(other._step, name, [])) for name in self._after}
        other._steps = self._steps | later
        return other

    def parse(
        self, text: str, *, doc: str = "text", tokenized: bool = False, clean: bool = True
    ) -> list[Parse]:
        """A result for each sentence. `tokenized` means a sentence a line, with spaced tokens."""
        if not isinstance(text, str):
            raise CaseframeError(f"parse takes a str, not {type(text).__name__}. Decode it first.")
        passage = text_passage(text, doc, tokenized=tokenized, clean=clean)
        return [Parse(analysis) for analysis in self.analyse([passage])]

    def analyse(self, passages: Iterable[Passage]) -> Iterator[Analysis]:
        """Every stage, the document steps too."""
        return self.in_documents(self.analyse_apart(self.sentences(passages)))

    def analyse_apart(self, sentences: Iterable[Sentence]) -> Iterator[Analysis]:
        """The sentence steps alone."""
        return map(self._listed, self._through(self._before + self._after, sentences))

    def analyse_sentence(self, sentence: Sentence) -> Analysis:
        """The sentence steps alone."""
        return self._listed(self._run(list(self._steps), Analysis(sentence)))

    def in_documents(self, analyses: Iterable[Analysis]) -> Iterator[Analysis]:
        """The document steps, on sentences in order. One that does not follow starts afresh."""
        document = Document()
        for analysis in analyses:
            sentence = analysis.sentence
            if (sentence.doc, sentence.index) != (document.name, document.sentences):
                document = Document(sentence.doc, sentence.index)
            finished = record(analysis)
            keys = self.documents.follow(document, finished, analysis.notes, self.seconds)
            relocate(finished, sentence.origin)
            analysis = changed(
                analysis,
                status=keys.get("status", analysis.status),
                message=keys.get("message", analysis.message),
                additions={**analysis.additions, **keys},
            )
            object.__setattr__(analysis, "finished", finished)
            yield analysis

    def read(self, text: str) -> list[Analysis]:
        """A sentence a line, through the built-in stages that have no document step."""
        names = [name for name in self._steps if name in BUILT_IN and not BUILT_IN[name].document]
        return list(self._through(names[1:], self.sentences([Passage("text", text, 0, "lines")])))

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
                analyses = cast(TextStep, self._steps["text"]).many(window)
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
            if origin := passage.origin:
                sentences = [changed(x, origin=origin.within(x.start, x.end)) for x in sentences]
            self.seconds["text"] += perf_counter() - began
            index += len(sentences)
            yield from sentences

    def _windows(self, sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
        size = 0 if self.config.parser.exact else WINDOW_TOKENS  # an exact chart may be large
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
        return self._listed(self._run(self._after, analysis))

    def finish_all(self, analyses: list[Analysis]) -> list[Analysis]:
        """Quicker than one at a time, since each stage's code stays warm."""
        for name in self._after:
            analyses = [self._run([name], analysis) for analysis in analyses]
        return list(map(self._listed, analyses))

    def _listed(self, analysis: Analysis) -> Analysis:
        """With the readings that its record lists, which may take another parse to find."""
        if analysis.readings == 1 or analysis.status in FAILED:
            return analysis
        return changed(analysis, listed=tuple(listed_readings(analysis)))

    def _run(self, names: list[str], analysis: Analysis) -> Analysis:
        for name in names:
            if analysis.status in FAILED:
                break
            began = perf_counter()
            try:
                analysis = self._steps[name](analysis)
            except TooLong as error:
                analysis = changed(analysis, status="too_long", message=error.message)
            except Exception as error:  # one sentence must not end a run
                analysis = changed(analysis, status="error", message=failure_message(name, error))
            self.seconds[name] += perf_counter() - began
        return analysis


def _on_first_use(make: Callable[[], Step]) -> Step:
    made = cache(make)
    return lambda analysis: made()(analysis)
