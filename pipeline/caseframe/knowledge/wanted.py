"""The links that pruning took from an English forest, and that a user's statements could make win.

A link's *gain* is the log of its odds over the mean odds of the links that it competes with. It is
wanted if that pays for what the parser holds against it: `LEAST_GAIN`, and `DISPLACING` for each
word whose own link would cross it. Both are lower bounds, measured on GUM dev.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from caseframe.knowledge.judgement import odds
from caseframe.knowledge.links import SLOTS
from caseframe.knowledge.vocabulary import CF

if TYPE_CHECKING:
    from caseframe.knowledge.matching import Matcher

LEAST_GAIN = 2.19  # just under that of q = 0.9
DISPLACING = 1.4
LOWEST_BAR = -5.0  # so that a phrase whose sites are all removed does not ask for every other one
REACH = 12  # tokens from a preposition to its object, or from a verb to its subject or object
SPAN = 60  # tokens from a phrase to its site
_SITES = ("Verb", "Noun", "Name", "Adjective")

Pair = tuple[int, int]  # head and dependent


class Search:
    """Over the forest of a matcher that has judged its rows."""

    def __init__(self, matcher: "Matcher") -> None:
        self._matcher = matcher
        self._view = matcher.view
        self._words = matcher.words
        self._index = matcher.resources.statements

    def wanted(self) -> list[Pair]:
        return sorted({*self._phrases(), *self._arguments()})

    def _phrases(self) -> Iterator[Pair]:
        view = self._view
        for marker, spelt in self._matcher.spelt.items():
            if all(tokens[0] != marker for _, tokens in spelt):
                continue
            longest = spelt[0][1]
            rows = [row for row in view.phrases if view.markers[row] in longest]
            bar = self._bar([row for row in rows if view.markers[row] == marker])
            present = {(view.heads[row], view.dependents[row]) for row in rows}
            known = {dependent for _, dependent in present}
            for thing in sorted({*known, *self._objects(longest)}):
                least = 0.0 if thing in known else DISPLACING  # the preposition itself must move
                sites = self._sites(marker, thing, thing in known and bar + LEAST_GAIN <= 0)
                pairs = [(site, thing) for site in sites if (site, thing) not in present]
                yield from self._winners(pairs, marker, bar, least)

    def _objects(self, marker: range) -> Iterator[int]:
        """The words that could be a preposition's object."""
        words, tags = self._words, self._words.sentence.tags
        for token in range(marker.stop, min(marker.stop + REACH, len(tags))):
            if tags[token] in ("IN", "TO") and token > marker.stop + 1:
                return
            in_compound = token + 1 < len(tags) and tags[token + 1].startswith("NN")
            if (tags[token].startswith("NN") and not in_compound) or words.is_labelled(token):
                yield token

    def _sites(self, marker: int, thing: int, rejected: bool) -> list[int]:
        """Those that a statement speaks of, or any likely one if the present are `rejected`."""
        words, index = self._words, self._index
        classes: set[str] = set()
        for name, _ in self._matcher.spelt[marker]:
            for by_site in index.for_dependent(name, words[thing].possible):
                classes.update(by_site)
        if not classes and not rejected:
            return []
        near = range(max(0, marker - SPAN), min(len(words.sentence), thing + SPAN))
        return [
            site
            for site in near
            if not marker <= site <= thing
            and (words.kind(site) in _SITES or words.is_labelled(site))
            and (
                (rejected and (site < marker or words.kind(site) == "Verb"))
                or not classes.isdisjoint(words[site].possible)
            )
        ]

    def _arguments(self) -> Iterator[Pair]:
        """Only labelled words are tried, or a broad restriction would reparse every sentence."""
        view, words = self._view, self._words
        if not self._index.slots:
            return
        labelled = [token for token in range(len(words.sentence)) if words.is_labelled(token)]
        for verb in (token for token in labelled if words.kind(token) == "Verb"):
            own = [row for row in view.arguments if view.heads[row] == verb]
            for slot in (iri.removeprefix(CF) for iri in self._index.slots):
                rows = [row for row in own if SLOTS[view.relations[row]] == slot]
                taken = {verb, *(view.dependents[row] for row in rows)}
                before = slot == "subject" and words.sentence.tags[verb] != "VBN"
                near = range(verb - REACH, verb if before else verb + REACH)
                pairs = [(verb, t) for t in labelled if t in near and t not in taken]
                yield from self._winners(pairs, slot, self._bar(rows))

    def _bar(self, rows: Iterable[int]) -> float:
        """The log of the mean odds that the user gives to some rows, or to there being none."""
        mean = 1.0
        for row in rows:
            found = self._matcher.rows.get(row)
            if found and not found.builtin and (share := self._view.probabilities[row]):
                mean += share * (odds(found.q) - 1)
        return math.log(max(mean, math.exp(LOWEST_BAR)))

    def _winners(
        self, pairs: list[Pair], marker: int | str, bar: float, least: float = 0.0
    ) -> Iterator[Pair]:
        """`least` is a floor on what their crossings cost."""
        if not pairs or bar == math.inf:
            return
        for pair, crossed in zip(pairs, self._crossings(pairs), strict=True):
            key = (*pair, marker)
            needed = math.exp(bar + LEAST_GAIN + max(least, DISPLACING * crossed))
            if needed <= self._matcher.ceiling(key):
                found = self._matcher.match(key)
                if needed <= (odds(found.q) if found else 1.0):
                    yield pair

    def _crossings(self, pairs: list[Pair]) -> list[float]:
        """For each pair, the expected number of other words that its link would force to move."""
        links, ends = self._view.forest.links, np.array(pairs)
        head, dependent = ends[:, :1], ends[:, 1:]
        low, high = np.minimum(head, dependent), np.maximum(head, dependent)
        under = (low < links.dependents) & (links.dependents < high)
        leaving = (links.heads < low) | (high < links.heads)
        entering = (low < links.heads) & (links.heads < high)
        opposite = (links.dependents == head) & (links.heads == dependent)
        clashing = (np.where(under, leaving, entering) | opposite) & (links.dependents != dependent)
        crossed: list[float] = (clashing @ self._weights).tolist()
        return crossed

    @cached_property
    def _weights(self) -> np.ndarray:
        """The links' probabilities. Punctuation moves at no cost."""
        counted = [relation != "punct" for relation in self._view.relations]
        weights: np.ndarray = self._view.forest.probabilities * counted
        return weights
