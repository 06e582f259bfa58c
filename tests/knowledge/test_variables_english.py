"""Bindings with the English grammar, where a rule stands for a kind of link."""

import pytest

HEAD = '@prefix cf: <urn:caseframe:> . <urn:x:n> a cf:RandomVariable ; cf:distribution "{}" ; '
SENTENCE = "The guard followed the tourist with the camera."


def with_binding(english, tmp_path, signature, rule, q):
    text = HEAD.format(f"[true = {q}]") + f'cf:signature "{signature}" ; cf:rule "{rule}" .'
    (tmp_path / "o.ttl").write_text(text)
    return english.with_ontologies([tmp_path / "o.ttl"])


def odds_of_the_verb(pipeline):
    forest = pipeline.parse(SENTENCE)[0].analysis.forest
    links = forest.links
    on = [(links.heads == h) & (links.dependents == 7) & (links.markers == 5) for h in (2, 4)]
    return forest.probabilities[on[0]].sum() / forest.probabilities[on[1]].sum()


@pytest.mark.parametrize(
    ("signature", "rule", "factor"),
    [("N(v, t)", "VP -> VP PP", 4), ("N(n, t)", "NP -> NP PP", 1 / 4), ("N", "VP -> VP PP", 4)],
)
def test_a_rule_multiplies_the_odds_of_its_links(english, tmp_path, signature, rule, factor):
    pipeline = with_binding(english, tmp_path, signature, rule, 0.8)
    assert not pipeline.findings
    assert odds_of_the_verb(pipeline) == pytest.approx(factor * odds_of_the_verb(english))


def test_a_rule_that_is_no_link_is_reported(english, tmp_path):
    pipeline = with_binding(english, tmp_path, "N(w)", "NN -> 'man'", 0.8)
    assert [finding.code for finding in pipeline.findings] == ["rule-not-english"]
