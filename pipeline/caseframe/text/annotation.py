"""The text stage proper: a bare sentence gets its tags, lemmas, entities and context."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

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

    def __call__(self, sentence: Sentence) -> Sentence:
        names: list[Entity] = []
        if self.model:
            words = list(map(plain, sentence.words))
            context = self.model.read(words, cuts(sentence.forms))
            tags = context.best_tags()
            lemmas = tuple(map(lemma, words, tags))
            sentence = replace(sentence, tags=tags, lemmas=lemmas, context=context)
            names = decode_names(context.entities, self.model.entity_types)
        if self.names:
            names = self.names(sentence)
        values = find_values(sentence, self.date_order)
        apart = [x for x in names if all(x.end <= y.start or y.end <= x.start for y in values)]
        return (
            replace(sentence, entities=tuple(sorted(apart + values)))
            if apart or values
            else sentence
        )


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
