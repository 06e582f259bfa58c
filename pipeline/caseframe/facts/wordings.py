"""An ontology's wordings, parsed into pieces of graph."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from caseframe.core.analysis import Analysis
from caseframe.core.findings import Finding
from caseframe.english.categories import closed_class, word_class
from caseframe.english.closed_classes import AUXILIARIES, words
from caseframe.facts.graph import Edge, SentenceGraph
from caseframe.facts.schema import Schema
from caseframe.knowledge.ontology.contents import Wording
from caseframe.knowledge.ontology.vocabulary import local_name
from caseframe.text.lemmas import candidates

Read = Callable[[str], list[Analysis]]
SUBJECT, OBJECT = "subject", "object"

_SLOT = re.compile(r"\{([^{}]*)\}")
_NAMES = ("Norvik", "Tilby", "Borex", "Kemp", "Harlow", "Dunmore")
_NOUNS = ("pump", "seal", "tank", "valve", "motor", "pipe")
_ANYONE = words("someone somebody something anyone anything")
_ARTICLES = words("a an the")


class Word(NamedTuple):
    key: str
    particle: str | None = None


class Pattern(NamedTuple):
    """One parse of a wording. Its nodes are slots and words."""

    slots: dict[int, str]  # by node: subject, object, or a property's IRI
    words: dict[int, Word]
    edges: tuple[Edge, ...]  # each touches the root or an earlier one
    root: int
    negated: bool = False
    modality: str | None = None


class Slot(NamedTuple):
    name: str


class Parsed(NamedTuple):
    wording: Wording
    patterns: tuple[Pattern, ...]
    sequence: tuple[Slot | frozenset[str], ...]  # slots, and the lemmas that each word may have

    @property
    def is_bare(self) -> bool:
        """Whether it has only slots and function words, as "{object} on {subject}" has."""
        return bool(self.patterns) and not any(pattern.words for pattern in self.patterns)


class _Faulty(Exception):
    pass


class Wordings:
    def __init__(
        self, schema: Schema, read: Read, wordings: Iterable[Wording] | None = None
    ) -> None:
        """By default, those of the ontology."""
        self._schema, self._read = schema, read
        self._is_english = True  # until a parse shows a grammar of the user's
        self.parsed: list[Parsed] = []
        self.findings: list[Finding] = []
        for wording in schema.ontology.wordings if wordings is None else wordings:
            try:
                self.parsed.append(self._parsed(wording))
            except _Faulty as fault:
                self._report("bad-wording", wording, *fault.args)

    def _report(self, code: str, wording: Wording, problem: str, fix: str) -> None:
        message = f'The wording "{wording.text}" of {local_name(wording.owner)} {problem}.'
        self.findings.append(Finding(code, "warning", message, fix, wording.file, wording.line))

    def _parsed(self, wording: Wording) -> Parsed:
        parts = _SLOT.split(" ".join(wording.text.split()))
        texts, slots = parts[::2], self._slots(wording, [name.strip() for name in parts[1::2]])
        if any("{" in text or "}" in text for text in texts):
            raise _Faulty("has a brace with no partner", "Write each slot as {name}.")
        sequence = tuple(_sequence(texts, slots))
        if len(sequence) <= min(len(slots), 1):
            raise _Faulty("has no words", "Write it as the text would say it.")
        patterns: list[Pattern] = []
        for fillers in self._fillers(wording, texts, slots):
            pattern = self._pattern(texts, slots, fillers)
            if pattern and _shape(pattern) not in map(_shape, patterns):
                patterns.append(pattern)
        if not patterns:
            problem = "cannot be parsed as one piece, so it matches only word for word"
            self._report("unparsed-wording", wording, problem, "Write it as a short sentence.")
        return Parsed(wording, tuple(patterns), sequence)

    def _slots(self, wording: Wording, names: list[str]) -> list[str]:
        if len(set(names)) < len(names) or len(names) > len(_NAMES):
            raise _Faulty("has a slot twice, or more than six", "Split it into several wordings.")
        if wording.owner in self._schema.properties:
            if sorted(names) != [OBJECT, SUBJECT]:
                fix = 'Write it as in "{subject} works for {object}".'
                raise _Faulty("must have the two slots {subject} and {object}", fix)
            return names
        if wording.owner not in self._schema.classes:
            raise _Faulty("is on neither a class nor a property", "Declare its owner as one.")
        return [name if name == SUBJECT else self._property(wording.owner, name) for name in names]

    def _property(self, owner: str, name: str) -> str:
        properties, above = self._schema.properties, self._schema.ancestors(owner)
        found = [iri for iri in properties if name.lstrip(":") in (iri, local_name(iri))]
        found = found or [iri for iri in properties if name.lower() in self._schema.words(iri)]
        if not found:
            near = difflib.get_close_matches(name, list(map(local_name, properties)), 1)
            fix = f"Did you mean {{{near[0]}}}?" if near else "Name a property of the ontology."
            raise _Faulty(f"has the slot {{{name}}}, which is no property", fix)
        return max(found, key=lambda iri: above.issuperset(properties[iri].domain))

    def _fillers(self, wording: Wording, texts: list[str], slots: list[str]) -> Iterator[list[str]]:
        """Stand-ins for the slots: names, then nouns, then the labels of the slots' classes."""
        schema = self._schema
        names, nouns, labels = [], [], []
        for place, slot in enumerate(slots):
            before, after = texts[place], texts[place + 1]
            owner = schema.properties.get(wording.owner if slot in (SUBJECT, OBJECT) else slot)
            classes: tuple[str, ...] = (wording.owner,)
            if owner:
                classes = owner.subject_classes if slot == SUBJECT else owner.object_classes
            joined = place > 0 and not before.strip()
            has_article = before.strip().rpartition(" ")[2].lower() in _ARTICLES
            article = "" if joined or has_article else "the "
            opens_compound = place + 1 < len(slots) and not after.strip()
            name = _NOUNS[place] if joined or opens_compound or has_article else _NAMES[place]
            noun = article + _NOUNS[place]
            label = article + (schema.words(classes[0])[0] if classes else _NOUNS[place])
            if owner and slot != SUBJECT and schema.takes_only_values(owner):
                name, noun = _values(" ".join(schema.datatypes(owner)))
                label = name
            names.append(name)
            nouns.append(noun)
            labels.append(label)
        yield names
        if slots:
            yield nouns
        if slots and not self._is_english:
            yield labels
            yield [label.removeprefix("the ") for label in labels]

    def _pattern(self, texts: list[str], slots: list[str], fillers: list[str]) -> Pattern | None:
        text, ends = texts[0], []
        for filler, following in zip(fillers, texts[1:], strict=True):
            ends.append(len(text + filler))
            text += filler + following
        analyses = self._read(text)
        if len(analyses) != 1:
            return None
        self._is_english = analyses[0].sentence.parser.tagged
        if analyses[0].status != "ok":
            return None
        graph = SentenceGraph(analyses[0])
        sentence = graph.sentence
        if not set(ends) <= set(sentence.ends):
            return None
        nodes = [graph.node_of[sentence.ends.index(end)] for end in ends]
        filled = {
            token
            for end, filler in zip(ends, fillers, strict=True)
            for token, start in enumerate(sentence.starts)
            if end - len(filler) <= start < end
        }
        for node in nodes:
            spilt = {t for t, own in enumerate(graph.node_of) if own == node} - filled
            if spilt and graph.nodes[node].kind != "value":
                return None
        if len(set(nodes)) < len(nodes):
            return None
        return _from_graph(graph, dict(zip(nodes, slots, strict=True)), filled)


def _values(datatypes: str) -> tuple[str, str]:
    """Two stand-ins for a slot that takes a value."""
    if re.search(r"#(date|g[A-Z])", datatypes):
        return "3 March 2021", "1990"
    return ("20 metres", "20") if "#string" not in datatypes else ("Tilby", "4711")


def _sequence(texts: list[str], slots: list[str]) -> Iterator[Slot | frozenset[str]]:
    for place, text in enumerate(texts):
        for word in re.findall(r"'s\b|\w+|[^\w\s]", text.lower()):
            if word not in _ARTICLES and word != ".":
                yield candidates(word)
        if place < len(slots):
            yield Slot(slots[place])


def _from_graph(graph: SentenceGraph, slots: dict[int, str], filled: set[int]) -> Pattern | None:
    sentence = graph.sentence
    content = [
        graph.node_of[token]
        for token, form in enumerate(sentence.forms)
        if token not in filled
        and word_class(sentence.tags[token]) in ("noun", "verb", "adjective", "number")
        and form not in _ANYONE
        and closed_class(form).kind == "other"
        and (form not in AUXILIARIES or token in graph.frames)
        and (sentence.lemmas[token] != "be" or token in graph.frames)
        and (token in graph.frames or word_class(sentence.tags[token]) != "verb" or graph.up[token])
        and graph.node_of[token] not in slots
    ]
    if not content and not slots:
        return None
    tops = [node for node in content if not any(e.head in content for e in graph.up[node])]
    root = (tops or content or list(slots))[0]
    reached, edges = [root], []
    for node in reached:
        for edge in (*graph.down[node], *graph.up[node]):
            other = edge.dependent if edge.head == node else edge.head
            is_padding = other in filled or sentence.forms[other % len(sentence)] in _ANYONE
            if other not in reached and (other in slots or not is_padding):
                reached.append(other)
                edges.append(edge)
    if not {*content, *slots} <= set(reached):
        return None
    loose = (edge.dependent for edge in edges if edge.label == "adverbial")
    if any(node in slots and not graph.nodes[node].is_value for node in loose):
        return None  # a stand-in was misread, and the pattern would match "last week"
    own = {node: Word(word_key(graph, node), particle(graph, node)) for node in reached}
    frame = graph.frames.get(root)
    negated = graph.status(root) == "negated" or any(edge.status == "negated" for edge in edges)
    return Pattern(
        slots,
        {node: word for node, word in own.items() if node not in slots},
        tuple(edges),
        root,
        negated,
        frame.features.modality if frame else None,
    )


def word_key(graph: SentenceGraph, node: int) -> str:
    """A term of several words is matched whole."""
    head = graph.nodes[node].head
    before = (t for t in range(graph.nodes[node].span.start, head) if graph.node_of[t] == head)
    return " ".join([*(graph.sentence.forms[token] for token in before), graph.key(node)])


def particle(graph: SentenceGraph, node: int) -> str | None:
    frame = graph.frames.get(node)
    return frame.particle if frame and graph.nodes[node].kind == "verb" else None


def _shape(pattern: Pattern) -> set[tuple[object, ...]]:
    def name(node: int) -> object:
        return pattern.slots.get(node) or pattern.words[node]

    edges = {(name(edge.head), edge.label, name(edge.dependent)) for edge in pattern.edges}
    return {(name(pattern.root),), *edges}
