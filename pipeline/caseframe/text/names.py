"""Named entities: from the context model, or from an installed spaCy pipeline."""

from collections.abc import Sequence

import numpy as np

from caseframe.core.errors import CaseframeError
from caseframe.core.sentence import Entity, Sentence

_SPACY_TYPES = {
    "PERSON": "person", "PER": "person", "ORG": "organization",
    "GPE": "location", "LOC": "location", "FAC": "location",
}  # fmt: skip


def decode_names(scores: np.ndarray, types: Sequence[str]) -> list[Entity]:
    """`scores` is [words, classes] in logs. All the words of a name vote on its type."""
    inside = np.flatnonzero(scores[:, 0] < -0.7).tolist()
    if not inside:
        return []
    rows = np.exp(scores[inside, 1:]).tolist()
    spans: list[tuple[int, int, list[float]]] = []
    for word, row in zip(inside, rows, strict=True):
        votes = [begin + rest for begin, rest in zip(row[::2], row[1::2], strict=True)]
        if spans and spans[-1][1] == word and sum(row[1::2]) > sum(row[::2]):
            start, _, earlier = spans.pop()
            spans.append((start, word + 1, [a + b for a, b in zip(earlier, votes, strict=True)]))
        else:
            spans.append((word, word + 1, votes))
    return [Entity(start, end, types[votes.index(max(votes))]) for start, end, votes in spans]


class SpacyNames:
    def __init__(self, name: str) -> None:
        import spacy

        try:
            self._nlp = spacy.load(name, exclude=["caseframe"])
        except (OSError, ValueError, ImportError, AttributeError) as error:
            raise CaseframeError(
                f'the spaCy pipeline "{name}" cannot be loaded. Install it, or remove "pipeline" '
                f"from the text stage. spaCy says: {str(error).splitlines()[0]}"
            ) from error

    def __call__(self, sentence: Sentence) -> list[Entity]:
        from spacy.tokens import Doc

        gaps = zip(sentence.ends, [*sentence.starts[1:], 0], strict=True)
        doc = Doc(self._nlp.vocab, list(sentence.words), [end < start for end, start in gaps])
        return [
            Entity(span.start, span.end, _SPACY_TYPES.get(span.label_, span.label_.lower()))
            for span in self._nlp(doc).ents
        ]
