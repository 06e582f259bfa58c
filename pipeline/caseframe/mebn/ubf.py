"""UnBBayes's `.ubf` project file, which is mostly screen layout."""

from dataclasses import dataclass, field
from pathlib import Path

from caseframe.core.decoding import read_text


@dataclass
class Project:
    model: str | None = None  # the name of the .owl file
    orders: dict[str, list[str]] = field(default_factory=dict)  # entities, by ordered type
    states: dict[str, list[str]] = field(default_factory=dict)  # in display order, by node


def read_project(path: Path) -> Project:
    project = Project()
    kind = node = ""
    for line in read_text(path).splitlines():
        key, _, value = (part.strip() for part in line.partition("%")[0].partition("="))
        names = [name.strip() for name in value.split(",") if name.strip()]
        if key == "PrOwl":
            project.model = line.partition("=")[2].strip().strip('"')
        elif key == "ObjEntity":
            kind = value
        elif key == "Instances" and kind:
            project.orders[kind] = names
        elif key == "Node":
            node = value
        elif key == "PossibleValuesOrder":
            project.states[node] = names
    return project
