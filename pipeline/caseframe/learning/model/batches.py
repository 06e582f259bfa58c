"""Examples as padded tensors, in a seeded order, with augmentation."""

import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch

from caseframe.learning.model import labels
from caseframe.learning.model.contrasts import contrast
from caseframe.learning.model.drills import drill
from caseframe.learning.model.examples import UNKNOWN, Example
from caseframe.learning.model.retyping import retyped, with_asset_tag, word_pools
from caseframe.learning.model.terse import clipped, headline, terse
from caseframe.text.pieces import WordSplitter

Batch = dict[str, torch.Tensor]
# The share of each corpus that an epoch draws. Ours is UD's convention, so it gets most of that.
SHARES = {
    "ewt": 0.8, "gum": 0.85, "masc": 0.2, "craft": 0.15, "semcor": 0.34, "semcor-verbs": 0.04,
    "notes": 0.25, "masc-names": 0.06, "wikigold-names": 0.25, "wnut-names": 0.12,
    "snips": 0.15, "wlp": 0.34,  # these have no labels, and are for distilling
}  # fmt: skip
_IN = labels.TAGS.index("IN")
# The share of sentences to make each from, where they allow it.
TERSE, HEADLINES, RETYPED = 0.15, 0.4, 0.3
TAGGED = 0.25  # of terse commands, which get an asset tag
CONTRASTS, DRILLS = 200, 700  # in an epoch
MASKED = 0.04  # of words, so that the model learns to read unknown ones from their context


def epoch(
    examples: Sequence[Example], splitter: WordSplitter, size: int, seed: int, number: int
) -> list[list[Example]]:
    """A corpus's sentences take turns, so none comes again before all have come."""
    turns, chance, drawn = random.Random(seed), random.Random(f"{seed} {number}"), []
    for example in examples:
        share = SHARES.get(example.corpus, 1)
        if (turns.random() + number * share) % 1 < share:
            drawn.append(_varied(example, chance))
    drawn += _made(examples, chance)
    chance.shuffle(drawn)
    groups = grouped(drawn, splitter, size)
    chance.shuffle(groups)
    return groups


def _made(examples: Sequence[Example], chance: random.Random) -> list[Example]:
    """Sentences of our own making, fresh in each epoch."""
    real = [e for e in examples if e.corpus in ("ewt", "gum", "masc")]
    notes, pools = [e for e in examples if e.corpus == "notes"], word_pools(real)
    made = [
        with_asset_tag(cut, chance) if not cut.happened[0] and chance.random() < TAGGED else cut
        for cut in filter(None, (terse(e, chance) for e in real if chance.random() < TERSE))
    ]
    made += filter(None, (clipped(example, chance) for example in real))
    made += [contrast(chance) for _ in range(CONTRASTS)] + [drill(chance) for _ in range(DRILLS)]
    made = [_varied(example, chance) for example in made]
    made += [retyped(note, pools, chance) for note in notes if chance.random() < RETYPED]
    return made + list(filter(None, (headline(e) for e in real if chance.random() < HEADLINES)))


def grouped(examples: Sequence[Example], splitter: WordSplitter, size: int) -> list[list[Example]]:
    """Groups of about `size` pieces, of sentences with like lengths."""
    groups: list[list[Example]] = []
    lengths = [len(splitter(example.words).ids) for example in examples]
    for i in np.argsort(lengths, kind="stable"):
        if not groups or lengths[i] * (len(groups[-1]) + 1) > size:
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
    batch["events"] = np.full((rows, n, 2), UNKNOWN, np.float32)
    predicates, roles, senses = [], [], []
    for row, (example, (ids, cases, firsts)) in enumerate(zip(group, pieces, strict=True)):
        length = len(example.words)
        for word in range(1, length + 1):
            may_hide = example.words[word - 1].isalpha() and word - 1 not in example.senses
            if chance and chance.random() < MASKED and may_hide:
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
        for column, known in enumerate([example.happened, example.event_nouns]):
            for word in (word for word in known if word < length):
                batch["events"][row, word, column] = known[word]
        senses += [(row, word, *case) for word, case in example.senses.items()]
    batch |= {
        "lengths": np.array([len(example.words) for example in group]),
        "treebanks": np.array([_treebank(example) for example in group]),
        "entity_sources": np.array([example.entity_source for example in group]),
        "treed": np.array(treed, np.int64),
        "spans": spans,
        "predicates": np.array(predicates, np.int64).reshape(-1, 2),
        "roles": np.array(roles, np.int64).reshape(-1, n),
        "senses": np.array(senses, np.int64).reshape(-1, 4),  # row, word, and WordNet's two
    }
    return {name: torch.from_numpy(values) for name, values in batch.items()}


def _treebank(example: Example) -> int:
    return labels.TREEBANKS.index(example.corpus) if example.corpus in labels.TREEBANKS else 0


def _link_weights(example: Example) -> list[float]:
    """More for the objects of prepositions, which we report on, and less for punctuation."""
    tagged = list(zip(example.words, example.tags or (), example.heads or (), strict=False))
    objects = {head - 1 for word, tag, head in tagged if tag == _IN and word.lower() != "of"}
    return [
        2.0 if i in objects else 1.0 if any(map(str.isalnum, word)) else 0.3
        for i, word in enumerate(example.words)
    ]
