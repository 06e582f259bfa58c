"""A record's best reading as concepts and edges, which the graph exports share."""

from functools import cached_property
from typing import NamedTuple

from caseframe.output.phrases import phrase, predicate_name
from caseframe.output.record import Record

VALUE_TYPES = frozenset({"date", "time", "money", "percent", "quantity"})
_PROPER_TAGS = ("NNP", "NNPS")


class Concept(NamedTuple):
    """A predicate, a name, a value, a term of the ontology, or any other word."""

    token: int  # its head word; for the implied filler of a predicate p, -1 - p
    first: int  # the tokens of the whole name, value or term
    last: int
    text: str
    lemma: str
    is_name: bool = False
    frame: Record | None = None
    entity: Record | None = None
    term: Record | None = None

    @property
    def variable(self) -> str:
        """An event's starts with v, since NLTK's model checker cannot bind one such as e1."""
        if self.token < 0:
            return f"y{-1 - self.token}"
        return f"{'v' if self.frame else 'x'}{self.token}"


class Edge(NamedTuple):
    head: int
    label: str  # a case role, or a noun's relation
    filler: int
    entry: Record  # the role or relation in the record


class Meaning:
    """`edges` lists roles and then noun relations; `concepts` holds all that they join."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.concepts: dict[int, Concept] = {}
        self.edges: list[Edge] = []
        self._by_span: dict[tuple[int, int], Concept] = {}
        self._entities = _by_token(record["entities"])
        self._terms = {term["token"]: term for term in record["terms"]}
        self._frames = {frame["predicate"]: frame for frame in record["frames"]}
        for predicate, frame in self._frames.items():
            self.concept(predicate)
            for role in frame["roles"]:
                self._add(predicate, role["role"], role)
        for relation in record["relations"]:
            head = self.concept(relation["head"])
            if not head.first <= relation["filler"] <= head.last:  # else it is part of the name
                self._add(head.token, relation["relation"], relation)

    def concept(self, token: int) -> Concept:
        """The same for each word of one name, value or term."""
        if token in self.concepts:
            return self.concepts[token]
        concept = self._concept(token)
        concept = self._by_span.setdefault((concept.first, concept.last), concept)
        self.concepts[concept.token] = concept
        return concept

    @cached_property
    def determiners(self) -> dict[int, str]:
        """Of each noun that has one, in lower case."""
        tokens = self.record["tokens"]
        return {t["head"]: t["text"].lower() for t in tokens if t.get("relation") == "det"}

    def _add(self, head: int, label: str, entry: Record) -> None:
        filler = entry["filler"]
        if filler is None:
            filler, text = -1 - head, entry["text"] or "someone"
            self.concepts[filler] = Concept(filler, filler, filler, text, text)
        else:
            filler = self.concept(filler).token
        self.edges.append(Edge(head, label, filler, entry))

    def _concept(self, token: int) -> Concept:
        tokens, term = self.record["tokens"], self._terms.get(token)
        if frame := self._frames.get(token):
            text, lemma = tokens[token]["text"], predicate_name(frame)
            return Concept(token, token, token, text, lemma, frame=frame, term=term)
        entity = self._entities.get(token)
        first = last = token
        is_name = tokens[token]["tag"] in _PROPER_TAGS
        if term and term.get("individual"):
            first, last, is_name = term["first"], term["last"], True
        elif entity:
            first, last, is_name = (
                entity["first"],
                entity["last"],
                entity["type"] not in VALUE_TYPES,
            )
        elif term and term["certain"]:
            first, last, is_name = term["first"], term["last"], False
        elif is_name:
            first, last = self._proper_run(token)
        if first == last:
            text, lemma = tokens[token]["text"], tokens[token]["lemma"]
        else:
            text = phrase(self.record, first, last)
            lemma = f"{phrase(self.record, first, last - 1)} {tokens[last]['lemma']}".lower()
        return Concept(token, first, last, text, lemma or text, is_name, None, entity, term)

    def _proper_run(self, token: int) -> tuple[int, int]:
        """The proper nouns beside this one that depend on it."""
        tokens = self.record["tokens"]

        def belongs(other: int) -> bool:
            return (
                0 <= other < len(tokens)
                and tokens[other]["tag"] in _PROPER_TAGS
                and tokens[other].get("head") == token
            )

        first = last = token
        while belongs(first - 1):
            first -= 1
        while belongs(last + 1):
            last += 1
        return first, last


def _by_token(spans: list[Record]) -> dict[int, Record]:
    return {token: span for span in spans for token in range(span["first"], span["last"] + 1)}
