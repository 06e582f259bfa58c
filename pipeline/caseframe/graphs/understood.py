"""What a clause leaves unsaid: its voice, and shared, controlled and extracted arguments.

Each function returns its cases, each with what it has assumed (`given`, as in `views`).
"""

from caseframe.graphs import verbnet
from caseframe.graphs.views import Link, View
from caseframe.graphs.words import (
    PERSONS,
    RELATIVES,
    STRANDED,
    TIMES,
    WH_NOUNS,
    is_adjective,
    words,
)

UNLIKELY, LIKELY, SURE = range(3)
DEEPEST = 40  # clauses in a chain

SUBJECTS = frozenset({"nsubj", "nsubj:pass", "csubj", "csubj:pass"})
LINKING = words("be become remain seem")
_FILLED = SUBJECTS | {"expl"}
_PASSIVE = {"aux:pass", "nsubj:pass", "csubj:pass", "obl:agent"}
_RELATIVE_CLAUSES = ("acl:relcl", "acl", "advcl:relcl")
_FINITE = ("VBZ", "VBD", "VBP", "MD")

# VerbNet marks control in few of its classes; these add to them.
_SUBJECT_CONTROL = words("promise pledge vow swear threaten guarantee offer strike use spend")
_OBJECT_CONTROL = words(
    "ask tell order want expect need let make have get see hear watch feel find keep leave invite "
    "teach remind warn cause consider believe like prefer instruct help convince enable"
)
_TOUGH = words("easy hard difficult impossible tough simple fun pleasant safe dangerous expensive")
_SETTINGS = TIMES | words("place way reason")

Filler = tuple[Link, int, int]
"""A link whose dependent is the filler (a made-up one has the row -1), `given`, and support."""


def control(lemma: str) -> str | None:
    """Whether the `subject` or the `object` of this verb does what its infinitive says."""
    if lemma in _SUBJECT_CONTROL:
        return "subject"
    return "object" if lemma in _OBJECT_CONTROL else verbnet.slots(lemma).get("CONTROL")


def _head_noun(link: Link) -> Link:
    return Link(-1, link.dependent, link.head, "ref", -1)


def _is_participle(view: View, verb: int) -> bool:
    tag = view.sentence.tags[verb]
    return tag == "VBN" or (not view.tagged and view.sentence.forms[verb].endswith(("ed", "en")))


def voices(view: View, verb: int, given: int, depth: int = 0) -> list[tuple[bool, int]]:
    """(whether it is passive, given)."""
    if view.sentence.tags[verb] in ("VBG", "VBZ") or view.sentence.lemmas[verb] == "be":
        return [(False, given)]
    found = []
    for sign, now in view.first(view.children(verb, _PASSIVE), given):
        if sign or not _is_participle(view, verb):
            found.append((sign is not None, now))
            continue
        for helper, also in view.first(view.children(verb, ("aux",)), now):
            if helper:
                found.append((view.sentence.lemmas[helper.dependent] == "get", also))
            else:
                found += _bare_participle(view, verb, also, depth)
    return found


def _bare_participle(view: View, verb: int, given: int, depth: int) -> list[tuple[bool, int]]:
    found = []
    for link, now in view.each(view.up[verb], given):
        for subject, also in view.first(view.children(verb, SUBJECTS), now):
            if link.relation == "conj" and not subject and depth < DEEPEST and link.head < verb:
                if view.verbs[link.head] or not view.tagged:
                    found += voices(view, link.head, also, depth + 1)
                    continue
            elif not subject and link.relation in ("acl", "amod"):
                found.append((True, also))
                continue
            clipped = view.tagged and verbnet.may_take_object(view.sentence.lemmas[verb])
            for rest, final in view.first(view.children(verb, ("obj", "ccomp")), also):
                found.append((clipped and not rest, final))
    return found


def subjects(
    view: View, word: int, given: int, implied: bool = False, seen: int = 0
) -> list[Filler]:
    """The clause's surface subjects; if `implied`, only those that it takes from elsewhere."""
    own = view.children(word, _FILLED)
    found: list[Filler] = []
    if not implied:
        found = [
            (link, now, SURE) for link, now in view.each(own, given) if link.relation != "expl"
        ]
    bare = view.lack(own, given)
    if bare is None or seen >> word & 1 or seen.bit_count() > DEEPEST:
        return found
    seen |= 1 << word
    for link in view.up[word]:
        rule = _IMPLIED.get(link.relation)
        if rule and (now := view.take(link, bare)) is not None:
            found += rule(view, link, now, seen)
    return found


def _inherited(view: View, link: Link, given: int, seen: int, most: int = SURE) -> list[Filler]:
    above = subjects(view, link.head, given, False, seen)
    return [(filler, now, min(support, most)) for filler, now, support in above]


def _of_conjunct(view: View, link: Link, given: int, seen: int) -> list[Filler]:
    if view.tagged or view.verbs[link.dependent]:
        return _inherited(view, link, given, seen)
    found = []  # a noun or adjective here only lengthens a copula's predicate
    for own, now in view.first(view.children(link.dependent, ("cop",)), given):
        also = now if own else view.lack(view.children(link.head, ("cop",)), now)
        if also is not None:
            found += _inherited(view, link, also, seen)
    return found


def _of_complement(view: View, link: Link, given: int, seen: int) -> list[Filler]:
    sentence, verb, head = view.sentence, link.dependent, link.head
    if not view.verbs[verb] and not view.children(verb, ("cop",)):
        return []
    complement = link.relation == "xcomp"
    if not complement and sentence.tags[verb] in _FINITE:
        return _inherited(view, link, given, seen, UNLIKELY)
    if sentence.lemmas[head] in _TOUGH:
        return []
    marks = view.children(verb, ("mark", "aux"))
    infinitive = any(sentence.forms[mark.dependent] == "to" for mark in marks)
    known = control(sentence.lemmas[head]) if complement or infinitive else None
    objects = [o for o in view.children(head, ("obj", "iobj")) if o.dependent < verb]
    found: list[Filler] = []
    for other, now in view.first(objects, given):
        if other is None:
            found += _inherited(view, link, now, seen, SURE if complement and known else LIKELY)
        elif known == "subject":
            found += _inherited(view, link, now, seen)
        elif known == "object" and (complement or sentence.lemmas[head] not in _OBJECT_CONTROL):
            found.append((other, now, SURE))
        else:
            found.append((other, now, LIKELY if complement else UNLIKELY))
            found += _inherited(view, link, now, seen, UNLIKELY if complement else LIKELY)
    if view.tagged and infinitive:
        for other, now in view.each(view.children(head, ("obl",)), given):
            if head < other.dependent < verb:
                found.append((other._replace(marker=-1), now, UNLIKELY))
    return found


def _of_noun_modifier(view: View, link: Link, given: int, seen: int) -> list[Filler]:
    verb, noun = link.dependent, _head_noun(link)
    if not view.verbs[verb] and not view.children(verb, ("cop",)):
        return []
    if link.relation == "amod":
        return [(noun, given, LIKELY if view.verbs[verb] else UNLIKELY)]
    found: list[Filler] = []
    for mark, now in view.first(view.children(verb, ("mark", "case")), given):
        if mark is None or view.sentence.forms[mark.dependent] in RELATIVES:
            found.append((noun, now, SURE))
            continue
        if view.sentence.forms[mark.dependent] == "to" and _is_saturated(view, verb):
            found.append((noun, now, UNLIKELY))
        owners = view.each(view.children(link.head, ("nmod:poss",)), now)
        found += [(owner, also, UNLIKELY) for owner, also in owners]
        if view.tagged:
            found += _inherited(view, link, now, seen, UNLIKELY)
            for above, also in view.each(view.up[link.head], now):
                if above.relation in ("obj", "obl"):
                    found += _inherited(view, above, also, seen, UNLIKELY)
    return found


def _is_saturated(view: View, verb: int) -> bool:
    """Whether an infinitive may lack only its subject, as in "the first to leave"."""
    after = [link for link in view.down[verb] if link.dependent > verb]
    if any(is_stranded(view, link) for link in after):
        return False
    filled = view.children(verb, ("obj", "ccomp", "xcomp", "aux:pass", "cop"))
    return bool(filled) or "ALONE" in verbnet.slots(view.sentence.lemmas[verb])


def _of_loose_clause(view: View, link: Link, given: int, seen: int) -> list[Filler]:
    return _inherited(view, link, given, seen, UNLIKELY) if view.tagged else []


def _of_gerund(view: View, link: Link, given: int, seen: int) -> list[Filler]:
    gerund = view.verbs[link.dependent] and link.marker >= 0
    return _inherited(view, link, given, seen, LIKELY) if gerund else []


_IMPLIED = {
    "conj": _of_conjunct,
    "xcomp": _of_complement,
    "ccomp": _of_complement,
    "advcl": _of_complement,
    "acl": _of_noun_modifier,
    "acl:relcl": _of_noun_modifier,
    "amod": _of_noun_modifier,
    "parataxis": _of_loose_clause,
    "obl": _of_gerund,
}


def antecedents(view: View, link: Link, given: int) -> list[tuple[int, int]]:
    """(the noun that a relative word stands for, or else that word itself, given)."""
    word, found = link.dependent, []
    if link.row < 0:
        return [(word, given)]
    path = [(link.head, given, 0)]
    for clause, now, depth in path:
        for above, also in view.each(view.up[clause], now):
            if above.relation in _RELATIVE_CLAUSES and above.head < word < clause:
                found.append((above.head, also))
            elif depth < 3 and above.head >= 0 and _climbs(word, above):
                path.append((above.head, also, depth + 1))
            else:
                found.append((word, also))
    return found


def _climbs(word: int, link: Link) -> bool:
    """From "whose dog" or "some of which" to their clause, and from a clause to the first one."""
    if link.relation == "conj":
        return word < link.dependent and link.head < link.dependent
    return link.head > link.dependent and link.relation in ("nsubj", "nsubj:pass", "obj", "obl")


def bare_antecedents(view: View, verb: int, given: int) -> list[Filler]:
    """Nouns that fill a gap with no relative word: "the hose he held", "a book to read"."""
    found: list[Filler] = []
    forms = view.sentence.forms
    for link in view.up[verb]:
        tough = link.relation in ("xcomp", "ccomp", "advcl") and forms[link.head] in _TOUGH
        if not (tough or link.relation in ("acl:relcl", "acl")) or link.marker >= 0:
            continue
        if (now := view.take(link, given)) is None:
            continue
        if tough:
            found += [(s, also, LIKELY) for s, also, _ in subjects(view, link.head, now)]
            continue
        before = [other for other in view.down[verb] if other.dependent < verb]
        pronouns = [other for other in before if _is_relative(view, other)]
        if (now := view.lack(pronouns, now)) is None:
            continue
        for subject, also in view.first([o for o in before if o.relation in SUBJECTS], now):
            if subject:
                found.append((_head_noun(link), also, SURE if link.relation != "acl" else UNLIKELY))
            elif any(forms[other.dependent] == "to" for other in before):
                found.append((_head_noun(link), also, UNLIKELY))
    return found


def _is_relative(view: View, link: Link) -> bool:
    """Whether this phrase is, or holds, a relative word that has a function in the clause."""
    forms, word = view.sentence.forms, link.dependent
    if forms[word] in RELATIVES:
        return link.relation != "mark" or forms[word] != "that"
    return any(forms[inner.dependent] in ("whose", "which", "whom") for inner in view.down[word])


def is_stranded(view: View, link: Link) -> bool:
    """A preposition without its object, as in "the knife he cut it with"."""
    word = link.dependent
    if view.sentence.forms[word] not in STRANDED or link.marker >= 0 or word < link.head:
        return False
    return view.sentence.tags[word] != "RP" and link.relation not in ("punct", "conj", "fixed")


def is_fronted(view: View, link: Link) -> bool:
    """A wh-phrase before its verb, which may belong further down."""
    word, forms = link.dependent, view.sentence.forms
    if word > link.head or link.marker >= 0 or link.relation not in ("obj", "obl", "iobj", "dep"):
        return False
    if forms[word] in WH_NOUNS or forms[word] == "that":
        return True
    if view.sentence.lemmas[word].lower() in TIMES and link.relation != "obj":
        return False
    return link.relation == "obj" or any(forms[o.dependent] in WH_NOUNS for o in view.down[word])


def gaps(
    view: View, verb: int, filler: Link, given: int, depth: int = 0
) -> list[tuple[int, str, int, int, int]]:
    """(verb, label, marker, given, support): where in this clause a fronted phrase belongs."""
    sentence, found = view.sentence, []
    after = [link for link in view.down[verb] if link.dependent > verb]
    for conjunct, now in view.each([link for link in after if link.relation == "conj"], given):
        member = conjunct.dependent
        bare = view.lack(view.children(member, (*SUBJECTS, "obj", "cop")), now)
        if bare is not None and depth < 3 and verbnet.may_take_object(sentence.lemmas[member]):
            shared = gaps(view, member, filler, bare, depth + 1)
            found += [(*gap[:4], min(gap[4], LIKELY)) for gap in shared]
    stranded = [link for link in after if is_stranded(view, link)]
    objects = [link for link in after if link.relation == "obj"]
    clauses = [
        link for link in after if link.relation in ("xcomp", "ccomp") and view.verbs[link.dependent]
    ]
    setting = filler.row < 0 and sentence.lemmas[filler.dependent].lower() in _SETTINGS
    for link, now in view.first([*stranded, *clauses[: 9 * (depth < 3)], *objects], given):
        if link in stranded and link:
            found.append((verb, sentence.forms[link.dependent], link.dependent, now, SURE))
        elif link in clauses and link and not setting:
            found += _gaps_below(view, link, filler, now, depth)
        elif setting and (link or not verbnet.may_take_object(sentence.lemmas[verb])):
            found.append((verb, "adverbial", -1, now, LIKELY))
        elif link:
            double = "INDIRECT" in verbnet.slots(sentence.lemmas[verb])
            if double and sentence.forms[link.dependent] in PERSONS:  # "what she gave him"
                found.append((verb, "object", -1, now, LIKELY))
            else:
                found.append(
                    (verb, "indirect_object" if double else "adverbial", -1, now, UNLIKELY)
                )
        else:
            label = "predicative" if sentence.lemmas[verb] in LINKING else "object"
            found.append((verb, label, -1, now, SURE))
    return found


def _gaps_below(
    view: View, link: Link, filler: Link, given: int, depth: int
) -> list[tuple[int, str, int, int, int]]:
    verb, clause, lemmas = link.head, link.dependent, view.sentence.lemmas
    found = []
    for subject, now in view.first(view.children(clause, _FILLED), given):
        if link.relation == "ccomp" and not subject:
            found.append((clause, "subject", -1, now, SURE))
            continue
        for gap in gaps(view, clause, filler, now, depth + 1):
            full = gap[4] == UNLIKELY or not verbnet.may_take_object(lemmas[gap[0]])
            if full and gap[2] < 0 and link.relation == "xcomp":
                found.append((verb, "object", -1, gap[3], SURE))
            else:
                found.append(gap)
    return found


def sharers(view: View, link: Link, given: int) -> list[tuple[int, int, int]]:
    """(verb, given, support) for the other verbs of a list that this dependent belongs to too."""
    verb, word, forms = link.head, link.dependent, view.sentence.forms
    is_object = link.relation in ("obj", "iobj")
    found = []
    members = [(verb, given)]
    for first, assumed in members:
        for other in view.down[first]:
            member = other.dependent
            if other.relation != "conj" or member < first or first < word < member:
                continue
            if view.tagged and not view.verbs[member]:
                continue
            now = view.take(other, assumed)
            own = view.children(member, (*SUBJECTS, link.relation) if is_object else SUBJECTS)
            if now is not None and (bare := view.lack(own, now)) is not None:
                members.append((member, now))
                found.append((member, bare, SURE if word > member else UNLIKELY))
    if word < verb or link.relation == "advmod":
        return found
    for above in view.up[verb]:  # "washed and [dried the cups]"
        first = above.head
        adjacent = 0 < verb - first <= 2 and forms[verb - 1] in ("and", "or", "&", "/")
        if above.relation == "conj" and adjacent and not is_adjective(view.sentence.tags[first]):
            now = view.take(above, given)
            if (
                now is not None
                and (bare := view.lack(view.children(first, ("obj",)), now)) is not None
            ):
                agent = link.marker >= 0 and forms[link.marker] == "by"
                fits = agent or (is_object and verbnet.may_take_object(view.sentence.lemmas[first]))
                found.append((first, bare, LIKELY if fits else UNLIKELY))
    return found
