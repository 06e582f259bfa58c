"""The rules that turn links into grammatical functions, after Rim, Seo and Simmons (1990).

They read a `View`, so the same rules give the best reading's functions and those of all readings.
Functions that no single link states are found by `understood`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from caseframe.graphs.understood.gaps import gaps, is_fronted, is_stranded
from caseframe.graphs.understood.lists import sharers
from caseframe.graphs.understood.relatives import antecedents, bare_antecedents
from caseframe.graphs.understood.subjects import subjects
from caseframe.graphs.understood.support import LIKELY, SURE, UNLIKELY
from caseframe.graphs.understood.voice import voices
from caseframe.graphs.views import SUBJECTS, Link, View
from caseframe.graphs.words import (
    LINKING,
    NEGATORS,
    RELATIVES,
    TIMES,
    WH_ADVERBS,
    is_adjective,
    preposition,
    words,
)

_OF_CLAUSE = {*SUBJECTS, "obj", "iobj", "obl", "obl:agent", "xcomp", "ccomp", "advcl", "advmod"}
_OF_VERB = {*_OF_CLAUSE, "nmod", "acl", "dep", "parataxis", "compound:prt", "nmod:poss"}
_CLAUSES = {"csubj", "csubj:pass", "xcomp", "ccomp", "advcl", "acl", "acl:relcl", "parataxis"}
_NAMING = words("call name elect appoint consider declare label dub deem crown")
_OF_NOUN = {
    "nmod": "modifier", "obl": "modifier", "obl:agent": "modifier", "nmod:poss": "possessor",
    "appos": "apposition", "amod": "attribute", "compound": "compound", "nummod": "quantity",
    "acl": "clause", "acl:relcl": "clause", "advcl": "clause", "xcomp": "clause", "ccomp": "clause",
}  # fmt: skip


class Function(NamedTuple):
    """A functional arc, and one way to derive it."""

    head: int  # a predicate (a copula too), or a noun
    filler: int  # for a clause, its predicate
    label: str
    marker: int
    given: int
    support: int  # SURE, or LIKELY or UNLIKELY where syntax leaves it open
    of_predicate: bool
    site: int  # the head word of the clause or phrase that `head` stands for
    word: int  # the head word of the filler's phrase
    derived: bool  # no one link joins `site` and `word`


def functions(view: View) -> list[Function]:
    rules = _Rules(view)
    for word, links in enumerate(view.down):
        if links or view.verbs[word]:
            rules.of_word(word, links)
    return rules.found


class _Rules:
    def __init__(self, view: View) -> None:
        self.view = view
        self.forms = view.sentence.forms
        self.found: list[Function] = []
        self.copulas: dict[int, list[Link]] = {}
        self.lists: dict[int, list[Link]] = {}
        self.markers: dict[int, list[Link]] = {}
        kept = {"cop": self.copulas, "conj": self.lists, "case": self.markers, "mark": self.markers}
        for links in view.down:
            for link in links:
                if link.relation in kept:
                    kept[link.relation].setdefault(link.head, []).append(link)

    def of_word(self, word: int, links: list[Link]) -> None:
        view = self.view
        verb = view.verbs[word]
        for copula, given in view.first(self.copulas.get(word, ()), 0):
            own = links
            if copula:
                self.of_copula(word, copula.dependent, given)
                own = [link for link in links if link.dependent > copula.dependent]
            if view.tagged and verb:
                self.of_verb(word, own, given)
            elif view.tagged or copula or is_adjective(view.sentence.tags[word]):
                self.of_noun(word, own, given)
            else:  # its category may differ among the readings, and each link shows which it has
                self.of_verb(word, [link for link in own if link.relation in _OF_CLAUSE], given)
                self.of_noun(word, [link for link in own if link.relation not in _OF_CLAUSE], given)

    def of_noun(self, noun: int, links: Sequence[Link], given: int) -> None:
        for link in links:
            if link.relation in _OF_NOUN and (now := self.view.take(link, given)) is not None:
                for head, also in self.sharers(noun, link, now):
                    self.add_marked(head, head, link, _OF_NOUN[link.relation], also, SURE, False)

    def of_copula(self, word: int, copula: int, given: int) -> None:
        view, verb = self.view, self.view.verbs[word]
        adjective = is_adjective(view.sentence.tags[word])
        for link, now in view.each(view.children(word, _OF_CLAUSE), given):
            before = link.dependent < copula
            if link.relation in SUBJECTS:
                if before or not verb:
                    self.add(copula, word, link, "subject", -1, now)
            elif before or not verb:
                inside = adjective and not before and link.relation != "advcl"
                self.add_modifier(copula, word, link, now, UNLIKELY if inside else SURE)
        for subject, now, support in subjects(view, word, given, implied=True):
            self.add(copula, word, subject, "subject", -1, now, support)
        for case, now in view.first(view.children(word, ("case",)), given):
            marker = case.dependent if case and case.dependent < word else -1
            label = preposition(self.forms, marker) if marker >= 0 else "predicative"
            self.add(copula, word, Link(-1, word, word, "cop", marker), label, marker, now)

    def of_verb(self, verb: int, links: Sequence[Link], given: int) -> None:
        view = self.view
        for link in links:
            if link.relation not in _OF_VERB or (now := view.take(link, given)) is None:
                continue
            if link.relation in SUBJECTS:
                self.add_subject(verb, link, now, SURE)
            elif is_fronted(view, link):
                self.add_gap(verb, link, now, SURE)
            else:
                self.add_complement(verb, link, now, SURE)
                for other, also, support in sharers(view, link, now):
                    self.add_complement(other, link, also, support)
        for subject, now, support in subjects(view, verb, given, implied=True):
            self.add_subject(verb, subject, now, support)
        for noun, now, support in bare_antecedents(view, verb, given):
            self.add_gap(verb, noun, now, support)

    def add_subject(self, verb: int, link: Link, given: int, support: int) -> None:
        view = self.view
        for passive, now in voices(view, verb, given):
            if not passive:
                self.add(verb, verb, link, "subject", -1, now, support)
                continue
            for other, also in view.first(view.children(verb, ("obj",)), now):
                label = "indirect_object" if other else "object"
                self.add(verb, verb, link, label, -1, also, support)

    def add_gap(self, verb: int, link: Link, given: int, support: int) -> None:
        for site, label, marker, now, likely in gaps(self.view, verb, link, given):
            if label == "subject":
                self.add_subject(site, link, now, min(support, likely))
            else:
                self.add(site, site, link, label, marker, now, min(support, likely))

    def add_complement(self, verb: int, link: Link, given: int, support: int) -> None:
        view, relation, word = self.view, link.relation, link.dependent
        if is_stranded(view, link):
            return
        if link.marker < 0 and relation in ("obj", "iobj") and word not in self.markers:
            linking = view.sentence.lemmas[verb] in LINKING
            label = "indirect_object" if relation == "iobj" else "object"
            for name, now in self.objects(link, "predicative" if linking else label, given):
                self.add(verb, verb, link, name, -1, now, support)
        elif link.marker < 0 and relation in ("xcomp", "ccomp"):
            for copula, now in view.first(self.copulas.get(word, ()), given):
                clause = copula or view.verbs[word] or relation == "ccomp"
                self.add(
                    verb, verb, link, "complement" if clause else "predicative", -1, now, support
                )
        elif relation == "parataxis":
            self.add(verb, verb, link, "complement", -1, given, UNLIKELY)
        elif relation == "nmod:poss":
            self.add(verb, verb, link, "subject", -1, given, min(support, LIKELY))
        else:
            loose = link.marker < 0 and relation in ("dep", "compound:prt", "acl")
            self.add_modifier(verb, verb, link, given, UNLIKELY if loose else support)

    def objects(self, link: Link, label: str, given: int) -> Sequence[tuple[str, int]]:
        """Of two objects, the first is indirect ("gave him a key"), or the second describes the
        first ("called him a fool")."""
        view, verb, word = self.view, link.head, link.dependent
        if label != "object" or len(objects := view.children(verb, ("obj",))) < 2:
            return ((label, given),)
        naming = view.sentence.lemmas[verb] in _NAMING
        others = [o for o in objects if o.dependent > verb and o.dependent != word]
        others = [o for o in others if (o.dependent < word) == naming]
        second = "predicative" if naming else "indirect_object"
        return [(second if other else label, now) for other, now in view.first(others, given)]

    def add_modifier(self, head: int, site: int, link: Link, given: int, support: int) -> None:
        if self.forms[link.dependent] not in NEGATORS or self.forms[link.dependent] == "never":
            self.add_marked(head, site, link, "adverbial", given, support, True)

    def add_marked(
        self, head: int, site: int, link: Link, label: str, given: int, support: int, verbal: bool
    ) -> None:
        """Under the name of its preposition or conjunction, where it has one."""
        for marker, now in self.marked(link, given):
            name = label
            if marker >= 0 and (verbal or label == "modifier" or link.marker >= 0):
                name = preposition(self.forms, marker)
            else:
                marker = -1
            if name == "by" and verbal and head == site and self.may_act(link):
                for passive, also in voices(self.view, site, now):
                    self.add(
                        head, site, link, "subject" if passive else name, marker, also, support
                    )
            else:
                self.add(head, site, link, name, marker, now, support, verbal)

    def may_act(self, link: Link) -> bool:
        """Whether "by ..." could be a passive's agent, unlike "by noon" and "by 3%"."""
        word, sentence = link.dependent, self.view.sentence
        if link.relation in _CLAUSES or sentence.lemmas[word].lower() in TIMES:
            return False
        if self.forms[word] in ("hand", "accident", "mistake", "chance", "default"):
            return link.marker + 1 != word
        amounts = ("date", "time", "money", "percent", "quantity")
        return not any(e.start <= word < e.end and e.type in amounts for e in sentence.entities)

    def marked(self, link: Link, given: int) -> Sequence[tuple[int, int]]:
        word = link.dependent
        if link.marker >= 0 or word not in self.markers:
            return ((link.marker, given),)
        kind = "mark" if link.relation in _CLAUSES and word in self.copulas else None
        before = [
            m for m in self.markers[word] if m.dependent < word and kind in (None, m.relation)
        ]
        return [(m.dependent if m else -1, now) for m, now in self.view.first(before, given)]

    def sharers(self, noun: int, link: Link, given: int) -> list[tuple[int, int]]:
        """The noun, and the members of its list that stand before this modifier of the list."""
        found = [(noun, given)]
        if noun in self.lists and link.dependent > noun:
            members = self.members(noun, link.marker, given, False, link.dependent)
            found += [(member, now) for member, _, now in members[1:]]
        return found

    def add(
        self,
        head: int,
        site: int,
        link: Link,
        label: str,
        marker: int,
        given: int,
        support: int = SURE,
        of_predicate: bool = True,
    ) -> None:
        """An arc to the link's dependent, or to whatever that word stands for."""
        word, found = link.dependent, self.found
        derived = link.head != site or link.row < 0
        clause = link.relation in _CLAUSES
        relative = self.forms[word] in RELATIVES or self.forms[word] in WH_ADVERBS
        if not (relative or word in self.lists or (clause and word in self.copulas)):
            found.append(
                Function(
                    head, word, label, marker, given, support, of_predicate, site, word, derived
                )
            )
            return
        referents = antecedents(self.view, link, given) if relative else [(word, given)]
        for referent, now in referents:
            end = site if referent < site else len(self.forms)
            for member, own, also in self.members(referent, marker, now, clause, end):
                name = label
                if own != marker and label not in ("subject", "object", "complement", "clause"):
                    name = preposition(self.forms, own)
                far = derived or member != word
                for copula, final in self.view.first(
                    self.copulas.get(member, ()) if clause else (), also
                ):
                    node = copula.dependent if copula else member
                    found.append(
                        Function(
                            head, node, name, own, final, support, of_predicate, site, member, far
                        )
                    )

    def members(
        self, first: int, marker: int, given: int, clauses: bool, end: int
    ) -> list[tuple[int, int, int]]:
        """(word, marker, given) for each member before `end` of the list that this word heads."""
        view, found = self.view, [(first, marker, given)]
        for word, marker, given in found:
            for link, now in view.each(self.lists.get(word, ()), given):
                member = link.dependent
                if not word < member < end:
                    continue
                mixed = view.tagged or word in self.copulas
                if mixed and not clauses and view.verbs[member] and not view.verbs[word]:
                    continue
                also = now if clauses else view.lack(view.children(member, _IN_CLAUSE), now)
                if also is not None:
                    for own, final in self.marked(link, also):
                        found.append((member, own if own >= 0 and marker >= 0 else marker, final))
        return found


_IN_CLAUSE = {*SUBJECTS, "cop"}
