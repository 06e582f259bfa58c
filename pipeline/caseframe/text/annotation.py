"""The text stage proper: a bare sentence gets its tags, lemmas, entities and context."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from caseframe.core.copies import changed
from caseframe.core.limits import PIECE_TOKENS
from caseframe.core.sentence import Entity, Sentence
from caseframe.text.lemmas import lemma
from caseframe.text.model import ContextModel
from caseframe.text.names import decode_names
from caseframe.text.spelling import plain
from caseframe.text.values import DateOrder, find_values

_PAUSES = (frozenset(".!?;"), frozenset(":—"), frozenset(","), frozenset(["and", "but", "or"]))


@dataclass(frozen=True)
class Annotator:
    model: ContextModel | None  # None with a user's grammar, which gives the tags itself
    names: Callable[[Sentence], list[Entity]] | None = None  # in place of the model's
    date_order: DateOrder | None = None

    def __call__(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Many at once is faster, and gives the same results."""
        if not self.model:
            return [self._with_entities(sentence, []) for sentence in sentences]
        pieces = [
            [list(map(plain, sentence.words[a:b])) for a, b in pairwise(cuts(sentence.forms))]
            for sentence in sentences
        ]
        encoded = iter(self.model.encode([words for parts in pieces for words in parts]))
        contexts = [self.model.score([next(encoded) for _ in parts]) for parts in pieces]
        annotated = []
        for sentence, context in zip(sentences, contexts, strict=True):
            tags = context.best_tags()
            lemmas = tuple(map(lemma, sentence.words, tags))
            sentence = changed(sentence, tags=tags, lemmas=lemmas, context=context)
            names = decode_names(context.entities, self.model.entity_types)
            annotated.append(self._with_entities(sentence, names))
        return annotated

    def _with_entities(self, sentence: Sentence, names: list[Entity]) -> Sentence:
        names = self.names(sentence) if self.names else names
        values = find_values(sentence, self.date_order)
        apart = [x for x in names if all(x.end <= y.start or y.end <= x.start for y in values)]
        entities = tuple(sorted(apart + values))
        return changed(sentence, entities=entities) if entities else sentence


def cuts(forms: Sequence[str]) -> list[int]:
    """Where the pieces of a sentence start, and its end. A long one is cut at its best pauses."""
    places = [0]
    while len(forms) - places[-1] > PIECE_TOKENS:
        near = range(places[-1] + PIECE_TOKENS * 2 // 3, places[-1] + PIECE_TOKENS // 4, -1)
        found = (
            i + (not forms[i].isalpha()) for marks in _PAUSES for i in near if forms[i] in marks
        )
        places.append(next(found, near[0]))
    return [*places, len(forms)]
