"""What the ontology says of one sentence."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from caseframe.core.copies import changed
from caseframe.core.forest import Forest, RuleUse


class Grounding(NamedTuple):
    """The class of a word, or of a term of several words."""

    start: int
    end: int
    classes: tuple[str, ...]  # IRIs, the one to report first
    certain: bool  # by a label, not by a sense or an entity type
    individual: str | None = None
    sense: str | None = None  # a WordNet synset, such as "wrench.n.03"
    sense_probability: float | None = None
    likeliest: tuple[str, ...] = ()  # the classes under the likeliest sense, even those in doubt


class LinkEvidence(NamedTuple):
    """The result of the MEBN query for one link."""

    q: float
    statements: tuple[str, ...]  # IRIs of those that matched
    builtin: bool = False
    role: str | None = None  # the case role that a user's statement gives
    property: str | None = None  # the user's property
    certain: bool = False  # both classes are, so the property may be asserted
    clashing: tuple[str, ...] = ()  # equals that say 0 and 1, and so were left out


LinkKey = tuple[int, int, int | str]
"""Head, dependent, and the preposition's token or a marker's name.

The names are "subject" and "object" (in the active voice), "conjunct", "compound" and
"relativeClause".
"""


class Cue(NamedTuple):
    """What a label says of some tokens, where the parser thought otherwise."""

    start: int
    end: int
    kind: Literal["noun", "verb", "phrase"]
    concepts: tuple[str, ...]  # that have the label


class Source(Protocol):
    """The knowledge behind a sentence's evidence, which conflation consults as forests change."""

    def evidence(self, forest: Forest, without: Collection[str] = ()) -> "Evidence":
        """The evidence for another forest of the sentence, or without the hard statements named."""

    @property
    def has_restrictions(self) -> bool:
        """Whether any of the user's statements is about a subject or an object."""

    def restriction(self, verb: int, filler: int, marker: int | str) -> LinkEvidence | None:
        """What the user says of an arc that is derived, and so is no link of the forest."""

    def groundings(self, forest: Forest) -> Mapping[int, Grounding]:
        """With each word's sense updated by its links in this forest's best reading."""


@dataclass(frozen=True)
class Evidence:
    groundings: Mapping[int, Grounding] = field(default_factory=dict)  # by each token covered
    links: Mapping[LinkKey, LinkEvidence] = field(default_factory=dict)  # pruned links too
    rules: Mapping[RuleUse, float] = field(default_factory=dict)  # q of MFrags bound to rules
    rows: Mapping[int, LinkEvidence] = field(default_factory=dict)  # by row of the forest's links
    wanted: Sequence[tuple[int, int]] = ()  # (head, dependent) links that pruning should spare
    source: Source | None = field(default=None, compare=False, repr=False)
    cues: tuple[Cue, ...] = ()  # the labels that changed the reading

    def with_groundings(self, groundings: Mapping[int, Grounding]) -> "Evidence":
        return changed(self, groundings=groundings)
