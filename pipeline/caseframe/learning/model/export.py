"""A trained network as a model folder: an int8 ONNX graph for one sentence, and its tables.

The graph is written out node by node, so that it uses onnxruntime's fused operators.
"""

import json
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from tokenizers import Tokenizer
from torch import Tensor, nn

from caseframe.learning.model import labels
from caseframe.learning.model.network import (
    ENTITY_CLASSES,
    LINK_SIZE,
    Encoder,
    Heads,
    Network,
    PairHead,
)
from caseframe.text.model import VERSION

FUSED = "com.microsoft"
LARGEST_WEIGHT = 63  # 7 bits, since sums of 8-bit products overflow on processors without VNNI
# The blend of each corpus's conventions that the shipped heads follow, chosen on dev.
TREEBANK_BLEND = (0.5, 0.5, 0.0)
ENTITY_BLEND = (0.25, 0.25, 0.25, 0.25)


def _array(tensor: Tensor) -> np.ndarray:
    return tensor.detach().float().numpy()


def _quantised(weights: np.ndarray, largest: int) -> tuple[np.ndarray, np.ndarray]:
    """int8 values, and the scale of each row."""
    scales = np.maximum(np.abs(weights).max(1), 1e-8) / largest
    return np.round(weights / scales[:, None]).astype(np.int8), scales.astype(np.float32)


class _Graph:
    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []

    def constant(self, value: Tensor | np.ndarray | list[int]) -> str:
        array = _array(value) if isinstance(value, Tensor) else np.asarray(value)
        self.constants.append(numpy_helper.from_array(array, f"c{len(self.constants)}"))
        return self.constants[-1].name

    def __call__(self, op: str, *inputs: object, name: str = "", **attributes: object) -> str:
        name = name or f"n{len(self.nodes)}"
        names = [x if isinstance(x, str) else self.constant(x) for x in inputs]
        self.nodes.append(helper.make_node(op, names, [name], **attributes))
        return name

    def linear(self, x: str, weight: Tensor, bias: Tensor, name: str = "") -> str:
        values, scales = _quantised(_array(weight), LARGEST_WEIGHT)
        zeros = np.zeros(len(scales), np.int8)
        return self(
            "DynamicQuantizeMatMul", x, values.T, scales, zeros, bias, name=name, domain=FUSED
        )

    def dense(self, x: str, layer: nn.Linear) -> str:
        return self.linear(x, layer.weight, layer.bias)

    def exact(self, x: str, weight: Tensor, bias: Tensor, name: str = "") -> str:
        return self("Add", self("MatMul", x, weight.T), bias, name=name)

    def norm(self, x: str, skip: str, layer: nn.LayerNorm) -> str:
        scales = layer.weight, layer.bias
        return self("SkipLayerNormalization", x, skip, *scales, epsilon=layer.eps, domain=FUSED)

    def cut(self, x: str, axis: int, start: int, end: int = 1 << 30) -> str:
        return self("Slice", x, [start], [end], [axis])


def _encoder(g: _Graph, encoder: Encoder) -> str:
    table = encoder.embeddings
    values, scales = _quantised(_array(table.word_embeddings.weight), 127)
    words = g("Cast", g("Gather", values, "ids"), to=TensorProto.FLOAT)
    words = g("Mul", words, g("Gather", scales[:, None], "ids"))
    places = table.position_embeddings.weight + table.token_type_embeddings.weight[0]
    rest = g("Add", g("Slice", places, [0], g("Shape", "ids")), g("Gather", encoder.cases, "cases"))
    x = g.norm(g("Unsqueeze", words, [0]), g("Unsqueeze", rest, [0]), table.LayerNorm)
    bias = g("Gather", encoder.nearness[None], "piece_distances", axis=2)
    for layer in encoder.layers:
        own, after = layer.attention.self, layer.attention.output
        parts = own.query, own.key, own.value
        weight, shift = (torch.cat([getattr(p, key) for p in parts]) for key in ("weight", "bias"))
        qkv = g.linear(x, weight, shift)
        q, k, v = (g.cut(qkv, 2, i * encoder.width, (i + 1) * encoder.width) for i in range(3))
        heads = encoder.attention_heads
        mixed = g("MultiHeadAttention", q, k, v, "", "", bias, num_heads=heads, domain=FUSED)
        x = g.norm(g.dense(mixed, after.dense), x, after.LayerNorm)
        wide = g("Gelu", g.dense(x, layer.intermediate.dense), domain=FUSED)
        x = g.norm(g.dense(wide, layer.output.dense), x, layer.output.LayerNorm)
    return g("Gather", g("Squeeze", x, [0]), "firsts")


def _links(g: _Graph, x: str, heads: Heads) -> None:
    shift = heads.link_ends.bias + torch.tensor(TREEBANK_BLEND) @ heads.conventions
    ends = g("Gelu", g.linear(g.cut(x, 0, 0, -1), heads.link_ends.weight, shift), domain=FUSED)
    query = g.dense(g.cut(g.cut(ends, 0, 1), 1, LINK_SIZE), heads.link_query)
    keys = g.cut(ends, 1, 0, LINK_SIZE)
    scores = g(
        "FusedMatMul", g.cut(query, 1, 0, LINK_SIZE), keys, transB=1, alpha=0.25, domain=FUSED
    )
    # One more distance, which scores 0, stands for the root.
    by_distance = g("Pad", g.cut(query, 1, LINK_SIZE), [0, 0, 0, 1])
    scores = g("Add", scores, g("GatherElements", by_distance, "link_distances", axis=1))
    g("LogSoftmax", g("Add", scores, "link_mask"), name="links")


def _spans(g: _Graph, x: str, heads: Heads) -> None:
    fences = g.dense(g("Concat", g.cut(x, 0, 0, -1), g.cut(x, 0, 1), axis=1), heads.fences)
    half = heads.fences.out_features // 2
    left = g("Gather", g.cut(fences, 1, 0, half), "span_starts")
    right = g("Gather", g.cut(fences, 1, half), "span_ends")
    hidden = g("Add", g("Add", left, right), g("Gather", heads.span_length, "span_lengths"))
    g.exact(g("Relu", hidden), heads.span_out.weight, heads.span_out.bias, name="spans")


def _words(g: _Graph, words: str, heads: Heads) -> None:
    g("LogSoftmax", g.exact(words, heads.tags.weight, heads.tags.bias), name="tags")
    blend = torch.tensor([1, *(share / 4 for share in ENTITY_BLEND)])
    weight = torch.einsum(
        "s,scw->cw", blend, heads.entities.weight.unflatten(0, (-1, ENTITY_CLASSES))
    )
    bias = blend @ heads.entities.bias.view(-1, ENTITY_CLASSES)
    g("LogSoftmax", g.exact(words, weight, bias), name="entities")
    parts = [heads.relations.first, heads.relations.second, heads.roles.first, heads.roles.second]
    weight, bias = (torch.cat([getattr(p, key) for p in parts]) for key in ("weight", "bias"))
    g.linear(words, weight, bias, name="pairs")


def _pair_tables(name: str, head: PairHead) -> dict[str, np.ndarray]:
    tables = {"distance": head.distance, "weight": head.out.weight.T, "bias": head.out.bias}
    return {f"{name}_{key}": _array(value) for key, value in tables.items()}


def export(network: Network, encoder: str, about: dict[str, object], folder: Path) -> None:
    """Write the folder that `text.model` reads. `about` is kept in its model.json."""
    g, heads = _Graph(), network.heads
    x = _encoder(g, network.encoder)
    _links(g, x, heads)
    _spans(g, x, heads)
    _words(g, g.cut(x, 0, 1, -1), heads)
    ranks = dict.fromkeys(["ids", "cases", "firsts", "span_starts", "span_ends", "span_lengths"], 1)
    ranks |= {"piece_distances": 2, "link_distances": 2}
    inputs = [
        helper.make_tensor_value_info(k, TensorProto.INT64, [None] * n) for k, n in ranks.items()
    ]
    inputs.append(helper.make_tensor_value_info("link_mask", TensorProto.FLOAT, [None, None]))
    outputs = [
        helper.make_tensor_value_info(name, TensorProto.FLOAT, [None, None])
        for name in ("tags", "spans", "links", "entities", "pairs")
    ]
    model = helper.make_model(
        helper.make_graph(g.nodes, "context", inputs, outputs, g.constants),
        opset_imports=[helper.make_opsetid("", 17), helper.make_opsetid(FUSED, 1)],
        ir_version=8,
    )
    folder.mkdir(parents=True, exist_ok=True)
    onnx.save(model, folder / "context.onnx")
    Tokenizer.from_pretrained(encoder).save(str(folder / "tokenizer.json"), pretty=False)
    tables = _pair_tables("relations", heads.relations) | _pair_tables("roles", heads.roles)
    np.savez(folder / "pairs.npz", role_links=_array(4 * heads.role_links), **tables)
    names = {
        "tags": labels.TAGS,
        "phrases": labels.PHRASES,
        "relations": labels.RELATIONS,
        "entity_types": labels.ENTITY_TYPES,
    }
    (folder / "model.json").write_text(json.dumps({"version": VERSION} | about | names) + "\n")
