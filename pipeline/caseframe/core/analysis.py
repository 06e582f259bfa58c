"""One sentence on its way through the stages. Each returns a copy with more filled in."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from caseframe.core.copies import changed
from caseframe.core.evidence import Evidence
from caseframe.core.forest import Forest, Reading
from caseframe.core.record import Record
from caseframe.core.sentence import Sentence

if TYPE_CHECKING:
    from caseframe.core.graphs import Attachment, Frame, Graph, NounRelation

Status = Literal["ok", "partial", "no_parse", "too_long", "error"]
FAILED: tuple[Status, ...] = ("no_parse", "too_long", "error")


@dataclass(frozen=True)
class Analysis:
    sentence: Sentence  # its tags and lemmas are those of the best reading
    status: Status = "ok"
    message: str | None = None
    forest: Forest | None = None  # grammar; conflation replaces it
    readings: int = 1  # how many the record lists
    eased: Callable[[], Iterable[Forest]] | None = None  # the forest, pruned less and less
    listed: tuple[Reading, ...] = ()  # the record's readings, where it lists more than one
    evidence: Evidence | None = None  # knowledge
    prior: Forest | None = None  # conflation: the forest as the grammar left it
    syntactic: "Graph | None" = None
    attachments: "tuple[Attachment, ...]" = ()  # with the syntactic graph
    functional: "Graph | None" = None
    semantic: "Graph | None" = None
    frames: "tuple[Frame, ...]" = ()  # with the semantic graph
    verbless_frames: "tuple[Frame, ...]" = ()  # with the semantic graph
    relations: "tuple[NounRelation, ...]" = ()  # with the semantic graph
    results: Mapping[str, Any] = field(default_factory=dict)  # a plug-in's, under its own name
    notes: Mapping[str, Any] = field(default_factory=dict)  # by stage, for its document step
    additions: Mapping[str, Any] = field(default_factory=dict)  # further keys of the record
    # The record, once the document steps have made it. A changed copy starts with none.
    finished: Record | None = field(default=None, init=False, compare=False, repr=False)

    def with_result(self, name: str, value: Any) -> "Analysis":
        """A copy whose record has this value under `results`."""
        return changed(self, results={**self.results, name: value})

    def with_note(self, stage: str, note: Any) -> "Analysis":
        """A copy with what this stage's document step needs. It may cross to another process."""
        return changed(self, notes={**self.notes, stage: note})

    def with_additions(self, **keys: Any) -> "Analysis":
        """A copy whose record has these keys too. Their values are plain data."""
        return changed(self, additions={**self.additions, **keys})
