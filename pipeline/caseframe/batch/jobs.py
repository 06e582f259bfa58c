"""What passes between a run and its workers."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from caseframe.batch.manifest import Resource
from caseframe.core.findings import Finding
from caseframe.core.sentence import Passage


class Setup(NamedTuple):
    """What a worker found when it loaded the pipeline."""

    resources: list[Resource]
    findings: list[Finding]

    @property
    def hashes(self) -> list[str | None]:
        return [resource["sha256"] for resource in self.resources]


class Line(NamedTuple):
    """A record as JSON, in two halves. The run puts the sentence's number between them."""

    doc: str
    head: bytes
    tail: bytes


@dataclass
class Outcome:
    """The records of some passages."""

    lines: list[Line] = field(default_factory=list)
    tokens: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def add(self, other: "Outcome") -> None:
        self.lines += other.lines
        self.tokens += other.tokens
        self.counts += other.counts
        self.findings += other.findings
        for stage, seconds in other.seconds.items():
            self.seconds[stage] = self.seconds.get(stage, 0) + seconds


class Workers(Protocol):
    """Processes on this machine, or on a cluster."""

    def capacity(self) -> int:
        """How many jobs can run at once."""

    def submit(self, passages: Sequence[Passage]) -> Callable[[], Outcome]:
        """Start a job. What comes back waits for its outcome."""
