"""Checks on an XML file before it is parsed: entities are internal, and their growth is bounded."""

import re
from collections import Counter
from pathlib import Path
from xml.parsers import expat

from caseframe.core.errors import CaseframeError

MAX_ENTITY = 10_000  # characters; ontologies use entities for namespaces
MAX_GROWTH = 20  # times the size of the file
_REFERENCE = re.compile(r"&([^\s&;#]+);")


class _RootFound(Exception):
    pass


def without_declaration(text: str) -> str:
    """Decoded text no longer has the declared encoding. The lines keep their numbers."""
    return re.sub(r"\A\s*<\?xml\s[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)


def malformed(path: Path, cause: str, line: int | None) -> CaseframeError:
    return CaseframeError(
        f"is not well-formed XML: {cause}. Mend this line; if the file was cut off, save it again.",
        path,
        line,
    )


def checked_root(path: Path, text: str) -> str:
    """The root element's IRI. Reads only what comes before it."""
    parser = expat.ParserCreate(namespace_separator="")
    entities: dict[str, str] = {}

    def refuse(cause: str) -> CaseframeError:
        return CaseframeError(f"{cause} Write its text out.", path, parser.CurrentLineNumber)

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None or is_parameter:
            raise refuse(f'the entity "{name}" is external or a parameter, and is not expanded.')
        entities.setdefault(name, value)

    def measure() -> None:
        sizes: dict[str, int] = {}

        def size(name: str) -> int:
            if name not in sizes:
                sizes[name] = MAX_ENTITY + 1  # what a cycle finds
                value = entities.get(name, "")
                sizes[name] = len(value) + sum(map(size, _REFERENCE.findall(value)))
            return sizes[name]

        growth = 0
        for name, uses in Counter(_REFERENCE.findall(text)).items():
            growth += uses * size(name)
            if size(name) > MAX_ENTITY or growth > MAX_GROWTH * len(text) + MAX_ENTITY:
                raise refuse(f'the entity "{name}" expands to too much text.')

    def start(name: str, _: object) -> None:
        raise _RootFound(name)

    parser.EntityDeclHandler = declare
    parser.EndDoctypeDeclHandler = measure
    parser.StartElementHandler = start
    try:
        parser.Parse(text, True)
    except _RootFound as root:
        return str(root)
    except expat.ExpatError as error:
        raise malformed(path, expat.ErrorString(error.code), error.lineno) from None
    raise malformed(path, "no element found", 1)
