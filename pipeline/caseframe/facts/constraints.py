"""A property's domain and range as evidence for and against one fact."""

import re
from collections.abc import Iterator
from typing import Literal

from caseframe.core.odds import from_odds
from caseframe.core.odds import odds as odds_of
from caseframe.english.value_types import TIME_TYPES
from caseframe.facts.graph import worst
from caseframe.facts.kinds import Fit, Profile
from caseframe.facts.literals import Value, value_of
from caseframe.facts.note import RuledFact
from caseframe.facts.proposals import ProposedFact, ProposedThing, Reason, Span, Status
from caseframe.facts.things import Things
from caseframe.knowledge.ontology.contents import Property
from caseframe.knowledge.ontology.vocabulary import XSD, local_name

Side = Literal["domain", "range"]

# What each fit multiplies a fact's odds by. Domains are looser than ranges in published ontologies.
_ODDS = {
    "domain": {
        Fit.CONFLICT: 0.005, Fit.UNLIKELY: 0.4, Fit.UNKNOWN: 1.0, Fit.PLAUSIBLE: 1.1,
        Fit.LIKELY: 1.5, Fit.KNOWN: 1.8,
    },
    "range": {
        Fit.CONFLICT: 0.005, Fit.UNLIKELY: 0.11, Fit.UNKNOWN: 0.9, Fit.PLAUSIBLE: 1.2,
        Fit.LIKELY: 2.0, Fit.KNOWN: 2.5,
    },
}  # fmt: skip
_SAID = {
    Fit.CONFLICT: "is in a class that is disjoint from",
    Fit.UNLIKELY: "does not seem to be in",
    Fit.UNKNOWN: "is not known to be in",
    Fit.PLAUSIBLE: "may well be in",
    Fit.LIKELY: "is, by WordNet, in",
    Fit.KNOWN: "is in",
}
_FITTING_VALUE, _ROUGH_VALUE, _WRONG_VALUE = 2.0, 0.5, 0.005
_VALUE_FOR_THING = 0.05
_TEMPERED_FROM, _TEMPER = 0.7, 0.7
_BOUND = re.compile(r"(\b(than|over|under|above|below|at least|at most|up to)|[<>≤≥])$")
_ONLY_A_BOUND = 0.015
_COMMON_NOUN = 0.5  # a guess between "the company" and "people" is seldom worth having


def conflated(probability: float, odds: float) -> float:
    """Hill's conflation of a probability with evidence of these odds."""
    return from_odds(odds_of(min(probability, 0.999)) * odds)


def _tempered(fact: RuledFact) -> RuledFact:
    """However well a label fits, it stays a guess at what the author means by the property."""
    if fact.probability <= _TEMPERED_FROM:
        return fact
    chance = _TEMPERED_FROM + (fact.probability - _TEMPERED_FROM) * _TEMPER
    reason = Reason("label", "no wording or example confirms it", chance)
    return fact._replace(probability=chance, reasons=(*fact.reasons, reason))


class Constraints:
    """For one sentence. `given` are the classes that wordings and a model have proposed."""

    def __init__(self, things: Things, given: dict[Span, list[str]], enforced: bool) -> None:
        self._things, self._graph, self._schema = things, things.graph, things.schema
        self._given, self._enforced = given, enforced

    def ruled(self, fact: ProposedFact) -> RuledFact:
        status = fact.status or self._status(fact)
        ruled = RuledFact(*fact[:5], status, fact.reasons, fact.via)
        if not fact.reasons:
            text = f"the {fact.source} source proposes it"
            ruled = ruled._replace(reasons=(Reason(fact.source, text, fact.probability),))
        defined = self._schema.properties.get(fact.property)
        if defined is None:
            return ruled._replace(value=self._value(fact.object, None))
        if fact.subject is not None:
            ruled = self._with_subject(ruled, defined, fact.subject)
        mention = self._graph.nodes[self._graph.node_at(fact.object)]
        is_value = mention.is_value and mention.span == fact.object
        classes = self._schema.object_classes(defined)
        is_given = fact.source == "learned" and fact.object in self._given
        if self._schema.takes_only_values(defined) or (is_value and not is_given):
            ruled = self._with_value(ruled, defined, classes)
        else:
            ruled = self._with_class(ruled, defined, "range", fact.object, classes)
        return _tempered(ruled) if fact.source == "label" else ruled

    def _status(self, fact: ProposedFact) -> Status:
        """That of the path between its ends. A request's slots hold whatever its mood."""
        graph = self._graph
        if fact.subject is None:
            return "fact"
        ends = graph.node_at(fact.subject), graph.node_at(fact.object)
        path = graph.path(*ends)
        statuses = [*map(graph.status, ends), *(edge.status for edge in path or ())]
        if path is None:
            statuses += (edge.status for end in ends for edge in graph.up[end])
        return worst(statuses)

    def _weighed(self, fact: RuledFact, odds: float, kind: str, text: str) -> RuledFact:
        """Only a guess from a label gains: the other sources have seen the classes already."""
        if not self._enforced or odds == 1 or (odds > 0.8 and fact.source != "label"):
            return fact
        defined = self._schema.properties[fact.property]
        chance = conflated(fact.probability, odds)
        reasons = (*fact.reasons, Reason(kind, text, chance, defined.file, defined.line))
        rejected = "conflict" if odds < 0.01 else fact.rejected
        return fact._replace(probability=chance, reasons=reasons, rejected=rejected)

    def _profile(self, span: Span) -> Profile:
        profile = self._things.profile(self._graph.node_at(span))
        if span not in self._given:
            return profile
        return profile._replace(
            classes=tuple(dict.fromkeys([*self._given[span], *profile.classes]))
        )

    def _with_subject(self, fact: RuledFact, defined: Property, span: Span) -> RuledFact:
        graph, classes = self._graph, self._schema.subject_classes(defined)
        fact = self._with_class(fact, defined, "domain", span, classes)
        is_value = graph.nodes[graph.node_at(span)].kind == "value"
        if is_value and fact.source != "learned" and not self._profile(span).classes:
            return self._as_member(fact, "domain", graph.sentence.phrase(*span), classes)
        return fact

    def _as_member(
        self, fact: RuledFact, side: Side, words: str, classes: tuple[str, ...]
    ) -> RuledFact:
        """A date or an amount, where these classes are wanted."""
        kinds = {kind for iri in classes for kind in self._things.kinds.of_class(iri)}
        if not kinds or kinds & {"Time", "Abstraction"}:
            return fact
        wanted = " or ".join(map(local_name, classes))
        return self._weighed(fact, _VALUE_FOR_THING, side, f'"{words}" is a value, and no {wanted}')

    def _with_class(
        self, fact: RuledFact, defined: Property, side: Side, span: Span, classes: tuple[str, ...]
    ) -> RuledFact:
        graph, profile = self._graph, self._profile(span)
        node, words = graph.node_at(span), graph.sentence.phrase(*span)
        if fact.source == "label" and graph.nodes[node].kind == "noun" and not profile.classes:
            fact = self._weighed(fact, _COMMON_NOUN, side, f'"{words}" has no name and no class')
        binding = defined.domain if side == "domain" else defined.range
        fit = self._things.kinds.fit(profile, classes) if classes else Fit.UNKNOWN
        if any(self._schema.disjoint(own, iri) for own in profile.classes for iri in binding):
            fit = Fit.CONFLICT
        elif fit == Fit.CONFLICT and not binding:
            fit = Fit.UNLIKELY
        if classes and not (fact.source == "learned" and fit != Fit.CONFLICT):
            names = " or ".join(map(local_name, classes[:3])) + " …" * (len(classes) > 3)
            text = f'"{words}" {_SAID[fit]} the {side}, {names}'
            kind = "disjoint" if fit == Fit.CONFLICT else side
            fact = self._weighed(fact, _ODDS[side][fit], kind, text)
        implied = tuple(self._implied(fact, side, span, profile, binding, fit))
        return fact._replace(implied=fact.implied + implied)

    def _implied(
        self,
        fact: RuledFact,
        side: Side,
        span: Span,
        profile: Profile,
        binding: tuple[str, ...],
        fit: Fit,
    ) -> Iterator[ProposedThing]:
        """A label that was in doubt is borne out, and a thing with no class gets one."""
        schema, name = self._schema, local_name(fact.property)
        mention = self._graph.nodes[self._graph.node_at(span)]
        if fit <= Fit.UNLIKELY or mention.kind in ("word", "value", "number"):
            return
        above = schema.taxonomy.closure
        own = [iri for iri in profile.classes if above([iri]).issuperset(binding)]
        if len(own) == 1 and not self._things.is_privative(mention.head):
            why = Reason("label", f"{name} bears out its label")
            yield ProposedThing(span, own[0], 0.95, "label", (why,))
        elif not profile.classes and (fit > Fit.UNKNOWN or not profile.is_listed_name):
            for iri in schema.most_specific([c for c in binding if c in schema.classes]):
                if profile.is_firm and self._things.kinds.of_class(iri) == {"Person"}:
                    continue
                why = Reason(side, f"{local_name(iri)} is the {side} of {name}")
                yield ProposedThing(span, iri, 0.9 if fit > Fit.UNKNOWN else 0.8, side, (why,))

    def _value(self, span: Span, defined: Property | None) -> Value | None:
        graph = self._graph
        mention = graph.nodes[graph.node_at(span)]
        entity = mention.entity if mention.kind == "value" else None
        text = graph.sentence.phrase(*span)
        if defined is None:
            return value_of(text, entity, (), None) if mention.is_value else None
        return value_of(text, entity, self._schema.datatypes(defined), defined.unit)

    def _with_value(
        self, fact: RuledFact, defined: Property, classes: tuple[str, ...]
    ) -> RuledFact:
        graph, datatypes = self._graph, self._schema.datatypes(defined)
        mention, words = (
            graph.nodes[graph.node_at(fact.object)],
            graph.sentence.phrase(*fact.object),
        )
        value = self._value(fact.object, defined)
        wanted = " or ".join(map(local_name, datatypes or classes))
        wanted += f" in {defined.unit}" if defined.unit else ""
        if mention.kind == "pronoun":
            return self._weighed(fact, _WRONG_VALUE, "range", f'"{words}" is no value')
        if value is None:
            as_written = Value(
                words, XSD + "string", mention.entity and mention.entity.value, False
            )
            is_time = mention.entity is not None and mention.entity.type in TIME_TYPES
            is_code = mention.kind == "number" and defined.kind != "datatype"  # a loose ontology
            odds = _ROUGH_VALUE if is_code and not is_time else _WRONG_VALUE
            fact = fact._replace(value=as_written)
            if fact.subject is None and not wanted:  # a slot with no range takes any words
                return fact
            return self._weighed(fact, odds, "range", f'"{words}" gives no {wanted.strip()}')
        fact = fact._replace(value=value)
        before = " ".join(graph.sentence.forms[max(fact.object.start - 2, 0) : fact.object.start])
        bound = _BOUND.search(before)
        if bound and mention.is_value and bound[0] not in fact.reasons[0].text:
            return self._weighed(
                fact, _ONLY_A_BOUND, "range", f'"{bound[0]} {words}" is no one value'
            )
        if classes and not datatypes:
            return self._as_member(fact, "range", words, classes)
        if not datatypes or value.datatype == XSD + "string":
            return fact
        odds = _FITTING_VALUE if value.exact else _ROUGH_VALUE
        text = f'"{words}" is {"" if value.exact else "not quite "}a value of {wanted}'
        return self._weighed(fact, odds, "range", text)
