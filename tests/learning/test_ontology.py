import json
import math

import pytest

import caseframe
from caseframe.learning.ontology_fitting import spread

NOUNS = "wrench spanner hammer chisel lid spout handle hinge jar pot box".split()
GRAMMAR = f"""S -> NP VP [1.0]
VP -> V NP [0.8] | VP PP [0.2]
NP -> DT NN [0.8] | NP PP [0.2]
PP -> IN NP [1.0]
V -> 'opened' [1.0]
DT -> 'the' [1.0]
IN -> 'with' [1.0]
NN -> 'cook' [0.45] | {" | ".join(f"'{noun}' [0.05]" for noun in NOUNS)}
"""
ONTOLOGY = """@prefix : <http://example.org/t#> . @prefix cf: <urn:caseframe:> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Opening rdfs:subClassOf cf:Event ; rdfs:label "open" .
:Wrench rdfs:subClassOf :Aid . :Spanner rdfs:subClassOf :Aid .
:Hammer rdfs:subClassOf :Aid . :Chisel rdfs:subClassOf :Aid .
:Lid rdfs:subClassOf :Bit . :Spout rdfs:subClassOf :Bit . :Hinge rdfs:subClassOf :Bit .
"""


def tree(thing, other, on_verb):
    first, phrase = f"(NP (DT the) (NN {thing}))", f"(PP (IN with) (NP (DT the) (NN {other})))"
    inside = f"{first} {phrase}" if on_verb else f"(NP {first} {phrase})"
    return f"(S (NP (DT the) (NN cook)) (VP (VBD opened) {inside}))\n"


@pytest.fixture
def even(tmp_path):
    """A pipeline that gives both heads .5."""
    (tmp_path / "g.pcfg").write_text(GRAMMAR)
    (tmp_path / "o.ttl").write_text(ONTOLOGY)
    return caseframe.load(grammar=tmp_path / "g.pcfg", ontologies=[tmp_path / "o.ttl"])


def with_learned(pipeline, learned, tmp_path):
    (tmp_path / "learned.ttl").write_text(learned.turtle, "utf-8")
    return pipeline.with_ontologies([*pipeline.config.ontologies, tmp_path / "learned.ttl"])


def test_statements_generalise_to_words_that_were_not_seen(even, tmp_path):
    kinds = {"wrench": True, "spanner": True, "hammer": True, "lid": False, "spout": False}
    trees = [tree(thing, *kind) for kind in kinds.items() for thing in ("jar", "pot")]
    (tmp_path / "t.mrg").write_text("".join(trees))
    learned = caseframe.learn_ontology(tmp_path / "t.mrg", even)
    after = with_learned(even, learned, tmp_path)
    for noun, head in (("chisel", 2), ("hinge", 4)):
        [attachment] = after.parse(f"the cook opened the box with the {noun}")[0].attachments
        assert attachment.head == head and 0.6 < attachment.probability < 0.99
    assert "Support: 6 of 6 phrases, where the parser chose it in" in learned.turtle
    assert [each.terms[1].name for each in learned.statements] == ["Aid", "Bit"]
    found = {finding.code for finding in caseframe.check(after.config.ontologies).findings}
    assert found <= {"undeclared-class", "partly-shadowed"}


def test_one_word_stays_one_word_and_its_probability_is_smoothed(even, tmp_path):
    (tmp_path / "t.mrg").write_text(tree("jar", "wrench", True) * 7 + tree("jar", "wrench", False))
    learned = caseframe.learn_ontology(tmp_path / "t.mrg", even)
    first = learned.statements[0]

    def posterior(q):  # with even odds, q is the verb's share
        return 7 * math.log(q) + math.log(1 - q) - (math.log(q / (1 - q)) / spread(8)) ** 2 / 2

    best = max((n / 100 for n in range(1, 100)), key=posterior)
    share = first.statement.probability if first.right == 7 else 1 - first.statement.probability
    assert first.support == 8 and share == pytest.approx(best) and best < 7 / 8
    after = with_learned(even, learned, tmp_path)
    [other] = after.parse("the cook opened the jar with the chisel")[0].attachments
    assert other.probability == pytest.approx(0.5)


def test_counts_that_agree_with_the_parser_give_no_statement(even, tmp_path):
    (tmp_path / "t.mrg").write_text((tree("jar", "lid", True) + tree("jar", "lid", False)) * 5)
    learned = caseframe.learn_ontology(tmp_path / "t.mrg", even)
    assert (learned.phrases, learned.statements) == (10, []) and "No statement" in learned.turtle


def test_expectations_give_a_role_and_come_to_be_met(cli, even, tmp_path):
    (tmp_path / "e.yaml").write_text(
        "sentences:\n- text: the cook opened the jar with the handle\n"
        "  attachments: {with the handle: opened}\n  roles: {opened: {manner: handle}}\n"
    )
    flags = "--grammar", tmp_path / "g.pcfg", "--ontology", tmp_path / "o.ttl"
    learn = "learn", "ontology", tmp_path / "e.yaml", *flags, "--out", tmp_path / "l.ttl"
    assert cli("check", tmp_path / "e.yaml", *flags).code == 1
    assert cli(*learn).code == 0
    assert cli("check", tmp_path / "e.yaml", tmp_path / "l.ttl", *flags).code == 0
    assert "exists already" in cli(*learn).err


def test_what_is_read_well_gives_no_statement(tmp_path):
    (tmp_path / "g.pcfg").write_text(
        GRAMMAR.replace("NP [0.8] | VP PP [0.2]", "NP [0.2] | VP PP [0.8]")
    )
    (tmp_path / "t.mrg").write_text(tree("jar", "wrench", True) * 40)
    learned = caseframe.learn_ontology(
        tmp_path / "t.mrg", caseframe.load(grammar=tmp_path / "g.pcfg")
    )
    assert (learned.phrases, learned.statements) == (40, [])


def test_a_link_is_weighed_by_its_best_reading(tmp_path):
    """The noun has most of the probability, in ten readings, but the verb has the best one."""
    twins = [f"X{n}" for n in range(10)]
    nouns = " | ".join(f"NP {twin} [0.05]" for twin in twins)
    grammar = GRAMMAR.replace("DT NN [0.8] | NP PP [0.2]", f"DT NN [0.5] | {nouns}")
    (tmp_path / "g.pcfg").write_text(grammar + "".join(f"{x} -> PP [1.0]\n" for x in twins))
    pipeline = caseframe.load(grammar=tmp_path / "g.pcfg")
    [attachment] = pipeline.parse("the cook opened the jar with the wrench")[0].attachments
    assert (attachment.head, attachment.probability) == (2, pytest.approx(2 / 7))
    (tmp_path / "t.mrg").write_text(tree("jar", "wrench", True) * 40)
    assert caseframe.learn_ontology(tmp_path / "t.mrg", pipeline).statements == []


def test_built_in_classes_serve_where_the_user_has_none(tmp_path):
    (tmp_path / "g.pcfg").write_text(GRAMMAR.replace("wrench", "crowbar"))
    pipeline = caseframe.load(grammar=tmp_path / "g.pcfg")
    tools = [tree(box, tool, True) for box in NOUNS[-3:] for tool in NOUNS[1:4]] * 2
    (tmp_path / "t.mrg").write_text("".join(tools))
    after = with_learned(pipeline, caseframe.learn_ontology(tmp_path / "t.mrg", pipeline), tmp_path)
    [attachment] = after.parse("the cook opened the lid with the crowbar")[0].attachments
    assert attachment.head == 2 and attachment.probability > 0.6


def test_raw_text_gives_unknown_terms_and_doubts(cli, tmp_path):
    (tmp_path / "raw.txt").write_text(
        "The fitter checked the pipe with the zorbel. He oiled two zorbels. She lost a grumlet. "
        "The guard followed the tourist with the camera."
    )
    found = json.loads(cli("learn", "ontology", tmp_path / "raw.txt", "--format", "json").out)
    terms = [(each["term"], each["occurrences"]) for each in found["terms"]]
    assert terms == [("zorbel", 2), ("grumlet", 1)]
    doubts = [each["probability"] for each in found["doubts"]]
    assert len(doubts) == 2 and doubts == sorted(doubts) and found["statements"] == []
    assert all(line.startswith("#") for line in found["turtle"].splitlines())
