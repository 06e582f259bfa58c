"""The corpus as a stream of jobs, and their results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

from caseframe.batch.manifest import Input, sha256
from caseframe.chain.config import Config, Source
from caseframe.core.decoding import Report
from caseframe.core.errors import CaseframeError
from caseframe.core.findings import Finding
from caseframe.core.sentence import Passage
from caseframe.corpus import CorpusFile, find_files, read_file

Item = TypeVar("Item")
Result = TypeVar("Result")

JOB_CHARACTERS = 8_000  # about a fifth of a second of work
JOB_PASSAGES = 100
_AHEAD = 6  # jobs under way for each worker, so that a slow one holds up no other


class Job(NamedTuple):
    passages: list[Passage]
    read: int  # bytes of the corpus's files that had been read when it was made


def corpus_files(config: Config) -> list[CorpusFile]:
    """The files of a run. A source that has none is a fault of the config."""

    def missing(source: Source, error: CaseframeError) -> None:
        raise CaseframeError(str(error), config.path, source.line)

    own = [path for path in (config.path, config.grammar, *config.ontologies) if path]
    files = find_files(config.corpus, short_names=True, skip=own, missing=missing)
    for file in files:
        if str(file.path) == "-" or (file.path.exists() and not _is_stored(file)):
            message = "is a stream, which a run could not read again to resume. Save it as a file."
            missing(file.source, CaseframeError(message, file.path))
    return files


def _is_stored(file: CorpusFile) -> bool:
    return file.path.is_file() or file.path.is_dir()


def describe(file: CorpusFile) -> Input:
    digest = sha256(file.path)
    return {
        "doc": file.name,
        "path": os.path.abspath(file.path),
        "format": file.format,
        "bytes": 0 if digest is None else os.path.getsize(file.path),
        "sha256": digest,
    }


def jobs(files: list[CorpusFile], inputs: list[Input], done: int, report: Report) -> Iterator[Job]:
    """The jobs after the first `done` passages. Those are read too, for their findings."""
    job: list[Passage] = []
    size = read = 0
    for passage, read in islice(_passages(files, inputs, report), done, None):
        job.append(passage)
        size += len(passage.text)
        if size >= JOB_CHARACTERS or len(job) >= JOB_PASSAGES:
            yield Job(job, read)
            job, size = [], 0
    if job:
        yield Job(job, read)


def _passages(
    files: list[CorpusFile], inputs: list[Input], report: Report
) -> Iterator[tuple[Passage, int]]:
    before = 0
    for file, known in zip(files, inputs, strict=True):
        position = deque([0], maxlen=1)
        for passage in read_file(file, report=report, progress=position.append):
            yield passage, before + position[0]
        before += known["bytes"]
        if sha256(file.path) != known["sha256"]:
            known["sha256"] = "changed"  # its records are those of no one file
            message, fix = "The file changed during the run.", "Run again, to start afresh."
            report(Finding("changed-input", "error", message, fix, str(file.path)))


def in_order(
    items: Iterable[Item],
    submit: Callable[[Item], Callable[[], Result]],
    capacity: Callable[[], int],
) -> Iterator[tuple[Item, Result]]:
    """Each item with its result, with only a few under way at a time."""
    pending: deque[tuple[Item, Callable[[], Result]]] = deque()
    for item in items:
        pending.append((item, submit(item)))
        while len(pending) >= _AHEAD * capacity():
            first, wait = pending.popleft()
            yield first, wait()
    for item, wait in pending:
        yield item, wait()
