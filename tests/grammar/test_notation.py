from dataclasses import replace

import nltk
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caseframe.core.errors import CaseframeError
from caseframe.core.tree import Tree
from caseframe.grammar.brackets import bracketed
from caseframe.grammar.pcfg import Grammar, Rule, Word, grammar_text, parse_grammar, read_grammar

texts = st.text(st.sampled_from("aA_x24F$@-<>'\"\\|[]#%() \n\r\x85.,é"), min_size=1, max_size=7)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(texts, texts, texts, st.floats(0, 1))
def test_any_grammar_loads_again_here_and_in_nltk(lhs, child, word, probability):
    rules = (
        Rule(lhs, (child, Word(word)), probability, 1, None, ("obj", None)),
        Rule(lhs, (), 1 - probability),
    )
    grammar = Grammar(lhs, rules, True, frozenset({child}), {lhs: word}, {child: "N"}, "single")
    text = grammar_text(grammar)
    back = parse_grammar(text)
    assert replace(back, rules=tuple(rule._replace(line=None) for rule in back.rules)) == grammar
    theirs = nltk.PCFG.fromstring(text).productions()
    assert [(len(rule.rhs()), rule.prob()) for rule in theirs] == [
        (2, probability),
        (0, 1 - probability),
    ]


def test_examples_read_as_in_nltk(root):
    for path in (root / "grammars").glob("*.pcfg"):
        theirs = nltk.PCFG.fromstring(path.read_text()).productions()
        expected = [(str(nltk.Production(r.lhs(), r.rhs())), r.prob()) for r in theirs]
        assert [(str(rule), rule.probability) for rule in read_grammar(path).rules] == expected


def test_reads_what_people_type():
    text = "%start NP\r\nPRP$->'#'[1e-05]|\"it's\"[.9]  # a note\r\n"
    text += "NP → PRP$ N_x24_ \\\r\n [0.5] | [0.5]"
    grammar = parse_grammar(text)
    assert grammar.start == "NP"
    assert grammar.rules == (
        Rule("PRP$", (Word("#"),), 1e-5, None, 2),
        Rule("PRP$", (Word("it's"),), 0.9, None, 2),
        Rule("NP", ("PRP$", "N_x24_"), 0.5, None, 3),
        Rule("NP", (), 0.5, None, 3),
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("NP Det N [1]", "no arrow"),
        ("NP VP -> N [1]", "one unquoted symbol"),
        ("N -> 'dog [1]", "never closes"),
        ("N -> ‘dog’ [1]", "curly quote"),
        ("N -> 'dog' [0,5]", "not a probability"),
        ("N -> 'dog' [1.5]", "not a probability"),
        ("N -> 'dog' [-0.5]", "not a probability"),
        ("N -> 'dog' [nan]", "not a probability"),
        ("N -> 'dog' [0.5", "never closed"),
        ("N -> 'dog' 0.5", "looks like a probability"),
        ("N -> 'dog' [0.5] 'cat' [0.5]", "Put | between"),
        ("N -> 'dog' | 'cat' [0.5]", "has no probability"),
        ("N -> A -> B [1]", "two arrows"),
        ("%start T", "T has no rule"),
        ("%begin S", "only % line"),
        ("#: head V\nNP -> Det N [1]", "not in `Det N`"),
        ("#: head 1\nNP -> N [0.5] | Det N [0.5]", "2 alternative"),
        ("#: head 1", "no rule follows"),
        ("#: relations det\nNP -> Det N [1]", "does not fit"),
        ("#: category X Nomen", "not a usual category"),
        ("#: heads 1", "is one of"),
        ("#: version 2", "Upgrade"),
        ("#: version 1\nN -> '_xD800_' [1]", "no character"),
    ],
)
def test_a_malformed_line_is_named(line, cause):
    with pytest.raises(CaseframeError) as caught:
        parse_grammar(f"# A grammar.\nS -> NP [1]\n{line}\n", "g.pcfg")
    assert str(caught.value).startswith("g.pcfg:4: " if "_x" in line else "g.pcfg:3: ")
    assert cause in caught.value.message


def test_a_file_with_no_rules():
    with pytest.raises(CaseframeError, match="has no rules"):
        parse_grammar("# nothing\n")


@settings(derandomize=True, deadline=None)
@given(st.lists(texts, min_size=2, max_size=2), texts)
def test_nltk_reads_any_bracketed_tree(words, label):
    tree = Tree("S", 0, 2, 0, (Tree(label, 0, 1), Tree("E", 1, 1), Tree("", 1, 2)))
    theirs = nltk.Tree.fromstring(bracketed(tree, words))
    assert (len(theirs), len(theirs[0]), len(theirs[1]), len(theirs.leaves())) == (3, 1, 0, 2)


def test_brackets_inside_a_token():
    assert bracketed(Tree("NN", 0, 1), ["tenant(s)"]) == "(NN tenant-LRB-s-RRB-)"
