import json

import numpy as np

import caseframe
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


def test_the_flag_and_the_config_choose_it(cli, tmp_path):
    config = tmp_path / "fast.yaml"
    config.write_text("stages: [text, {grammar: {model: fast}}]")
    parse = "parse", "--text", " ".join(WORDS), "--format", "jsonl", "--config"
    chosen = cli(*parse, config).out
    config.write_text("stages: [text, grammar]")
    assert cli(*parse, config, "--model", "fast").out == chosen != cli(*parse, config).out
