"""Negation, voice, tense, aspect, modality, mood and sentence type, in one reading."""

from typing import Literal

from caseframe.core.graphs import Features, SentenceType
from caseframe.graphs.understood import SUBJECTS, voices
from caseframe.graphs.views import Link, OneReading
from caseframe.graphs.words import BE, NEGATORS, NOBODY, WH_ADVERBS, WH_NOUNS, preposition, words

_NOT_PREDICATES = {"aux", "aux:pass", "cop", "case", "mark", "fixed", "flat", "goeswith", "punct"}
_MODALS = {m: m for m in words("can could may might must shall should will would ought need")} | {
    "ca": "can", "cannot": "can", "wo": "will", "'ll": "will", "ll": "will", "sha": "shall",
}  # fmt: skip
_SEMI_MODALS = {
    "have": "must", "has": "must", "had": "must", "got": "must", "ought": "should",
    "going": "will", "gon": "will", "able": "can", "unable": "can", "supposed": "should",
}  # fmt: skip
_PAST = words("was were had did got")
_PRESENT = words("am is are 's 're 'm 've has have do does ai")
_FOCUS = words("only just merely simply")
_CONDITIONS = words("if unless provided providing assuming supposing") | {"even if", "in case"}
_UNREAL = words("to whether until till lest for") | {
    "so that", "in order", "as if", "as though", "instead of", "rather than",
}  # fmt: skip
_DOUBTS = words("maybe perhaps possibly probably allegedly supposedly reportedly almost nearly")
# Verbs whose complement happens if they do; and those whose complement then does not.
_IMPLYING = words(
    "begin start continue keep finish manage happen force make cause get see hear watch help let "
    "resume proceed end use enjoy confirm prove show reveal find"
)
_DENYING = words("fail refuse neglect forget decline omit avoid unable")
_FACTIVE = words("know realize realise regret notice discover learn remember forget admit glad sorry")
_SAYING = words("say claim think believe suggest argue allege write add tell report guess suppose")

_Tense = Literal["past", "present", "future"] | None


def all_features(best: OneReading) -> dict[int, Features]:
    """For each predicate, in the order of the words."""
    clauses = Clauses(best)
    return {predicate: clauses.features(predicate, site) for predicate, site in clauses.predicates()}


class Clauses:
    """A clause is known by its predicate, and by its head word or *site*; a copula is no site."""

    def __init__(self, best: OneReading) -> None:
        self.best = best
        self.forms, self.tags = best.sentence.forms, best.sentence.tags
        self._known: dict[int, Features] = {}

    def predicates(self) -> list[tuple[int, int]]:
        """(predicate, site)."""
        verbs = self.best.verbs
        return [
            (word, head if relation == "cop" else word)
            for _, head, word, relation, _ in self.best.links
            if (verbs[word] and relation not in _NOT_PREDICATES)
            or (relation == "cop" and self._predicate(head) == word)
        ]

    def _predicate(self, site: int) -> int:
        for link in self.best.down[site]:
            if link.relation == "cop":
                return link.dependent
        return site

    def features(self, predicate: int, site: int) -> Features:
        if predicate not in self._known:
            chain = [(predicate, site)]  # outermost last, and without recursion
            while (above := self._above(*chain[-1])) and above[0] not in self._known:
                chain.append(above)
            for clause in reversed(chain):
                self._known[clause[0]] = self._features(*clause)
        return self._known[predicate]

    def _above(self, predicate: int, site: int) -> tuple[int, int] | None:
        copula, head = self._predicate(site), self.best.links[site].head
        if copula != predicate:
            return copula, site
        if head < 0:
            return None
        return (head if self.best.verbs[head] else self._predicate(head)), head

    def _features(self, predicate: int, site: int) -> Features:
        best, forms, tags = self.best, self.forms, self.tags
        links, own = best.down[site], best.links[site]
        relation = own.relation
        if (copula := self._predicate(site)) != predicate:  # "the plan is to leave"
            links, relation = [link for link in links if link.dependent > copula], "xcomp"
        elif predicate != site and best.verbs[site]:
            links = [link for link in links if link.dependent <= predicate + 1]
        above = self._above(predicate, site)
        outer = self._known[above[0]] if above else None
        helpers, subject, joiner, marker = [], -1, "", ""
        negated = doubted = conditional = False
        for link in links:
            word, kind = link.dependent, link.relation
            if kind in ("aux", "aux:pass") and forms[word] != "to":
                helpers.append(word)
                negated |= forms[word] == "cannot" or any(map(self._negates, best.down[word]))
            elif kind == "mark" or forms[word] == "to" == forms[word][: 2 * (word < predicate)]:
                marker = marker or preposition(forms, word)
            elif kind == "cc":
                joiner = forms[word]
                negated |= joiner == "nor"
            elif kind == "advcl":
                conditional |= self._marker(link) in _CONDITIONS
            elif kind == "parataxis":
                doubted |= best.sentence.lemmas[word] in _SAYING and not best.children(word, ("ccomp",))
            elif kind == "conj":
                doubted |= best.verbs[word] and forms[self._joiner(word)] == "or"
            elif kind != "punct":
                if kind in SUBJECTS or kind == "expl":
                    subject = word if subject < 0 else subject
                negated |= self._negates(link)
                doubted |= forms[word] in _DOUBTS and (predicate == site or word < predicate)
        if own.marker >= 0 and predicate == site:
            marker = preposition(forms, own.marker)
        negated |= marker == "without" or (predicate != site and forms[site] in NOBODY)
        passive = predicate == site and voices(best, site, 0)[0][0]
        tense, modality = self._tense(predicate, helpers, marker)
        aspect = self._aspect(predicate, helpers)
        finite = tense is not None or modality is not None
        kind_of: SentenceType = "declarative"
        imperative = False
        hypothetical = doubted or conditional or marker in _CONDITIONS or marker in _UNREAL
        if outer is None or relation in ("parataxis", "list") or (relation == "conj" and subject >= 0):
            kind_of = self._sentence_type(predicate, site, helpers, subject, marker, outer)
            imperative = kind_of == "command"
        if outer is not None and above is not None:
            governor = best.sentence.lemmas[above[1] if relation != "xcomp" or copula == predicate else copula]
            if relation == "conj" and (best.verbs[above[1]] or above[0] != above[1]):
                hypothetical |= joiner == "or"
                if subject < 0 and not helpers and not self._is_inflected(predicate):
                    tense, modality, finite = outer.tense, outer.modality, outer.mood != "nonfinite"
                    aspect = aspect or (outer.aspect if tags[predicate] != "VB" else None)
                    negated |= outer.negated and joiner != "but"
                if subject < 0:
                    kind_of = outer.sentence_type
                    imperative = outer.mood == "imperative" and not self._is_inflected(predicate)
                    negated |= outer.negated and self._is_nobody(above[1])
                if subject < 0 or best.links[above[1]].head >= 0:
                    hypothetical |= outer.hypothetical and not (helpers and outer.modality)
                    conditional |= outer.mood == "conditional"
            elif relation in ("xcomp", "ccomp", "csubj"):
                real = not outer.hypothetical and outer.sentence_type == "declarative"
                if not finite and forms[above[1]] in _SEMI_MODALS and marker in ("to", "na", "ta"):
                    modality, tense = _SEMI_MODALS[forms[above[1]]], outer.tense
                    kind_of, finite, negated = outer.sentence_type, True, negated != outer.negated
                    negated ^= governor == "unable"
                    if modality == "will":
                        tense, modality = "future", None
                    hypothetical = True
                elif governor in _DENYING and not finite and real and not outer.negated:
                    negated, hypothetical = not negated, doubted
                elif (governor in _FACTIVE and finite) or (governor in _IMPLYING and real and not outer.negated):
                    asked = marker in ("if", "whether") or (governor == "use" and self._has_object(above[1]) and not real)
                    hypothetical = doubted or conditional or asked
                else:
                    hypothetical = True
            elif relation == "advcl":
                unreal = outer.hypothetical or outer.sentence_type == "command"
                hypothetical |= unreal and (not finite or tense == "present")
                hypothetical |= marker == "before" and not finite
            elif relation == "acl":
                hypothetical |= finite or bool(marker)
        conditional |= marker in _CONDITIONS and relation == "advcl"
        mood: Literal["indicative", "imperative", "conditional", "nonfinite"] = "indicative"
        if imperative:
            mood, tense = "imperative", None
        elif conditional or modality == "would":
            mood = "conditional"
        elif not finite:
            mood = "nonfinite"
        hypothetical |= modality is not None or tense == "future"
        voice: Literal["active", "passive"] = "passive" if passive else "active"
        return Features(negated, voice, tense, aspect, modality, mood, kind_of, hypothetical)

    def _has_object(self, verb: int) -> bool:
        return bool(self.best.children(verb, ("obj",)))

    def _marker(self, link: Link) -> str:
        marks = self.best.children(link.dependent, ("mark",))
        return preposition(self.forms, marks[0].dependent) if marks else ""

    def _joiner(self, member: int) -> int:
        joiners = self.best.children(member, ("cc",))
        return joiners[0].dependent if joiners else member

    def _is_nobody(self, site: int) -> bool:
        return any(map(self._negates, self.best.children(site, SUBJECTS)))

    def _negates(self, link: Link) -> bool:
        forms, word = self.forms, link.dependent
        form = forms[word]
        if form in NEGATORS:
            return forms[min(word + 1, len(forms) - 1)] not in _FOCUS or form == "never"
        if link.relation == "advmod":
            return form == "longer" and forms[word - 1] == "no"
        if link.relation == "det":
            return form == "no"
        if link.relation not in SUBJECTS and link.relation not in ("obj", "iobj", "obl:agent"):
            return False
        return form in NOBODY or any(
            forms[inner.dependent] in ("no", "neither") and inner.dependent < word
            for inner in self.best.down[word]
        )

    def _is_inflected(self, verb: int) -> bool:
        return self.tags[verb] in ("VBD", "VBZ")

    def _tense(self, predicate: int, helpers: list[int], marker: str) -> tuple[_Tense, str | None]:
        first = min([predicate, *helpers])
        form, tag = self.forms[first], self.tags[first]
        if form in _MODALS and (first != predicate or tag == "MD"):
            if _MODALS[form] == "will":
                return "future", None
            perfect = any(self.forms[word] in ("have", "'ve") for word in helpers)
            return ("past" if perfect else "present"), _MODALS[form]
        if form == "'d":
            return ("past", None) if self.tags[predicate] == "VBN" else ("present", "would")
        if marker == "to":
            return None, None
        if tag == "VBD" or (form in _PAST and tag != "VBN"):
            return "past", None
        if tag in ("VBZ", "VBP") or (form in _PRESENT and tag != "VB"):
            return "present", None
        if self.best.tagged or tag in ("VBG", "VBN") or form.endswith("ing"):
            return None, None
        lemma = self.best.sentence.lemmas[first].lower()
        return ("present" if form == lemma or form.endswith("s") else "past"), None

    def _aspect(
        self, predicate: int, helpers: list[int]
    ) -> Literal["perfect", "progressive", "perfect progressive"] | None:
        perfect = progressive = False
        verbs = sorted([*helpers, predicate]) if helpers else []
        for helper, verb in zip(verbs, verbs[1:], strict=False):
            form = self.forms[helper]
            perfect |= self.best.sentence.lemmas[helper] == "have" or form in ("has", "had", "'ve")
            progressive |= form in BE and self.forms[verb].endswith("ing")
        if perfect:
            return "perfect progressive" if progressive else "perfect"
        return "progressive" if progressive else None

    def _sentence_type(
        self,
        predicate: int,
        site: int,
        helpers: list[int],
        subject: int,
        marker: str,
        outer: Features | None,
    ) -> SentenceType:
        forms, first = self.forms, min([predicate, *helpers])
        asked = any("?" in form for form in forms[-2:] if not form[:1].isalnum())
        if asked and (outer is None or subject >= 0):
            return "question"
        bare = self.tags[first] in ("VB", "VBP") or not self.best.tagged
        bare &= forms[first] == self.best.sentence.lemmas[first].lower() and not marker
        if subject < 0 and bare and (first == predicate or forms[first] in ("do", "be")):
            return "declarative" if forms[predicate] in ("thank", "hope", "love") else "command"
        if forms[-1] in (".", "!") or outer is not None:
            return "declarative"
        inverted = first == 0 < subject and (first != site or forms[first] in BE)
        wh = forms[0] in WH_NOUNS | WH_ADVERBS and (subject == 0 or first < subject)
        return "question" if inverted or wh else "declarative"
