"""`caseframe run` as a whole command: two workers against one, and ten times the corpus.

Prints JSON. Memory is the peak of the resident sizes of the run and its workers, summed.
The sentences are all different, and each brings a word that no other has.
"""

import argparse
import filecmp
import json
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import fmean

import psutil

PEOPLE = "fitter nurse clerk farmer driver guard chemist welder pilot tenant".split()
VERBS = "checked opened moved cleaned sealed marked lifted painted measured replaced".split()
THINGS = "pipe valve crate door report engine ladder sample gate cable".split()
TOOLS = "gauge wrench brush hook camera crack label handle dent cover".split()
PLACES = "yard cellar harbour workshop station kitchen field office tunnel store".split()
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]


def sentence(number: int, chance: random.Random) -> str:
    name = "".join(SYLLABLES[number // 70**place % 70] for place in range(3)).title()
    person, verb, thing, tool, place = map(chance.choice, (PEOPLE, VERBS, THINGS, TOOLS, PLACES))
    return chance.choice(
        [
            f"The {person} from {name} {verb} the {thing} with a {tool} in the {place}.",
            f"{name} said that the {person} had {verb} {number} {thing}s near the {place}.",
            f"The {thing} in the {place} was {verb} by {name}, who needed a new {tool}.",
        ]
    )


def write_corpus(path: Path, count: int) -> Path:
    chance = random.Random(0)
    with open(path, "w") as file:
        for number in range(count):
            file.write(sentence(number, chance) + (" " if (number + 1) % 5 else "\n\n"))
    return path


def measure(corpus: Path, workers: int) -> dict[str, float]:
    output = corpus.with_name(f"{corpus.stem}-{workers}")
    config = output.with_suffix(".yaml")
    config.write_text(f"corpus: {corpus.name}\noutput: {output.name}\nworkers: {workers}\n")
    command = [sys.executable, "-m", "caseframe", "run", str(config)]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    family = [process]
    while process.poll() is None:
        with suppress(psutil.Error):
            if len(family) <= workers or not all(each.is_running() for each in family):
                family = [process, *process.children()]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(0.05)
    seconds = time.perf_counter() - start
    if process.returncode:
        raise SystemExit(f"the run on {corpus.name} ended with code {process.returncode}")
    manifest = json.loads((output / "manifest.json").read_text())
    return {
        "workers": workers,
        "sentences": manifest["sentences"],
        "tokens": manifest["tokens"],
        "seconds": round(seconds, 2),
        "megabytes": round(peak / 1e6),
        "report_bytes": (output / "report.html").stat().st_size,
    }


def compare_workers(folder: Path, count: int) -> dict[str, object]:
    corpus = write_corpus(folder / "workers.txt", count)
    one, two = measure(corpus, 1), measure(corpus, 2)
    records = [folder / f"workers-{workers}" / "records.jsonl" for workers in (1, 2)]
    return {
        "runs": [one, two],
        "speed_ratio": round(one["seconds"] / two["seconds"], 2),
        "same_records": filecmp.cmp(*records, shallow=False),
    }


def compare_sizes(folder: Path, count: int) -> dict[str, object]:
    """The small corpus runs twice before the large one and twice after, as machines drift."""
    sizes = enumerate([count, count, 10 * count, count, count])
    runs = [measure(write_corpus(folder / f"{turn}.txt", n), 2) for turn, n in sizes]
    large, small = runs[2], runs[:2] + runs[3:]
    return {
        "runs": runs,
        "time_ratio": round(large["seconds"] / fmean(run["seconds"] for run in small), 2),
        "memory_ratio": round(large["megabytes"] / fmean(run["megabytes"] for run in small), 3),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["workers", "sizes"], help="one of the comparisons")
    parser.add_argument("--smoke", action="store_true", help="tiny corpora, to see that it runs")
    arguments = parser.parse_args()
    results = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure(write_corpus(folder / "warm.txt", 10), 1)  # the first run compiles the kernels
        if arguments.only != "sizes":
            results["workers"] = compare_workers(folder, 100 if arguments.smoke else 25_000)
        if arguments.only != "workers":
            results["sizes"] = compare_sizes(folder, 20 if arguments.smoke else 10_000)
    print(json.dumps(results, indent=1))


if __name__ == "__main__":
    main()
