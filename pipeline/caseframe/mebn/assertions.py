"""The assertions of a PR-OWL file, by local name. No import is followed and nothing is fetched."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from caseframe.core import safe_xml
from caseframe.core.errors import CaseframeError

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
    text = safe_xml.without_declaration(text)
    name = safe_xml.checked_root(path, text)
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise safe_xml.malformed(path, expat.ErrorString(error.code), error.position[0]) from None
    return Assertions(_owl_xml(root) if name.endswith("Ontology") else _rdf(text, "xml", path))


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
