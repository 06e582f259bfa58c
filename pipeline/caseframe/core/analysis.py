"""One sentence on its way through the stages. Each returns a copy with more filled in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from caseframe.core.evidence import Evidence
from caseframe.core.forest import Forest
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
    evidence: Evidence | None = None  # knowledge
    prior: Forest | None = None  # conflation: the forest as the grammar left it
    syntactic: "Graph | None" = None
    attachments: "tuple[Attachment, ...]" = ()  # with the syntactic graph
    functional: "Graph | None" = None
    semantic: "Graph | None" = None
    frames: "tuple[Frame, ...]" = ()  # with the semantic graph
    relations: "tuple[NounRelation, ...]" = ()  # with the semantic graph
