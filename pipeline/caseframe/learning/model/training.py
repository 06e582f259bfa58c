"""The training loop: seeded, and resumed from its last checkpoint."""

import random
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import torch

from caseframe.core.errors import CaseframeError
from caseframe.learning.model.batches import epoch, grouped, tensors
from caseframe.learning.model.encoder import precision, pretrained_tokenizer
from caseframe.learning.model.examples import UNKNOWN, Example
from caseframe.learning.model.export import export, write_heads
from caseframe.learning.model.network import Network
from caseframe.learning.model.restoring import restore
from caseframe.learning.model.sense_fitting import refit_senses
from caseframe.text.model import ContextModel
from caseframe.text.pieces import WordSplitter

WARM_UP, CHECKPOINT_STEPS = 200, 300
DEV_SENTENCES = 2000  # at most, are scored after an epoch
Report = Callable[[str], None]
Loss = Callable[[Sequence[Example], random.Random], torch.Tensor]  # of a group, summed


@dataclass(frozen=True)
class Settings:
    encoder: str = "sentence-transformers/all-MiniLM-L12-v2"
    depth: int = 9
    epochs: int = 8
    batch_pieces: int = 1000
    encoder_rate: float = 2.5e-4
    head_rate: float = 2e-3
    seed: int = 0
    gloss_encoder: str = "sentence-transformers/all-MiniLM-L6-v2"
    start: str | None = None  # a model's folder, whose weights to start from
    frozen: int = 0  # the lowest layers, which stay as they are
    share: float = 1.0  # of a teacher's arithmetic, which pruning leaves

    @classmethod
    def starting_from(cls, folder: Path) -> "Settings":
        """Shorter and gentler than a training from the pretrained encoder."""
        return cls(epochs=3, encoder_rate=1.3e-4, head_rate=8e-4, start=str(folder), frozen=4)


def finish(
    network: Network,
    examples: Sequence[Example],
    dev: Sequence[Example],
    settings: Settings,
    out: Path,
    report: Report,
) -> None:
    """Export it. The head for senses then has more passes, on the exported encoder's vectors."""
    about = {"training": asdict(settings) | {"start": settings.start and Path(settings.start).name}}
    export(network, settings.encoder, examples, about, out)
    refit_senses(network, ContextModel(out), examples, dev, settings.seed, report)
    write_heads(network, about, out)


def _optimizer(network: Network, settings: Settings) -> torch.optim.AdamW:
    encoder = network.encoder
    pretrained = [*encoder.embeddings.parameters(), *encoder.layers.parameters()]
    heads = network.heads
    fresh = [*heads.events.parameters(), *heads.senses.parameters()]
    fresh += network.synsets.parameters() if network.synsets else ()
    groups = [
        ([p for p in pretrained if p.requires_grad], settings.encoder_rate),
        ([p for p in heads.parameters() if p not in set(fresh)], settings.head_rate),
        ([encoder.cases], settings.head_rate),
        (fresh, Settings.head_rate),
        ([encoder.nearness], 10 * settings.head_rate),
    ]
    return torch.optim.AdamW(
        [{"params": params, "lr": rate, "peak": rate} for params, rate in groups],
        betas=(0.9, 0.98),
        weight_decay=0.01,
        fused=True,
    )


def train(
    examples: Sequence[Example],
    dev: Sequence[Example],
    glosses: torch.Tensor,
    settings: Settings,
    checkpoint: Path,
    report: Report,
) -> Network:
    torch.manual_seed(settings.seed)
    splitter = WordSplitter(pretrained_tokenizer(settings.encoder))
    network = Network(settings.encoder, settings.depth, glosses)
    if settings.start:
        restore(network, Path(settings.start))
    network.encoder.freeze(settings.frozen)

    def loss(group: Sequence[Example], chance: random.Random) -> torch.Tensor:
        return network.train()(tensors(group, splitter, chance))

    fit(network, loss, examples, dev, settings, checkpoint, report)
    return network.eval()


def fit(
    network: Network,
    loss: Loss,
    examples: Sequence[Example],
    dev: Sequence[Example],
    settings: Settings,
    checkpoint: Path,
    report: Report,
) -> None:
    splitter = WordSplitter(pretrained_tokenizer(settings.encoder))
    optimizer = _optimizer(network, settings)
    done = _resume(network, optimizer, settings, checkpoint)
    step, began = 0, time.monotonic()
    for number in range(settings.epochs):
        groups = epoch(examples, splitter, settings.batch_pieces, settings.seed, number)
        for place, group in enumerate(groups):
            step += 1
            if step <= done:
                continue
            left = 1 - (number + place / len(groups)) / settings.epochs
            for rates in optimizer.param_groups:
                rates["lr"] = rates["peak"] * min(step / WARM_UP, left)
            torch.manual_seed(settings.seed * 1_000_003 + step)
            with precision():
                total = loss(group, random.Random(f"{settings.seed} step {step}"))
            (total / settings.batch_pieces).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
            optimizer.step()
            optimizer.zero_grad()
            if step % CHECKPOINT_STEPS == 0 or place + 1 == len(groups):
                _save(network, optimizer, settings, step, checkpoint)
        if step > done:
            minutes = (time.monotonic() - began) / 60
            scores = dev_scores(network, dev[:: len(dev) // DEV_SENTENCES + 1], splitter)
            report(f"epoch {number + 1} of {settings.epochs}, {minutes:.0f} min: {scores}")


def dev_scores(
    network: Network, dev: Sequence[Example], splitter: WordSplitter
) -> dict[str, float]:
    """Each head's accuracy on its own; for roles and entities, over the words that have one."""
    right: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for group in grouped(dev, splitter, 2000):
        batch = tensors(group, splitter)
        with torch.no_grad(), precision():
            x = network.eval().encode(batch)
            logits = network.heads.classes(x, batch)
            events = network.heads.events(x[:, 1:-1]) > 0
            if senses := network.senses(x, batch):
                logits["senses"], batch["senses"] = senses
        hits = {name: scores.argmax(-1) == batch[name] for name, scores in logits.items()}
        counted = {
            name: batch[name] > (0 if name in ("roles", "entities") else UNKNOWN) for name in hits
        }
        hits["phrases"], counted["phrases"] = hits["heads"], batch["link_weights"] > 1
        for column, name in enumerate(["happened", "event nouns"]):
            truth = batch["events"][..., column]
            hits[name] = events[..., column] == truth
            counted[name] = (truth == 0) | (truth == 1)
        for name, mask in counted.items():
            right[name] += int(hits[name][mask].sum())
            total[name] += int(mask.sum())
    return {name: round(100 * right[name] / count, 1) for name, count in total.items() if count}


def _save(
    network: Network, optimizer: torch.optim.AdamW, settings: Settings, step: int, path: Path
) -> None:
    state = {"network": network.state_dict(), "optimizer": optimizer.state_dict()}
    torch.save(state | {"settings": asdict(settings), "step": step}, path.with_suffix(".part"))
    path.with_suffix(".part").replace(path)


def _resume(network: Network, optimizer: torch.optim.AdamW, settings: Settings, path: Path) -> int:
    """The number of steps already taken."""
    if not path.exists():
        return 0
    state = torch.load(path, weights_only=True)
    if state["settings"] != asdict(settings):
        raise CaseframeError(
            f"is from a training with other settings, {state['settings']}. "
            "Use those, or give another --out folder.",
            path,
        )
    network.load_state_dict(state["network"])
    optimizer.load_state_dict(state["optimizer"])
    return int(state["step"])
