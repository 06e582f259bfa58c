import pytest

from caseframe.corpus.conllu import read_conllu
from caseframe.text.lemmas import candidates, lemma

CASES = """
    saw/VBD/see saw/NN/saw found/VBD/find hoped/VBD/hope hopping/VBG/hop singing/VBG/sing
    ponies/NNS/pony boxes/NNS/box valves/NNS/valve geese/NNS/goose glasses/NNS/glass
    's/VBZ/be 's/POS/'s wo/MD/will n’t/RB/not Leeds/NNP/Leeds STRAPS/NNS/strap bigger/JJR/big
    zorbels/NNS/zorbel zorbled/VBD/zorble glorbing/VBG/glorb degunked/VBN/degunk
    installed/VBD/install controlled/VBD/control
"""


@pytest.mark.parametrize("case", CASES.split())
def test_lemma(case):
    word, tag, expected = case.split("/")
    assert lemma(word, tag) == expected


def test_candidates_cover_every_part_of_speech():
    assert {"leaf", "leave"} <= candidates("leaves")
    assert "zorbel" in candidates("zorbels")
    assert {"enrol", "enroll"} <= candidates("enrolled")


def test_agrees_with_the_treebank_on_content_words(data):
    tokens = [
        token
        for sentence in read_conllu(data / "ud/gum-dev.conllu")
        for token in sentence.tokens
        if token.upos in ("NOUN", "VERB")
    ]
    right = sum(lemma(token.form, token.xpos).lower() == token.lemma.lower() for token in tokens)
    assert right / len(tokens) > 0.97


@pytest.mark.parametrize(
    ("word", "tag", "expected"),
    [("re-ran", "VBD", "re-run"), ("co-wrote", "VBD", "co-write"), ("O-rings", "NNS", "o-ring")],
)
def test_the_last_part_of_a_hyphenated_word_inflects(word, tag, expected):
    assert lemma(word, tag) == expected


def test_a_prefixed_word_may_stand_for_its_plain_spelling():
    assert "check" in candidates("re-checked") and "email" in candidates("e-mails")
    assert "contact" not in candidates("non-contact")
