"""Facts, learned or from the ontology alone: F1 on each corpus's test part, and what they cost.

Prints a line of JSON for each part that is named, or for all. Times are seconds of CPU on one
thread. The corpora are those under `facts/` in $CASEFRAME_DATA.
"""

import json
import os
import random
import resource
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from parts import run_parts

import caseframe
from caseframe.corpus.examples import read_examples
from caseframe.evaluation.facts import example_passages
from caseframe.evaluation.statistics import matching, percent

LEARN = """import resource, sys
from caseframe.learning.facts import learn_facts
learn_facts(sys.argv[1], sys.argv[2], ontologies=[sys.argv[3]])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"""


def child_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def learn(corpus: Path, examples: Path, folder: Path) -> dict:
    """In a process of its own, so that the cost includes starting and parsing."""
    began = child_seconds()
    command = [sys.executable, "-c", LEARN, examples, folder, corpus / "ontology.ttl"]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    megabytes = int(subprocess.check_output(command, env=one_thread))
    return {"seconds": round(child_seconds() - began), "megabytes": megabytes}


def scored(corpus: Path, folder: Path | None) -> dict:
    report = caseframe.evaluate(
        corpus / "test.jsonl",
        ontologies=[corpus / "ontology.ttl"],
        learned=folder,
        ablations="none",
        examples=False,
    )
    keys = ("f1", "precision", "recall", "cases", "given", "right")
    keys += ("given_above_0.9", "precision_above_0.9")
    kinds = [kind for kind in ("facts", "things") if kind in report]
    return {kind: {key: report[kind][key] for key in keys} for kind in kinds}


def taught(corpus: Path, examples: Path, folder: Path) -> dict:
    return learn(corpus, examples, folder) | scored(corpus, folder)


def sample(files: list[Path], count: int, seed: int, work: Path) -> Path:
    lines = [line for file in files for line in file.read_bytes().splitlines(keepends=True)]
    path = work / f"sample-{count}-{seed}.jsonl"
    path.write_bytes(b"".join(random.Random(seed).sample(lines, count)))
    return path


def whole(corpus: Path, work: Path) -> dict:
    return taught(corpus, corpus / "train.jsonl", work / corpus.name)


def few(corpus: Path, work: Path) -> dict:
    files = [sample([corpus / "train.jsonl"], 100, seed, work) for seed in range(3)]
    runs = [taught(corpus, file, work / f"{corpus.name}-{file.stem}") for file in files]
    kinds = ("facts", "things")
    means = {kind: round(statistics.mean(run[kind]["f1"] for run in runs), 1) for kind in kinds}
    return means | {"runs": runs}


def pooled(corpora: Path, run_one: Callable[[Path], dict]) -> dict:
    runs = {corpus.name: run_one(corpus)["facts"] for corpus in sorted(corpora.iterdir())}
    total: Counter[str] = Counter()
    for run in runs.values():
        total.update({key: run[key] for key in ("right", "cases", "given", "given_above_0.9")})
        total["sure_and_right"] += round(run["given_above_0.9"] * run["precision_above_0.9"] / 100)
    return matching(total["right"], total["cases"], total["given"]) | {
        "given_above_0.9": total["given_above_0.9"],
        "precision_above_0.9": percent(total["sure_and_right"], total["given_above_0.9"]),
        "by_ontology": {name: run["f1"] for name, run in runs.items()},
    }


def cost(corpus: Path, count: int, work: Path) -> dict:
    """No score is taken here, so every part of the corpus may be drawn from."""
    return learn(corpus, sample(sorted(corpus.glob("*.jsonl")), count, 0, work), work / str(count))


def added(corpus: Path, work: Path) -> dict:
    """The same texts and ontology with the model and without, in turns."""
    folder, ontologies = work / corpus.name, [corpus / "ontology.ttl"]
    if not folder.is_dir():
        learn(corpus, corpus / "train.jsonl", folder)
    pipelines = [caseframe.load(ontologies=ontologies, learned=each) for each in (None, folder)]
    examples, seconds = read_examples(corpus / "dev.jsonl")[:600], [0.0, 0.0]
    for start in [0, *range(0, len(examples), 100)]:
        for n, pipeline in enumerate(pipelines):
            began = time.process_time()
            for analysis in pipeline.analyse(example_passages(examples[start : start + 100])):
                json.dumps(analysis.finished)
            seconds[n] = time.process_time() - began + (seconds[n] if start else 0)
    each = [round(1000 * total / len(examples), 2) for total in seconds]
    return {"ms_without": each[0], "ms_with": each[1], "ratio": round(seconds[1] / seconds[0], 2)}


def main() -> None:
    data = Path(os.environ["CASEFRAME_DATA"], "facts")
    parts = {
        "maintie": lambda work: whole(data / "maintie", work),
        "maintie-100": lambda work: few(data / "maintie", work),
        "wlp": lambda work: whole(data / "wlp", work),
        "webnlg": lambda work: pooled(data / "webnlg", lambda corpus: whole(corpus, work)),
        "webnlg-alone": lambda work: pooled(data / "webnlg", lambda corpus: scored(corpus, None)),
        "learn-1000": lambda work: cost(data / "wlp", 1000, work),
        "learn-10000": lambda work: cost(data / "wlp", 10_000, work),
        "added-maintie": lambda work: added(data / "maintie", work),
        "added-wlp": lambda work: added(data / "wlp", work),
    }
    run_parts(__doc__, parts)


if __name__ == "__main__":
    main()
