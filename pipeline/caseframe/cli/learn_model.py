"""`caseframe learn model`."""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from caseframe.core.errors import CaseframeError

WORDNET = Path("/usr/share/wordnet")


def command(
    data: Annotated[Path, typer.Option(envvar="CASEFRAME_DATA", help="The folder of corpora.")],
    out: Annotated[Path, typer.Option(help="The folder for the model and its checkpoint.")],
    start: Annotated[
        Path | None, typer.Option(help="A model's folder, whose weights to start from.")
    ] = None,
    teacher: Annotated[
        str | None,
        typer.Option(help='Distil a faster model from the one in this folder, or from "default".'),
    ] = None,
    share: Annotated[
        float | None,
        typer.Option(min=0.05, max=1, help="Of the teacher's arithmetic to keep; else a sixth."),
    ] = None,
    wordnet: Annotated[Path, typer.Option(help="The folder of WordNet 3.0's files.")] = WORDNET,
    encoder: Annotated[str | None, typer.Option(help="A BERT encoder's name or folder.")] = None,
    depth: Annotated[int | None, typer.Option(min=1, help="The layers of it to keep.")] = None,
    epochs: Annotated[int | None, typer.Option(min=1)] = None,
    seed: Annotated[int | None, typer.Option()] = None,
) -> None:
    """Train the context model. The same command resumes a training that was stopped."""
    if start and teacher:
        raise CaseframeError("a distilled model starts from its teacher. Leave out --start.")
    if share and not teacher:
        raise CaseframeError("--share is for a distilled model. Add --teacher.")
    try:
        from caseframe.learning.model.building import learn_fast_model, learn_model
        from caseframe.learning.model.distillation import FAST_SHARE, student_settings
        from caseframe.learning.model.training import Settings
    except ModuleNotFoundError as error:
        raise CaseframeError(
            f'training needs {error.name}. In the checkout, run: pip install ".[train]"'
        ) from error
    from caseframe.text.model import load_model

    options = {"encoder": encoder, "depth": depth, "epochs": epochs, "seed": seed}
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    report = partial(print, file=sys.stderr, flush=True)
    if teacher:
        model = load_model(None if teacher == "default" else Path(teacher))
        settings = student_settings(model, share or FAST_SHARE)
        learn_fast_model(data, model, out, replace(settings, **given), report)
    else:
        settings = Settings.starting_from(start) if start else Settings()
        learn_model(data, wordnet, out, replace(settings, **given), report)
