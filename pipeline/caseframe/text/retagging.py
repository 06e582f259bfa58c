"""A sentence's tags and lemmas are those of its best reading, which a later stage may change."""

from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.forest import Forest
from caseframe.core.sentence import Sentence
from caseframe.english.categories import is_name, word_class
from caseframe.text.lemmas import lemma

# The Penn tag under which a word of a user's grammar is lemmatised, by its class and its ending.
_INFLECTIONS = {"noun": (("", "NNS"),), "verb": (("s", "VBZ"), ("ing", "VBG"), ("", "VBD"))}


def lemmatised(sentence: Sentence) -> Sentence:
    """With lemmas for the tags of a user's grammar."""

    def find(word: str, tag: str) -> str:
        endings = _INFLECTIONS.get(word_class(tag), ())
        guess = next((penn for ending, penn in endings if word.lower().endswith(ending)), "")
        return lemma(word, "NNP" if is_name(tag) else guess)

    return changed(sentence, lemmas=tuple(map(find, sentence.words, sentence.tags)))


def with_best_tags(sentence: Sentence, forest: Forest) -> Sentence:
    tags, stack = list(sentence.tags), [reading.tree for reading in forest.readings(1)]
    for label, start, end, _, children in stack:
        if children:
            stack += children
        elif end > start and (sentence.parser.tagged or word_class(label) != "other"):
            tags[start] = label
    if tuple(tags) == sentence.tags:
        return sentence
    sentence = changed(sentence, tags=tuple(tags), lemmas=tuple(map(lemma, sentence.words, tags)))
    return sentence if sentence.parser.tagged else lemmatised(sentence)


def retagged(analysis: Analysis) -> Analysis:
    """With the tags and lemmas of the reading that is now the best."""
    sentence = analysis.sentence
    unweighted = analysis.prior in (None, analysis.forest)
    if not analysis.forest or (unweighted and not sentence.parser.tagged):
        return analysis
    best = with_best_tags(sentence, analysis.forest)
    return analysis if best is sentence else changed(analysis, sentence=best)
