"""The assertions of a PR-OWL file, by local name. No import is followed and nothing is fetched."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from caseframe.core.errors import CaseframeError

MAX_ENTITY = 2_000  # characters of one XML entity, once expanded
MAX_EXPANSION = 50_000_000  # characters of all of them, as they are used
TEXTS = ("hasDeclaration",)  # properties whose literals are not IRIs

Triple = tuple[str, str, str]


def local_name(iri: str) -> str:
    return re.split(r"[#/:]", iri.strip())[-1]


class Assertions:
    """Triples in both directions. Results are sorted, since OWL keeps no order."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        self._objects: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._subjects: dict[tuple[str, str], set[str]] = defaultdict(set)
        for subject, predicate, value in triples:
            subject, predicate = local_name(subject), local_name(predicate)
            value = value if predicate in TEXTS else local_name(value)
            self._objects[subject, predicate].add(value)
            self._subjects[predicate, value].add(subject)

    def objects(self, subject: str, *predicates: str) -> list[str]:
        return natural(o for p in predicates for o in self._objects.get((subject, p), ()))

    def subjects(self, predicate: str, *values: str) -> list[str]:
        return natural(s for v in values for s in self._subjects.get((predicate, v), ()))

    def value(self, subject: str, *predicates: str) -> str:
        """The first object, or "" where there is none."""
        return next(iter(self.objects(subject, *predicates)), "")

    def pairs(self, predicate: str) -> list[tuple[str, str]]:
        found = self._objects.items()
        return sorted((s, o) for (s, p), objects in found if p == predicate for o in objects)

    def instances(self, kind: str) -> list[str]:
        """Of a class and all its subclasses."""
        kinds = [kind]
        for known in kinds:
            kinds += [sub for sub in self.subjects("subClassOf", known) if sub not in kinds]
        return self.subjects("type", *kinds)


def natural(names: Iterable[str]) -> list[str]:
    """Distinct, with T2 before T10."""
    return sorted(set(names), key=lambda n: (re.sub(r"\d+", lambda m: m[0].zfill(12), n), n))


def read_assertions(text: str, path: Path) -> Assertions:
    """From OWL/XML, RDF/XML or Turtle."""
    if not re.match(r"\s*<(\?xml|!|[\w.:-]+\s)", text):
        return Assertions(_rdf(text, "turtle", path))
    text = re.sub(r"^(\s*)<\?xml[^>]*\?>", r"\1", text)  # it is decoded already
    if _checked_root(text, path).endswith("Ontology"):
        return Assertions(_owl_xml(ElementTree.fromstring(text)))
    return Assertions(_rdf(text, "xml", path))


def _checked_root(text: str, path: Path) -> str:
    """The name of the root element, if the XML is well formed and its entities are small."""
    parser = expat.ParserCreate(namespace_separator=" ")
    sizes = dict.fromkeys(("amp", "lt", "gt", "quot", "apos"), 1)
    elements: list[str] = []
    references = text.count("&")

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        inner = re.findall(r"&([^#;]+);", value or "")
        sizes[name] = len(value or "") + sum(sizes.get(other, MAX_ENTITY) for other in inner)
        external = value is None or is_parameter
        if external or sizes[name] > MAX_ENTITY or sizes[name] * references > MAX_EXPANSION:
            cause = "is external or a parameter" if external else "expands to too much text"
            message = f"the XML entity {name} {cause}. Write its text in place."
            raise CaseframeError(message, path, parser.CurrentLineNumber)

    parser.EntityDeclHandler = declare
    parser.StartElementHandler = lambda name, _: elements.append(name)
    parser.SkippedEntityHandler = lambda name, _: declare(name, False, None)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"is not well-formed XML: {expat.ErrorString(error.code)}. Save the model again."
        raise CaseframeError(message, path, error.lineno) from None
    return elements[0]


def _rdf(text: str, syntax: str, path: Path) -> list[Triple]:
    import rdflib

    try:
        graph = rdflib.Graph("SimpleMemory").parse(data=text, format=syntax)
    except Exception as error:  # rdflib's parsers share no base class
        cause = " ".join(str(error).split())[:160]
        raise CaseframeError(f"is not valid RDF: {cause}. Save the model again.", path) from None
    return [(str(s), str(p), str(o)) for s, p, o in graph]


def _owl_xml(root: ElementTree.Element) -> Iterator[Triple]:
    for axiom in root:
        names = [
            part.get("IRI") or part.get("abbreviatedIRI") or part.get("nodeID") or part.text or ""
            for part in axiom
            if not part.tag.endswith("}Annotation")
        ]
        match axiom.tag.rpartition("}")[2], names:
            case "ClassAssertion", [kind, individual]:
                yield individual, "type", kind
            case "SubClassOf", [kind, parent]:
                yield kind, "subClassOf", parent
            case "Declaration", [kind] if axiom[-1].tag.endswith("}Class"):
                yield kind, "type", "Class"
            case "ObjectPropertyAssertion" | "DataPropertyAssertion", [predicate, subject, value]:
                yield subject, predicate, value
            case "NegativeObjectPropertyAssertion", [predicate, subject, value]:
                yield subject, f"not {local_name(predicate)}", value
