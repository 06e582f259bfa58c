"""`caseframe diff`."""

from pathlib import Path
from typing import Annotated

import typer

from caseframe.cli.options import (
    Asserts,
    ConfigFile,
    GrammarFile,
    Learned,
    Model,
    Ontologies,
    Tokenized,
)
from caseframe.cli.results import Form, Format, progress, show, show_json, warn
from caseframe.core import collector


def command(
    old: Annotated[Path, typer.Argument(help="The ontology before the edit.")],
    new: Annotated[Path, typer.Argument(help="The ontology after it.")],
    corpus: Annotated[
        list[Path] | None,
        typer.Argument(help="Text, CoNLL-U, trees or expectations; by default, the config's."),
    ] = None,
    tokenized: Tokenized = False,
    ontology: Ontologies = None,
    grammar: GrammarFile = None,
    config: ConfigFile = None,
    model: Model = None,
    learned: Learned = None,
    asserts: Asserts = None,
    format: Format = Form.TEXT,
) -> None:
    """List the facts, attachments and roles that an edit of an ontology changes."""
    collector.pause()  # until the first sentence
    from caseframe.authoring.diff import diff
    from caseframe.authoring.display import diff_lines
    from caseframe.chain.config import load_config

    def read(sentences: int) -> None:
        if sentences == 1:
            collector.resume()
        progress(sentences)

    found = diff(
        old,
        new,
        corpus or (),
        config=load_config(config).overridden(model=model, learned=learned, asserts=asserts),
        ontologies=ontology or (),
        grammar=grammar,
        tokenized=tokenized,
        progress=read,
    )
    warn(found.findings)
    if format is Form.JSON:
        show_json(found.to_json())
    else:
        show(diff_lines(found))
    faulty = any(finding.severity == "error" for finding in found.findings)
    raise typer.Exit(int(faulty or found.failed > 0))
