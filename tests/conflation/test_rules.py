"""The telescope experiment and other conflated grammars, against sums by hand."""

import math

import pytest

import caseframe
from caseframe.conflation.rules import conflate_grammar
from caseframe.grammar.checks import improper_sums
from caseframe.grammar.pcfg import parse_grammar, read_grammar
from caseframe.knowledge.base import load_knowledge

SENTENCE = "the dog saw the man with the telescope"


def shares(pipeline):
    """Of "with the telescope" on saw and on man."""
    [parse] = pipeline.parse(SENTENCE)
    [attachment] = parse.record["attachments"]
    heads = {a["head"]: a["probability"] for a in (attachment, *attachment["alternatives"])}
    return heads[2], heads[4]


def test_the_grammar_alone(root):
    pipeline = caseframe.load(grammar=root / "grammars/telescope.pcfg", readings=2)
    readings = pipeline.parse(SENTENCE)[0].record["readings"]
    weights = [math.exp(reading["log_weight"]) for reading in readings]
    assert weights == pytest.approx([0.00048384, 0.00032256], rel=1e-4)
    assert shares(pipeline) == pytest.approx((0.6, 0.4))


def test_the_mfrags_on_the_link(root):
    pipeline = caseframe.load(root / "configs/telescope.yaml")
    assert not pipeline.findings
    evidence = pipeline.parse(SENTENCE)[0].analysis.evidence
    assert evidence.rules == pytest.approx({("VP -> VP PP", 2, 7): 0.34})
    assert shares(pipeline) == pytest.approx((0.4359, 0.5641), abs=5e-5)


def test_the_mfrags_on_the_whole_grammar(root):
    ontologies = [root / "ontologies/telescope-grammar.ttl"]
    pipeline = caseframe.load(root / "configs/telescope.yaml", ontologies=ontologies)
    assert not pipeline.findings
    assert shares(pipeline) == pytest.approx((0.4749, 0.5251), abs=5e-5)
    before = read_grammar(root / "grammars/telescope.pcfg")
    after, _ = conflate_grammar(before, pipeline.knowledge)
    changed = {str(rule): rule.probability for rule in after.rules if rule not in before.rules}
    assert changed == pytest.approx({"VP -> VP PP": 0.18085, "VP -> V NP": 0.81915}, abs=5e-6)


def test_the_numbers_come_from_the_mfrags(root, tmp_path):
    text = (root / "ontologies/telescope.ttl").read_text().replace("[true = .8]", "[true = .5]")
    (tmp_path / "other.ttl").write_text(text)
    pipeline = caseframe.load(root / "configs/telescope.yaml", ontologies=[tmp_path / "other.ttl"])
    assert shares(pipeline)[0] == pytest.approx(0.6 * 0.25 / (0.6 * 0.25 + 0.4 * 0.75), abs=5e-5)


def bound(tmp_path, *bindings):
    lines = [
        f'<urn:x:n{n}> a cf:RandomVariable ; cf:signature "N{n}" ; cf:rule "{rule}" ; '
        f'cf:distribution "[true = {q}]" .'
        for n, (rule, q) in enumerate(bindings)
    ]
    (tmp_path / "bound.ttl").write_text("\n".join(["@prefix cf: <urn:caseframe:> .", *lines]))
    return tmp_path / "bound.ttl"


THREE = "S -> S S [0.4] | 'a' [0.4] | 'b' [0.2]"


@pytest.mark.parametrize(
    ("grammar", "bindings", "expected", "codes"),
    [
        (THREE, [("S -> 'a'", 0.5)], [0.4, 0.4, 0.2], []),
        (THREE, [("S -> 'b'", 0.75)], [2 / 7, 2 / 7, 3 / 7], []),
        (THREE, [("S -> 'b'", 0.75), ("S->'b'", 0.25)], [0.4, 0.4, 0.2], []),
        (THREE, [("S -> S S", 0)], [0, 2 / 3, 1 / 3], []),
        (THREE, [("S -> 'a'", 1), ("S -> 'b'", 1)], [0, 2 / 3, 1 / 3], []),
        (THREE, [("S -> S S", 0.75)], [2 / 3, 2 / 9, 1 / 9], ["inconsistent-grammar"]),
        (THREE, [("S -> a", 0.9)], [0.4, 0.4, 0.2], ["unknown-rule"]),
        ("S -> 'a' [1]", [("S -> 'a'", 0)], [1], ["no-rule-left"]),
        ("S -> 'a' | 'b'", [("S -> 'a'", 0.8)], [0.8, 0.2], ["uniform-grammar"]),
    ],
)
def test_a_conflated_grammar_is_proper(tmp_path, grammar, bindings, expected, codes):
    knowledge = load_knowledge([bound(tmp_path, *bindings)], builtin=False)
    result, findings = conflate_grammar(parse_grammar(grammar), knowledge)
    assert [rule.probability for rule in result.rules] == pytest.approx(expected)
    assert [finding.code for finding in findings] == codes
    assert not improper_sums(result)


def test_a_rule_of_probability_0_is_in_no_reading(root, tmp_path):
    ontologies = [bound(tmp_path, ("VP -> VP PP", 0))]
    pipeline = caseframe.load(grammar=root / "grammars/telescope.pcfg", ontologies=ontologies)
    record = pipeline.parse(SENTENCE)[0].record
    assert (record["reading_count"], record["attachments"][0]["head"]) == (1, 4)
