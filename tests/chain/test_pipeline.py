import json
import pickle
import subprocess
import sys
from dataclasses import replace
from importlib.metadata import EntryPoint, EntryPoints

import nltk
import pytest
import spacy

import caseframe


def load(tmp_path, stages):
    path = tmp_path / "config.yaml"
    path.write_text("stages:\n" + "".join(f"  - {stage}\n" for stage in stages))
    return caseframe.load(path)


def test_tree_attachments_and_frames_are_one_reading(english):
    [parse] = english.parse("Ann cut the rope with a knife.")
    record = parse.record
    tree = nltk.Tree.fromstring(record["tree"])
    assert tree.pos() == [(token["text"], token["tag"]) for token in record["tokens"]]
    assert [child.label() for child in tree[1]] == ["VBD", "NP", "PP"]
    assert [(x["preposition"], x["object"], x["head"]) for x in record["attachments"]] == [
        (4, 6, 1)
    ]
    assert {x["role"]: x["text"] for x in record["frames"][0]["roles"]}["instrument"] == "a knife"


def test_several_readings_are_distinct_and_best_first():
    [parse] = caseframe.load(readings=3).parse("The guard followed the tourist with the camera.")
    readings = parse.record["readings"]
    trees = [nltk.Tree.fromstring(reading["tree"]) for reading in readings]
    assert len({reading["tree"] for reading in readings}) == 3
    assert readings == sorted(readings, key=lambda reading: -reading["probability"])
    homes = {x.label() for tree in trees for x in tree.subtrees() if x[-1:] and "PP" in _labels(x)}
    assert homes >= {"VP", "NP"}
    [attachment] = parse.record["attachments"]
    rivals = [attachment, *attachment["alternatives"]]
    assert sum(rival["probability"] for rival in rivals) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    ["The guard followed the tourist with the camera.", "Ann slept.", "Seal boxes with tape."],
)
def test_listing_more_readings_changes_nothing_else(english, text):
    one, many = english.parse(text)[0].record, caseframe.load(readings=4).parse(text)[0].record
    readings = many["readings"]
    assert len({reading["tree"] for reading in readings}) == 4 <= many["reading_count"]
    assert readings == sorted(readings, key=lambda reading: -reading["log_weight"])
    assert sum(reading["probability"] for reading in readings) <= 1 + 1e-6
    assert many | {"readings": readings[:1], "reading_count": one["reading_count"]} == one


def test_no_listed_reading_breaks_a_hard_statement(tmp_path):
    (ontology := tmp_path / "hard.ttl").write_text(
        "@prefix : <urn:x:> . @prefix cf: <urn:caseframe:> ."
        "@prefix owl: <http://www.w3.org/2002/07/owl#> ."
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
        ":Camera a owl:Class . :Tourist a owl:Class . :has rdfs:domain :Tourist ; "
        'rdfs:range :Camera ; cf:marker "with" ; cf:probability 1 .'
    )
    pipeline = caseframe.load(ontologies=[ontology], readings=4)
    [parse] = pipeline.parse("The guard followed the tourist with the camera.")
    trees = [nltk.Tree.fromstring(reading["tree"]) for reading in parse.record["readings"]]
    assert len(trees) == 4
    assert not any(x.label() == "VP" and "PP" in _labels(x) for t in trees for x in t.subtrees())


def _labels(tree):
    return [child.label() for child in tree if isinstance(child, nltk.Tree)]


def test_stopping_early_gives_trees_only(tmp_path):
    [parse] = load(tmp_path, ["text", "grammar"]).parse("Ann slept in the barn.")
    assert parse.record["tree"].startswith("(S ")
    assert parse.record["attachments"] == parse.record["frames"] == []
    with pytest.raises(caseframe.CaseframeError, match='Add "semantic_graph"'):
        parse.graph()


def test_the_grammar_alone_gives_frames(tmp_path):
    graphs = ["syntactic_graph", "functional_graph", "semantic_graph"]
    pipeline = load(tmp_path, ["text", "grammar: {context: false}", *graphs])
    [parse] = pipeline.parse("The dog has chased a cat.")
    [frame] = parse.record["frames"]
    assert [role["text"] for role in frame["roles"]] == ["The dog", "a cat"]


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        (["text", "knowledge"], ':3: the stage "knowledge" needs forest. Put "grammar" before'),
        (["text", "grammar", "conflation"], ':4: .* Put "knowledge" before'),
        (["text", "grammar", "syntactic_graph", "knowledge"], ":5: .* too late"),
    ],
)
def test_a_chain_that_cannot_work_is_refused(tmp_path, stages, message):
    with pytest.raises(caseframe.CaseframeError, match=message):
        load(tmp_path, stages)


def counter(options):
    def count(analysis):
        sentence = analysis.sentence
        fields = {options["key"]: 6 // (len(sentence) - 1)}
        return replace(analysis, sentence=replace(sentence, fields=fields))

    return caseframe.Stage(count, needs=("tokens",))


def test_another_package_adds_a_stage_whose_failure_costs_one_sentence(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "counting", sys.modules[__name__])
    points = EntryPoints([EntryPoint("count", "counting:counter", "caseframe.stages")])
    monkeypatch.setattr("importlib.metadata.entry_points", points.select)
    monkeypatch.delenv("CASEFRAME_DEBUG", raising=False)
    pipeline = load(tmp_path, ["text", "count: {key: share}"])
    failed, counted = (parse.record for parse in pipeline.parse("Go\nWe go .", tokenized=True))
    assert counted["fields"] == {"share": 3}
    assert failed["status"] == "error"
    assert '"count" failed with ZeroDivisionError' in failed["message"]
    assert [token["text"] for token in failed["tokens"]] == ["Go"]


def test_a_sentence_past_the_limit_keeps_its_tokens(english):
    long, short = english.parse("a " * 5001 + "\nIt ran", tokenized=True)
    assert (long.status, len(long.record["tokens"]), short.status) == ("too_long", 5001, "ok")


def test_the_spacy_component(english):
    nlp = spacy.blank("en")
    nlp.add_pipe("caseframe")
    text = " Maria Keller cut the rope.\n\nThe boats drifted."
    for pipeline in (nlp, pickle.loads(pickle.dumps(nlp))):
        doc = pipeline(text)
        assert [s._.caseframe["frames"][0]["lemma"] for s in doc.sents] == ["cut", "drift"]
        assert [(entity.text, entity.label_) for entity in doc.ents] == [("Maria Keller", "person")]
        assert (doc[-3].tag_, doc[-3].lemma_) == ("NNS", "boat")
        assert doc._.caseframe == [parse.record for parse in english.parse(text, doc="doc")]


def test_the_spacy_component_keeps_the_sentences_that_it_is_given():
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer", config={"punct_chars": [";"]})
    nlp.add_pipe("caseframe")
    assert [x["text"] for x in nlp("It ran; it stopped")._.caseframe] == ["It ran;", "it stopped"]


def test_the_default_path_imports_nothing_heavy():
    program = """import caseframe, json, sys
caseframe.load().parse("Ann cut the rope with a knife .", tokenized=True)[0].record
print(json.dumps([name for name in sys.modules if "." not in name]))"""
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", program]))
    assert "onnxruntime" in loaded
    assert not {"torch", "pgmpy", "rdflib", "owlready2", "spacy", "nltk"} & set(loaded)


def test_every_public_name_loads():
    assert [getattr(caseframe, name).__name__ for name in caseframe.__all__] == caseframe.__all__
