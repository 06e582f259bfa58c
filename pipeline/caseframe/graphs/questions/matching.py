"""A question's pattern against the semantic graph of one sentence.

A match carries the condition under which a reading has all of its arcs, so it never uses two arcs
that exclude each other.
"""

from collections.abc import Iterator
from typing import NamedTuple

from caseframe.core.analysis import Analysis
from caseframe.core.graphs import Arc
from caseframe.graphs.graph import ArcGraph
from caseframe.graphs.questions.pattern import Part, Term, alternates
from caseframe.graphs.questions.vocabulary import Vocabulary
from caseframe.graphs.words import LOCATIVES

MOST_MATCHES = 2_000  # of one term

_ROLES = {
    "where": ("location", "destination", "path"),
    "when": ("time",),
    "often": ("time",),
    "long": ("time", "extent"),
    "far": ("extent", "path", "destination"),
    "much": ("extent",),
    "why": ("cause", "goal"),
    "how": ("manner", "instrument"),
    "instrument": ("instrument",),
}
_OBJECTS = ("object", "complement", "predicative")
_CORE = ("subject", "indirect_object", *_OBJECTS)
_BEFORE_NOUN = ("compound", "attribute", "quantity", "apposition", "modifier")
_SAME = ({"in", "inside", "within"}, {"on", "upon", "onto"}, {"of", "possessor"}, {"to", "into"})
_AMOUNTS = ("money", "percent", "quantity")


class Match(NamedTuple):
    given: int
    asked: Arc | None = None  # the arc to the word that the question asks for
    taken: frozenset[tuple[int, int]] = frozenset()  # (head, dependent) of its arcs


class Matcher:
    def __init__(self, vocabulary: Vocabulary, text: Analysis, graph: ArcGraph) -> None:
        self.vocabulary, self.graph, self.sentence = vocabulary, graph, text.sentence
        self.groundings = text.evidence.groundings if text.evidence else {}
        self.below: dict[int, list[Arc]] = {}
        for arc in graph.arcs:
            self.below.setdefault(arc.head, []).append(arc)

    def names(self, term: Term, word: int) -> bool:
        return term.word < 0 or self.vocabulary.names(
            term.word, self.sentence, self.groundings, word
        )

    def predicates(self, term: Term) -> list[int]:
        verbal = (w for w, arcs in self.below.items() if any(a.label != a.function for a in arcs))
        return [word for word in verbal if self.names(term, word)]

    def parts(self, term: Term, word: int, matches: list[Match]) -> list[Match]:
        """Those of the matches that go on to have an arc from `word` for each part of the term."""
        for part in term.parts:
            found = (more for match in matches for more in self.part(term, part, word, match))
            matches = list(dict.fromkeys(found))[:MOST_MATCHES]
        return matches

    def part(self, term: Term, part: Part, word: int, match: Match) -> Iterator[Match]:
        if part.label in _BEFORE_NOUN and not part.term.asked and self._beside(term, part, word):
            yield match
            return
        for arcs in self._paths(term, part, word):
            filler = arcs[-1].dependent
            pair = (arcs[-1].head, filler)
            if (part.term.asked and match.asked) or pair in match.taken:
                continue
            asked = arcs[-1] if part.term.asked else match.asked
            for way in self.graph.joint(arcs, match.given):
                yield from self._filled(part.term, filler, Match(way, asked, match.taken | {pair}))

    def _filled(self, term: Term, word: int, match: Match) -> Iterator[Match]:
        if self.names(term, word):
            yield from self.parts(term, word, [match])
        for arc in self.below.get(word, ()) if term.word >= 0 else ():
            if arc.function == "apposition" and self.names(term, arc.dependent):
                ways = self.graph.joint([arc], match.given)
                yield from self.parts(term, arc.dependent, [match._replace(given=w) for w in ways])

    def _beside(self, term: Term, part: Part, word: int) -> bool:
        """Within a name, a date or a label, which word heads which is not to be relied on."""
        if part.term.word < 0:
            return False
        if self.vocabulary.in_term(term.word, part.term.word):
            grounding = self.groundings.get(word)
            named = self.vocabulary.named_classes(term.word)
            knowledge = self.vocabulary.knowledge
            if grounding and knowledge:
                own = (*grounding.classes, grounding.individual or "")
                return any(knowledge.is_a(iri, wanted) for iri in own for wanted in named)
        return any(
            self.vocabulary.same_word(part.term.word, self.sentence, other)
            for start, end, *_ in self.sentence.entities
            if start <= word < end
            for other in range(start, end)
        )

    def _paths(self, term: Term, part: Part, word: int) -> Iterator[tuple[Arc, ...]]:
        linking = self.sentence.lemmas[word] == "be"
        for arc in self.below.get(word, ()):
            if self._fits(term, part, arc, linking):
                yield (arc,)
            elif linking and arc.function == "subject" and self._is_existential(word):
                for inner in self.below.get(arc.dependent, ()):  # "There is [a crack in the pipe]"
                    placed = part.label == "where" and inner.label in LOCATIVES
                    if placed or inner.label == part.label:
                        yield arc, inner

    def _is_existential(self, word: int) -> bool:
        return "there" in self.sentence.forms[max(0, word - 3) : word + 2]

    def _fits(self, term: Term, part: Part, arc: Arc, linking: bool) -> bool:
        label, function = part.label, arc.function
        if label == "involving":
            return function in _CORE or function == "with"
        if label in _ROLES:
            if label == "much" and function in _OBJECTS:
                return self._is_amount(arc.dependent)
            if label == "how" and linking:
                return function == "predicative"
            return arc.label in _ROLES[label] and function != "subject"
        if linking and label in _CORE:
            open_ = any(other.term.asked for other in term.parts)
            placed = any(other.label not in _CORE for other in term.parts)
            return function == label or (open_ and not placed and function in _CORE)
        alone = not any(other.label in _OBJECTS for other in term.parts if other is not part)
        if (
            label == "subject"
            and alone
            and term.word >= 0
            and alternates(self.sentence.lemmas[arc.head])
        ):
            has_object = any(a.best and a.function == "object" for a in self.below[arc.head])
            return function == ("object" if has_object else "subject")
        if label == "subject" and arc.label == "instrument":  # "Which tool opened the jar?"
            return part.term.word >= 0
        if function == label or (label in _OBJECTS and function in _OBJECTS):
            return True
        if "indirect_object" in (label, function):
            other = function if label == "indirect_object" else label
            personal = self.vocabulary.question.forms[0] in ("who", "whom") or not part.term.asked
            return other in ("to", "for") or (label == "object" and alone and personal)
        if label in ("with", "using", "by means of"):
            return arc.label == "instrument" and function != "subject"
        if label in ("on", "at", "in", "during", "adverbial") and arc.label == "time":
            return function in ("on", "at", "in", "during", "adverbial")
        if label in _BEFORE_NOUN:
            return function in _BEFORE_NOUN
        return any(label in group and function in group for group in _SAME)

    def _is_amount(self, word: int) -> bool:
        counted = any(arc.function == "quantity" for arc in self.below.get(word, ()))
        entities = self.sentence.entities
        return counted or any(e.start <= word < e.end and e.type in _AMOUNTS for e in entities)
