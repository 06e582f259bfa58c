"""A rule as a pattern of links, for the English grammar, whose own rules are binarised and split.

`VP -> VP PP` stands for the links from a verb to a later prepositional phrase.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from caseframe.core.forest import Forest, RuleUse
from caseframe.core.sentence import Sentence

_VERBS = ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ")
_NOUNS = ("NN", "NNS", "NNP", "NNPS")
_NOMINALS = (*_NOUNS, "PRP", "CD", "WP", "$")
_ADJECTIVES = ("JJ", "JJR", "JJS")
_ADVERBS = ("RB", "RBR", "RBS")
_PREPOSITIONS = ("IN", "TO")
_TAGS = {  # of the words that head each category
    **{tag: (tag,) for tag in (*_VERBS, *_NOMINALS, *_ADJECTIVES, *_ADVERBS, *_PREPOSITIONS)},
    **{tag: (tag,) for tag in ("DT", "MD", "RP", "PRP$", "CC")},
    **dict.fromkeys(("S", "SBAR", "VP", "V", "Verb"), _VERBS),
    **dict.fromkeys(("NP", "PP"), _NOMINALS),
    **dict.fromkeys(("N", "Noun"), _NOUNS),
    **dict.fromkeys(("ADJP", "Adj"), _ADJECTIVES),
    **dict.fromkeys(("ADVP", "Adv"), _ADVERBS),
    **dict.fromkeys(("P", "Prep"), _PREPOSITIONS),
    "Det": ("DT",),
}


class Pattern(NamedTuple):
    head: str
    dependent: str
    head_first: bool


@lru_cache(maxsize=1024)
def pattern(rule: str) -> Pattern | None:
    """None unless the rule joins two known categories, of which one can be its head."""
    parent, _, *children = rule.split()
    if len(children) != 2 or not _TAGS.keys() >= {parent, *children}:
        return None
    heads = [c != "PP" and set(_TAGS[c]) <= set(_TAGS[parent]) for c in children]
    if not any(heads):
        return None
    compound = all(heads) and set(_TAGS[children[1]]) <= set(_NOUNS)
    if heads[0] and not compound:
        return Pattern(children[0], children[1], True)
    return Pattern(children[1], children[0], False)


def link_uses(rule: str, sentence: Sentence, forest: Forest) -> dict[RuleUse, list[int]]:
    """The rows of `forest.links` that stand for each use of the rule."""
    wanted = pattern(rule)
    if wanted is None:
        return {}
    links, tags = forest.links, sentence.tags
    marked = links.markers >= 0
    rows = (links.heads >= 0) & ((links.heads < links.dependents) == wanted.head_first)
    rows &= forest.used & (marked == (wanted.dependent == "PP"))
    uses: dict[RuleUse, list[int]] = {}
    for row in np.flatnonzero(rows).tolist():
        head, dependent = int(links.heads[row]), int(links.dependents[row])
        fits = marked[row] or tags[dependent] in _TAGS[wanted.dependent]
        if fits and tags[head] in _TAGS[wanted.head]:
            uses.setdefault((rule, min(head, dependent), max(head, dependent)), []).append(row)
    return uses
