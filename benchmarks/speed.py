"""Raw text to JSON Lines on one core, beside spaCy with rules: speed, start-up and memory.

The peer is the `spacy-baseline` tool next to the corpora, run by --peer-python, which needs spaCy
and the pipeline --peer-model. Both read the paragraphs of GUM's test part, in turns. Prints JSON.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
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


def measure(command: list[str], path: Path) -> dict[str, float]:
    with tempfile.TemporaryFile() as out:
        began = time.perf_counter()
        process = subprocess.Popen([*command, str(path)], stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed")
        out.seek(0)
        tokens = sum(len(json.loads(line)["tokens"]) for line in out)
    return {"seconds": seconds, "tokens": tokens, "megabytes": usage.ru_maxrss / 1024}


def in_turns(commands: dict[str, list[str]], path: Path, rounds: int) -> dict[str, dict]:
    """Each command's medians."""
    runs = [{name: measure(argv, path) for name, argv in commands.items()} for _ in range(rounds)]
    return {
        name: {key: statistics.median(run[name][key] for run in runs) for key in runs[0][name]}
        for name in commands
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable)
    parser.add_argument("--peer-model", default="en_core_web_sm")
    parser.add_argument("--smoke", action="store_true", help="a few paragraphs, once")
    arguments = parser.parse_args()
    data = Path(os.environ.get("CASEFRAME_DATA") or Path(__file__).parents[2] / "shared/data")
    baseline = data.parent / "tools/spacy-baseline"
    if not baseline.exists():
        print(json.dumps({"skipped": "needs $CASEFRAME_DATA or ../shared/data, and its tools"}))
        return
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    commands = {
        "caseframe": [sys.executable, "-m", "caseframe", "parse", "--format", "jsonl"],
        "spacy": [arguments.peer_python, str(baseline), arguments.peer_model],
    }
    texts = paragraphs(data / "ud/gum-test.conllu")[: 10 if arguments.smoke else None]
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.txt"), Path(folder, "long.txt")
        short.write_text("The fitter checked the pipe with a gauge.\n")
        long.write_text("\n\n".join(texts), "utf-8")
        in_turns(commands, short, 1)  # so that both start warm
        start = in_turns(commands, short, 1 if arguments.smoke else 7)
        whole = in_turns(commands, long, 1 if arguments.smoke else 3)
    result = {
        name: {
            "tokens": run["tokens"],
            "tokens_a_second": run["tokens"] / run["seconds"],
            "tokens_a_second_after_start": run["tokens"]
            / (run["seconds"] - start[name]["seconds"]),
            "start_seconds": start[name]["seconds"],
            "megabytes": run["megabytes"],
        }
        for name, run in whole.items()
    }
    result["ratio"] = {
        key: ours / result["spacy"][key] for key, ours in result["caseframe"].items()
    }
    rounded = {name: {key: round(x, 2) for key, x in row.items()} for name, row in result.items()}
    print(json.dumps(rounded, indent=2))


if __name__ == "__main__":
    main()
