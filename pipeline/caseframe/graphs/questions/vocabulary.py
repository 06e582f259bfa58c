"""Whether a word of a text is what a word of a question names."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from caseframe.core.analysis import Analysis
from caseframe.core.evidence import Grounding
from caseframe.core.sentence import Sentence
from caseframe.knowledge.vocabulary import CF
from caseframe.knowledge.wordnet import wordnet
from caseframe.text.lemmas import candidates

if TYPE_CHECKING:
    from caseframe.knowledge.base import Knowledge

_CASES = {"me": "i", "him": "he", "her": "she", "us": "we", "them": "they"}
_NAMED = {  # what an entity type is taken to be
    "person": ("person", "man", "woman"),
    "organization": ("organization", "organisation", "company", "firm", "group", "team"),
    "location": ("place", "location", "city", "town", "country", "region"),
    "money": ("money", "amount", "sum", "price"),
}


@lru_cache(maxsize=4096)
def _synsets(lemma: str) -> frozenset[int]:
    table = wordnet()
    word = table.word(lemma, "n")
    return frozenset(() if word is None else (table.synsets[sense] for sense in table.senses(word)))


class Vocabulary:
    """A question's words. One matches its own lemma, and whatever is of the class that it names."""

    def __init__(self, question: Analysis, knowledge: "Knowledge | None") -> None:
        self.question = question.sentence
        self.knowledge = knowledge
        self._groundings = question.evidence.groundings if question.evidence else {}

    def named_classes(self, word: int) -> tuple[str, ...]:
        grounding = self._groundings.get(word)
        if grounding and grounding.certain:
            return (grounding.individual,) if grounding.individual else grounding.classes
        upper = CF + self.question.lemmas[word].capitalize()
        known = self.knowledge is not None and upper in self.knowledge.concepts
        return (upper,) if known and self.question.tags[word] in ("NN", "NNS") else ()

    def in_term(self, word: int, other: int) -> bool:
        """Whether two of the question's words belong to one label, such as "seed drill"."""
        grounding = self._groundings.get(word)
        return bool(grounding and grounding.certain and grounding.start <= other < grounding.end)

    def same_word(self, word: int, text: Sentence, token: int) -> bool:
        form, other = self.question.forms[word], text.forms[token]
        lemma = self.question.lemmas[word].lower()
        if (
            _CASES.get(form, form) == _CASES.get(other, other)
            or lemma == text.lemmas[token].lower()
        ):
            return True
        return text.context is None and lemma in candidates(other)  # its tag may be another's

    def names(
        self, word: int, text: Sentence, groundings: Mapping[int, Grounding], token: int
    ) -> bool:
        if self.same_word(word, text, token):
            return True
        lemma, tag = self.question.lemmas[word].lower(), self.question.tags[word]
        for start, end, kind, _ in text.entities:
            if start <= token < end and (
                lemma in _NAMED.get(kind, ())
                or any(self.same_word(word, text, other) for other in range(start, end))
            ):
                return True
        untyped = all(not entity.start <= token < entity.end for entity in text.entities)
        if untyped and text.tags[token] == "NNP" and lemma in _NAMED["organization"]:
            return True
        classes = self.named_classes(word)
        if not classes and tag not in ("NN", "NNS"):
            return False
        grounding = groundings.get(token)
        if grounding is None or self.knowledge is None:
            return False
        own = (*grounding.classes, grounding.individual)
        if any(iri and self.knowledge.is_a(iri, wanted) for iri in own for wanted in classes):
            return True
        if tag not in ("NN", "NNS") or not grounding.sense or text.tags[token][:1] == "V":
            return False
        synset = wordnet().tie(grounding.sense)
        return isinstance(synset, int) and not _synsets(lemma).isdisjoint(wordnet().lineage(synset))
