import json
import shutil

import numpy as np

import caseframe
from caseframe.knowledge.lexicon import word_classes
from caseframe.text.model import load_model

WORDS = "The fitter removed the seal from the pump on Monday .".split()


def test_it_gives_nearly_the_default_s_vectors_with_a_sixth_of_the_arithmetic():
    default, fast = load_model(None), load_model("fast")
    assert json.loads((fast.folder / "model.json").read_text())["arithmetic"] <= 0.167
    assert fast.fingerprint == default.fingerprint
    [ours], [theirs] = fast.encode([WORDS]), default.encode([WORDS])
    cosines = (ours * theirs).sum(1) / np.linalg.norm(ours, axis=1) / np.linalg.norm(theirs, axis=1)
    assert 0.9 < cosines.mean() < 1


def test_it_has_every_head():
    text = "Ann Lee removed the seal after an inspection of the pump. She replaced it."
    first, second = (parse.record for parse in caseframe.load(model="fast").parse(text))
    assert [(x["type"], x["first"]) for x in first["entities"]] == [("person", 0)]
    assert first["frames"][0]["happened"] > 0.9
    assert [frame["lemma"] for frame in first["verbless_frames"]] == ["inspection"]
    assert second["references"][0]["referent"]["text"] == "Ann Lee"


def test_its_shortcuts_seldom_change_the_best_reading(root, tmp_path):
    fast = load_model("fast").folder
    for file in (*fast.parent.glob("*.*"), fast / "encoder.onnx"):
        shutil.copy(file, tmp_path)
    about = json.loads((fast / "model.json").read_text())
    (tmp_path / "model.json").write_text(json.dumps(about | {"hasty": False}))
    text = (root / "corpora/plant/pump-house.txt").read_text()
    hasty, thorough = (caseframe.load(model=name).parse(text) for name in ("fast", tmp_path))
    alike = [a.record["tree"] == b.record["tree"] for a, b in zip(hasty, thorough, strict=True)]
    assert np.mean(alike) > 0.9
    assert hasty[0].record["readings"] != thorough[0].record["readings"]


def test_it_asks_for_no_second_opinion_on_senses(monkeypatch):
    asked, text = [], "The board saw a case in the plant near the bank."
    model = word_classes.sense_model()
    monkeypatch.setattr(word_classes, "sense_model", lambda: asked.append(True) or model)
    [parse] = caseframe.load(model="fast").parse(text)
    assert parse.record["terms"][0]["sense"].startswith("board.n.") and not asked
    caseframe.load().parse(text)
    assert asked


def test_a_statement_mends_its_readings_too(tmp_path):
    (tmp_path / "pipes.ttl").write_text("""
        @prefix cf: <urn:caseframe:> . @prefix : <http://example.org/plant#> .
        @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :Rope a owl:Class . :Knife a owl:Class .
        :holds a owl:ObjectProperty ; rdfs:domain :Rope ; rdfs:range :Knife ;
            cf:marker "with" ; cf:probability 0.99 .
    """)
    heads = []
    for ontologies in ([], [tmp_path / "pipes.ttl"]):
        pipeline = caseframe.load(model="fast", ontologies=ontologies)
        [parse] = pipeline.parse("Ann cut the rope with a knife.")
        heads += [each.head for each in parse.attachments]
    assert heads == [1, 3]


def test_the_flag_and_the_config_choose_it(cli, tmp_path):
    config = tmp_path / "fast.yaml"
    config.write_text("stages: [text, {grammar: {model: fast}}]")
    parse = "parse", "--text", " ".join(WORDS), "--format", "jsonl", "--config"
    chosen = cli(*parse, config).out
    config.write_text("stages: [text, grammar]")
    assert cli(*parse, config, "--model", "fast").out == chosen != cli(*parse, config).out
