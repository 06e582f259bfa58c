"""The training loop and the export, on a tiny encoder. They need the `train` extra."""

import random
import shutil

import numpy as np
import pytest

import caseframe
from caseframe.learning.model.contrasts import contrast
from caseframe.text.model import SHIPPED, ContextModel

torch = pytest.importorskip("torch", reason='needs pip install ".[train]"')
transformers = pytest.importorskip("transformers")
training = pytest.importorskip("caseframe.learning.model.training")
export = pytest.importorskip("caseframe.learning.model.export").export

EXAMPLES = [contrast(random.Random(seed)) for seed in range(300)]


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("encoder")
    torch.manual_seed(0)
    sizes = {"hidden_size": 48, "intermediate_size": 96, "num_attention_heads": 4}
    bert = transformers.BertModel(transformers.BertConfig(num_hidden_layers=1, **sizes))
    bert.save_pretrained(folder)
    shutil.copy(SHIPPED / "tokenizer.json", folder)
    return training.Settings(
        str(folder), depth=1, epochs=4, batch_pieces=100, encoder_rate=0.01, head_rate=0.02
    )


@pytest.fixture(scope="module")
def network(settings, tmp_path_factory):
    checkpoint = tmp_path_factory.mktemp("unbroken") / "checkpoint.pt"
    return training.train(EXAMPLES, EXAMPLES[:20], settings, checkpoint, print)


def test_a_stopped_training_resumes_to_the_same_weights(settings, network, tmp_path):
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        training.train(EXAMPLES, EXAMPLES[:20], settings, tmp_path / "c.pt", stop)
    reports = []
    resumed = training.train(EXAMPLES, EXAMPLES[:20], settings, tmp_path / "c.pt", reports.append)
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


def test_a_missing_encoder_is_named(settings, tmp_path):
    (tmp_path / "empty").mkdir()
    with pytest.raises(caseframe.CaseframeError, match=r"empty.*--encoder"):
        training.train(
            EXAMPLES, [], training.Settings(str(tmp_path / "empty")), tmp_path / "c", print
        )
