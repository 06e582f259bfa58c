"""The command line of a benchmark that has several parts."""

import argparse
import json
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path


def run_parts(about: str | None, parts: Mapping[str, Callable[[Path], object]]) -> None:
    """Prints a line of JSON for each part that is named, or for all. A part is given a folder."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--keep", type=Path, help="a folder to leave the learned folders in")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        work = options.keep or Path(scratch)
        work.mkdir(exist_ok=True)
        for name in options.parts or parts:
            print(json.dumps({name: parts[name](work)}), flush=True)
