"""A forest's links, as statements see them."""

from collections import defaultdict
from functools import cached_property

from caseframe.core.evidence import LinkKey
from caseframe.core.forest import Forest

SLOTS = {"nsubj": "subject", "obl:agent": "subject", "obj": "object", "nsubj:pass": "object"}
"""What a relation is in the active voice."""

_NOMINAL = ("nsubj", "obj", "iobj", "obl", "nmod")
_NEGLIGIBLE = 1e-9


class LinkView:
    """The columns of `Links` as lists, and what is derived from them on demand."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        links = forest.links
        self.heads: list[int] = links.heads.tolist()
        self.dependents: list[int] = links.dependents.tolist()
        self.markers: list[int] = links.markers.tolist()
        self.relations = links.relations
        # The phrases that modify a word. The second of two joined by "and" does not.
        self.phrases: list[int] = [
            row
            for row in (links.markers >= 0).nonzero()[0].tolist()
            if self.heads[row] >= 0 and self.relations[row] != "conj"
        ]

    @cached_property
    def arguments(self) -> list[int]:
        """The rows of subjects and objects."""
        return [row for row, relation in enumerate(self.relations) if relation in SLOTS]

    @cached_property
    def _copular(self) -> set[int]:
        return {
            h for h, relation in zip(self.heads, self.relations, strict=True) if relation == "cop"
        }

    def kinds(self, row: int, trust_tag: bool) -> tuple[str | None, str | None]:
        """What a link takes its head and its dependent for; None where the word's tag should say.

        What has a subject or an oblique may be a noun or an adjective, in a clause with "be".
        """
        relation = self.relations[row]
        dependent = "Noun" if relation.startswith(_NOMINAL) else None
        if relation.startswith("nmod"):
            return "Noun", dependent
        if relation in ("obj", "iobj", "nsubj:pass") and self.markers[row] < 0:
            return "Verb", dependent
        doubtful = trust_tag or self.heads[row] in self._copular
        return "Verb" if relation.startswith(("obl", "nsubj")) and not doubtful else None, dependent

    def keys(self, row: int) -> list[LinkKey]:
        """Two for the agent of a passive, which is a phrase and a subject."""
        head, dependent, relation = self.heads[row], self.dependents[row], self.relations[row]
        keys: list[LinkKey] = [(head, dependent, SLOTS[relation])] if relation in SLOTS else []
        if self.markers[row] >= 0 and relation != "conj":
            keys.append((head, dependent, self.markers[row]))
        return keys if head >= 0 else []

    def object_of(self, marker: int) -> int | None:
        """The likeliest object of a preposition."""
        rows = [row for row in self.phrases if self.markers[row] == marker]
        return self.dependents[max(rows, key=self.probabilities.__getitem__)] if rows else None

    @cached_property
    def probabilities(self) -> list[float]:
        probabilities: list[float] = self.forest.probabilities.tolist()
        return probabilities

    @cached_property
    def _by_verb(self) -> dict[tuple[int, str], list[tuple[int, float]]]:
        """Each verb's subjects, its objects, and the verbs whose subject it may share."""
        found = defaultdict(list)
        for row, relation in enumerate(self.relations):
            head, dependent, share = self.heads[row], self.dependents[row], self.probabilities[row]
            if share > _NEGLIGIBLE and relation in SLOTS:
                found[head, SLOTS[relation]].append((dependent, share))
            elif share > _NEGLIGIBLE and relation in ("conj", "xcomp"):
                found[dependent, relation].append((head, share))
        return found

    def fillers(self, verb: int, slot: str, apart: int, depth: int = 3) -> dict[int, float]:
        """The probability that each word, or none (-1), is a verb's subject or object.

        The word `apart` is known to be neither.
        """
        shares: defaultdict[int, float] = defaultdict(float)
        for token, share in self._by_verb.get((verb, slot), ()):
            shares[token] += share
        rest = max(0.0, 1 - sum(shares.values()))
        if slot == "subject" and depth:
            shared = [
                *self._by_verb.get((verb, "conj"), ()),
                *self._by_verb.get((verb, "xcomp"), ()),
            ]
            unclaimed = rest
            for other, share in shared:
                share = min(share, unclaimed)
                unclaimed -= share
                for token, inner in self.fillers(other, slot, apart, depth - 1).items():
                    shares[token] += share * inner
            rest = unclaimed
        shares[-1] += rest
        kept = {t: share for t, share in shares.items() if t != apart and share > _NEGLIGIBLE}
        total = sum(kept.values())
        return {token: share / total for token, share in kept.items()} or {-1: 1.0}
