"""The files that the authoring commands are given."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from caseframe.chain.config import Source
from caseframe.core.errors import Place

CONFIG_NAME = "caseframe.yaml"  # of the config in a project's folder
YAML = (".yaml", ".yml")
Places = Iterable[Place] | Place
Sources = Iterable[Source | Place] | Source | Place


def paths(given: Places) -> list[Path]:
    return [Path(given)] if isinstance(given, str | PathLike) else list(map(Path, given))


def sources(given: Sources) -> list[Source]:
    listed = [given] if isinstance(given, str | PathLike | Source) else given
    return [each if isinstance(each, Source) else Source(path=Path(each)) for each in listed]
