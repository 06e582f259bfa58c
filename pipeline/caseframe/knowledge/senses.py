"""A naive Bayes model of a word's sense, given the words around it.

A sense has two kinds of feature: one value for each slot near the word, and the bag of the
sentence's lemmas. Their probabilities back off to those of the sense's upper class (slots) or of
all text (the bag), so a sense that was never seen still learns from its class.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from caseframe.knowledge.lexemes import Senses
from caseframe.knowledge.tables import read_array, read_strings, scalars, starts
from caseframe.knowledge.vocabulary import FOLDER

SLOTS = 4
_IN_NOUN_PHRASE = frozenset({"JJ", "JJR", "JJS", "NN", "NNP", "CD", "DT", "PRP$", "POS", "HYPH"})
_CONTENT = ("NN", "VB", "JJ")


def slot_features(forms: Sequence[str], tags: Sequence[str], token: int) -> tuple[str, ...]:
    """The word before, the word after, the tag, and what stands before its noun phrase."""
    outside = token - 1
    while outside >= 0 and tags[outside] in _IN_NOUN_PHRASE:
        outside -= 1
    governor = "" if outside < 0 else forms[outside] if tags[outside] == "IN" else tags[outside][:2]
    after = forms[token + 1] if token + 1 < len(forms) else ""
    tag = "VB" if tags[token].startswith("VB") else tags[token]  # as in SemCor
    return "<" + (forms[token - 1] if token else ""), ">" + after, "=" + tag, "^" + governor


def bag_features(lemmas: Sequence[str], tags: Sequence[str]) -> set[str]:
    return {lemma for lemma, tag in zip(lemmas, tags, strict=True) if tag.startswith(_CONTENT)}


class SenseModel:
    """Weights are logs of likelihood ratios, and already carry their fitted powers."""

    def __init__(self, path: Path) -> None:
        names = read_strings(path, "features")
        self.features = dict(zip(names, range(len(names)), strict=True))
        self._first = starts(read_array(path, "entry_counts"))  # by word
        self._feature_at = scalars(read_array(path, "entry_features"))  # sorted within a word
        self._entry_senses = scalars(read_array(path, "entry_senses"))  # from the word's first
        scale = float(read_array(path, "scale"))
        self._entry_weights = scalars(read_array(path, "entry_weights"))
        self._scale = scale
        self._slot_bias = scalars(read_array(path, "slot_bias"))  # by sense
        self._bag_bias = scalars(read_array(path, "bag_bias"))  # for each feature in the bag
        self._bag_scale = float(read_array(path, "bag_scale"))
        classes = read_strings(path, "class_names")
        self._class_rows = {
            feature: dict(zip(classes, row, strict=True))
            for feature, row in zip(
                read_strings(path, "class_features"),
                (read_array(path, "class_weights") * scale).tolist(),
                strict=True,
            )
        }
        self._entries = lru_cache(10_000)(self._read_entries)

    def _read_entries(self, word: int) -> dict[int, int]:
        """From a feature to the last of its entries for this word."""
        first, end = self._first[word], self._first[word + 1]
        return dict(zip(self._feature_at[first:end], range(first, end), strict=True))

    def bag(self, lemmas: Sequence[str], tags: Sequence[str]) -> list[int]:
        known = map(self.features.get, bag_features(lemmas, tags))
        return sorted(feature for feature in known if feature is not None)

    def probabilities(
        self, senses: Senses, word: int, first_row: int, slots: Sequence[str], bag: list[int]
    ) -> list[float]:
        """Of each sense. `first_row` is the word's first sense in WordNet."""
        entries, gains = self._entries(word), dict.fromkeys(senses.rows, 0)
        if entries:
            first, feature_at = self._first[word], self._feature_at
            for feature in entries.keys() & [*bag, *map(self.features.get, slots)]:
                entry = entries[feature]
                while entry >= first and feature_at[entry] == feature:
                    row = first_row + self._entry_senses[entry]
                    if row in gains:
                        gains[row] += self._entry_weights[entry]
                    entry -= 1
        class_rows = [self._class_rows[slot] for slot in slots if slot in self._class_rows]
        scale, bag_scale = self._scale, self._bag_scale * len(bag)
        weights = []
        for row, upper_class, prior in zip(*senses[:3], strict=True):
            score = (gains[row] - self._slot_bias[row]) * scale - self._bag_bias[row] * bag_scale
            for class_row in class_rows:
                score += class_row[upper_class]
            weights.append(
                prior * math.exp(score if -50 < score < 50 else math.copysign(50, score))
            )
        total = sum(weights)
        return [weight / total for weight in weights]


@cache
def sense_model() -> SenseModel:
    return SenseModel(FOLDER / "senses.npz")
