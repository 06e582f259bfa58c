"""The program of a worker process. It holds a pipeline, and answers its parent over pipes.

The parent sends a config, then requests of the form (method of `_Service`, arguments). Each is
answered with (True, result) or (False, error). While it works it
sends None every second, as a sign of life. The process ends when its input closes.
"""

import faulthandler
import io
import json
import os
import pickle
import re
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any

from caseframe.batch.jobs import Draft, Outcome, Setup
from caseframe.batch.manifest import Resource, resources
from caseframe.batch.stitching import finished
from caseframe.chain.config import Config
from caseframe.chain.pipeline import Pipeline
from caseframe.chain.stage import added_stages
from caseframe.core import collector, limits
from caseframe.core.analysis import Analysis
from caseframe.core.document import Document
from caseframe.core.errors import CaseframeError
from caseframe.core.sentence import Passage, Sentence
from caseframe.knowledge.ontology.contents import Ontology
from caseframe.output.rdf.syntax import write_turtle
from caseframe.output.record import record


class _Watchdog:
    """Ends the process if no sentence is finished in time, even inside compiled code."""

    def __init__(self) -> None:
        self._sink = os.open(os.devnull, os.O_WRONLY)
        self._fed = 0.0

    def feed(self) -> None:
        if not self._fed or time.monotonic() - self._fed > 1:
            self._fed = time.monotonic()
            faulthandler.dump_traceback_later(limits.WORKER_SECONDS, file=self._sink, exit=True)

    def rest(self) -> None:
        self._fed = 0
        faulthandler.cancel_dump_traceback_later()


class _Replies:
    """The pipe to the parent."""

    def __init__(self) -> None:
        self.is_due = False  # whether the parent waits for one
        self._pipe = os.fdopen(os.dup(1), "wb")
        self._lock = threading.Lock()
        os.dup2(2, 1)  # whatever a library prints stays out of the pipe
        threading.Thread(target=self._beat, daemon=True).start()

    def send(self, reply: tuple[bool, Any] | None) -> None:
        with self._lock:
            try:
                pickle.dump(reply, self._pipe, pickle.HIGHEST_PROTOCOL)
                self._pipe.flush()
            except OSError:  # the parent is gone
                os._exit(0)

    def _beat(self) -> None:
        while True:
            time.sleep(1)
            if self.is_due:
                self.send(None)


class _Service:
    def __init__(self) -> None:
        self.watchdog = _Watchdog()

    def load(self, config: Config, ontology: dict[str, Any] | None) -> Setup:
        """`ontology`, from another process's `ontology`, stands in for reading the config's."""
        self.pipeline = Pipeline(config, Ontology.from_json(ontology) if ontology else None)
        self.documents = self.pipeline.documents
        knowledge = self.pipeline.knowledge
        files = resources([*(knowledge.files if knowledge else ()), *config.stage_paths()])
        if knowledge:
            _add_bases(files, knowledge.ontology)
        plug_ins = [name for name, stage in added_stages(config).items() if stage.document]
        collector.resume()
        return Setup(files, list(self.pipeline.findings), plug_ins)

    def ontology(self) -> dict[str, Any] | None:
        knowledge = self.pipeline.knowledge
        return json.loads(json.dumps(knowledge.ontology.to_json())) if knowledge else None

    def parse(self, passages: Sequence[Passage]) -> Outcome:
        """A document that starts in these passages is finished here, as far as they go."""
        self.watchdog.feed()
        pipeline, began = self.pipeline, time.perf_counter()
        before, outcome = dict(pipeline.seconds), Outcome()
        analyses = pipeline.analyse_apart(pipeline.sentences(passages))
        for doc, group in groupby(analyses, lambda analysis: analysis.sentence.doc):
            drafts = map(self._draft, group)
            if doc == passages[0].doc and passages[0].offset:
                outcome.parts += drafts
                continue
            document = Document(doc)
            outcome.parts.append(
                lines := finished(drafts, document, self.documents, pipeline.seconds)
            )
            if doc == passages[-1].doc:
                lines.memory = self.documents.stored(document)
        outcome.seconds = {name: pipeline.seconds[name] - before[name] for name in before}
        outcome.seconds["output"] = time.perf_counter() - began - sum(outcome.seconds.values())
        return outcome

    def _draft(self, analysis: Analysis) -> Draft:
        self.watchdog.feed()
        return Draft(record(analysis), analysis.notes, analysis.sentence.origin)

    def skip(self, passage: Passage, message: str) -> Outcome:
        """A record for text that no stage may see, with its tokens cut at white space."""
        tokens = list(re.finditer(r"\S+", passage.text))
        words = tuple(token[0] for token in tokens)
        sentence = Sentence(
            doc=passage.doc,
            index=0,
            start=passage.offset + tokens[0].start(),
            text=passage.text[tokens[0].start() : tokens[-1].end()],
            words=words,
            forms=tuple(word.lower() for word in words),
            starts=tuple(passage.offset + token.start() for token in tokens),
            ends=tuple(passage.offset + token.end() for token in tokens),
            tags=("",) * len(words),
            lemmas=words,
            fields=passage.fields,
        )
        return Outcome([Draft(record(Analysis(sentence, "error", message)), {}, passage.origin)])

    def turtle(self, lines: bytes) -> bytes:
        write_turtle(map(json.loads, lines.splitlines()), stream := io.StringIO())
        return stream.getvalue().encode()


def _add_bases(files: list[Resource], ontology: Ontology) -> None:
    """Mark the files whose place is part of an IRI, as it is of `<#Pump>` with no `@base`."""
    names = (*ontology.concepts, *(statement.iri for statement in ontology.statements))
    local = [name for name in names if name.startswith("file:")]
    for file in files if local else ():
        base = Path(file["path"]).resolve().parent.as_uri()
        if any(name.startswith(base) for name in local):
            file["base"] = base


def _requests() -> Iterator[tuple[str, tuple[Any, ...]]]:
    with os.fdopen(os.dup(0), "rb") as pipe, suppress(EOFError, pickle.UnpicklingError):
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        while True:
            yield pickle.load(pipe)


def main() -> None:
    replies, service = _Replies(), _Service()
    for method, arguments in _requests():
        replies.is_due = True
        reply: tuple[bool, Any]
        try:
            reply = True, getattr(service, method)(*arguments)
        except CaseframeError as error:
            reply = False, CaseframeError(error.message, error.file, error.line)
        except Exception as error:
            if os.environ.get("CASEFRAME_DEBUG"):
                sys.excepthook(type(error), error, error.__traceback__)
            reply = False, f"{type(error).__name__}: {error}"
        service.watchdog.rest()
        replies.is_due = False
        replies.send(reply)


if __name__ == "__main__":
    main()
