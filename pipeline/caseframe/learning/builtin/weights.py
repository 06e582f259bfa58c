"""Fitting the power on the built-in statements' odds, with the context model and without it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from caseframe.chain.config import Config, StageConfig
from caseframe.chain.pipeline import load
from caseframe.conflation.forest import conflate
from caseframe.core.analysis import Analysis
from caseframe.core.sentence import Passage
from caseframe.corpus.conllu import read_conllu
from caseframe.knowledge.base import load_knowledge
from caseframe.learning.builtin.parses import Gold, from_conllu

GRIDS = {"context": (0.0, 0.1, 0.2, 0.35, 0.5), "alone": (0.0, 0.8, 1.1, 1.4)}
LONGEST = {"context": 50, "alone": 16}  # tokens; the grammar alone is slow on long sentences
FLOOR = 1e-3  # of the right head's probability, which is 0 where pruning took it


class Score(NamedTuple):
    loss: float
    accuracy: float


def fit_weights(dev: Sequence[Path]) -> tuple[dict[str, float], str]:
    """The most accurate weights, with log loss to settle a tie, and a table of all tried."""
    sentences = [(s.words, from_conllu(s, {})) for path in dev for s in read_conllu(path)]
    sentences = [pair for pair in sentences if _cases(pair[1])]
    weights, lines = {}, []
    for name, grid in GRIDS.items():
        sample = [pair for pair in sentences if len(pair[0]) <= LONGEST[name]]
        text = "\n".join(" ".join("_".join(w.split()) for w in words) for words, _ in sample)
        stages = (StageConfig("text"), StageConfig("grammar", {"context": name == "context"}))
        parses = load(Config(stages=stages)).prepare([Passage("dev", text, layout="tokenized")])
        scores = _scores(list(zip(parses, (gold for _, gold in sample), strict=True)), grid)
        weights[name] = max((s.accuracy, -s.loss, weight) for weight, s in scores.items())[2]
        tried = (f"{w:g}: {s.accuracy:.1%}, loss {s.loss:.4f}" for w, s in scores.items())
        lines.append(f"weight {name}: {weights[name]:g} ({'; '.join(tried)})")
    return weights, "\n".join(lines)


def _cases(gold: Gold) -> list[tuple[int, int]]:
    """Each preposition but "of", with the word that its phrase modifies."""
    return [(m, gold.heads[thing]) for m, thing in gold.phrases if gold.forms[m] != "of"]


def _scores(parsed: Sequence[tuple[Analysis, Gold]], grid: Sequence[float]) -> dict[float, Score]:
    scores = {}
    for weight in grid:
        knowledge, losses, right = load_knowledge(weight=weight), [], 0
        for analysis, gold in parsed:
            if analysis.forest is None:
                continue
            evidence = knowledge.evidence(analysis.sentence, analysis.forest)
            forest = conflate(replace(analysis, evidence=evidence)).forest or analysis.forest
            links, best = forest.links, list(forest.readings(1)[0].links)
            for marker, head in _cases(gold):
                rows = (links.markers == marker) & (links.heads == head)
                losses.append(-math.log(max(FLOOR, forest.probabilities[rows].sum())))
                right += bool(rows[best].any())
        scores[weight] = Score(sum(losses) / len(losses), right / len(losses))
    return scores
