"""`caseframe query`: the posterior of a node of an MEBN model."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from caseframe.core import collector


class Format(StrEnum):
    text = "text"
    json = "json"
    svg = "svg"
    html = "html"
    xmlbif = "xmlbif"


def _typed(argument: str) -> str:
    """The argument as UTF-8, where an ASCII locale left its bytes undecoded."""
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def command(
    model: Annotated[Path, typer.Argument(help="A PR-OWL .owl or .ubf file, or an ontology.")],
    query: Annotated[
        str | None, typer.Argument(help='Such as "ObjectType(Obj1)". Omit it to see the MFrags.')
    ] = None,
    files: Annotated[
        list[Path] | None,
        typer.Option(
            "--evidence",
            "--findings",
            help="A .plm file, or a known state on each line. May be repeated.",
        ),
    ] = None,
    given: Annotated[
        list[str] | None,
        typer.Option(
            "--given", help='One known state, such as "Weather(Rgn1) = Clear". May be repeated.'
        ),
    ] = None,
    form: Annotated[
        Format,
        typer.Option(
            "--format", help="svg draws the SSBN, html the MFrags too, and xmlbif exports it."
        ),
    ] = Format.text,
    network: Annotated[
        bool, typer.Option("--network", help="Print the whole SSBN, as text or JSON.")
    ] = False,
    closed_world: Annotated[
        bool,
        typer.Option("--closed-world", help="In contexts, a Boolean with no evidence is false."),
    ] = False,
) -> None:
    """Ask an MEBN model for a node's posterior, or draw its MFrags and the query's network."""
    collector.pause()  # importing pgmpy is most of the command
    from caseframe.knowledge.query import gathered_facts, query_file
    from caseframe.output.escapes import printable
    from caseframe.output.mebn import answer_text

    facts = gathered_facts(files or (), map(_typed, given or ()), "--given")
    answer = query_file(model, query and _typed(query), facts, closed_world=closed_world)
    text = answer_text(answer.theory, answer.network, form, whole=network)
    collector.resume()
    for finding in answer.findings:
        print(printable(str(finding)), file=sys.stderr)
    print(text)
    if any(finding.severity == "error" for finding in answer.findings):
        raise typer.Exit(1)
