"""A question as a pattern: a tree of terms, of which at most one is asked for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from caseframe.core.analysis import Analysis
from caseframe.core.errors import CaseframeError
from caseframe.core.graphs import Features
from caseframe.graphs import verbnet
from caseframe.graphs.features import Clauses
from caseframe.graphs.functions import Function, functions
from caseframe.graphs.understood.support import SURE, UNLIKELY
from caseframe.graphs.views import OneReading
from caseframe.graphs.words import (
    BE,
    COMMENTS,
    STRANDED,
    TIMES,
    WH_ADVERBS,
    WH_NOUNS,
    is_verb,
    words,
)

READINGS = 12  # of the question
_RARE = 0.02  # a reading with less than this share of the first understood one's is passed over
_WH = WH_NOUNS | WH_ADVERBS | {"whose"}
_AUXILIARIES = BE | words(
    "do does did has have had can ca cannot could may might must shall should will wo would"
)
OPENERS = _WH | _AUXILIARIES
_ANY = words("someone somebody something anyone anybody anything somewhere anywhere")
_IDLE = COMMENTS | words("ever exactly else")
_MEASURES = words("many much long far often")
_KINDS = words("kind sort type")


class Term(NamedTuple):
    word: int  # of the question; -1 where any word will do
    parts: tuple["Part", ...] = ()
    asked: bool = False


class Part(NamedTuple):
    label: str  # a functional label, or where, when, why, how, much, long, far, often
    term: Term


class Pattern(NamedTuple):
    predicate: Term
    features: Features
    wh: str  # the question word; "" for yes or no


def patterns(question: Analysis) -> list[Pattern]:
    """One for each likely reading of the question, since its phrases may attach in several ways."""
    sentence, forest = question.sentence, question.forest
    wh = _question_word(sentence.forms)
    is_question = wh >= 0 or sentence.forms[0] in _AUXILIARIES or "?" in sentence.forms[-1]
    found: dict[Term, Pattern] = {}
    least = 0.0
    for reading in forest.readings(READINGS) if forest and is_question else ():
        if reading.probability < least:
            break
        pattern = _Reader(OneReading(sentence, forest, reading), wh).pattern()  # type: ignore[arg-type]
        first = next(iter(found.values()), pattern)
        if pattern and first and _outline(pattern) == _outline(first):
            found.setdefault(pattern.predicate, pattern)
            least = least or reading.probability * _RARE
    if not found:
        raise not_understood(sentence.text)
    return list(found.values())


def not_understood(text: str) -> CaseframeError:
    return CaseframeError(
        f'the question "{text}" could not be understood. Ask one question with a verb: who, what, '
        'whom, which, where, when, how or why, or one to answer with yes or no, as in "Who opened '
        'the jar?"'
    )


def terms(term: Term) -> Iterator[Term]:
    yield term
    for part in term.parts:
        yield from terms(part.term)


def _outline(pattern: Pattern) -> tuple[int, list[str]]:
    asked = [p.label for t in terms(pattern.predicate) for p in t.parts if p.term.asked]
    return pattern.predicate.word, asked


def _question_word(forms: Sequence[str]) -> int:
    """Near the start, as in "With what ...", or at the end, as in "Ann opened what?"."""
    if forms[0] in _AUXILIARIES:
        return -1
    places = [word for word, form in enumerate(forms) if form in _WH]
    return next((word for word in places if word < 3 or word >= len(forms) - 3), -1)


class _Reader:
    def __init__(self, view: OneReading, wh: int) -> None:
        self.view, self.wh = view, wh
        self.forms, self.lemmas = view.sentence.forms, view.sentence.lemmas
        self.spent: set[int] = set()  # words that only ask, as "how many" does
        self.built: set[int] = set()
        self.adverb = ""
        self.asked = wh
        if wh >= 0:
            self._find_asked()
            self.spent |= {wh} - {self.asked}
        self.below: dict[int, list[Function]] = {}
        for function in functions(view):
            inside = function.head != function.site and function.marker < 0  # "is [still] damp"
            if function.support != UNLIKELY or (inside and function.label == "adverbial"):
                self.below.setdefault(function.head, []).append(function)

    def _find_asked(self) -> None:
        """Sets the word that is asked for, or else the adverb that names a role."""
        view, wh, forms = self.view, self.wh, self.forms
        after = forms[wh + 1] if wh + 1 < len(forms) else ""
        link = view.links[wh]
        if forms[wh] == "how" and after in _MEASURES:
            self.spent.add(wh + 1)
            noun = view.links[wh + 1].head
            if after in ("many", "much") and noun > wh + 1 and view.sentence.tags[noun][:2] == "NN":
                self.asked = noun
            else:
                self.asked, self.adverb = -1, "much" if after == "many" else after
        elif forms[wh] in WH_ADVERBS:
            self.asked, self.adverb = -1, forms[wh]
            if forms[wh] == "how" and view.sentence.tags[wh + 1 : wh + 2] in (("JJ",), ("RB",)):
                self.spent.add(wh + 1)
        elif link.relation in ("det", "amod", "compound") and link.head > wh:
            self.asked = link.head
            if self.lemmas[link.head] in TIMES and view.links[link.head].relation != "nsubj":
                self.spent.add(link.head)
                self.asked, self.adverb = -1, "when"

    def pattern(self) -> Pattern | None:
        view, clauses = self.view, Clauses(self.view)
        main = [clause for clause in clauses.all() if view.links[clause[1]].head < 0]
        if not main:
            return None
        predicate = self._term(main[0][0])
        if self.adverb:
            predicate = self._with_adverb(predicate)
        predicate = self._paraphrased(predicate)
        if sum(term.asked for term in terms(predicate)) != (self.wh >= 0) or not self._whole():
            return None
        labels = [part.label for part in predicate.parts]
        if not labels or labels.count("subject") > 1 + len(view.sentence.words) // 6:
            return None
        return Pattern(predicate, clauses.features(main[0]), self.forms[self.wh] * (self.wh >= 0))

    def _whole(self) -> bool:
        """Whether each content word is in the pattern, so that none of the question is ignored."""
        return all(
            link.dependent in self.built | self.spent
            or self.view.sentence.tags[link.dependent][:2] not in ("NN", "VB", "JJ", "CD")
            or link.relation in ("aux", "aux:pass", "flat", "fixed", "case", "det")
            for link in self.view.links
        )

    def _term(self, word: int) -> Term:
        """A word that two arcs reach, as a shared subject is, has its parts only the first time."""
        first = word not in self.built
        self.built.add(word)
        parts = []
        for function in self.below.get(word, ()) if first else ():
            filler = function.filler
            idle = filler in self.spent or self.forms[filler] in _IDLE
            guessed = function.support < SURE or filler == self.asked
            if not idle and not (guessed and filler in self.built):
                parts.append(Part(function.label, self._term(filler)))
        if word == self.asked and self.lemmas[word] in _KINDS and parts and parts[-1].label == "of":
            return parts[-1].term._replace(asked=True)
        wild = self.forms[word] in _ANY or self.forms[word] in WH_NOUNS or word == self.wh
        return Term(-1 if wild else word, self._sorted_out(parts), word == self.asked)

    def _sorted_out(self, parts: list[Part]) -> tuple[Part, ...]:
        """Where a fronted wh-phrase was taken for a second subject, it is the object of the
        preposition that ends the question, or else of the verb."""
        last, tag = self.forms[-2:][0], self.view.sentence.tags[-2:][0]
        labels = [part.label for part in parts]
        for place, part in enumerate(parts):
            doubled = part.term.asked and labels.count(part.label) > 1
            if doubled and last in STRANDED and tag != "RP" and part.label in ("subject", "object"):
                parts[place] = part._replace(label=last)
                return tuple(parts)
        subjects = [part for part in parts if part.label == "subject"]
        if len(subjects) == 2 and subjects[0].term.asked and self.lemmas[self.asked + 1] != "be":
            parts[parts.index(subjects[0])] = subjects[0]._replace(label="object")
        return tuple(parts)

    def _with_adverb(self, predicate: Term) -> Term:
        """ "Where did she want to go?" asks about the going."""
        slot = Part(self.adverb, Term(-1, (), True))
        for place, part in enumerate(predicate.parts):
            infinitive = part.label == "complement" and self.forms[part.term.word - 1] == "to"
            if infinitive and self.adverb == "where":
                parts = list(predicate.parts)
                parts[place] = part._replace(term=self._with_adverb(part.term))
                return predicate._replace(parts=tuple(parts))
        return predicate._replace(parts=(*predicate.parts, slot))

    def _paraphrased(self, predicate: Term) -> Term:
        """Marks "What did she do?" and "What happened?" as asking for the predicate itself."""
        lemma, parts = self.lemmas[predicate.word], predicate.parts
        asked = next((part for part in parts if part.term.asked and part.term.word < 0), None)
        if asked and (lemma, asked.label) in (("do", "object"), ("happen", "subject")):
            rest = [
                part._replace(label="involving") if part.label in ("to", "with") else part
                for part in parts
                if part is not asked
            ]
            return Term(-1, tuple(rest) or (Part("involving", Term(-1)),), True)
        return predicate


def as_instrument(pattern: Pattern, question: Analysis) -> Pattern | None:
    """ "What did she use to open it?" as "With what did she open it?"."""
    predicate, sentence = pattern.predicate, question.sentence
    if predicate.word < 0 or sentence.lemmas[predicate.word] != "use":
        return None
    parts = {part.label: part for part in predicate.parts}
    if "object" not in parts:
        return None
    tool = Part("instrument", parts.pop("object").term)
    for label in ("complement", "to", "for"):
        if label in parts and is_verb(sentence.tags[(deed := parts[label].term).word]):
            own = [part for part in deed.parts if part.label != "subject"]
            del parts[label]
            return pattern._replace(predicate=Term(deed.word, (*parts.values(), *own, tool)))
    return pattern._replace(predicate=Term(-1, (*parts.values(), tool)))


def alternates(lemma: str) -> bool:
    """Whether the verb's object may be its subject too: "she opened it", "it opened"."""
    slots = verbnet.slots(lemma)
    return slots.get("ALONE") == slots.get("OBJECT") == "patient"
