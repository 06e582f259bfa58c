"""A rule as a pattern of links, for the English grammar, whose own rules are binarised and split.

`VP -> VP PP` stands for the links from a verb to a later prepositional phrase.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from caseframe.core.forest import Forest, Links, RuleUse
from caseframe.core.sentence import Sentence

AS_LINK = " (as a link)"
_VERBS = ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ")
_NOUNS = ("NN", "NNS", "NNP", "NNPS")
_NOMINALS = (*_NOUNS, "PRP", "CD", "WP", "$")
_ADJECTIVES = ("JJ", "JJR", "JJS")
_ADVERBS = ("RB", "RBR", "RBS")
_PREPOSITIONS = ("IN", "TO")
_MARKERS = (*_PREPOSITIONS, "RP", "RB", "VBG", "VBN", "JJ")  # as in "according to" and "due to"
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


def link_uses(rule: str, sentence: Sentence, forest: Forest) -> list[RuleUse]:
    """The pairs of words that the rule's links join. The rule's name ends in `AS_LINK`."""
    wanted = pattern(rule)
    if wanted is None:
        return []
    links, tags = forest.links, sentence.tags
    rows = _shaped(wanted, links) & forest.used
    columns = (column[rows].tolist() for column in (links.heads, links.dependents, links.markers))
    return sorted(
        {
            (rule + AS_LINK, min(head, dependent), max(head, dependent))
            for head, dependent, marker in zip(*columns, strict=True)
            if tags[head] in _TAGS[wanted.head]
            and (
                tags[marker] in _MARKERS
                if marker >= 0
                else tags[dependent] in _TAGS[wanted.dependent]
            )
        }
    )


def link_log_odds(links: Links, rules: Mapping[RuleUse, float]) -> np.ndarray:
    """[links]: the log odds of those uses that came from `link_uses`, on their rows."""
    result = np.zeros(len(links))
    for (rule, left, right), log_odds in rules.items():
        if rule.endswith(AS_LINK) and (wanted := pattern(rule.removesuffix(AS_LINK))):
            head, dependent = (left, right) if wanted.head_first else (right, left)
            joining = (links.heads == head) & (links.dependents == dependent)
            result[joining & _shaped(wanted, links)] += log_odds
    return result


def _shaped(wanted: Pattern, links: Links) -> np.ndarray:
    ordered = (links.heads >= 0) & ((links.heads < links.dependents) == wanted.head_first)
    return ordered & ((links.markers >= 0) == (wanted.dependent == "PP"))
