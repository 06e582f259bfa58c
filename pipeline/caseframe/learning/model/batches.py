"""Examples as padded tensors, in a seeded order, with augmentation."""

import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch

from caseframe.learning.model import labels
from caseframe.learning.model.contrasts import contrast
from caseframe.learning.model.examples import UNKNOWN, Example
from caseframe.learning.model.terse import headline, terse
from caseframe.text.pieces import WordSplitter

Batch = dict[str, torch.Tensor]
# The share of each corpus that an epoch draws. Ours is UD's convention, so it gets all of that.
SHARES = {"masc": 0.5, "masc-names": 0.1, "wikigold-names": 0.5, "wnut-names": 0.3}
_IN = labels.TAGS.index("IN")
TERSE, HEADLINES = 0.2, 0.6  # the share of sentences to cut each from, where they allow it
CONTRASTS = 200  # in an epoch
MASKED = 0.04  # of words, so that the model learns to read unknown ones from their context


def epoch(
    examples: Sequence[Example],
    splitter: WordSplitter,
    size: int,
    chance: random.Random,
    made: bool,
) -> list[list[Example]]:
    """With `made`, also sentences of our own making, fresh in each epoch."""
    drawn = [_varied(e, chance) for e in examples if chance.random() < SHARES.get(e.corpus, 1)]
    if made:
        cut = (terse(example, chance) for example in examples if chance.random() < TERSE)
        extra = [*filter(None, cut), *(contrast(chance) for _ in range(CONTRASTS))]
        drawn += [_varied(example, chance) for example in extra]
        drawn += filter(None, (headline(e) for e in examples if chance.random() < HEADLINES))
    chance.shuffle(drawn)
    groups = grouped(drawn, splitter, size)
    chance.shuffle(groups)
    return groups


def grouped(examples: Sequence[Example], splitter: WordSplitter, size: int) -> list[list[Example]]:
    """Groups of about `size` pieces, of sentences with like lengths."""
    groups: list[list[Example]] = [[]]
    lengths = [len(splitter(example.words).ids) for example in examples]
    for i in np.argsort(lengths, kind="stable"):
        if groups[-1] and lengths[i] * (len(groups[-1]) + 1) > size:
            groups.append([])
        groups[-1].append(examples[i])
    return groups


def _varied(example: Example, chance: random.Random) -> Example:
    """Sometimes in capitals, as a headline or in lower case; sometimes without its full stop."""
    draw = chance.random()
    if draw < 0.08:
        recase = str.upper if draw < 0.025 else str.lower if draw < 0.06 else _headline
        example = replace(example, words=[recase(word) for word in example.words])
    n = len(example.words) - 1
    if (
        n
        and example.words[n] == "."
        and n + 1 not in (example.heads or ())
        and chance.random() < 0.1
    ):
        example = replace(
            example,
            words=example.words[:n],
            spans=example.spans and [(a, min(b, n), x) for a, b, x in example.spans if a < n],
        )
    return example


def _headline(word: str) -> str:
    return word[0].upper() + word[1:] if len(word) > 3 else word


def tensors(
    group: Sequence[Example], splitter: WordSplitter, chance: random.Random | None = None
) -> Batch:
    pieces = [splitter(example.words) for example in group]
    rows, width = len(group), max(len(p.ids) for p in pieces)
    n = max(len(example.words) for example in group)
    batch = {name: np.zeros((rows, width), np.int64) for name in ("ids", "cases")}
    batch |= {k: np.full((rows, n), UNKNOWN) for k in ("tags", "heads", "relations", "entities")}
    batch["firsts"] = np.zeros((rows, n + 2), np.int64)
    batch["link_weights"] = np.ones((rows, n), np.float32)
    treed = [row for row, example in enumerate(group) if example.spans is not None]
    spans = np.zeros((len(treed), n + 1, n + 1, len(labels.PHRASES)), np.float32)
    predicates, roles = [], []
    for row, (example, (ids, cases, firsts)) in enumerate(zip(group, pieces, strict=True)):
        length = len(example.words)
        for word in range(1, length + 1):
            if chance and chance.random() < MASKED and example.words[word - 1].isalpha():
                ids[firsts[word] : firsts[word + 1]] = splitter.mask
        batch["ids"][row, : len(ids)] = ids
        batch["cases"][row, : len(ids)] = cases
        batch["firsts"][row, : length + 2] = firsts
        for name in ("tags", "heads", "relations", "entities"):
            if values := getattr(example, name):
                batch[name][row, :length] = values[:length]
        if example.heads:
            batch["link_weights"][row, :length] = _link_weights(example)
        for start, end, phrase in example.spans or ():
            spans[treed.index(row), start, end, phrase] = 1
        for predicate, fillers in example.roles.items():
            predicates.append((row, predicate))
            roles.append(fillers[:length] + [UNKNOWN] * (n - length))
    batch |= {
        "lengths": np.array([len(example.words) for example in group]),
        "treebanks": np.array([_treebank(example) for example in group]),
        "entity_sources": np.array([example.entity_source for example in group]),
        "treed": np.array(treed, np.int64),
        "spans": spans,
        "predicates": np.array(predicates, np.int64).reshape(-1, 2),
        "roles": np.array(roles, np.int64).reshape(-1, n),
    }
    return {name: torch.from_numpy(values) for name, values in batch.items()}


def _treebank(example: Example) -> int:
    return labels.TREEBANKS.index(example.corpus) if example.heads else 0


def _link_weights(example: Example) -> list[float]:
    """More for the objects of prepositions, which we report on, and less for punctuation."""
    tagged = list(zip(example.words, example.tags or (), example.heads or (), strict=False))
    objects = {head - 1 for word, tag, head in tagged if tag == _IN and word.lower() != "of"}
    return [
        2.0 if i in objects else 1.0 if any(map(str.isalnum, word)) else 0.3
        for i, word in enumerate(example.words)
    ]
