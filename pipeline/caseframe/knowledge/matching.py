"""The evidence for one forest: which statements match its links, and which links they miss."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from caseframe.core.evidence import Evidence, Grounding, LinkEvidence, LinkKey
from caseframe.core.forest import Forest
from caseframe.knowledge.builtin import Builtin
from caseframe.knowledge.groundings import Groundings
from caseframe.knowledge.judgement import NO_FILLER, Filler, Judgement
from caseframe.knowledge.links import SLOTS, LinkView
from caseframe.knowledge.model import Statement
from caseframe.knowledge.statements import Statements
from caseframe.knowledge.variables import Variables
from caseframe.knowledge.vocabulary import CF
from caseframe.knowledge.words import Lexicon, Word, Words

FAVOURED = 0.9  # the least q that brings back a pruned link; a weaker one could seldom win
REJECTED = 0.1  # and so are the rivals of a link of this q, if pruning left none
REACH = 12  # tokens from a preposition to its object, or from a verb to its subject or object
SPAN = 60  # tokens from a phrase to its site
_SITES = ("Verb", "Noun", "Name", "Adjective")


class Resources(NamedTuple):
    """What an ontology brings to every sentence."""

    lexicon: Lexicon
    statements: Statements
    builtin: Builtin | None
    variables: Variables


class Matcher:
    """Implements `Source`. Hard statements in `without` are ignored."""

    def __init__(
        self, resources: Resources, words: Words, forest: Forest, without: Collection[str] = ()
    ) -> None:
        self.resources = resources
        self.words = words
        self.view = LinkView(forest)
        self.judgements: dict[LinkKey, Judgement] = {}  # of the links that the user speaks of
        self._without = without
        self._english = words.sentence.context is not None
        self._links: dict[LinkKey, LinkEvidence] = {}
        self._rows: dict[int, LinkEvidence] = {}

    def evidence(self, forest: Forest, without: Collection[str] = ()) -> Evidence:
        return Matcher(self.resources, self.words, forest, without).gather()

    def groundings(self, forest: Forest) -> Mapping[int, Grounding]:
        words = self.words
        if self.judgements or self.resources.variables:  # the user may have changed a word's kind
            for reading in forest.readings(1):
                words = words.as_tagged_in(reading.tree)
        return Groundings(words, self.resources.builtin, self.judgements, forest)

    def gather(self) -> Evidence:
        lexicon, statements, builtin, variables = self.resources
        if builtin and builtin.weight:
            self._match_builtin(builtin)
        wanted: list[tuple[int, int]] = []
        if statements:
            self._match_rows()
            if self._english:
                wanted = sorted(
                    {*self._pruned_phrases(), *self._pruned_arguments(), *self._rivals()}
                )
        groundings = Groundings(self.words)
        found = Evidence(groundings, self._links, {}, self._rows, wanted, self)
        if variables:
            sentence, is_a = self.words.sentence, lexicon.taxonomy.is_a
            rules = variables.rule_evidence(sentence, self.view.forest, groundings, is_a)
            found = replace(found, rules=rules)
        return found

    def _match_builtin(self, builtin: Builtin) -> None:
        view, words, forms = self.view, self.words, self.words.sentence.forms
        for row in view.phrases:
            head, dependent, marker = view.heads[row], view.dependents[row], view.markers[row]
            if found := builtin.link(words[head], forms[marker], words[dependent]):
                self._rows[row] = self._links[head, dependent, marker] = found

    def _match_rows(self) -> None:
        view = self.view
        rows = [row for row in view.phrases if view.markers[row] in self._spelt]
        if self.resources.statements.slots:
            rows = sorted({*rows, *view.arguments})
        for row in rows:
            kinds = self.kinds(row)
            found = [self.match(key, *kinds) for key in view.keys(row)]
            if own := [evidence for evidence in found if evidence]:
                self._rows[row] = own[0] if len(own) == 1 else _together(*own)

    def kinds(self, row: int) -> tuple[str | None, str | None]:
        """With a user's grammar, a word may be a noun in one reading and a verb in another."""
        head = self.words[self.view.heads[row]].lexeme
        return self.view.kinds(row, self._english or head.kind == "Adjective")

    @cached_property
    def _spelt(self) -> dict[int, list[tuple[str, range]]]:
        """By token, the user's markers that it is part of, with their tokens; longest first."""
        forms, prepositions = self.words.sentence.forms, self.resources.statements.prepositions
        spelt: dict[int, list[tuple[str, range]]] = {}
        for start, form in enumerate(forms):
            for marker in prepositions.get(form, ()):
                tokens = range(start, start + len(marker))
                if list(forms[start : tokens.stop]) == marker:
                    for token in tokens:
                        spelt.setdefault(token, []).append((" ".join(marker), tokens))
        return {t: sorted(found, key=lambda pair: -len(pair[1])) for t, found in spelt.items()}

    def match(
        self, key: LinkKey, site: str | None = None, dependent: str | None = None
    ) -> LinkEvidence | None:
        """By the user's statements. The kinds are those that the link's relation implies."""
        judgement = self.judge(key, site, dependent)
        found = judgement.evidence() if judgement else None
        if judgement and found:
            earlier = self._links.get(key)
            if earlier is None or earlier.builtin:
                self._links[key], self.judgements[key] = found, judgement
        return found

    def judge(self, key: LinkKey, site: str | None, dependent: str | None) -> Judgement | None:
        head, token, marker = key
        words, index = self.words, self.resources.statements
        if head == token or words.in_one_term(head, token):
            return None
        markers = (
            [(CF + marker, range(0))] if isinstance(marker, str) else self._spelt.get(marker, [])
        )
        for name, tokens in markers:
            # In "in front of the house", the link ends at "front" but is about the house.
            thing = self.view.object_of(tokens[-1]) if token in tokens else token
            if thing is None or head in tokens:
                continue
            second = words.used_as(thing, dependent)
            if parts := index.for_dependent(name, second.possible):
                first = words.used_as(head, site)
                statements = index.for_site(parts, first.possible, second.possible)
                if self._without:
                    statements = [s for s in statements if not self._is_ignored(s)]
                if statements:
                    fillers = [[self._filler(head, first)], [self._filler(thing, second)]]
                    for slot, place in (("subject", 2), ("object", 3)):
                        asked = any(statement.conditions[place] for statement in statements)
                        fillers.append(self._references(key, slot) if asked else [])
                    return Judgement(index, statements, fillers, self._builtin_q(key))
        return None

    def _is_ignored(self, statement: Statement) -> bool:
        return statement.iri in self._without and statement.probability in (0, 1)

    def _filler(self, token: int, word: Word, probability: float = 1.0) -> Filler:
        return Filler(token, probability, self.words.meanings(token, word), word)

    def _references(self, key: LinkKey, slot: str) -> list[Filler]:
        head, token, marker = key
        shares = {token: 1.0} if marker == slot else self.view.fillers(head, slot, token)
        return [
            self._filler(t, self.words.used_as(t, "Noun"), p) if t >= 0 else Filler(t, p, NO_FILLER)
            for t, p in shares.items()
        ]

    def builtin_evidence(self, key: LinkKey) -> LinkEvidence | None:
        head, token, marker = key
        builtin, words = self.resources.builtin, self.words
        if builtin and builtin.weight and not isinstance(marker, str):
            return builtin.link(words[head], words.sentence.forms[marker], words[token])
        return None

    def _builtin_q(self, key: LinkKey) -> float:
        found = self.builtin_evidence(key)
        return found.q if found else 0.5

    def _pruned_phrases(self) -> Iterator[tuple[int, int]]:
        """Judges each pair of words that a preposition could join, and yields the favoured ones."""
        view, words, index = self.view, self.words, self.resources.statements
        for marker, spelt in self._spelt.items():
            if all(tokens[0] != marker for _, tokens in spelt):
                continue
            rows = [row for row in view.phrases if view.markers[row] in spelt[0][1]]
            present = {(view.heads[row], view.dependents[row]) for row in rows}
            pairs = []
            for token in sorted({*self._objects(spelt[0][1]), *(pair[1] for pair in present)}):
                classes = words[token].possible
                parts = [part for name, _ in spelt for part in index.for_dependent(name, classes)]
                sites = {iri for part in parts for iri in part}
                near = range(max(0, marker - SPAN), min(len(words.sentence), token + SPAN))
                pairs += [
                    (head, token)
                    for head in (near if sites else ())
                    if not marker <= head <= token
                    and (head, token) not in present
                    and (words[head].concepts or words[head].lexeme.kind in _SITES)
                    and not sites.isdisjoint(words[head].possible)
                ]
            if pairs:
                yield from self._favoured(pairs, marker, rows)

    def _objects(self, marker: range) -> Iterator[int]:
        """The words that could be a preposition's object."""
        words, tags = self.words, self.words.sentence.tags
        for token in range(marker.stop, min(marker.stop + REACH, len(tags))):
            if tags[token] in ("IN", "TO") and token > marker.stop + 1:
                return
            word = words[token]
            if word.concepts or (
                word.lexeme.kind in ("Noun", "Name") and not self._modifies(token)
            ):
                yield token

    def _modifies(self, token: int) -> bool:
        """Whether a noun stands before another, in a compound."""
        tags = self.words.sentence.tags
        return token + 1 < len(tags) and tags[token + 1].startswith("NN")

    def _pruned_arguments(self) -> Iterator[tuple[int, int]]:
        """Only labelled words are tried, or a broad restriction would reparse every sentence."""
        view, words, slots = self.view, self.words, self.resources.statements.slots
        labelled = [t for t in range(len(words.sentence)) if words[t].concepts] if slots else []
        for verb in (token for token in labelled if words[token].lexeme.kind == "Verb"):
            for slot in (iri[len(CF) :] for iri in slots):
                rows = [row for row in view.arguments if view.heads[row] == verb]
                rows = [row for row in rows if SLOTS[view.relations[row]] == slot]
                present = {view.dependents[row] for row in rows}
                before = slot == "subject" and words.sentence.tags[verb] != "VBN"
                near = range(verb - REACH, verb if before else verb + REACH)
                pairs = [(verb, t) for t in labelled if t in near and t not in present]
                yield from self._favoured(pairs, slot, rows)

    def _favoured(
        self, pairs: list[tuple[int, int]], marker: int | str, rows: list[int]
    ) -> Iterator[tuple[int, int]]:
        """The pairs that the user favours more than any row that they would compete with."""
        own = (self._rows[row] for row in rows if row in self._rows)
        best = max((found.q for found in own if not found.builtin), default=0.0)
        for head, token in pairs:
            found = self.match((head, token, marker))
            if found and found.q >= FAVOURED and found.q > best:
                yield head, token

    def _rivals(self) -> Iterator[tuple[int, int]]:
        """Other sites for a phrase, where the user rejects each one that pruning left."""
        view, words = self.view, self.words
        rejected = {row for row, found in self._rows.items() if found.q <= REJECTED}
        for row in (row for row in rejected if not self._rows[row].builtin):
            marker, token = view.markers[row], view.dependents[row]
            siblings = (r for r in view.phrases if view.markers[r] == marker)
            if marker >= 0 and rejected.issuperset(siblings):
                heads = range(max(0, marker - REACH), marker)
                yield from ((h, token) for h in heads if words[h].lexeme.kind in _SITES)


def _together(first: LinkEvidence, second: LinkEvidence) -> LinkEvidence:
    """The conflation of what is said of one link as a subject and as a phrase."""
    statements = tuple(dict.fromkeys(first.statements + second.statements))
    if {first.q, second.q} == {0.0, 1.0}:
        return second._replace(q=0.5, statements=statements, clashing=statements)
    yes, no = first.q * second.q, (1 - first.q) * (1 - second.q)
    clashing = first.clashing + second.clashing
    return second._replace(q=yes / (yes + no), statements=statements, clashing=clashing)
