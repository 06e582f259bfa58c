import random

import pytest

from caseframe.learning.model import labels
from caseframe.learning.model.contrasts import contrast
from caseframe.learning.model.examples import Example
from caseframe.learning.model.propbank import role_labels
from caseframe.learning.model.terse import headline, terse


def example(text, heads, relations):
    words, tags = zip(*(token.split("/") for token in text.split()), strict=True)
    return Example(
        list(words),
        "ewt",
        [labels.TAGS.index(tag) for tag in tags],
        heads,
        [labels.RELATIONS.index(relation) for relation in relations.split()],
    )


def test_a_command_is_cut_from_a_verb_phrase():
    text = "We/PRP must/MD drain/VB the/DT tank/NN ./."
    source = example(text, [3, 3, 0, 5, 3, 3], "nsubj aux root det obj punct")
    made = [terse(source, random.Random(seed)) for seed in range(40)]
    assert {(" ".join(x.words), tuple(x.heads)) for x in made} == {
        ("Drain the tank .", (0, 3, 1, 1)),
        ("Drain the tank", (0, 3, 1)),
        ("Drain tank .", (0, 1, 1)),
        ("Drain tank", (0, 1)),
    }


def test_a_headline_loses_its_articles_and_full_stop():
    text = "The/DT city/NN shuts/VBZ a/DT bridge/NN ./."
    made = headline(example(text, [2, 3, 0, 5, 3, 3], "det nsubj root det obj punct"))
    assert (made.words, made.heads) == (["City", "Shuts", "Bridge"], [2, 0, 2])


@pytest.mark.parametrize("seed", range(30))
def test_a_contrast_has_links_and_spans_that_agree(seed):
    made = contrast(random.Random(seed))
    noun = len(made.words) - 1
    assert len(made.tags) == len(made.heads) == len(made.relations) == len(made.words)
    on_noun = (3, noun, labels.PHRASES.index("NP")) in made.spans
    assert made.heads[noun - 1] == (5 if on_noun else 3)
    assert bool(made.roles[2][noun - 1]) != on_noun


def test_propbank_arguments_become_roles():
    rows = [
        line.split()
        for line in (
            "1 Ann _ PROPN _ _ 2 nsubj _ _ _ ARG0",
            "2 ran _ VERB _ _ 0 root _ _ run.02 V",
            "3 from _ ADP _ _ 4 case _ _ _ _",
            "4 home _ NOUN _ _ 2 obl _ _ _ ARGM-DIR",
        )
    ]
    assert role_labels(rows, {("run.02", "ARG0"): ("PPT", "theme")}, -1) == {1: [5, 0, 0, 12]}
