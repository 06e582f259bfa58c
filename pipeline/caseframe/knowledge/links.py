"""A forest's links, as statements see them."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from caseframe.core.evidence import LinkKey
from caseframe.core.forest import Forest
from caseframe.core.sentence import Sentence
from caseframe.knowledge.lexemes import kind_of

SLOTS = {"nsubj": "subject", "obl:agent": "subject", "obj": "object", "nsubj:pass": "object"}
"""What a relation is in the active voice."""

_NOMINAL = ("nsubj", "obj", "iobj", "obl", "nmod")
_BE = frozenset("be am is are was were been being get gets got gotten getting".split())
_RELATIVES = ("who", "whom", "which", "that")
_SUBJECT_CONTROL = ("promise",)  # with an object, other verbs lend that to their infinitive
_NEGLIGIBLE = 1e-9

Shares = dict[int, float]  # by token; -1 for no word


class LinkView:
    """The columns of `Links` as lists, and what is derived from them on demand."""

    def __init__(self, sentence: Sentence, forest: Forest) -> None:
        self.sentence = sentence
        self.forest = forest
        links = forest.links
        self.heads: list[int] = links.heads.tolist()
        self.dependents: list[int] = links.dependents.tolist()
        self.markers: list[int] = links.markers.tolist()
        self.relations = links.relations
        if sentence.context is None and not _BE.isdisjoint(sentence.forms):
            self.relations = self._with_passives()
        # The phrases that modify a word. The second of two joined by "and" does not.
        self.phrases: list[int] = [
            row
            for row in (links.markers >= 0).nonzero()[0].tolist()
            if self.heads[row] >= 0 and self.relations[row] != "conj"
        ]

    def _with_passives(self) -> list[str]:
        """The relations of a user's grammar, whose rules do not tell the voice."""
        forms, relations = self.sentence.forms, list(self.relations)
        passive = {
            head
            for head, dependent, relation in zip(
                self.heads, self.dependents, relations, strict=True
            )
            if relation in ("aux", "cop") and forms[dependent] in _BE
            if self._is_participle(head)
        }
        for row in (row for row, head in enumerate(self.heads) if head in passive):
            if relations[row] == "nsubj":
                relations[row] = "nsubj:pass"
            elif relations[row] == "obl" and forms[self.markers[row]] == "by":
                relations[row] = "obl:agent"
        return relations

    def _is_participle(self, token: int) -> bool:
        is_verb = kind_of(self.sentence.tags[token]) == "Verb"
        return is_verb and not self.sentence.forms[token].endswith("ing")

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

    def leading_to(self, marker: range) -> list[int]:
        """The rows that hang "next" on a word, where "to the door" hangs on "next"."""
        inner = {self.heads[row] for row in self.phrases if self.markers[row] == marker[-1]}
        words = inner.intersection(marker)
        return [
            row
            for row, dependent in enumerate(self.dependents if words else ())
            if dependent in words and self.markers[row] < 0 <= self.heads[row]
        ]

    def object_of(self, marker: int) -> int | None:
        """The likeliest object of a preposition."""
        rows = [row for row in self.phrases if self.markers[row] == marker]
        return self.dependents[max(rows, key=self.probabilities.__getitem__)] if rows else None

    @cached_property
    def probabilities(self) -> list[float]:
        probabilities: list[float] = self.forest.probabilities.tolist()
        return probabilities

    @cached_property
    def _around(self) -> dict[tuple[int, str], Shares]:
        """By verb and relation: its subjects and objects, and the words that it hangs on."""
        found: defaultdict[tuple[int, str], Shares] = defaultdict(lambda: defaultdict(float))
        rows = zip(self.heads, self.dependents, self.relations, self.probabilities, strict=True)
        for head, dependent, relation, share in rows:
            if share > _NEGLIGIBLE and relation in SLOTS:
                found[head, SLOTS[relation]][dependent] += share
            elif share > _NEGLIGIBLE and relation == "iobj":
                found[head, relation][dependent] += share
            elif share > _NEGLIGIBLE and relation.startswith(("conj", "xcomp", "acl")):
                found[dependent, relation.partition(":")[0]][head] += share
                if relation == "conj" and dependent == head + 2:
                    found[head, "twin"][dependent] += share  # "washed and dried"
        return dict(found)

    def _near(self, verb: int, relation: str) -> Shares:
        return self._around.get((verb, relation), {})

    def fillers(self, verb: int, slot: str, apart: int = -1, depth: int = 3) -> Shares:
        """The probability that each word, or none, is a verb's subject or object.

        That may be understood, as in "the pipe that he checked". The word `apart` is neither.
        """
        shares: defaultdict[int, float] = defaultdict(float)
        unclaimed = 1.0
        for share, words in self._sources(verb, slot, depth):
            share = min(share, unclaimed)
            unclaimed -= share
            for token, part in words.items():
                shares[token] += share * part
        shares[-1] += unclaimed
        kept = {t: p for t, p in shares.items() if (t < 0 or t != apart) and p > _NEGLIGIBLE}
        total = sum(kept.values())
        return {token: share / total for token, share in kept.items()} or {-1: 1.0}

    def _sources(self, verb: int, slot: str, depth: int) -> Iterator[tuple[float, Shares]]:
        """Where a filler may come from, the verb's own links first, each with its probability."""
        modified = self._near(verb, "acl")
        total = sum(modified.values())
        antecedents = {noun: share / total for noun, share in modified.items()}
        for token, share in self._near(verb, slot).items():
            relative = antecedents and self.sentence.forms[token] in _RELATIVES
            yield share, antecedents if relative else {token: 1.0}
        if antecedents and slot == self._gap(verb):
            yield total, antecedents
        if not depth:
            return
        for other, share in self._near(verb, "conj" if slot == "subject" else "twin").items():
            yield share, self.fillers(other, slot, depth=depth - 1)
        for other, share in self._near(verb, "xcomp").items() if slot == "subject" else ():
            if self.sentence.lemmas[other] not in _SUBJECT_CONTROL:
                objects = self._near(other, "object") | self._near(other, "iobj")
                yield from ((share * part, {token: 1.0}) for token, part in objects.items())
            yield share, self.fillers(other, slot, depth=depth - 1)

    def _gap(self, verb: int) -> str:
        """The slot that a noun fills in the clause that modifies it, if no pronoun stands there."""
        has_subject = sum(self._near(verb, "subject").values()) > 0.5
        own = (t for slot in ("subject", "object") for t in self._near(verb, slot))
        if any(self.sentence.forms[token] in _RELATIVES for token in own):
            return ""
        return "object" if has_subject or self.sentence.tags[verb] == "VBN" else "subject"
