"""A model folder's weights back in a network, so that a training can start from them.

An exported graph lists its constants in the order in which `export` wrote them. Each corpus's
conventions start from the blend of them that was exported.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from caseframe.core.errors import CaseframeError
from caseframe.learning.model.encoder import Attention, Encoder
from caseframe.learning.model.network import ENTITY_CLASSES, Heads, Network
from caseframe.learning.model.pruning import narrow
from caseframe.text.model import ContextModel

Weights = tuple[Tensor, Tensor]  # a layer's, and its bias


class _Stored:
    """The layers and tables of one graph, each kind in order."""

    def __init__(self, path: Path) -> None:
        graph = onnx.load(path).graph
        self._nodes = graph.node
        self._constants = {
            x.name: torch.from_numpy(numpy_helper.to_array(x).astype(np.float32))
            for x in graph.initializer
        }

    def layers(self) -> Iterator[Weights]:
        for node in self._nodes:
            given = [self._constants[name] for name in node.input if name in self._constants]
            match node.op_type, given:
                case "MatMulIntegerToFloat", [values, _, scales, _, bias]:
                    yield (values * scales).T, bias
                case "DynamicQuantizeMatMul", [values, scales, bias]:
                    yield (values * scales).T, bias
                case "Gemm", [weight, bias]:
                    yield weight.T, bias
                case "LayerNormalization", [weight, bias]:
                    yield weight, bias

    def table(self, index: str) -> Tensor:
        """The one that this input of the graph picks from."""
        return next(self._constants[x.input[0]] for x in self._nodes if index in x.input[1:])

    def kept_heads(self) -> list[list[int]]:
        """Each layer's attention heads, if the encoder was pruned."""
        picks = (x.input[1] for x in self._nodes if x.op_type == "Gather")
        return [self._constants[name].long().tolist() for name in picks if name in self._constants]

    def sliced(self) -> Tensor:
        return next(self._constants[x.input[0]] for x in self._nodes if x.op_type == "Slice")


def restore(network: Network, folder: Path) -> None:
    """Heads that the folder's version lacks, and the one for senses, keep their first weights."""
    model = ContextModel(folder)  # its error says what is wrong with a folder
    try:
        with torch.no_grad():
            _encoder(network.encoder, folder)
            _heads(network.heads, model)
    except (RuntimeError, ValueError, IndexError, StopIteration) as error:
        raise CaseframeError(
            "has a model of another shape. Give the --encoder and --depth of its model.json.",
            folder,
        ) from error


def _fill(layer: nn.Module, weights: Weights) -> None:
    layer.weight.copy_(weights[0])
    layer.bias.copy_(weights[1])


def _encoder(encoder: Encoder, folder: Path) -> None:
    stored, table = _Stored(folder / "encoder.onnx"), encoder.embeddings
    table.position_embeddings.weight.copy_(stored.sliced() - table.token_type_embeddings.weight[0])
    encoder.cases.copy_(stored.table("cases"))
    encoder.nearness.copy_(stored.table("distances"))
    layers, kept = stored.layers(), stored.kept_heads()
    _fill(table.LayerNorm, next(layers))
    for place, half in enumerate(encoder.halves()):
        parts = [(layer, next(layers)) for layer in (*half.opening, half.closing, half.norm)]
        if kept and isinstance(half, Attention):
            heads = kept[place // 2]
            narrow(half, [head * half.unit + i for head in heads for i in range(half.unit)])
        elif kept:
            _, (first, _) = parts[0]
            narrow(half, list(range(len(first))))
        for layer, weights in parts:
            _fill(layer, weights)
    if next(layers, None):
        raise ValueError("the folder has more layers")


def _heads(heads: Heads, model: ContextModel) -> None:
    stored = _Stored(model.file("heads.onnx"))
    layers = stored.layers()
    for layer in (heads.link_ends, heads.link_query, heads.fences, heads.span_out, heads.tags):
        _fill(layer, next(layers))
    heads.span_length.copy_(stored.table("span_lengths"))
    for own, blended in zip(heads.entities.parameters(), next(layers), strict=True):
        own.zero_()[:ENTITY_CLASSES] = blended
    weight, bias = next(layers)
    ends = [heads.relations.first, heads.relations.second, heads.roles.first, heads.roles.second]
    for layer, *weights in zip(ends, weight.chunk(4), bias.chunk(4), strict=True):
        _fill(layer, (weights[0], weights[1]))
    if events := next(layers, None):
        _fill(heads.events, events)
    with np.load(model.file("pairs.npz")) as arrays:
        tables = {name: torch.from_numpy(values) for name, values in arrays.items()}
    heads.role_links.copy_(tables["role_links"] / 4)
    for name, head in (("relations", heads.relations), ("roles", heads.roles)):
        head.distance.copy_(tables[f"{name}_distance"])
        _fill(head.out, (tables[f"{name}_weight"].T, tables[f"{name}_bias"]))
