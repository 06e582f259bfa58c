"""The words of one sentence as members of classes: by label, entity type, pronoun or sense."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from caseframe.core.evidence import Grounding
from caseframe.core.sentence import Entity, Sentence
from caseframe.core.tree import Tree
from caseframe.english.categories import word_class
from caseframe.english.value_types import TIME_UNITS
from caseframe.knowledge.lexicon.labels import Labels, Term
from caseframe.knowledge.lexicon.lexemes import (
    MEMO,
    Lexeme,
    Senses,
    kind_of,
    lexeme,
    lexeme_as,
    likely_senses,
)
from caseframe.knowledge.lexicon.senses import COMPANY, Surroundings, sense_model, slot_features
from caseframe.knowledge.lexicon.word import Meaning, Word
from caseframe.knowledge.lexicon.wordnet import wordnet
from caseframe.knowledge.ontology.taxonomy import Taxonomy
from caseframe.text.lemmas import lemma

__all__ = ["Lexicon", "Meaning", "Word", "Words"]

SURE_CLASS = 0.7  # a class that the senses make less probable than this is not reported
# Where the context model gives a noun's best sense less than this, naive Bayes has a say too.
SURE_SENSE, CONTEXT_POWER, BAYES_POWER = 0.9, 0.75, 0.5
_BEFORE_COMPOUND = ("NN", "JJ", "NNP", "VBG")


class Lexicon:
    """The words that an ontology has met."""

    def __init__(self, taxonomy: Taxonomy) -> None:
        self.taxonomy = taxonomy
        self.labels = Labels(taxonomy)
        self.is_extended = bool(self.labels) or taxonomy.has_ties
        self._words: dict[object, Word] = {}

    def word(
        self, word: Lexeme, compound: int | None, concepts: tuple[str, ...], entity_type: str | None
    ) -> Word:
        key = (word, compound, concepts, entity_type)
        found = self._words.get(key)
        if found is None:
            if len(self._words) > MEMO:
                self._words.clear()
            senses = word.senses if compound is None else likely_senses(compound)
            found = self._words[key] = Word(self.taxonomy, word, senses, concepts, entity_type)
        return found


class Words:
    """One sentence. Each token is looked at when it is first asked for."""

    def __init__(self, lexicon: Lexicon, sentence: Sentence) -> None:
        self.sentence = sentence
        self._lexicon = lexicon
        self._words: list[Word | None] = [None] * len(sentence.words)
        self._meanings: dict[tuple[int, Word], Sequence[Meaning]] = {}
        self._entities: dict[int, Entity] = {}
        for entity in sentence.entities:
            self._entities |= dict.fromkeys(range(entity.start, entity.end), entity)
        self._terms: dict[int, Term] = {}
        guessed = not sentence.parser.tagged  # its lemmas, so each word's others must be tried too
        if lexicon.labels and (
            guessed or lexicon.labels.may_begin(sentence.forms + sentence.lemmas)
        ):
            self._terms = lexicon.labels.terms([self._lexeme(t) for t in range(len(self._words))])

    def _lexeme(self, token: int) -> Lexeme:
        sentence = self.sentence
        form, tag = sentence.forms[token], sentence.tags[token]
        if not sentence.parser.tagged and (kind := kind_of(tag)) in ("Noun", "Verb"):
            return lexeme_as(form, kind)  # a user's tags need not tell the inflection
        return lexeme(form, sentence.lemmas[token], tag)

    def __getitem__(self, token: int) -> Word:
        word = self._words[token]
        if word is None:
            word = self._words[token] = self._word(token, self._lexeme(token))
        return word

    def kind(self, token: int) -> str:
        return kind_of(self.sentence.tags[token])

    def is_labelled(self, token: int) -> bool:
        """Like `bool(self[token].concepts)`, but quick for a word that is not."""
        word = self._words[token]
        return bool(word.concepts if word else self._concepts(token, self._lexeme(token)))

    def used_as(self, token: int, kind: str | None) -> Word:
        """The word in a reading that takes it for a "Verb" or a "Noun", whatever its tag."""
        word = self[token]
        if kind is None or (word.lexeme.kind == "Verb") == (kind == "Verb"):
            return word
        return self._word(token, lexeme_as(word.lexeme.form, kind))

    def as_tagged_in(self, tree: Tree) -> "Words":
        """The same words, but for those that a reading makes another kind of word."""
        sentence = self.sentence
        tags, found = list(sentence.tags), list(sentence.lemmas)
        stack = [tree]
        for label, token, end, _, children in stack:
            stack += children
            if (
                not children
                and end > token
                and label != tags[token]
                and self._differs(token, label)
            ):
                tags[token], found[token] = label, lemma(sentence.words[token], label)
        if tuple(tags) == sentence.tags:
            return self
        return Words(self._lexicon, replace(sentence, tags=tuple(tags), lemmas=tuple(found)))

    def _differs(self, token: int, tag: str) -> bool:
        if self.sentence.parser.tagged:
            return kind_of(tag) != self.kind(token)
        is_changed = (kind_of(tag) == "Verb") != (self.kind(token) == "Verb")
        return is_changed and word_class(tag) != "other"

    def _concepts(self, token: int, word: Lexeme) -> tuple[str, ...]:
        labels, term = self._lexicon.labels, self._terms.get(token)
        if not labels:
            return ()
        return (term and labels.fitting(term.concepts, word)) or labels.single(word)

    def _word(self, token: int, word: Lexeme) -> Word:
        concepts = self._concepts(token, word)
        entity = self._entities.get(token) if word.kind != "Verb" else None
        compound = self._compound(token, word)
        return self._lexicon.word(word, compound, concepts, _type_of(entity) if entity else None)

    def _compound(self, token: int, word: Lexeme) -> int | None:
        """WordNet's word for "fire engine" or "take off", if the token heads one."""
        forms, tags = self.sentence.forms, self.sentence.tags
        if word.kind == "Verb":
            if token + 1 < len(tags) and tags[token + 1] == "RP":
                return wordnet().word(f"{word.lemma}_{forms[token + 1]}", "v")
        elif token and tags[token - 1] in _BEFORE_COMPOUND and word.kind in ("Noun", "Name"):
            return wordnet().word(f"{forms[token - 1]}_{word.lemma}", "n")
        return None

    def may_have_class(self, token: int) -> bool:
        """A quick test that most function words, adjectives and adverbs fail."""
        if self.kind(token) not in ("Adverb", "Adjective", "Pronoun"):
            return True
        if (
            token in self._entities
            or self.sentence.forms[token] in self._lexicon.taxonomy.by_pronoun
        ):
            return True
        return self._lexicon.is_extended and self[token].is_classified

    def span(self, token: int) -> tuple[int, int]:
        """The tokens of the term or the entity that gives a token its class."""
        concepts, term = self[token].concepts, self._terms.get(token)
        if concepts:
            return term[:2] if term and concepts[0] in term.concepts else (token, token + 1)
        return self._entities[token][:2] if token in self._entities else (token, token + 1)

    def in_one_term(self, first: int, second: int) -> bool:
        return first in self._terms and self._terms[first] is self._terms.get(second)

    def probabilities(self, token: int, senses: Senses) -> Sequence[float]:
        """Of each sense, given the words around it."""
        if senses.word is None or len(senses.rows) == 1:
            return senses.priors
        sentence, context = self.sentence, self.sentence.context
        read = context.senses(token, _synsets(senses.rows), senses.priors) if context else None
        is_hasty = context is not None and context.hasty
        if read and (is_hasty or max(read) >= SURE_SENSE or self.kind(token) != "Noun"):
            return read
        slots = slot_features(sentence.forms, sentence.tags, token)
        lemma = sentence.lemmas[token]
        counted = sense_model().probabilities(senses, senses.word, lemma, slots, self._surroundings)
        if not read:
            return counted
        weights = [a**CONTEXT_POWER * b**BAYES_POWER for a, b in zip(read, counted, strict=True)]
        whole = sum(weights)
        return [weight / whole for weight in weights]

    @cached_property
    def _surroundings(self) -> Surroundings:
        lemmas, tags = self.sentence.lemmas, self.sentence.tags
        company = {
            lemmas[t]: self[t].profile for t, tag in enumerate(tags) if kind_of(tag) in COMPANY
        }
        return sense_model().surroundings(lemmas, tags, company)

    def meanings(self, token: int, word: Word) -> Sequence[Meaning]:
        """With their probabilities in this sentence."""
        if (token, word) not in self._meanings:
            pairs = zip(self.probabilities(token, word.senses), word.meanings, strict=True)
            self._meanings[token, word] = [Meaning(p, *meaning[1:]) for p, meaning in pairs]
        return self._meanings[token, word]

    @property
    def _is_calibrated(self) -> bool:
        """Whether the context model gives the senses. Naive Bayes's probabilities tell less."""
        context = self.sentence.context
        return context is not None and context.happened(0) is not None

    def grounding(self, token: int, probabilities: Sequence[float]) -> Grounding | None:
        """Under the likeliest sense; None where nothing is known of the word."""
        word, best = self[token], max(probabilities)
        classes, sense = word.reported(probabilities.index(best))
        likeliest, in_doubt = classes, best * (1 - word.plural_doubt) < SURE_CLASS
        if in_doubt and not word.concepts and self._is_calibrated:
            sure = [c for c in classes if word.class_probability(c, probabilities) >= SURE_CLASS]
            classes = tuple(sure)
        if not (classes or sense or word.concepts):
            return None
        start, end = self.span(token)
        chance = best if sense else None
        certain = bool(word.concepts)
        return Grounding(start, end, classes, certain, word.individual, sense, chance, likeliest)


def _type_of(entity: Entity) -> str:
    """As the ontology's classes see it: "5 minutes" is a time."""
    is_amount = entity.type == "quantity" and isinstance(entity.value, dict)
    return "time" if is_amount and entity.value.get("unit") in TIME_UNITS else entity.type


@lru_cache(MEMO)
def _synsets(senses: tuple[int, ...]) -> tuple[int, ...]:
    synsets = wordnet().synsets
    return tuple([synsets[sense] for sense in senses])
