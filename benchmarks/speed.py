"""Raw text to JSON Lines on one core: speed, start-up and memory, beside spaCy and a release.

All read the paragraphs of GUM's test part, from $CASEFRAME_DATA. A model and a peer share one core
at the same time and their CPU times are compared, so a machine's drift touches both alike. With no
peer, the two models do. Prints JSON Lines.
"""

import argparse
import json
import os
import platform
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from caseframe.corpus.conllu import read_conllu


def paragraphs(conllu: Path) -> list[str]:
    found: list[list[str]] = []
    for sentence in read_conllu(conllu):
        about = sentence.metadata
        if about.keys() & {"newpar", "newpar id", "newdoc", "newdoc id"} or not found:
            found.append([])
        found[-1].append(about["text"])
    return [" ".join(sentences) for sentences in found]


SPACY = """
import json, sys, spacy
paragraphs = open(sys.argv[2], encoding="utf-8").read().split("\\n\\n")
for doc in spacy.load(sys.argv[1]).pipe(paragraphs):
    for sentence in doc.sents:
        tokens = [[x.text, x.lemma_, x.tag_, x.dep_, x.head.i, x.ent_type_] for x in sentence]
        print(json.dumps({"tokens": tokens}))
"""


def together(commands: dict[str, list[str]], path: Path) -> dict[str, dict[str, float]]:
    outputs = {name: path.with_suffix(f".{name}.jsonl") for name in commands}
    processes = {}
    for name, command in commands.items():
        with outputs[name].open("wb") as out:
            processes[name] = subprocess.Popen([*command, str(path)], stdout=out)
    results = {}
    for name, process in processes.items():
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{name} failed")
        lines = outputs[name].read_bytes().splitlines()
        results[name] = {
            "seconds": usage.ru_utime + usage.ru_stime,
            "tokens": sum(len(json.loads(line)["tokens"]) for line in lines),
            "megabytes": usage.ru_maxrss / 1024,
        }
    return results


def compared(pair: dict[str, list[str]], short: Path, long: Path, rounds: int) -> dict:
    """`ratios` has, for each round, the first one's speed over the second's."""
    together(pair, short)  # so that both start warm
    starts = [together(pair, short) for _ in range(2 * rounds + 1)]
    runs = [together(pair, long) for _ in range(rounds)]
    first, second = pair
    result: dict = {"ratios": [round(x[second]["seconds"] / x[first]["seconds"], 2) for x in runs]}
    for name in pair:
        rates = (run[name]["tokens"] / run[name]["seconds"] for run in runs)
        result[name] = {
            "tokens_a_second": round(statistics.median(rates)),
            "start_seconds": round(statistics.median(x[name]["seconds"] for x in starts), 2),
            "megabytes": round(max(run[name]["megabytes"] for run in runs)),
        }
    return result


def processor() -> str:
    about = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = re.search(r"model name\s*: (.*)", about)
    vnni = "with" if "vnni" in about else "without"
    return f"{name[1]}, {vnni} VNNI" if name else platform.processor()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spacy", help="a spaCy pipeline's name or folder")
    parser.add_argument(
        "--peer", action="append", default=[], metavar="NAME=COMMAND",
        help="another command, which is given the file and prints records",
    )  # fmt: skip
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--smoke", action="store_true", help="a few paragraphs")
    arguments = parser.parse_args()
    gum = Path(os.environ.get("CASEFRAME_DATA") or "data", "ud/gum-test.conllu")
    if not gum.exists():
        print(json.dumps({"skipped": "needs GUM test, in $CASEFRAME_DATA"}))
        return
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    parse = [sys.executable, "-m", "caseframe", "parse", "--format", "jsonl"]
    models = {"default": parse, "fast": [*parse, "--model", "fast"]}
    peers = {"spacy": [sys.executable, "-c", SPACY, arguments.spacy]} if arguments.spacy else {}
    for name, _, command in (peer.partition("=") for peer in arguments.peer):
        peers[name] = shlex.split(command)
    pairs = [dict(pair) for pair in product(models.items(), peers.items())] or [models]
    print(json.dumps({"processor": processor()}))
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.txt"), Path(folder, "long.txt")
        short.write_text("The fitter checked the pipe with a gauge.\n")
        long.write_text("\n\n".join(paragraphs(gum)[: 10 if arguments.smoke else None]), "utf-8")
        for pair in pairs:
            print(json.dumps(compared(pair, short, long, arguments.rounds)), flush=True)


if __name__ == "__main__":
    main()
