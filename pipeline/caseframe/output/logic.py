"""A first-order formula for each sentence, with a variable for each event, in NLTK's syntax."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TextIO

from caseframe.output.meaning import Concept, Edge, Meaning
from caseframe.output.phrases import value_text
from caseframe.output.record import Record

_RESERVED = re.compile(r"[a-z]\d*|all|forall|some|exists?|iota|not|and|or|implies|iff")
_INDEFINITE = ("a", "an", "any", "no")
_UNIVERSAL = ("every", "each", "all")
# NLTK's reader recurses once for each variable and each conjunct, so long formulas stay shallow.
_MOST_VARIABLES = 60
_MOST_CONJUNCTS = 40
_WIDE = None  # the scope of the whole sentence; any other is named by its negated predicate


def write_logic(records: Iterable[Record], stream: TextIO) -> None:
    stream.writelines(formula(record) + "\n" for record in records)


def formula(record: Record) -> str:
    """`exists x0 v1.(named(x0,ann) & leave(v1) & agent(v1,x0))`, or `true` with no frame."""
    meaning = Meaning(record)
    concepts, determiners = meaning.concepts, meaning.determiners
    edges = [edge for edge in meaning.edges if not _is_negated_clause(meaning, edge)]
    scopes = _scopes(meaning, edges, determiners)
    skolemise = len(concepts) > _MOST_VARIABLES
    names = {token: concept.variable for token, concept in concepts.items()}
    if skolemise:
        names |= {token: f"sk_{names[token]}" for token in concepts if token not in scopes}

    atoms: dict[int | None, list[str]] = defaultdict(list)
    for token in sorted(concepts):
        scope = scopes.get(token)
        atoms[scope] += _concept_atoms(concepts[token], names[token], scope == token)
        if determiners.get(token) in _UNIVERSAL:
            atoms[scope].append(f"every({names[token]})")
    for head, atom in _edge_atoms(edges, names):
        atoms[scopes.get(head)].append(atom)

    def bound(scope: int | None) -> str:
        variables = [names[token] for token in sorted(concepts) if scopes.get(token) == scope]
        body = _conjunction(list(dict.fromkeys(atoms[scope])))
        is_closed = not variables or (skolemise and scope is _WIDE)
        return body if is_closed else f"exists {' '.join(variables)}.{body}"

    # In brackets, since a quantifier's scope runs as far to the right as it can.
    atoms[_WIDE] += [f"-({bound(scope)})" for scope in sorted(set(scopes.values()))]
    return bound(_WIDE) if atoms[_WIDE] else "true"


def _is_negated_clause(meaning: Meaning, edge: Edge) -> bool:
    """In "the pump that did not start", the clause's own roles already reach the noun."""
    frame = meaning.concepts[edge.filler].frame
    return edge.label == "clause" and frame is not None and frame["negated"]


def _scopes(meaning: Meaning, edges: list[Edge], determiners: dict[int, str]) -> dict[int, int]:
    """The concepts under a negation: its event, and the indefinites that nothing else mentions."""
    mentions = Counter(edge.filler for edge in edges)
    scopes = {
        token: token
        for token, concept in meaning.concepts.items()
        if concept.frame and concept.frame["negated"] and not mentions[token]
    }
    below = defaultdict(list)
    for edge in edges:
        below[edge.head].append(edge)
    stack = list(scopes)
    while stack:
        for edge in below[stack.pop()]:
            filler = meaning.concepts[edge.filler]
            determiner = determiners.get(edge.filler)
            is_bare = determiner is None and not filler.is_name and not _is_pronoun(meaning, filler)
            if mentions[edge.filler] == 1 and (is_bare or determiner in _INDEFINITE):
                scopes[edge.filler] = scopes[edge.head]
                stack.append(edge.filler)
    return scopes


def _is_pronoun(meaning: Meaning, concept: Concept) -> bool:
    return concept.token < 0 or meaning.record["tokens"][concept.token]["tag"].startswith("PRP")


def _concept_atoms(concept: Concept, name: str, has_own_scope: bool) -> Iterator[str]:
    if concept.is_name:
        yield f"named({name},{_constant(concept.text)})"
    elif concept.entity:
        value = re.sub(r"^-(?=\d)", "minus ", value_text(concept.entity) or concept.text)
        yield f"{_constant(concept.entity['type'])}({name})"
        yield f"value({name},{_constant(value)})"
    else:
        yield f"{_constant(concept.lemma)}({name})"
    if concept.frame:
        features = concept.frame["features"]
        if concept.frame["negated"] and not has_own_scope:
            yield f"negated({name})"
        if features["sentence_type"] != "declarative":
            yield f"{'asked' if features['sentence_type'] == 'question' else 'ordered'}({name})"
        if features["hypothetical"]:
            yield f"hypothetical({name})"
        if features["modality"]:
            yield f"modality({name},{_constant(features['modality'])})"


def _edge_atoms(edges: list[Edge], names: dict[int, str]) -> Iterator[tuple[int, str]]:
    """With the head of each. Fillers joined by "or" make one disjunction."""
    choices = defaultdict(list)
    for edge in edges:
        atom = f"{_constant(edge.label)}({names[edge.head]},{names[edge.filler]})"
        if edge.entry.get("alternative"):
            choices[edge.head, edge.label].append(atom)
        else:
            yield edge.head, atom
    for (head, _), atoms in choices.items():
        yield head, _conjunction(atoms, " | ")


def _conjunction(atoms: list[str], joint: str = " & ") -> str:
    while len(atoms) > _MOST_CONJUNCTS:
        groups = range(0, len(atoms), _MOST_CONJUNCTS)
        atoms = [f"({joint.join(atoms[n : n + _MOST_CONJUNCTS])})" for n in groups]
    return f"({joint.join(atoms)})"


def _constant(text: str) -> str:
    """A name that NLTK takes for neither a variable nor an operator."""
    name = "_".join(re.findall(r"\w+", text.lower().replace("%", "percent"))) or "symbol"
    return f"{name}_" if _RESERVED.fullmatch(name) else name
