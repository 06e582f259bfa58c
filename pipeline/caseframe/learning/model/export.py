"""A trained network as a model folder: int8 ONNX graphs of its encoder and heads, and tables."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from caseframe.learning.model import labels
from caseframe.learning.model.examples import Example
from caseframe.learning.model.network import (
    ENTITY_CLASSES,
    LINK_SIZE,
    Encoder,
    Heads,
    Network,
    PairHead,
    pretrained_tokenizer,
)
from caseframe.learning.model.onnx_graph import FLOATS, FUSED, INTEGERS, Graph, array, quantised
from caseframe.text.model import VERSION
from caseframe.text.pieces import WordSplitter

CALIBRATION_SENTENCES = 120
CLIPPING_COST = 1.0  # against that of rounding
# The blend of each corpus's conventions that the shipped heads follow, chosen on dev.
TREEBANK_BLEND = (0.5, 0.5, 0.0)
ENTITY_BLEND = (0.25, 0.25, 0.25, 0.25)


Ranges = dict[nn.Module, tuple[float, float]]


def input_ranges(network: Network, sample: Sequence[Example], splitter: WordSplitter) -> Ranges:
    """For each linear layer of the encoder, the range of inputs that 8 bits cover best."""
    seen: defaultdict[nn.Module, list[Tensor]] = defaultdict(list)
    layers = [x for x in network.encoder.modules() if isinstance(x, nn.Linear)]
    hooks = [
        layer.register_forward_pre_hook(lambda layer, x: seen[layer].append(x[0][0]))
        for layer in layers
    ]
    with torch.no_grad():
        for example in sample:
            ids, cases, _ = splitter(example.words)
            network.encoder(torch.from_numpy(ids)[None], torch.from_numpy(cases)[None])
    for hook in hooks:
        hook.remove()
    return {layer: _best_range(torch.cat(seen[layer])) for layer in layers}


def _best_range(values: Tensor) -> tuple[float, float]:
    """The least squared error: of clipping what is outside, and of rounding the rest."""
    low, high = float(values.min()), float(values.max())
    counts = torch.histc(values, 2048, low, high)
    places = torch.linspace(low, high, len(counts))

    def error(reach: tuple[float, float]) -> float:
        clipped = counts @ (places - places.clamp(*reach)) ** 2 / values.numel()
        return CLIPPING_COST * float(clipped) + ((reach[1] - reach[0]) / 255) ** 2 / 12

    shares = [0.85**k for k in range(16)]
    return min(((low * a, high * b) for a in shares for b in shares), key=error)


def _encoder(encoder: Encoder, ranges: Ranges, path: Path) -> None:
    """[sentences, pieces] in; a vector for each piece out."""
    g, table = Graph(), encoder.embeddings
    values, scales = quantised(table.word_embeddings.weight, 127)
    words = g("Cast", g("Gather", values, "ids"), to=FLOATS)
    words = g("Mul", words, g("Gather", scales[:, None], "ids"))
    places = table.position_embeddings.weight + table.token_type_embeddings.weight[0]
    places = g("Slice", places, [0], g("Shape", "ids", start=1))
    x = g.norm(words, g("Add", g("Gather", encoder.cases, "cases"), places), table.LayerNorm)
    bias = g("Add", g("Gather", encoder.nearness, "distances", axis=1), "padding")
    for layer in encoder.layers:
        own, after = layer.attention.self, layer.attention.output
        shape = [0, 0, own.num_attention_heads, own.attention_head_size]
        q, k, v = (
            g("Transpose", g("Reshape", part, shape), perm=[0, 2, 1, 3])
            for part in g.static(x, ranges[own.query], own.query, own.key, own.value)
        )
        scores = g("FusedMatMul", q, k, transB=1, alpha=shape[3] ** -0.5, domain=FUSED)
        mixed = g("MatMul", g("Softmax", g("Add", scores, bias)), v)
        mixed = g("Reshape", g("Transpose", mixed, perm=[0, 2, 1, 3]), [0, 0, encoder.width])
        x = g.norm(g.static(mixed, ranges[after.dense], after.dense)[0], x, after.LayerNorm)
        up, down = layer.intermediate.dense, layer.output.dense
        wide = g("Gelu", *g.static(x, ranges[up], up), domain=FUSED)
        x = g.norm(g.static(wide, ranges[down], down)[0], x, layer.output.LayerNorm)
    g.save(dict.fromkeys(["ids", "cases", "distances"], INTEGERS) | {"padding": FLOATS}, [x], path)


def _links(g: Graph, x: str, heads: Heads) -> None:
    shift = heads.link_ends.bias + torch.tensor(TREEBANK_BLEND) @ heads.conventions
    ends = g("Gelu", g.dynamic(g.cut(x, 0, 0, -1), heads.link_ends.weight, shift), domain=FUSED)
    query = g.dynamic(g.cut(g.cut(ends, 0, 1), 1, LINK_SIZE), *heads.link_query.parameters())
    keys = g.cut(ends, 1, 0, LINK_SIZE)
    scores = g(
        "FusedMatMul", g.cut(query, 1, 0, LINK_SIZE), keys, transB=1, alpha=0.25, domain=FUSED
    )
    # One more distance, which scores 0, stands for the root.
    by_distance = g("Pad", g.cut(query, 1, LINK_SIZE), [0, 0, 0, 1])
    scores = g("Add", scores, g("GatherElements", by_distance, "link_distances", axis=1))
    g("LogSoftmax", g("Add", scores, "link_mask"), name="links")


def _spans(g: Graph, x: str, heads: Heads) -> None:
    neighbours = g("Concat", g.cut(x, 0, 0, -1), g.cut(x, 0, 1), axis=1)
    fences = g.dynamic(neighbours, *heads.fences.parameters())
    half = heads.fences.out_features // 2
    left = g("Gather", g.cut(fences, 1, 0, half), "span_starts")
    right = g("Gather", g.cut(fences, 1, half), "span_ends")
    hidden = g("Add", g("Add", left, right), g("Gather", heads.span_length, "span_lengths"))
    g.exact(g("Relu", hidden), heads.span_out.weight, heads.span_out.bias, name="spans")


def _words(g: Graph, words: str, heads: Heads) -> None:
    g("LogSoftmax", g.exact(words, heads.tags.weight, heads.tags.bias), name="tags")
    blend = torch.tensor([1, *(share / 4 for share in ENTITY_BLEND)])
    weight = torch.einsum(
        "s,scw->cw", blend, heads.entities.weight.unflatten(0, (-1, ENTITY_CLASSES))
    )
    bias = blend @ heads.entities.bias.view(-1, ENTITY_CLASSES)
    g("LogSoftmax", g.exact(words, weight, bias), name="entities")
    parts = [heads.relations.first, heads.relations.second, heads.roles.first, heads.roles.second]
    weight, bias = (torch.cat([getattr(p, key) for p in parts]) for key in ("weight", "bias"))
    g.dynamic(words, weight, bias, name="pairs")


def _pair_tables(name: str, head: PairHead) -> dict[str, Any]:
    tables = {"distance": head.distance, "weight": head.out.weight.T, "bias": head.out.bias}
    return {f"{name}_{key}": array(value) for key, value in tables.items()}


def _heads(heads: Heads, path: Path) -> None:
    """One sentence's vectors in, with those of its opening and closing marks; its scores out."""
    g = Graph()
    _links(g, "words", heads)
    _spans(g, "words", heads)
    _words(g, g.cut("words", 0, 1, -1), heads)
    inputs = dict.fromkeys(["span_starts", "span_ends", "span_lengths", "link_distances"], INTEGERS)
    inputs |= {"words": FLOATS, "link_mask": FLOATS}
    g.save(inputs, ["tags", "spans", "links", "entities", "pairs"], path)


def export(
    network: Network, encoder: str, examples: Sequence[Example], about: dict[str, Any], folder: Path
) -> None:
    """Write the folder that `text.model` reads. `about` is kept in its model.json."""
    heads, tokenizer = network.heads, pretrained_tokenizer(encoder)
    sample = examples[:: max(len(examples) // CALIBRATION_SENTENCES, 1)]
    ranges = input_ranges(network.eval(), sample, WordSplitter(tokenizer))
    folder.mkdir(parents=True, exist_ok=True)
    _encoder(network.encoder, ranges, folder / "encoder.onnx")
    _heads(heads, folder / "heads.onnx")
    tokenizer.save(str(folder / "tokenizer.json"), pretty=False)
    tables = _pair_tables("relations", heads.relations) | _pair_tables("roles", heads.roles)
    np.savez(folder / "pairs.npz", role_links=array(4 * heads.role_links), **tables)
    names = {
        "tags": labels.TAGS,
        "phrases": labels.PHRASES,
        "relations": labels.RELATIONS,
        "entity_types": labels.ENTITY_TYPES,
    }
    (folder / "model.json").write_text(json.dumps({"version": VERSION} | about | names) + "\n")
