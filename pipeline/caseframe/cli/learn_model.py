"""`caseframe learn model`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from caseframe.core.errors import CaseframeError


def command(
    data: Annotated[Path, typer.Option(envvar="CASEFRAME_DATA", help="The folder of corpora.")],
    out: Annotated[Path, typer.Option(help="The folder for the model and its checkpoint.")],
    encoder: Annotated[str | None, typer.Option(help="A BERT encoder's name or folder.")] = None,
    depth: Annotated[int | None, typer.Option(min=1, help="The layers of it to keep.")] = None,
    epochs: Annotated[int | None, typer.Option(min=1)] = None,
    seed: Annotated[int | None, typer.Option()] = None,
) -> None:
    """Train the context model. The same command resumes a training that was stopped."""
    try:
        from caseframe.learning.model.training import Settings, learn_model
    except ModuleNotFoundError as error:
        raise CaseframeError(
            f'training needs {error.name}. In the checkout, run: pip install ".[train]"'
        ) from error

    given = {"encoder": encoder, "depth": depth, "epochs": epochs, "seed": seed}
    settings = Settings(**{key: value for key, value in given.items() if value is not None})  # type: ignore[arg-type]
    learn_model(data, out, settings, lambda line: print(line, file=sys.stderr, flush=True))
