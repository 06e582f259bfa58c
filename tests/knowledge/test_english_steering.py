"""Ontologies with the default English pipeline, and the examples of the docs."""

import json
import re

import pytest
from knowledge.small import EX, PREFIXES, statement

ZORBEL = "The fitter checked the pipe with the zorbel."
CLASSES = ":Check rdfs:subClassOf cf:Event . :Pipe a owl:Class . :Zorbel a owl:Class .\n"


@pytest.fixture
def steered(english, tmp_path):
    def parse(turtle, text):
        path = tmp_path / "test.ttl"
        path.write_text(PREFIXES + turtle)
        [result] = english.with_ontologies([path]).parse(text)
        assert result.record["status"] == "ok"
        return result

    return parse


def head_of(parse, preposition):
    return next(a["head"] for a in parse.record["attachments"] if a["preposition"] == preposition)


def roles(parse):
    return {role["filler"]: role for frame in parse.record["frames"] for role in frame["roles"]}


@pytest.mark.parametrize(("site", "head"), [(":Check", 2), (":Pipe", 4)])
def test_the_zorbel_goes_where_the_ontology_says(english, steered, site, head):
    turtle = CLASSES + statement("s", site, "with", ":Zorbel", 0.95)
    assert head_of(steered(turtle, ZORBEL), 5) == head
    other = "The guard followed the tourist with the camera."
    assert steered(turtle, other).record == english.parse(other)[0].record


def test_a_filler_carries_the_class_of_its_label(steered):
    turtle = ':Drill a owl:Class ; rdfs:label "seed drill" . :Sow rdfs:subClassOf cf:Event .'
    text = "The farmer sowed barley with two seed drills."
    parse = steered(turtle + statement("s", ":Sow", "with", ":Drill", 0.9), text)
    assert (roles(parse)[7]["class"], roles(parse)[7]["property"]) == (EX + "Drill", EX + "s")


def test_a_certain_statement_wins_against_the_model(steered):
    text = "The fitter put the lid of the old pipe on the table."
    turtle = ":Put rdfs:subClassOf cf:Event . :Pipe a owl:Class ."
    assert head_of(steered(turtle + statement("s", ":Put", "of", ":Pipe", 1), text), 5) == 2


def test_removing_the_only_site_that_pruning_left_brings_in_others(steered):
    turtle = ":Lid a owl:Class ." + statement("s", ":Lid", "of", None, 0)
    parse = steered(turtle, "The fitter put the lid of the old pipe on the table.")
    assert "message" not in parse.record
    assert (4, 5) not in [(a["head"], a["preposition"]) for a in parse.record["attachments"]]


def test_a_restriction_reads_a_passive_in_the_active_voice(steered):
    turtle = CLASSES + statement("o", ":Check", "cf:object", ":Pipe", 0.8)
    turtle += statement("s", ":Check", "cf:subject", ":Zorbel", 0.7)
    links = steered(turtle, "The pipe was checked by the zorbel.").analysis.evidence.links
    assert (links[3, 1, "object"].q, links[3, 6, "subject"].q) == (0.8, 0.7)


def test_a_condition_sees_a_shared_subject(steered):
    turtle = CLASSES + ":Fitter a owl:Class ."
    turtle += statement("s", ":Check", "with", ":Zorbel", 0.95, "cf:whenSubject :Fitter ;")
    parse = steered(turtle, "The fitter stopped and checked the pipe with the zorbel.")
    assert parse.analysis.evidence.links[4, 9, 7].q > 0.8


def test_a_marker_that_holds_a_noun(steered):
    turtle = CLASSES + statement("s", ":Check", "in front of", ":Zorbel", 0.9)
    links = steered(turtle, "He checked the pipe in front of the zorbel.").analysis.evidence.links
    assert {key[0] for key, found in links.items() if found.statements == (EX + "s",)} == {1}


def blocks(path, language):
    return re.findall(rf"```{language}\n(.*?)```", path.read_text("utf-8"), re.DOTALL)


def test_the_examples_of_the_docs(root, tmp_path, monkeypatch, cli, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "zorbel.ttl").write_text(blocks(root / "docs/ontology.md", "turtle")[0])
    out = cli("parse", "--ontology", "zorbel.ttl", "--text", ZORBEL, "--format", "jsonl").out
    [frame] = json.loads(out)["frames"]
    assert (frame["roles"][-1]["role"], frame["roles"][-1]["filler"]) == ("instrument", 7)
    for page in ("ontology", "builtin"):
        exec(blocks(root / f"docs/{page}.md", "python")[0], {})
    printed = capfd.readouterr().out
    assert "0.95 http://example.org/plant#checkedWith" in printed
    assert "urn:caseframe:Tool wrench.n.03" in printed
