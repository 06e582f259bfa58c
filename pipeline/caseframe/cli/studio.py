"""`caseframe studio`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from caseframe.cli.options import Asserts, GrammarFile, Learned, Model, Ontologies
from caseframe.cli.results import progress, warn
from caseframe.core import collector


def command(
    config: Annotated[Path, typer.Argument(help="A config with a corpus.")],
    into: Annotated[
        Path | None, typer.Option(help="The Turtle file that accepted statements are added to.")
    ] = None,
    examples: Annotated[
        Path | None, typer.Option(help="The examples file that verdicts on facts are added to.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="8765 by default, or a free one.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, help="Read at most so many sentences.")] = 10_000,
    browser: Annotated[bool, typer.Option(help="Open the page, when run in a terminal.")] = True,
    ontology: Ontologies = None,
    grammar: GrammarFile = None,
    model: Model = None,
    learned: Learned = None,
    asserts: Asserts = None,
) -> None:
    """Review a corpus's facts and attachments in a browser."""
    from caseframe.authoring.files import CONFIG_NAME
    from caseframe.authoring.studio import studio
    from caseframe.chain.config import load_config

    settings = load_config(config / CONFIG_NAME if config.is_dir() else config)
    running = studio(
        settings.overridden(model=model, learned=learned, asserts=asserts),
        examples=examples,
        into=into,
        port=port,
        limit=limit,
        ontologies=ontology or (),
        grammar=grammar,
        progress=progress,
    )
    collector.resume()  # or each full collection would walk the corpus's forests
    warn(running.workbench.findings)
    print(running.url, flush=True)
    print(f"Statements go to {running.workbench.file}. Press Ctrl+C to stop.", file=sys.stderr)
    if browser and sys.stdout.isatty():
        import threading
        import webbrowser

        threading.Thread(target=webbrowser.open, args=[running.start_url], daemon=True).start()
    running.serve()
