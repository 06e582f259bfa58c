"""A semantic grammar beside an ontology: its class symbols, and the request that its tree gives."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from caseframe.core.analysis import Analysis
from caseframe.core.findings import Finding
from caseframe.core.forest import Reading
from caseframe.core.sentence import Sentence
from caseframe.core.tree import Tree
from caseframe.facts.proposals import Span
from caseframe.facts.slots.classes import VALUE_TYPES, LexicalClasses, Member
from caseframe.facts.slots.requests import DENIALS, Filled, Request, placed, proposals, slot_records
from caseframe.grammar.exact.lattice_chart import Entry
from caseframe.grammar.exact.parser import NoParse
from caseframe.grammar.rules import Grammar, Word
from caseframe.grammar.semantic import (
    MOST_READINGS,
    SemanticParser,
    Slot,
    class_terminals,
    slots,
    whole_concepts,
)
from caseframe.grammar.terminals import is_punctuation
from caseframe.knowledge.base import Knowledge
from caseframe.knowledge.lexicon.symbols import Symbols, symbol_key
from caseframe.knowledge.lexicon.wordnet import wordnet
from caseframe.knowledge.ontology.contents import Ontology
from caseframe.text.lemmas import candidates

if TYPE_CHECKING:
    from caseframe.facts.slots.learned import SlotTagger

STAND_IN = math.log(0.1)  # for a word that is read as another form of itself, or as its hypernym
_NEGATIONS = DENIALS | {"except", "without"}


class SemanticReader:
    def __init__(
        self,
        grammar: Grammar,
        knowledge: Knowledge | None,
        skip: float,
        tagger: "SlotTagger | None" = None,
    ) -> None:
        self.parser = SemanticParser(grammar, skip)
        self.findings: list[Finding] = []
        self._knowledge = knowledge
        self._classes = LexicalClasses(knowledge)
        self._symbols = Symbols(knowledge.ontology if knowledge else Ontology())
        self._terminals: dict[str, list[str]] = {}  # by class, or type of value
        self._tagger = tagger
        self._tagged: dict[str, str] = {}  # terminals, by the name of a learned slot
        learned = {symbol_key(slot): slot for slot in tagger.names} if tagger else {}
        for terminal, line in class_terminals(self.parser.grammar).items():
            name = terminal[1:-1]
            key = symbol_key(name)
            if key in learned:
                self._tagged[learned[key]] = terminal
            value_type = key if key in VALUE_TYPES else None
            meanings = list(filter(None, [self._symbols.class_named(name), value_type]))
            for meaning in meanings:
                self._terminals.setdefault(meaning, []).append(terminal)
            if not meanings and key not in learned:
                message = f"{name} has no rule, and no class of the ontology has that name."
                fix = f"Give it a rule, add the class, or use one of {', '.join(VALUE_TYPES)}."
                code = "unmatched-concept"
                self.findings.append(Finding(code, "warning", message, fix, grammar.file, line))

    def parse(self, sentence: Sentence, readings: int = 1) -> Analysis:
        members = self._classes.members(sentence)
        stand_ins = self._stand_ins(sentence.words, members) + self._guesses(sentence, members)
        try:
            forest = self.parser.forest(sentence.words, stand_ins, readings)
        except NoParse as error:
            return Analysis(sentence, "no_parse", error.message)
        listed = forest.readings(max(MOST_READINGS, readings))
        request, tree = self._request(listed), listed[0].tree
        skipped = _skipped(tree, sentence)
        analysis = Analysis(replace(sentence, tags=_tags(tree, sentence)), forest=forest)
        analysis = analysis.with_additions(
            slots=slot_records(request, sentence, members, self._classes.individuals),
            skipped=[placed(sentence, span) for span in skipped],
        )
        passed = (sentence.forms[token] for span in skipped for token in range(*span))
        if negation := next((form for form in passed if form in _NEGATIONS), None):
            message = (
                f'The grammar skipped "{negation}", so its slots give no facts. '
                "Add a rule with that word."
            )
            return replace(analysis, status="partial", message=message)
        request = request._replace(slots=[self._narrowed(x, members) for x in request.slots])
        return analysis.with_note(
            "proposals", proposals(request, "wording", "The semantic grammar")
        )

    def _guesses(self, sentence: Sentence, members: Sequence[Member]) -> list[Entry]:
        """The learned model's slots that the grammar names, each with its posterior."""
        found = self._tagger(sentence, members) if self._tagger and self._tagged else ()
        return [
            Entry(*slot.span, self._tagged[slot.path[-1]], math.log(slot.probability))
            for slot in found
            if slot.path[-1] in self._tagged and slot.probability > 0
        ]

    def _narrowed(self, slot: Filled, members: Sequence[Member]) -> Filled:
        """A PART whose words name a kind of part is of that kind."""
        for member in members:
            fits = (member.start, member.end) == slot.span and slot.class_iri in member.classes
            if fits and member.concept not in self._classes.individuals:
                return slot._replace(class_iri=member.concept)
        return slot

    def readings_of(self, word: str) -> list[tuple[str, float]]:
        """The terminals that a word may be by itself, with their scores."""
        entries = self._stand_ins([word], self._classes.alone(word.lower()))
        found = [(str(each.terminal), each.score) for each in entries]
        own = self.parser.terminal(word)
        return [(own, 0.0), *found] if own else found

    def _stand_ins(self, words: Sequence[str], members: Sequence[Member]) -> list[Entry]:
        entries = {
            Entry(member.start, member.end, terminal): None
            for member in members
            for name in member.classes
            for terminal in self._terminals.get(name, ())
        }
        covered = {token for entry in entries for token in range(entry.source, entry.target)}
        for token, word in enumerate(words):
            if token not in covered and not self.parser.terminal(word):
                for terminal in self._akin(word.lower()):
                    entries[Entry(token, token + 1, terminal, STAND_IN)] = None
        return list(entries)

    def _akin(self, form: str) -> list[str]:
        """The grammar's words with this lemma; or else the nearest above its commonest sense."""
        lemmas = sorted(candidates(form))
        if same := [word for lemma in lemmas for word in self._by_lemma.get(lemma, ())]:
            return same
        if len(form) > 3:  # WordNet has "in" as an inch and "as" as arsenic
            for synset in _first_senses(lemmas):
                for above in wordnet().lineage(synset):
                    if above in self._by_synset:
                        return self._by_synset[above]
        return []

    @cached_property
    def _by_lemma(self) -> dict[str, list[str]]:
        """Only the words that fill a concept by themselves."""
        found: dict[str, list[str]] = {}
        alone = (rule.rhs[0] for rule in self.parser.grammar.rules if len(rule.rhs) == 1)
        for word in dict.fromkeys(each.text for each in alone if isinstance(each, Word)):
            for lemma in candidates(word.lower()) if word.isalpha() else ():
                found.setdefault(lemma, []).append(word)
        return found

    @cached_property
    def _by_synset(self) -> dict[int | str, list[str]]:
        pairs = sorted(self._by_lemma.items())
        return {synset: words for lemma, words in pairs for synset in _first_senses([lemma])}

    def _request(self, readings: Sequence[Reading]) -> Request:
        """That of the best reading. Each probability is summed over all that are listed."""
        shares: dict[Slot | str | None, float] = defaultdict(float)
        for reading in readings:
            for part in (self._intent(reading.tree), *slots(reading.tree)):
                shares[part] += reading.probability
        tree, symbols = readings[0].tree, self._symbols
        filled = [
            Filled(
                ".".join(slot.path),
                Span(slot.start, slot.end),
                min(shares[slot], 1.0),
                next(filter(None, map(symbols.property_named, reversed(slot.path))), None),
                symbols.class_named(slot.path[-1]),
            )
            for slot in slots(tree)
        ]
        intent = self._intent(tree)
        return Request(intent, min(shares[intent], 1.0), filled)

    def _intent(self, tree: Tree) -> str | None:
        """The outermost concept that is the whole request and names a class, or one under that."""
        intent = None
        for class_iri in filter(None, map(self._symbols.class_named, whole_concepts(tree))):
            if intent is None or (self._knowledge and self._knowledge.is_a(class_iri, intent)):
                intent = class_iri
        return intent


def _first_senses(lemmas: Sequence[str]) -> Iterator[int]:
    table = wordnet()
    for lemma in lemmas:
        if (word := table.word(lemma, "n")) is not None:
            yield table.synsets[table.senses(word)[0]]


def _skipped(tree: Tree, sentence: Sentence) -> list[Span]:
    """The runs of tokens that the tree lacks, less any punctuation at their ends."""
    parsed = {node.start for node in tree.walk() if node.is_tag}
    spans = []
    for is_parsed, run in groupby(range(len(sentence)), parsed.__contains__):
        words = [token for token in run if not is_punctuation(sentence.words[token])]
        if words and not is_parsed:
            spans.append(Span(words[0], words[-1] + 1))
    return spans


def _tags(tree: Tree, sentence: Sentence) -> tuple[str, ...]:
    """Each word's nearest concept; X for one that was skipped."""
    tags = ["." if is_punctuation(word) else "X" for word in sentence.words]
    for node in tree.walk():
        for leaf in (node,) if node.is_tag and node.label else node.children:
            if leaf.is_tag:
                tags[leaf.start] = leaf.label or node.label
    return tuple(tags)
