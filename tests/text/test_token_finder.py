import random
import string

import spacy

from caseframe.text.tokens import TokenFinder

PIECES = "can't DON'T Mr. e.g. U.S. :) : ) ( approx. gonna it's 4(b) 9am re-check pump . , \" ’ \n"


def test_a_first_text_is_cut_as_a_later_one_is():
    later, chance = TokenFinder(), random.Random(0)
    later("The first text.")
    pieces = PIECES.split(" ")
    for _ in range(200):
        text = "".join(x + chance.choice(["", " ", " "]) for x in chance.choices(pieces, k=12))
        assert TokenFinder()(text) == later(text), text


def test_spacy_cuts_no_run_of_letters_either():
    find, nlp, chance = TokenFinder(), spacy.blank("en"), random.Random(0)
    nlp.tokenizer.rules = {}
    ends = ["km", "kg", "s", "S", "US", "C", "K", "mb", "x", "Rp"]
    words = ["".join(chance.choices([*string.ascii_letters, *ends], k=3)) for _ in range(2000)]
    assert [token.text for token in nlp(" ".join(words))] == words
    assert find("kmUS pump") == ([0, 5], [4, 9])
