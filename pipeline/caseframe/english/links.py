"""Two views of a forest's links, so that one set of rules serves one reading and all of them.

A rule carries along what it has assumed so far, `given`, and asks the view to add to it: `take` a
link, or `lack` some. The answer is None where that cannot be. Over all readings `given` is a
condition (see `core.conditions`); in one reading it is the set of the words whose links
were taken.
"""

from bisect import insort
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from caseframe.core.conditions import Conditions
from caseframe.core.forest import Forest, Reading
from caseframe.core.sentence import Sentence
from caseframe.english.closed_classes import (
    BE,
    BEFORE_DENIAL,
    DENIALS,
    HAVE,
    is_common_noun,
    is_verb,
)
from caseframe.english.notes import ARTICLES, SHORT_VERBS, is_asset_tag

SUBJECTS = frozenset({"nsubj", "nsubj:pass", "csubj", "csubj:pass"})
FILLED = SUBJECTS | {"expl"}  # what takes the place of a subject
NOT_PREDICATES = {"aux", "aux:pass", "cop", "case", "mark", "fixed", "flat", "goeswith", "punct"}
_OF_CLAUSES = SUBJECTS | {"cop"}
_SUBTYPES = {
    "nsubj:pass", "csubj:pass", "aux:pass", "obl:agent", "acl:relcl", "advcl:relcl", "nmod:poss",
    "compound:prt", "cc:preconj",
}  # fmt: skip
_NO_MARKERS = frozenset(",;:.!?()[]\"'")  # what a phrase may open with, where its label is wrong
_HELPERS = {"cop", "aux", "aux:pass"}
_LONGEST_ASSET = 5  # tokens before the verb of a work order
_CONTRASTING = frozenset({"rather", "instead", "opposed"})
_MENDED = {
    *_HELPERS, "obj", "iobj", "flat", "nsubj", "nsubj:pass", "dep", "compound", "obl", "nmod",
    "vocative",
}  # fmt: skip


class Link(NamedTuple):
    row: int
    head: int
    dependent: int
    relation: str
    marker: int


class TooManyWays(Exception):
    """The rules have taken more links than they were allowed."""


@cache
def _plain(relation: str) -> str:
    return relation if relation in _SUBTYPES else relation.partition(":")[0]


def _may_contrast(forms: Sequence[str]) -> bool:
    """Whether some phrase may be named only to be ruled out: see `contrast`."""
    if not _CONTRASTING.isdisjoint(forms):
        return True
    if DENIALS.isdisjoint(forms):
        return False
    return any(form in DENIALS and before in BEFORE_DENIAL for before, form in pairwise(forms))


class View:
    up: list[list[Link]]  # for each word, the links that it may depend on
    down: list[list[Link]]  # and those that it may head, in the order of their dependents
    verbs: list[bool]  # whether it is a verb in the best reading

    def __init__(self, sentence: Sentence, forest: Forest, rows: Sequence[int]) -> None:
        self.sentence = sentence
        self.forest = forest
        self.tagged = sentence.parser.tagged  # a word's tag then says more than its link
        self.verbs = list(map(is_verb, sentence.tags))
        self.up = [[] for _ in sentence.words]
        self.down = [[] for _ in sentence.words]
        up, down = self.up, self.down
        links, chosen = forest.links, np.array(rows, np.intp)
        relations, new = links.relations, tuple.__new__
        for row, head, dependent, marker in zip(
            rows,
            links.heads[chosen].tolist(),
            links.dependents[chosen].tolist(),
            links.markers[chosen].tolist(),
            strict=True,
        ):
            relation = _plain(relations[row])
            if marker >= 0 and sentence.forms[marker] in _NO_MARKERS:
                marker = -1
            if head < 0:
                up[dependent].append(Link(row, head, dependent, "root", marker))
                continue
            if relation in _MENDED:
                relation = self._mended(relation, head, dependent, len(rows) == len(sentence))
            link = new(Link, (row, head, dependent, relation, marker))
            up[dependent].append(link)
            down[head].append(link)

    def _mended(self, relation: str, head: int, word: int, only_reading: bool) -> str:
        """The relation as the rules take it, where a treebank's name for it would mislead them."""
        if relation in _HELPERS:
            return self._helper(relation, head, word)
        if not self.tagged:
            return relation
        tags = self.sentence.tags
        if relation == "obj":
            self.verbs[head] |= only_reading and tags[head][:2] == "NN"
        elif relation == "iobj":
            if word == head - 1 > 0 and self.sentence.lemmas[word - 1] == "let":  # "let me know"
                return "nsubj"
        elif relation == "flat":
            if tags[head] in ("NN", "NNS") and tags[word] == "NNP":  # "harbour master Ann Lee"
                return "appos"
        elif relation == "nsubj:pass":
            if tags[word] == "WP" and word + 2 < head and self._opens_inversion(word):
                return "obl"
        elif word < head <= _LONGEST_ASSET and self._is_ordered_about(word, head, relation):
            return "asset"
        elif relation == "dep" and word == head - 1 and self._is_told_of(word, head):
            return "nsubj"
        return relation

    def _opens_inversion(self, word: int) -> bool:
        """As "who" does in "who was the gate painted by": the subject follows the auxiliary."""
        forms, tags = self.sentence.forms, self.sentence.tags
        return forms[word + 1] in BE and tags[word + 2] in ("DT", "PRP", "PRP$", "NNP")

    def _is_told_of(self, word: int, verb: int) -> bool:
        """As TK204 is in "TK204 damaged the gate": a note would have dropped the article."""
        forms = self.sentence.forms
        is_prose = not ARTICLES.isdisjoint(forms[verb + 1 : verb + 2])
        return is_prose and self.sentence.tags[verb] in ("VBD", "VBZ") and is_asset_tag(forms[word])

    def _is_ordered_about(self, word: int, verb: int, relation: str) -> bool:
        """As TK204 is in "TK204 repair latch": with "repairs", it would be the subject."""
        forms, tags = self.sentence.forms, self.sentence.tags
        if tags[verb] not in ("VB", "VBP") or tags[word] not in ("NN", "NNP", "CD", "FW", "ADD"):
            return False
        if any(tag[:2] in ("MD", "VB", "CC", "PR", "TO", "IN") for tag in tags[:verb]):
            return False
        if forms[verb] in BE or forms[verb] in HAVE:
            return False
        if is_asset_tag(forms[word]):
            return True
        clipped = ARTICLES.isdisjoint(forms[:verb]) and relation in ("nsubj", "dep")
        coded = any(form[-1].isdigit() for form in forms[:verb])
        return clipped and (coded or forms[verb] in SHORT_VERBS)

    def _helper(self, relation: str, head: int, word: int) -> str:
        """Tell a copula from an auxiliary by the word that it helps."""
        if self.sentence.forms[word] not in BE or self.sentence.lemmas[word] == "have":
            return "aux" if relation == "cop" else relation
        if not {"been", "being"}.isdisjoint(self.sentence.forms[word + 1 : min(word + 3, head)]):
            return "aux"
        if not self.verbs[head]:
            return "cop" if self.tagged else relation
        tag, form = self.sentence.tags[head], self.sentence.forms[head]
        if relation == "cop" and (head - word > 3 or tag not in ("VBG", "VBN", "VBD")):
            return relation
        if tag == "VBG" or form.endswith("ing"):
            return "aux"
        return relation if tag in ("VB", "VBP", "VBZ") else "aux:pass"

    def _move(self, link: Link) -> None:
        """Put this link in place of the one with the same row."""
        own = self.up[link.dependent]
        [old] = (other for other in own if other.row == link.row)
        own[own.index(old)] = link
        self.down[old.head].remove(old)
        insort(self.down[link.head], link, key=lambda other: other.dependent)

    def children(self, word: int, relations: Collection[str]) -> list[Link]:
        found = []  # a loop is quicker than a comprehension here, where most words have few links
        for link in self.down[word]:
            if link.relation in relations:
                found.append(link)
        return found

    def take(self, link: Link, given: int) -> int | None:
        raise NotImplementedError

    def lack(self, links: Sequence[Link], given: int) -> int | None:
        raise NotImplementedError

    def each(self, links: Sequence[Link], given: int) -> list[tuple[Link, int]]:
        return [(link, now) for link in links if (now := self.take(link, given)) is not None]

    def first(self, links: Sequence[Link], given: int) -> Sequence[tuple[Link | None, int]]:
        """Split the readings by the first of these links that they have, or by having none."""
        cases: list[tuple[Link | None, int]] = []
        for link in links:
            if (now := self.take(link, given)) is not None:
                cases.append((link, now))
            if (rest := self.lack((link,), given)) is None:
                return cases
            given = rest
        return [*cases, (None, given)]


class OneReading(View):
    def __init__(self, sentence: Sentence, forest: Forest, reading: Reading) -> None:
        super().__init__(sentence, forest, reading.links)
        self.reading = reading
        self.has_contrast = _may_contrast(sentence.forms)
        self.nouns = list(map(is_common_noun, sentence.tags))
        self.links = links = [links[0] for links in self.up]
        # In "What is [the plan]?", a tree may put the copula under its subject.
        self.moved = {
            link.row: link._replace(head=links[link.head].head)
            for link in links
            if link.relation == "cop"
            and links[link.head].relation == "nsubj"
            and links[link.head].head < link.dependent < link.head
        }
        for link in self.moved.values():
            links[link.dependent] = link
            self._move(link)

    def is_clause(self, word: int) -> bool:
        """Whether a word heads one: it is a verb, or has a copula or a subject."""
        if self.verbs[word]:
            return self.links[word].relation not in NOT_PREDICATES
        return any(link.relation in _OF_CLAUSES for link in self.down[word])

    def take(self, link: Link, given: int) -> int:
        return given | 1 << link.dependent

    def lack(self, links: Sequence[Link], given: int) -> int | None:
        return None if links else given

    def first(self, links: Sequence[Link], given: int) -> Sequence[tuple[Link | None, int]]:
        return ((links[0], given | 1 << links[0].dependent),) if links else ((None, given),)


class AllReadings(View):
    """Only links of `floor` or more, and the best reading's, are taken; at most `steps` times."""

    def __init__(self, best: OneReading, conditions: Conditions, floor: float, steps: float):
        forest = best.forest
        rows = np.flatnonzero(forest.used)
        rows = rows[np.argsort(forest.links.dependents[rows], kind="stable")]
        super().__init__(best.sentence, forest, rows.tolist())
        self.best, self.verbs = best, best.verbs
        for link in best.moved.values():
            self._move(link)
        self._conditions = conditions
        self._taken = {*np.flatnonzero(forest.probabilities >= floor).tolist(), *best.reading.links}
        self._steps = steps

    def take(self, link: Link, given: int) -> int | None:
        if given >> link.row & 1 or link.row not in self._taken:
            return None
        self._steps -= 1
        if self._steps < 0:
            raise TooManyWays
        return given | self._conditions.having(link.row)

    def lack(self, links: Sequence[Link], given: int) -> int | None:
        for link in links:
            given |= 1 << link.row
            if not self._conditions.choices[link.dependent] & ~given:
                return None
        return given


def best_reading(sentence: Sentence, forest: Forest | None) -> OneReading | None:
    readings = forest.readings(1) if forest is not None else []
    return OneReading(sentence, forest, readings[0]) if forest is not None and readings else None
