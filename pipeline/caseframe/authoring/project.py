"""A new project: a config, an ontology, a corpus and expectations that work together."""

import os
from pathlib import Path

from caseframe.core.errors import CaseframeError, Place

TEMPLATE = Path(__file__).parent.parent / "data" / "project"


def init(folder: Place) -> list[Path]:
    """Writes the files, and returns their paths. If one of them exists, it writes none."""
    folder = Path(folder)
    originals = sorted(path for path in TEMPLATE.rglob("*") if path.is_file())
    copies = [folder / path.relative_to(TEMPLATE) for path in originals]
    for path in copies:
        blocked = [each for each in path.parents if os.path.lexists(each) and not each.is_dir()]
        if blocked or os.path.lexists(path):
            raise CaseframeError(
                "exists already, so nothing was written. Name another folder, or move it.",
                blocked[0] if blocked else path,
            )
    for original, path in zip(originals, copies, strict=True):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(original.read_bytes())
        except OSError as error:
            cause = f"cannot be written: {error.strerror}. Name another folder."
            raise CaseframeError(cause, path) from error
    return copies
