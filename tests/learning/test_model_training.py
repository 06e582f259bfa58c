"""The training loop and the export, on a tiny encoder. They need the `train` extra."""

import json
import random
import shutil
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from tokenizers import Tokenizer

import caseframe
from caseframe.learning.model.contrasts import contrast
from caseframe.text.model import SHIPPED, ContextModel
from caseframe.text.pieces import WordSplitter

torch = pytest.importorskip("torch", reason='needs pip install ".[train]"')
transformers = pytest.importorskip("transformers")
training = pytest.importorskip("caseframe.learning.model.training")
export = pytest.importorskip("caseframe.learning.model.export").export
distillation = pytest.importorskip("caseframe.learning.model.distillation")
pruning = pytest.importorskip("caseframe.learning.model.pruning")
sense_head = pytest.importorskip("caseframe.learning.model.sense_head")

TOKENIZER = str(SHIPPED / "tokenizer.json")
EXAMPLES = [contrast(random.Random(seed)) for seed in range(300)]
GLOSSES = torch.zeros(len(sense_head.rival_synsets()), 2)


@pytest.fixture(scope="module", autouse=True)
def no_drills():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("caseframe.learning.model.batches.DRILLS", 0)
        yield


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("encoder")
    torch.manual_seed(0)
    sizes = {"hidden_size": 48, "intermediate_size": 384, "num_attention_heads": 4}
    bert = transformers.BertModel(transformers.BertConfig(num_hidden_layers=1, **sizes))
    bert.save_pretrained(folder)
    shutil.copy(TOKENIZER, folder)
    return training.Settings(
        str(folder), depth=1, epochs=4, batch_pieces=100, encoder_rate=0.01, head_rate=0.02
    )


@pytest.fixture(scope="module")
def network(settings, tmp_path_factory):
    checkpoint = tmp_path_factory.mktemp("unbroken") / "checkpoint.pt"
    return training.train(EXAMPLES, EXAMPLES[:20], GLOSSES, settings, checkpoint, print)


def test_a_stopped_training_resumes_to_the_same_weights(settings, network, tmp_path):
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        training.train(EXAMPLES, EXAMPLES[:20], GLOSSES, settings, tmp_path / "c.pt", stop)
    reports = []
    resumed = training.train(
        EXAMPLES, EXAMPLES[:20], GLOSSES, settings, tmp_path / "c.pt", reports.append
    )
    assert len(reports) == settings.epochs - 1
    for name, weights in network.state_dict().items():
        assert torch.equal(weights, resumed.state_dict()[name]), name


def test_the_exported_model_has_learned_the_tags_and_links(settings, network, tmp_path):
    export(network, settings.encoder, EXAMPLES, {}, tmp_path / "model")
    model, unseen = (
        ContextModel(tmp_path / "model"),
        [contrast(random.Random(-n)) for n in (301, 302)],
    )
    for example, encoded in zip(unseen, model.encode([x.words for x in unseen]), strict=True):
        [scores] = model.score([encoded]).pieces
        assert np.mean(scores.tags.argmax(1) == example.tags) > 0.7
        assert scores.links.argmax(1)[:5].tolist() == example.heads[:5]

    stages = "stages: [text, grammar: {model: model}, syntactic_graph]"
    (tmp_path / "c.yaml").write_text(stages)
    [parse] = caseframe.load(tmp_path / "c.yaml").parse("The cook cut the cake with a knife.")
    assert [(x.preposition, x.object) for x in parse.attachments] == [(5, 7)]


def test_weights_come_back_from_a_folder(settings, network, tmp_path):
    export(network, settings.encoder, EXAMPLES, {}, tmp_path)
    restored = training.Network(settings.encoder, settings.depth)
    training.restore(restored, tmp_path)
    folded = ("entities", "conventions", "link_ends.bias", "position_", "token_type_")
    for name, weights in restored.state_dict().items():
        if not any(part in name for part in ("senses", *folded)):
            original = network.state_dict()[name]
            assert (weights - original).abs().max() <= original.abs().max() / 100, name


@pytest.mark.parametrize("share", [0.25, 0.8])
def test_a_distilled_model_gives_its_teachers_vectors(settings, network, tmp_path, share):
    export(network, settings.encoder, EXAMPLES, {}, tmp_path)
    teacher, words = ContextModel(tmp_path), contrast(random.Random(-1)).words
    (tmp_path / "fast").mkdir()
    smaller = replace(settings, share=share)
    distillation.distil(teacher, EXAMPLES, [], smaller, tmp_path / "fast", print)
    student = ContextModel(tmp_path / "fast")
    [ours], [theirs] = student.encode([words]), teacher.encode([words])
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.9
    assert student.fingerprint == teacher.fingerprint
    assert json.loads((tmp_path / "fast/model.json").read_text())["arithmetic"] <= share


def test_an_encoder_that_was_pruned_twice_comes_back_from_its_folder(settings, network, tmp_path):
    pruned, splitter = deepcopy(network), WordSplitter(Tokenizer.from_file(TOKENIZER))
    batch = training.tensors(EXAMPLES[:50], splitter)
    attention, _ = pruned.encoder.halves()
    pruning.narrow(attention, list(range(12, 48)))
    attention, feed_forward = pruned.encoder.halves()
    pruning.narrow(attention, [*range(12), *range(24, 36)])
    pruning.narrow(feed_forward, list(range(0, 384, 3)))
    export(pruned, settings.encoder, EXAMPLES, {}, tmp_path)

    restored = training.Network(settings.encoder, settings.depth).eval()
    training.restore(restored, tmp_path)
    assert restored.encoder.halves()[0].kept == [1, 3]
    assert (restored.encode(batch) - pruned.encode(batch)).abs().mean() < 0.05


def test_a_missing_encoder_is_named(settings, tmp_path):
    (tmp_path / "empty").mkdir()
    with pytest.raises(caseframe.CaseframeError, match=r"empty.*--encoder"):
        training.train(
            EXAMPLES, [], GLOSSES, training.Settings(str(tmp_path / "empty")), tmp_path / "c", print
        )
