"""What the authoring commands share: the choice of text or JSON, and printing."""

import sys
from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated, Any

import typer

from caseframe.core.findings import Finding


class Form(StrEnum):
    TEXT = "text"
    JSON = "json"


Format = Annotated[Form, typer.Option("--format", help="For a person, or for a program.")]


def show(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        print(line.encode(encoding, "backslashreplace").decode(encoding))


def show_json(value: Any) -> None:
    from caseframe.output.escapes import json_text

    sys.stdout.flush()
    sys.stdout.buffer.write(json_text(value).encode() + b"\n")
    sys.stdout.buffer.flush()


def warn(findings: Iterable[Finding]) -> None:
    from caseframe.output.escapes import printable

    for finding in findings:
        if finding.severity != "info":
            print(printable(str(finding)), file=sys.stderr)


def progress(sentences: int) -> None:
    if sentences % 1000 == 0:
        print(f"{sentences:,} sentences read", file=sys.stderr)
