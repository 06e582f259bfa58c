"""A faster model from a trained one, its teacher: a pruned encoder that learns to give its vectors.

The heads stay the teacher's, so whatever else was fitted on the teacher's vectors suits it too.
"""

import json
import random
import shutil
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from caseframe.core.errors import CaseframeError
from caseframe.learning.model.batches import Batch, epoch, tensors
from caseframe.learning.model.encoder import pretrained_tokenizer
from caseframe.learning.model.examples import Example
from caseframe.learning.model.export import write_encoder
from caseframe.learning.model.network import Network
from caseframe.learning.model.pruning import arithmetic, prune
from caseframe.learning.model.restoring import restore
from caseframe.learning.model.training import Report, Settings, fit
from caseframe.text.model import ContextModel
from caseframe.text.pieces import WordSplitter

FAST_SHARE = 1 / 6  # of the teacher's arithmetic
FIRST_SHARE, FIRST_EPOCHS = 1 / 3, 2  # a smaller student is cut to this first, and trained there
PRUNING_BATCHES = 24
VECTORS, LINKS, TAGS = 16.0, 1.0, 0.5  # the weight of agreeing with the teacher on each
_SHARED = ("heads.onnx", "pairs.npz", "senses.npy", "embeddings.npy", "tokenizer.json")


def student_settings(teacher: ContextModel, share: float) -> Settings:
    if teacher.sense_head is None:
        raise CaseframeError(
            "is of format version 1. Train it further with `caseframe learn model --start`, and "
            "name that model.",
            teacher.folder,
        )
    training = json.loads((teacher.folder / "model.json").read_bytes())["training"]
    settings = Settings(training["encoder"], training["depth"], head_rate=1e-3, share=share)
    if share > 2 / 3:  # it starts out close to its teacher
        return replace(settings, epochs=1, encoder_rate=1e-4, frozen=4)
    return replace(settings, epochs=5, encoder_rate=4e-4)


def _rounds(settings: Settings) -> dict[str, Settings]:
    """A cut and a training in each, by the name of its checkpoint."""
    if settings.share >= FIRST_SHARE:
        return {"checkpoint.pt": settings}
    first = replace(settings, share=FIRST_SHARE, epochs=min(FIRST_EPOCHS, settings.epochs))
    return {"first-cut.pt": first, "checkpoint.pt": replace(settings, seed=settings.seed + 1)}


class _Teacher:
    """Remembers its vectors, since most sentences come again."""

    def __init__(self, model: ContextModel) -> None:
        self._model = model
        self._known: dict[tuple[str, ...], np.ndarray] = {}

    def __call__(self, group: Sequence[Example]) -> Tensor:
        """[rows, words + 2, width], and 0 past a sentence's end."""
        texts = [tuple(example.words) for example in group]
        new = [text for text in texts if text not in self._known]
        for text, vectors in zip(new, self._model.encode(new), strict=True):
            self._known[text] = vectors.astype(np.float16)
        rows = [torch.from_numpy(self._known[text]).float() for text in texts]
        return torch.nn.utils.rnn.pad_sequence(rows, batch_first=True)


def _loss(network: Network, wanted: Tensor, batch: Batch) -> Tensor:
    """Against the corpora's labels where there are any, and against the teacher everywhere."""
    x, heads = network.eval().encode(batch), network.heads
    logits = heads.classes(x, batch)
    places, lengths = torch.arange(x.shape[1]), batch["lengths"][:, None]
    loss = network.loss(x, logits, batch)
    loss = loss + VECTORS * (x - wanted).square().mean(-1)[places < lengths + 2].sum()
    words = places[:-2] < lengths
    for weight, ours, theirs in (
        (LINKS, logits["heads"], heads.links(wanted, batch)),
        (TAGS, logits["tags"], heads.tags(wanted[:, 1:-1])),
    ):
        shares = theirs[words].float().softmax(-1)
        loss = loss + weight * functional.cross_entropy(
            ours[words].float(), shares, reduction="sum"
        )
    return loss


def distil(
    teacher: ContextModel,
    examples: Sequence[Example],
    dev: Sequence[Example],
    settings: Settings,
    out: Path,
    report: Report,
) -> None:
    torch.manual_seed(settings.seed)
    splitter = WordSplitter(pretrained_tokenizer(settings.encoder))
    network = Network(settings.encoder, settings.depth)
    restore(network, teacher.folder)
    network.heads.requires_grad_(False)
    whole, parsed = arithmetic(network.encoder), [e for e in examples if e.heads]
    sample = random.Random(settings.seed).sample(parsed, min(len(parsed), 150 * PRUNING_BATCHES))
    groups = epoch(sample, splitter, settings.batch_pieces, settings.seed, 0)[:PRUNING_BATCHES]
    batches = [tensors(group, splitter) for group in groups]
    vectors = _Teacher(teacher)

    def loss(group: Sequence[Example], _: random.Random) -> Tensor:
        return _loss(network, vectors(group), tensors(group, splitter))

    named = replace(settings, start=teacher.fingerprint)  # so no other teacher's checkpoint resumes
    for checkpoint, schedule in _rounds(named).items():
        prune(network, batches, schedule.share * whole / arithmetic(network.encoder))
        share = arithmetic(network.encoder) / whole
        report(f"pruned to {share:.1%} of the arithmetic")
        network.encoder.freeze(schedule.frozen)
        fit(network, loss, examples, dev, schedule, out / checkpoint, report)
    write_encoder(network.encoder, examples, splitter, out)
    about = json.loads((teacher.folder / "model.json").read_bytes())
    about |= {"teacher": teacher.fingerprint, "distillation": asdict(settings)}
    about |= {"arithmetic": round(share, 4), "hasty": settings.share < FIRST_SHARE}
    (out / "model.json").write_text(json.dumps(about) + "\n")
    if out.resolve().parent != teacher.folder.resolve():
        for name in _SHARED:
            shutil.copy(teacher.file(name), out)
