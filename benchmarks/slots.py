"""Intents and slots on the Snips benchmark: each method's scores, lattices, and a request's cost.

Prints a line of JSON for each part that is named, or for all. The corpora are `facts/snips`,
`lattices/snips-dev` and `ud/ewt-test.conllu` in $CASEFRAME_DATA.
"""

import json
import os
import random
import statistics
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

from nltk import edit_distance
from parts import run_parts

import caseframe
from caseframe.corpus import read_passages
from caseframe.evaluation.requests import RequestScore
from caseframe.learning.facts import learn_facts

DATA = Path(os.environ["CASEFRAME_DATA"])
SNIPS, LATTICES = DATA / "facts/snips", DATA / "lattices/snips-dev"
ONTOLOGIES = [SNIPS / "ontology.ttl"]
SEEDS = range(3)
UNLABELLED = 2000


def rows(path: Path) -> list[dict]:
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def slots(row: dict) -> list[tuple[str, str]]:
    """Each one's property and words."""
    words = [row["text"][thing["start"] : thing["end"]] for thing in row["things"]]
    return [(fact["property"], words[fact["object"]]) for fact in row["facts"]]


def as_it_is(row: dict) -> dict:
    return row


def without_places(row: dict) -> dict:
    facts = [{"subject": None, "property": name, "object": words} for name, words in slots(row)]
    return {"text": row["text"], "intent": row["intent"], "facts": facts}


def without_words(row: dict) -> dict:
    paths = [{"path": name} for name in sorted(name for name, _ in slots(row))]
    return {"text": row["text"], "intent": row["intent"], "slots": paths}


def sample(count: int, seed: int) -> list[dict]:
    """So many examples of each intent."""
    by_intent = defaultdict(list)
    for row in rows(SNIPS / "train.jsonl"):
        by_intent[row["intent"]].append(row)
    chance = random.Random(seed)
    return [row for own in by_intent.values() for row in chance.sample(own, count)]


def learned(folder: Path, examples: list[dict], **options) -> Path:
    """A folder that is already there is used as it is."""
    if not folder.is_dir():
        file = folder.with_suffix(".jsonl")
        file.write_text("".join(f"{json.dumps(row)}\n" for row in examples), "utf-8")
        learn_facts(file, folder, ontologies=ONTOLOGIES, **options)
    return folder


def whole(work: Path, method: str, form: Callable[[dict], dict] = as_it_is) -> Path:
    examples = list(map(form, rows(SNIPS / "train.jsonl")))
    return learned(work / f"{method}-{form.__name__}", examples, method=method)


def few(work: Path, count: int, seed: int) -> Path:
    return learned(work / f"few-{count}-{seed}", sample(count, seed))


def bootstrapped(work: Path, seed: int) -> Path:
    others = random.Random(seed).sample(rows(SNIPS / "train.jsonl"), UNLABELLED)
    file = work / f"unlabelled-{seed}.txt"
    file.write_text("".join(f"{row['text']}\n" for row in others), "utf-8")
    return learned(work / f"bootstrapped-{seed}", sample(10, seed), unlabelled=file)


def scored(*folders: Path) -> dict:
    reports = [
        caseframe.evaluate(
            SNIPS / "test.jsonl", ontologies=ONTOLOGIES, learned=each, ablations="none"
        )
        for each in folders
    ]
    return {
        "slots": [report["facts"]["f1"] for report in reports],
        "intent": [report["intent"]["accuracy"] for report in reports],
    }


def lattices(folder: Path) -> dict:
    """Slots are compared by their words, since the recogniser's differ from the gold's."""
    pipeline = caseframe.load(ontologies=ONTOLOGIES, learned=folder)
    gold = {row["id"]: row for row in rows(SNIPS / "dev.jsonl")}
    scores: dict[str, RequestScore] = defaultdict(RequestScore)
    for best in rows(LATTICES / "best.jsonl"):
        row, lattice = gold[best["id"]], read_passages([LATTICES / f"{best['id']}.slf.gz"])
        readings = {
            "best_words": [parse.record for parse in pipeline.parse(best["text"])],
            "lattice": [analysis.finished for analysis in pipeline.analyse(lattice)],
            "true_words": [parse.record for parse in pipeline.parse(row["text"])],
        }
        for name, records in readings.items():
            scores[name].add(row["intent"], slots(row), records)
    figures = {name: score.figures() for name, score in scores.items()}
    return {
        name: {"slots": each["slots"]["f1"], "intent": each["intent"]["accuracy"]}
        for name, each in figures.items()
    }


def false_intents(*folders: Path) -> dict:
    """The share of web sentences, of 25 to 110 characters, that are given an intent."""
    lines = (DATA / "ud/ewt-test.conllu").read_text("utf-8").splitlines()
    texts = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
    texts = [text for text in texts if 25 <= len(text) <= 110][::3]
    shares = []
    for folder in folders:
        pipeline = caseframe.load(ontologies=ONTOLOGIES, learned=folder)
        given = [any("intent" in each.record for each in pipeline.parse(text)) for text in texts]
        shares.append(round(100 * statistics.mean(given), 1))
    return {"sentences": len(texts), "given_an_intent": shares}


def word_errors() -> dict:
    """For each 100 true words, where English alone chooses among a lattice's paths."""
    pipeline, errors, words = caseframe.load(), Counter[str](), 0
    gold = {row["id"]: row["text"].split() for row in rows(SNIPS / "dev.jsonl")}
    for best in rows(LATTICES / "best.jsonl"):
        [analysis] = pipeline.analyse(read_passages([LATTICES / f"{best['id']}.slf.gz"]))
        texts = {
            "best_words": best["text"],
            "best_path": analysis.additions["lattice"]["heard"],
            "english": analysis.sentence.text,
        }
        for name, text in texts.items():
            errors[name] += edit_distance(text.split(), gold[best["id"]])
        words += len(gold[best["id"]])
    return {name: round(100 * count / words, 1) for name, count in errors.items()}


def speed(folder: Path) -> dict:
    """Milliseconds of CPU from one text to its record, beside the same chain with no model."""
    pipelines = {
        "ms": caseframe.load(ontologies=ONTOLOGIES, learned=folder),
        "ms_without": caseframe.load(ontologies=ONTOLOGIES),
    }
    times = defaultdict(list)
    for row in rows(SNIPS / "dev.jsonl")[:350]:
        for name, pipeline in pipelines.items():
            began = time.process_time()
            json.dumps([parse.record for parse in pipeline.parse(row["text"])])
            times[name].append(1000 * (time.process_time() - began))
    means = {name: statistics.mean(each[50:]) for name, each in times.items()}  # once loaded
    means["ratio"] = means["ms"] / means["ms_without"]
    return {name: round(figure, 2) for name, figure in means.items()}


PARTS: dict[str, Callable[[Path], dict]] = {
    "all": lambda work: scored(whole(work, "crf")),
    "70": lambda work: scored(*(few(work, 70, seed) for seed in SEEDS)),
    "10": lambda work: scored(*(few(work, 10, seed) for seed in SEEDS)),
    "bootstrapping": lambda work: scored(few(work, 10, 0), bootstrapped(work, 0)),
    "hmm": lambda work: scored(whole(work, "hmm")),
    "hum": lambda work: scored(whole(work, "hum")),
    "hvs": lambda work: scored(whole(work, "hvs", without_places)),
    "hvs-paths": lambda work: scored(whole(work, "hvs", without_words)),
    "false-intents": lambda work: false_intents(
        whole(work, "crf"), few(work, 70, 0), few(work, 10, 0)
    ),
    "lattices": lambda work: lattices(whole(work, "crf")),
    "word-errors": lambda work: word_errors(),
    "speed": lambda work: speed(whole(work, "crf")),
}


if __name__ == "__main__":
    run_parts(__doc__, PARTS)
