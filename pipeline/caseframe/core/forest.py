"""All readings of a sentence, as the later stages see them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from caseframe.core.tree import Tree


@dataclass(frozen=True)
class Links:
    """The links that some reading has, as columns. In a reading, each word depends on one link.

    Heads are content words. In "saw the man with the telescope", one link has the head *saw*, the
    dependent *telescope* and the marker *with*; another, of relation `case`, leads on to *with*.
    """

    heads: np.ndarray  # int32; -1 for the link to the sentence's head word
    dependents: np.ndarray  # int32
    markers: np.ndarray  # int32; the preposition of a dependent PP (its first word), else -1
    relations: Sequence[str]  # as in Universal Dependencies: nsubj, nsubj:pass, obj, obl, nmod, ...

    def __len__(self) -> int:
        return len(self.heads)


class Reading(NamedTuple):
    tree: Tree
    links: Sequence[int]  # for each word, the row of `Links` that it depends on
    probability: float
    log_weight: float


RuleUse = tuple[str, int, int]
"""A rule as the user wrote it (`VP -> VP PP`, `NN -> 'man'`), and its two children's head words.

For a lexical rule, both numbers are the word's.
"""


class Forest(Protocol):
    """A packed set of weighted readings. Immutable; its results are computed once."""

    @property
    def links(self) -> Links:
        """The same rows in every forest that `reweighted` derives from this one."""

    @property
    def probabilities(self) -> np.ndarray:
        """Of each link."""

    @property
    def used(self) -> np.ndarray:
        """Whether some reading has each link; exact, even where a probability underflows."""

    @property
    def log_total(self) -> float:
        """The log of the sum of all readings' weights; -inf where there is no reading."""

    @property
    def work(self) -> int:
        """The joins of two items that a pass over it visits, which is what reweighting costs."""

    def readings(self, k: int) -> list[Reading]:
        """The k best, with distinct trees, best first."""

    def count(self) -> int | None:
        """The number of readings; None where a cycle of rules makes them endless."""

    def rule_uses(self, rule: str) -> list[RuleUse]:
        """Each pair of head words that this rule joins somewhere in the forest."""

    def reweighted(
        self, log_odds: np.ndarray, rules: Mapping[RuleUse, float] | None = None
    ) -> "Forest":
        """With each link's (and rule use's) log odds added to its weight; -inf removes it."""

    def widened(self, pairs: Sequence[tuple[int, int]]) -> "Forest":
        """Parsed again so that pruning spares these (head, dependent) links; else `self`.

        Its rows of `Links` differ, and earlier reweighting is not carried over.
        """
