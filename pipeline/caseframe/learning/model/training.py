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
from caseframe.learning.model.examples import UNKNOWN, Example, read_examples
from caseframe.learning.model.export import export
from caseframe.learning.model.network import Network, pretrained_tokenizer
from caseframe.text.pieces import WordSplitter

WARM_UP, CHECKPOINT_STEPS = 200, 300


@dataclass(frozen=True)
class Settings:
    encoder: str = "sentence-transformers/all-MiniLM-L12-v2"
    depth: int = 9
    epochs: int = 8
    batch_pieces: int = 1000
    encoder_rate: float = 2.5e-4
    head_rate: float = 2e-3
    seed: int = 0


def learn_model(data: Path, out: Path, settings: Settings, report: Callable[[str], None]) -> None:
    """Train on the corpora's train parts, and write the model's folder."""
    examples, dev = read_examples(data, "train"), read_examples(data, "dev")
    try:
        out.mkdir(parents=True, exist_ok=True)
        network = train(examples, dev, settings, out / "checkpoint.pt", report)
        export(network, settings.encoder, examples, {"training": asdict(settings)}, out)
    except OSError as error:
        raise CaseframeError(f"training stopped: {error}. Mend that, and run it again.") from error


def _precision() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, torch.cpu._is_avx512_bf16_supported())


def _optimizer(network: Network, settings: Settings) -> torch.optim.AdamW:
    encoder = network.encoder
    pretrained = [*encoder.embeddings.parameters(), *encoder.layers.parameters()]
    groups = [
        ([p for p in pretrained if p.requires_grad], settings.encoder_rate),
        ([*network.heads.parameters(), encoder.cases], settings.head_rate),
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
    settings: Settings,
    checkpoint: Path,
    report: Callable[[str], None],
) -> Network:
    torch.manual_seed(settings.seed)
    splitter = WordSplitter(pretrained_tokenizer(settings.encoder))
    network = Network(settings.encoder, settings.depth)
    optimizer = _optimizer(network, settings)
    done = _resume(network, optimizer, settings, checkpoint)
    step, began = 0, time.monotonic()
    for number in range(settings.epochs):
        chance = random.Random(f"{settings.seed} {number}")
        made = number >= settings.epochs // 2  # the real sentences come first
        groups = epoch(examples, splitter, settings.batch_pieces, chance, made)
        for place, group in enumerate(groups):
            step += 1
            if step <= done:
                continue
            left = 1 - (number + place / len(groups)) / settings.epochs
            for rates in optimizer.param_groups:
                rates["lr"] = rates["peak"] * min(step / WARM_UP, left)
            torch.manual_seed(settings.seed * 1_000_003 + step)
            batch = tensors(group, splitter, random.Random(f"{settings.seed} step {step}"))
            with _precision():
                loss = network.train()(batch) / settings.batch_pieces
            loss.backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
            optimizer.step()
            optimizer.zero_grad()
            if step % CHECKPOINT_STEPS == 0 or place + 1 == len(groups):
                _save(network, optimizer, settings, step, checkpoint)
        if step > done:
            minutes = (time.monotonic() - began) / 60
            scores = dev_scores(network, dev, splitter)
            report(f"epoch {number + 1} of {settings.epochs}, {minutes:.0f} min: {scores}")
    return network.eval()


def dev_scores(
    network: Network, dev: Sequence[Example], splitter: WordSplitter
) -> dict[str, float]:
    """Each head's accuracy on its own; for roles and entities, over the words that have one."""
    right: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for group in grouped(dev, splitter, 2000):
        batch = tensors(group, splitter)
        with torch.no_grad(), _precision():
            logits = network.eval().heads.classes(network.encode(batch), batch)
        hits = {name: scores.argmax(-1) == batch[name] for name, scores in logits.items()}
        counted = {
            name: batch[name] > (0 if name in ("roles", "entities") else UNKNOWN) for name in hits
        }
        hits["phrases"], counted["phrases"] = hits["heads"], batch["link_weights"] > 1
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
