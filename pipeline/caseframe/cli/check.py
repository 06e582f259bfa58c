"""`caseframe check`."""

from pathlib import Path
from typing import Annotated

import typer

from caseframe.cli.options import ConfigFile, GrammarFile, Ontologies, Tokenized
from caseframe.cli.results import Form, Format, show, show_json


def command(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Ontologies, grammars, configs, expectations or PR-OWL models."),
    ] = None,
    corpus: Annotated[
        list[Path] | None,
        typer.Option(help="Report the statements that never match in it. May be repeated."),
    ] = None,
    tokenized: Tokenized = False,
    ontology: Ontologies = None,
    grammar: GrammarFile = None,
    config: ConfigFile = None,
    format: Format = Form.TEXT,
) -> None:
    """Find the faults in ontologies, grammars and configs, and run expectations."""
    from caseframe.authoring.check import check
    from caseframe.authoring.display import check_lines

    checked = check(
        files or (),
        corpus=corpus or (),
        config=config,
        ontologies=ontology or (),
        grammar=grammar,
        tokenized=tokenized,
    )
    if format is Form.JSON:
        show_json(checked.to_json())
    else:
        show(check_lines(checked))
    raise typer.Exit(0 if checked.ok else 1)
