"""What the ontology says of the words of one sentence, as far as the graphs ask."""

from collections.abc import Mapping
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from caseframe.core.evidence import Evidence, Grounding, LinkEvidence
from caseframe.core.sentence import Sentence
from caseframe.english.closed_classes import PERSONS, PLACE_ADVERBS, TIME_ADVERBS, TIMES
from caseframe.english.functions.fillers import Function
from caseframe.knowledge.ontology.vocabulary import CF

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge

# The first class that fits gives the kind.
_KINDS = {
    "Time": "time", "Tool": "tool", "Person": "person", "Organization": "person",
    "Animal": "person", "Place": "place", "Money": "amount", "Quantity": "amount",
    "PhysicalObject": "thing", "Abstraction": "abstract", "Event": "abstract",
}  # fmt: skip
_EVENTS = ("Event", "State")
_ENTITY_KINDS = {
    "person": "person", "organization": "person", "location": "place", "date": "time",
    "time": "time", "money": "amount", "percent": "amount", "quantity": "amount",
}  # fmt: skip
_KNOWN_KINDS: "WeakKeyDictionary[Knowledge, dict[tuple[str, ...], str | None]]" = (
    WeakKeyDictionary()
)


class Classes:
    def __init__(
        self, sentence: Sentence, evidence: Evidence | None, knowledge: "Knowledge | None"
    ) -> None:
        self.sentence = sentence
        self.evidence = evidence or Evidence()
        self.knowledge = knowledge
        self.groundings: Mapping[int, Grounding] = self.evidence.groundings
        self._has_statements = knowledge is None or bool(knowledge.index)
        self._kinds: dict[int, str | None] = {}

    def class_of(self, word: int) -> str | None:
        grounding = self.groundings.get(word)
        return grounding.classes[0] if grounding and grounding.classes else None

    def is_labelled_event(self, word: int) -> bool | None:
        """Whether a label that the word heads is under `cf:Event`; None if no label says either."""
        if self.knowledge is None or not self.knowledge.lexicon.labels:
            return None
        grounding = self.groundings.get(word)
        if grounding is None or not grounding.certain:
            return None
        if any(self.knowledge.is_a(name, CF + "Event") for name in grounding.classes):
            return word == grounding.end - 1
        return False if self._grounded(grounding) in ("tool", "thing", "person", "place") else None

    def has_event_sense(self, word: int) -> bool:
        """Whether its likeliest sense is an event or a state, or nothing is known of it."""
        grounding, knowledge = self.groundings.get(word), self.knowledge
        if knowledge is None or grounding is None:
            return True
        return any(knowledge.is_a(c, CF + top) for c in grounding.likeliest for top in _EVENTS)

    def kind(self, word: int) -> str | None:
        """time, tool, person (animals and organizations too), place, amount, thing or abstract."""
        if word not in self._kinds:
            self._kinds[word] = self._kind(word)
        return self._kinds[word]

    def _kind(self, word: int) -> str | None:
        form, grounding = self.sentence.forms[word], self.groundings.get(word)
        if grounding and grounding.certain and (kind := self._grounded(grounding)):
            return kind
        for entity in self.sentence.entities:
            if entity.start <= word < entity.end and entity.type in _ENTITY_KINDS:
                return _ENTITY_KINDS[entity.type]
        if form in TIME_ADVERBS or self.sentence.lemmas[word].lower() in TIMES:
            return "time"
        if form in PERSONS:
            return "person"
        if form in PLACE_ADVERBS:
            return "place"
        return self._grounded(grounding) if grounding else None

    def _grounded(self, grounding: Grounding) -> str | None:
        knowledge, classes = self.knowledge, grounding.classes or grounding.likeliest
        if knowledge is None:
            return None
        known = _KNOWN_KINDS.setdefault(knowledge, {})
        if classes not in known:
            fitting = (name for name in _KINDS for c in classes if knowledge.is_a(c, CF + name))
            known[classes] = _KINDS.get(next(fitting, ""))
        return known[classes]

    def statement(self, function: Function) -> LinkEvidence | None:
        """A user's statement that matches the arc."""
        if not self._has_statements:
            return None
        slot: int | str = function.marker
        if function.label in ("subject", "object"):
            slot = function.label
        elif function.marker < 0:
            return None
        found = self.evidence.links.get((function.site, function.word, slot))
        if (found is None or found.builtin) and self.knowledge and self.knowledge.index:
            found = self.knowledge.restriction(
                self.sentence, self.evidence, function.site, function.word, slot
            )
        return found if found and not found.builtin else None
