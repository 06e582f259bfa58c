"""The case role of each functional arc: by statement, else by the role model and VerbNet."""

from collections.abc import Sequence
from typing import NamedTuple

from caseframe.core.evidence import LinkEvidence
from caseframe.core.roles import ROLES
from caseframe.graphs import verbnet
from caseframe.graphs.classes import Classes
from caseframe.graphs.functions import Function
from caseframe.graphs.understood.support import LIKELY, SURE, UNLIKELY
from caseframe.graphs.verb_groups import CONDITIONS
from caseframe.graphs.views import OneReading
from caseframe.graphs.words import COMMENTS, LOCATIVES, words

# An arc is dropped where the model's probability of "no role" is above these. Chosen on dev.
VETO = {UNLIKELY: 0.4, LIKELY: 0.9, "adverbial": 0.6, "clause": 0.6, "phrase": 0.95, "raised": 0.7}
_LEAST_VETO = min(VETO.values())
RULE, _FIRM_RULE = 3.0, 20.0  # the odds by which the rules' role is favoured over the model's

_COLUMNS = {role: 1 + place for place, role in enumerate(ROLES)}
_UNDERGOERS = ("patient", "theme")
_CORE = ("subject", "object", "indirect_object", "predicative", "complement")
_SLOTS = dict(
    zip(_CORE, ("SUBJECT", "OBJECT", "INDIRECT", "PREDICATIVE", "COMPLEMENT"), strict=True)
)
_USUAL = dict(zip(_CORE, ("agent", "theme", "recipient", "attribute", "theme"), strict=True))
_MARKED = {
    "time": "after,before,during,since,until,till,when,while,once,whenever,prior to,as soon as",
    "cause": "because,because of,due to,owing to,thanks to",
    "goal": "so,so that,in order",
    "source": "from,out of,off,off of,away from,out",
    "destination": "to,into,onto,toward,towards,up to",
    "path": "through,along,across,via,past,down,up",
    "topic": "about,concerning,regarding,of",
    "instrument": "with,using,by means of",
    "companion": "along with,together with,alongside",
    "beneficiary": "for,on behalf of",
    "manner": "like,without,by,as if,as though",
    "attribute": "as",
    "location": ",".join(["where", *sorted(LOCATIVES - {"by"})]),
}
_BY_MARKER = {marker: role for role, markers in _MARKED.items() for marker in markers.split(",")}
_OF_TIME = words("in on at by for over within around from between throughout")
_DIRECTIONS = words("back away out in up down off forward ahead")
_FIRM = ("time", "cause", "goal", "source", "path", "companion")
_ADVERBS = {"why": "cause", "how": "manner", "together": "companion", "much": "extent"}


class Name(NamedTuple):
    role: str | None  # None for a noun's relation that no statement names
    source: str = "rule"
    confidence: float | None = None
    statement: LinkEvidence | None = None


def names(best: OneReading, classes: Classes, functions: Sequence[Function]) -> list[Name | None]:
    """For each arc; None where it has no role. An arc's name is the same in every reading."""
    context = best.sentence.context
    asked = [function for function in functions if function.of_predicate]
    guesses = iter(())
    if context is not None and asked:
        table = context.roles([f.head for f in asked], [f.word for f in asked])
        top = table[:, 1:].argmax(1).tolist()
        guesses = zip(table.tolist(), top, strict=True)  # type: ignore[assignment]
    found: list[Name | None] = []
    for function in functions:
        guess = next(guesses, None) if function.of_predicate else None
        statement = classes.statement(function)
        if statement and function.support != SURE and abs(statement.q - 0.5) >= 0.4:
            if statement.q < 0.5:  # where syntax leaves an arc open, the ontology decides
                found.append(None)
                continue
            function = function._replace(support=SURE)
        statement = statement if statement and statement.q >= 0.5 else None
        if statement and statement.role and function.support != UNLIKELY:
            name: Name | None = Name(statement.role, "statement")
        elif not function.of_predicate:
            name = Name(None)
        elif guess:
            name = _by_model(best, classes, function, *guess)
        else:
            name = _by_rule(best, classes, function) if function.support != UNLIKELY else None
        found.append(name._replace(statement=statement) if name and statement else name)
    return found


def _limit(best: OneReading, function: Function) -> float:
    if function.support != SURE:
        return VETO[function.support]
    if function.label in _CORE:
        raised = function.label != "complement" and best.children(function.site, ("xcomp",))
        return VETO["raised"] if raised and function.head == function.site else 1.0
    if function.marker < 0:
        return VETO["adverbial"]
    clause = best.verbs[function.filler] and best.links[function.word].marker < 0
    return VETO["clause" if clause else "phrase"]


def _by_model(
    best: OneReading, classes: Classes, function: Function, row: list[float], top: int
) -> Name | None:
    label, lemma = function.label, best.sentence.lemmas[function.head]
    copular = function.head != function.site or lemma == "be"
    if copular and (label in ("subject", "predicative") or function.word == function.site):
        return _by_rule(best, classes, function) if function.support != UNLIKELY else None
    if label in CONDITIONS:
        return None
    if row[0] > _LEAST_VETO and row[0] > _limit(best, function):
        return None
    role = ROLES[top]
    weight = (
        _FIRM_RULE
        if label == "indirect_object" or (label == "subject" and function.marker >= 0)
        else RULE
    )
    if row[1 + top] < weight / (1 + weight) * (1 - row[0]):  # else no weight could turn it
        ruled = _by_rule(best, classes, function)
        if ruled and ruled.role and row[_COLUMNS[ruled.role]] * weight > row[1 + top]:
            role = ruled.role
    fitting = _finer(role, label, lemma, classes, function.word)
    if fitting != role:
        return Name(fitting, "verbnet" if label in _CORE else "rule")
    return Name(role, "model", row[_COLUMNS[role]])


def _finer(role: str, label: str, lemma: str, classes: Classes, word: int) -> str:
    """The model learns from PropBank, which often has one label for several of our roles."""
    if label in ("subject", "object"):
        slots = verbnet.slots(lemma)
        if (label, role) == ("object", "destination") and slots.get("OBJECT") in (
            "result",
            "patient",
        ):
            return "patient"  # the gate that is painted
        if role in _UNDERGOERS and slots.get("OBJECT") in _UNDERGOERS:
            return slots["OBJECT"]  # one name in both voices
        felt = {slots.get("SUBJECT"), slots.get("OBJECT")} == {"experiencer", "stimulus"}
        if label == "object" and role in _UNDERGOERS and not felt:
            return "patient" if slots.get("OBJECT") == "result" else "theme"
        if felt and role in (("agent",) if label == "subject" else _UNDERGOERS):
            return slots[_SLOTS[label]]
    elif label == "with":
        return _with(role, classes.kind(word), lemma)
    elif role in ("destination", "location") and _BY_MARKER.get(label) in ("source", "path"):
        return _BY_MARKER[label]
    elif label == "into" and role == "destination" and classes.kind(word) != "place":
        slots = verbnet.slots(lemma)
        return (
            "result" if (slots.get("OBJECT"), slots.get("into")) == ("patient", "result") else role
        )
    elif label == "to" and role == "destination" and "INDIRECT" in verbnet.slots(lemma):
        return "recipient" if classes.kind(word) == "person" else role
    return role


def _with(role: str, kind: str | None, lemma: str) -> str:
    if kind == "tool" or (kind == "thing" and role != "attribute"):
        loaded = role in _UNDERGOERS and verbnet.slots(lemma).get("with") in _UNDERGOERS
        return role if loaded else "instrument"
    if role in ("manner", "instrument") and kind == "person":
        return "companion"
    return role


def _by_rule(best: OneReading, classes: Classes, function: Function) -> Name | None:
    label, lemma = function.label, best.sentence.lemmas[function.head]
    copular = function.head != function.site or lemma == "be"
    slots = {} if copular else verbnet.slots(lemma)
    if label == "subject" and copular:
        return Name("theme")
    kind, form = classes.kind(function.word), best.sentence.forms[function.word]
    if label == "predicative" and form in ("where", "here", "there", "when"):
        return Name("time" if form == "when" else "location")
    if label in _CORE:
        slot = _SLOTS[label]
        if label == "subject" and function.marker < 0 and "ALONE" in slots:
            slot = slot if best.children(function.site, _OBJECTS) else "ALONE"
        if slot in slots:
            return Name(slots[slot], "verbnet")
        return Name(_USUAL[label])
    if function.marker < 0:
        if form in _DIRECTIONS:
            return Name("destination")
        if form in COMMENTS and kind != "time":
            return None
        by_kind = {"time": "time", "place": "location", "amount": "extent"}.get(kind or "")
        return Name(_ADVERBS.get(form) or by_kind or "manner")
    if (best.verbs[function.filler] and best.tagged) or function.filler != function.word:
        role = (
            "goal" if label in ("to", "for") else "time" if label == "as" else _BY_MARKER.get(label)
        )
        return Name(role) if role else None
    return _of_phrase(label, kind, slots.get(label.replace(" ", "_")), copular)


_OBJECTS = ("obj", "ccomp")


def _of_phrase(marker: str, kind: str | None, listed: str | None, copular: bool) -> Name:
    usual = _BY_MARKER.get(marker, "attribute" if copular else "manner")
    if kind == "time" and marker in _OF_TIME:
        return Name("time")
    if kind == "amount" and marker in ("by", "for", "at"):
        return Name("extent")
    if marker == "with":
        if kind == "tool" and not copular:
            return Name("instrument")
        if copular or (kind == "person" and listed in (None, "instrument", "location", "manner")):
            return Name("companion")
        if kind == "abstract":
            return Name("manner")
    if marker == "by" and (kind == "place" or copular):
        return Name("location")
    if marker == "to" and kind in ("person", "place"):
        return Name("recipient" if kind == "person" and listed != "destination" else "destination")
    if marker == "for" and kind not in ("person", None) and listed in (None, "beneficiary"):
        return Name("goal")
    locative = usual == "location" and kind == "place" and listed != "destination"
    if listed and usual not in _FIRM and not locative:
        return Name(listed, "verbnet")
    return Name(usual)
