"""A narrower encoder from a trained one, which starts out close to it.

Attention heads and feed-forward units go in the order of Optimal Brain Surgeon (Hassibi and Stork
1993), with each output weighted by how much the loss depends on it. What is left of each layer is
then fitted, by least squares, to give what the whole layer gave.
"""

from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple

import torch
from torch import Tensor, nn

from caseframe.learning.model.batches import Batch
from caseframe.learning.model.encoder import Attention, Encoder, FeedForward
from caseframe.learning.model.network import Network

STEP = 32  # inner units that go at once: a head, or so many feed-forward ones
RIDGE = 0.01  # of the inputs' mean variance
Half = Attention | FeedForward


class _Cut(NamedTuple):
    harm: float  # for each weight that it saves
    weights: int
    units: list[int]


def arithmetic(encoder: Encoder) -> int:
    """Multiplications for each piece, in the layers' matrices."""
    return sum(x.weight.numel() for x in encoder.layers.modules() if isinstance(x, nn.Linear))


def prune(network: Network, batches: Sequence[Batch], share: float) -> None:
    """Leave its encoder at most this share of its arithmetic."""
    encoder = network.eval().encoder
    halves, whole = encoder.halves(), deepcopy(encoder)
    spreads, stakes = _statistics(network, batches)
    with torch.no_grad():
        cuts = [_cuts(*known) for known in zip(halves, spreads, stakes, strict=True)]
        gone: list[set[int]] = [set() for _ in halves]
        excess = arithmetic(encoder) * (1 - share)
        while excess > 0 and any(cuts):
            place = min((i for i in range(len(cuts)) if cuts[i]), key=lambda i: cuts[i][0].harm)
            cut = cuts[place].pop(0)
            gone[place].update(cut.units)
            excess -= cut.weights
        for half, units in zip(halves, gone, strict=True):
            narrow(half, [unit for unit in range(half.closing.in_features) if unit not in units])
        _refit(encoder, whole, batches)


def _statistics(network: Network, batches: Sequence[Batch]) -> tuple[list[Tensor], list[Tensor]]:
    """For each half: its inner units' covariance, and its outputs' mean squared gradient."""
    closings = [half.closing for half in network.encoder.halves()]
    seen: list[tuple[Tensor, Tensor]] = []
    hooks = [x.register_forward_hook(lambda _, i, o: seen.append((i[0], o))) for x in closings]
    spreads = [torch.zeros(x.in_features, x.in_features) for x in closings]
    stakes = [torch.zeros(x.out_features) for x in closings]
    for batch in batches:
        seen.clear()
        gradients = torch.autograd.grad(network(batch), [output for _, output in seen])
        for i, ((inner, _), gradient) in enumerate(zip(seen, gradients, strict=True)):
            inner = inner.detach()[batch["ids"] > 0]
            inner -= inner.mean(0)
            spreads[i] += inner.T @ inner
            stakes[i] += gradient.square().sum((0, 1))
    for hook in hooks:
        hook.remove()
    return spreads, stakes


def _damped(spread: Tensor) -> Tensor:
    return spread + RIDGE * spread.diagonal().mean() * torch.eye(len(spread))


def _cuts(half: Half, spread: Tensor, stakes: Tensor) -> list[_Cut]:
    """In order, each on what the earlier ones left. The last units are never cut."""
    inverse, weight = (
        torch.linalg.inv(_damped(spread)),
        half.closing.weight * stakes.sqrt()[:, None],
    )
    step = max(half.unit, STEP // half.unit * half.unit)
    saved = step * half.closing.out_features * (len(half.opening) + 1)
    left, cuts = torch.arange(len(inverse)), []

    def harm(units: Tensor) -> Tensor:
        """[groups, size] units in; what each group's loss would cost out."""
        blocks, columns = inverse[units[:, :, None], units[:, None]], weight.T[units]
        return (columns * torch.linalg.solve(blocks, columns)).sum((1, 2))

    while len(left) > step:
        groups = torch.arange(len(left)).view(-1, half.unit)
        units = groups[harm(groups).argsort()[: step // half.unit]].flatten()
        cuts.append(_Cut(float(harm(units[None])) / saved, saved, left[units].tolist()))
        others = torch.isin(torch.arange(len(left)), units, invert=True)
        shift = torch.linalg.solve(inverse[units][:, units], inverse[units][:, others])
        weight = weight[:, others] - weight[:, units] @ shift
        inverse = inverse[others][:, others] - inverse[others][:, units] @ shift
        left = left[others]
    return cuts


def narrow(half: Half, units: list[int]) -> None:
    """Keep only these of its inner units."""
    for layer in half.opening:
        layer.weight, layer.bias = (
            nn.Parameter(layer.weight[units]),
            nn.Parameter(layer.bias[units]),
        )
        layer.out_features = len(units)
    half.closing.weight = nn.Parameter(half.closing.weight[:, units])
    half.closing.in_features = len(units)
    if isinstance(half, Attention):
        heads = [unit // half.unit for unit in units[:: half.unit]]
        half.own.kept_heads = heads if half.kept is None else [half.kept[i] for i in heads]


def _refit(encoder: Encoder, whole: Encoder, batches: Sequence[Batch]) -> None:
    """From the lowest half up, so that each also makes up for the errors under it."""
    xs, biases = zip(*(encoder.embed(x["ids"], x["cases"]) for x in batches), strict=True)
    ours, theirs = list(xs), list(xs)

    def rows(parts: list[Tensor]) -> Tensor:
        return torch.cat([x[batch["ids"] > 0] for x, batch in zip(parts, batches, strict=True)])

    for half, full in zip(encoder.halves(), whole.halves(), strict=True):
        sums = [x + full.closing(full.inner(x, b)) for x, b in zip(theirs, biases, strict=True)]
        inner = [half.inner(x, bias) for x, bias in zip(ours, biases, strict=True)]
        given, wanted = rows(inner), rows(sums) - rows(ours)
        centred = given - given.mean(0)
        weight = torch.linalg.solve(_damped(centred.T @ centred), centred.T @ wanted)
        half.closing.weight.copy_(weight.T)
        half.closing.bias.copy_(wanted.mean(0) - given.mean(0) @ weight)
        ours = [half.norm(x + half.closing(y)) for x, y in zip(ours, inner, strict=True)]
        theirs = [full.norm(x) for x in sums]
