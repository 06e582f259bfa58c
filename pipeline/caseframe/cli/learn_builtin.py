"""`caseframe learn builtin`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    data: Annotated[Path, typer.Option(help="The folder of corpora.")],
    wordnet: Annotated[Path, typer.Option(help="WordNet 3.0's database files.")] = Path(
        "/usr/share/wordnet"
    ),
    only: Annotated[
        list[str] | None,
        typer.Option(help="One step: classes, senses, statements or weights. May be repeated."),
    ] = None,
) -> None:
    """Rebuild the built-in ontology that ships in the package."""
    from caseframe.learning.builtin.build import rebuild

    for note in rebuild(data, wordnet, only or ()):
        typer.echo(note)
