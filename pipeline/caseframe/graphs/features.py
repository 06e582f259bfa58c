"""The features of each clause of one reading: its own, and those that it takes from above."""

from caseframe.core.graphs import Features
from caseframe.graphs.understood.voice import voices
from caseframe.graphs.verb_groups import CONDITIONS, VerbGroup, negates
from caseframe.graphs.views import SUBJECTS, OneReading
from caseframe.graphs.words import words

_NOT_PREDICATES = {"aux", "aux:pass", "cop", "case", "mark", "fixed", "flat", "goeswith", "punct"}
_SEMI_MODALS = {
    "have": "must", "has": "must", "had": "must", "got": "must", "ought": "should",
    "going": "will", "gon": "will", "able": "can", "unable": "can", "supposed": "should",
}  # fmt: skip
_UNREAL = CONDITIONS | words("to whether until till lest") | {
    "so that", "in order", "as if", "as though", "instead of", "rather than",
}  # fmt: skip
# Verbs whose complement happens if they do; those whose complement then does not; and those whose
# complement holds whether or not they do (Karttunen 1971).
_IMPLYING = words(
    "begin start continue keep finish manage happen force make cause get see hear watch help let "
    "resume proceed end use enjoy confirm prove show reveal find"
)
_DENYING = words("fail refuse neglect forget decline omit avoid")
_FACTIVE = words("know realize realise regret notice discover learn remember forget glad sorry")

Clause = tuple[int, int]
"""Its predicate, and its head word or *site*. The two differ where the predicate is a copula."""


def all_features(best: OneReading) -> dict[int, Features]:
    """For each predicate, in the order of the words."""
    clauses = Clauses(best)
    return {clause[0]: clauses.features(clause) for clause in clauses.all()}


class Clauses:
    def __init__(self, best: OneReading) -> None:
        self.best = best
        self._copulas = {link.head: link.dependent for link in best.links if link.relation == "cop"}
        self._known: dict[int, Features] = {}

    def all(self) -> list[Clause]:
        verbs, copulas = self.best.verbs, self._copulas
        return [
            (word, head if relation == "cop" else word)
            for _, head, word, relation, _ in self.best.links
            if (verbs[word] and relation not in _NOT_PREDICATES) or copulas.get(head) == word
        ]

    def features(self, clause: Clause) -> Features:
        chain, above = [], clause
        while above and above[0] not in self._known:
            chain.append(above)
            above = self._above(*above)  # type: ignore[assignment]
        for inner in reversed(chain):
            self._known[inner[0]] = self._features(*inner, above)
            above = inner
        return self._known[clause[0]]

    def _above(self, predicate: int, site: int) -> Clause | None:
        """The clause that this one takes features from."""
        best = self.best
        if (copula := self._copulas.get(site, site)) != predicate:
            return copula, site
        _, head, _, relation, _ = best.links[site]
        if head < 0 or relation in ("acl", "acl:relcl", "amod"):
            return None
        if best.verbs[head]:
            return head, head
        return (self._copulas[head], head) if head in self._copulas else None

    def _features(self, predicate: int, site: int, above: Clause | None) -> Features:
        best = self.best
        links, relation = best.down[site], best.links[site].relation
        copula = self._copulas.get(site, site)
        if copula != predicate:  # "leave", in "the plan is to leave"
            links, relation = [link for link in links if link.dependent > copula], "xcomp"
        elif predicate != site and best.verbs[site]:
            links = [link for link in links if link.dependent <= predicate + 1]
        group = VerbGroup(best, predicate, site, links)
        own = _own(group, relation)
        if above is None:
            content = relation == "acl" and (own.tense is not None or bool(group.marker))
            loose = relation in ("xcomp", "ccomp", "csubj")
            return own._replace(hypothetical=True) if content or loose else own
        outer = self._known[above[0]]
        if relation == "conj":
            return _coordinated(group, own, outer, above[1])
        if relation in ("xcomp", "ccomp", "csubj"):
            return _complement(group, own, outer, above[0] if above[1] == site else above[1])
        if relation == "advcl" and own.tense != "past":
            unreal = outer.hypothetical or outer.sentence_type == "command"
            if unreal and group.marker not in ("because", "since", "although", "though"):
                return own._replace(hypothetical=True)
        return own


def _own(group: VerbGroup, relation: str) -> Features:
    tense, modality = group.tense_and_modality()
    passive = group.predicate == group.site and voices(group.best, group.site, 0)[0][0]
    free = relation in ("root", "parataxis", "list") or (relation == "conj" and group.subject >= 0)
    kind = group.sentence_type(relation == "root") if free else "declarative"
    supposed = group.conditional or (group.marker in CONDITIONS and relation != "ccomp")
    unreal = group.doubted or supposed or group.marker in _UNREAL
    return Features(
        group.negated,
        "passive" if passive else "active",
        None if kind == "command" else tense,
        group.aspect(),
        modality,
        "imperative" if kind == "command"
        else "conditional" if supposed or modality == "would"
        else "indicative" if tense
        else "nonfinite",
        kind,
        unreal or modality is not None or tense == "future",
    )  # fmt: skip


def _coordinated(group: VerbGroup, own: Features, outer: Features, first: int) -> Features:
    best, unreal = group.best, own.hypothetical or group.joiner == "or"
    if group.subject >= 0:
        embedded = best.links[first].head >= 0
        return own._replace(hypothetical=unreal or (embedded and outer.hypothetical))
    if not group.inflected:  # it shares the first verb's auxiliaries
        return outer._replace(
            negated=own.negated or (outer.negated and group.joiner != "but"),
            voice=own.voice,
            hypothetical=unreal or outer.hypothetical,
        )
    nobody = any(negates(best, link) for link in best.children(first, SUBJECTS))
    unreal |= outer.hypothetical and outer.modality is None and outer.tense != "future"
    return own._replace(
        negated=own.negated or nobody,
        mood="conditional" if outer.mood == "conditional" and unreal else own.mood,
        sentence_type="question" if outer.sentence_type == "question" else own.sentence_type,
        hypothetical=unreal,
    )


def _complement(group: VerbGroup, own: Features, outer: Features, governor: int) -> Features:
    form, lemma = group.forms[governor], group.best.sentence.lemmas[governor]
    finite = own.tense is not None
    if form in _SEMI_MODALS and group.marker in ("to", "na", "ta") and group.site > governor:
        modal = _SEMI_MODALS[form]
        if not group.best.children(governor, ("obj",)):
            return outer._replace(
                negated=own.negated ^ outer.negated ^ (form == "unable"),
                voice=own.voice,
                tense="future" if modal == "will" else outer.tense,
                aspect=own.aspect,
                modality=None if modal == "will" else modal,
                hypothetical=True,
            )
    happens = outer.sentence_type == "declarative" and not (outer.hypothetical or outer.negated)
    open_ = group.doubted or group.conditional or group.marker in ("if", "whether")
    open_ |= own.modality is not None or own.tense == "future"
    if lemma in _DENYING and happens and not finite:
        return own._replace(negated=not own.negated, hypothetical=open_)
    if (lemma in _FACTIVE and finite) or (lemma in _IMPLYING and happens):
        return own._replace(hypothetical=open_)
    return own._replace(hypothetical=True)
