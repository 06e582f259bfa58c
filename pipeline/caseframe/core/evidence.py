"""What the ontology says of one sentence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from caseframe.core.forest import RuleUse


class Grounding(NamedTuple):
    """The class of a word, or of a term of several words."""

    start: int
    end: int
    classes: tuple[str, ...]  # IRIs, the one to report first
    certain: bool  # by a label, not by a sense or an entity type
    individual: str | None = None
    sense: str | None = None  # a WordNet synset, such as "wrench.n.03"
    sense_probability: float | None = None


class LinkEvidence(NamedTuple):
    """The result of the MEBN query for one link."""

    q: float
    statements: tuple[str, ...]  # IRIs of those that matched
    builtin: bool = False
    role: str | None = None  # the case role that a user's statement gives
    property: str | None = None  # the user's property
    certain: bool = False  # both classes are, so the property may be asserted


LinkKey = tuple[int, int, int | str]
"""Head, dependent, and the marker's token or "subject" or "object" (in the active voice)."""


@dataclass(frozen=True)
class Evidence:
    groundings: Mapping[int, Grounding] = field(default_factory=dict)  # by each token covered
    links: Mapping[LinkKey, LinkEvidence] = field(default_factory=dict)  # pruned links too
    rules: Mapping[RuleUse, float] = field(default_factory=dict)  # q of MFrags bound to rules
