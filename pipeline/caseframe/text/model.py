"""The context model: an encoder that scores tags, spans, links, entities and pairs of words.

No result depends on a sentence's neighbours: the encoder's int8 scales are fixed, a sentence is
padded to a length that follows from its own, and the heads read one sentence at a time.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from caseframe.core.errors import CaseframeError
from caseframe.core.sentence import Scores
from caseframe.text.pieces import FARTHEST, MOST_PIECES, WordSplitter

VERSION = 1
SHIPPED = Path(__file__).parent.parent / "data" / "model"
_WIDTH_STEP = 4  # a sentence is padded to a multiple of this many pieces
_BATCH_PIECES = 256  # enough to repay reading the weights, and few enough to stay in the cache
_NOMINAL = {"amod", "compound", "det", "flat", "nmod", "nummod"}  # relations inside a noun phrase
_PLACES = np.arange(MOST_PIECES)
_DISTANCES = np.clip(_PLACES - _PLACES[:, None], -FARTHEST, FARTHEST) + FARTHEST  # [from, to]


class _PairHead(NamedTuple):
    """The numpy twin of the network's head for pairs of words."""

    distance: np.ndarray
    weight: np.ndarray
    bias: np.ndarray

    def logits(
        self, first: np.ndarray, second: np.ndarray, offsets: np.ndarray, extra: np.ndarray | None
    ) -> np.ndarray:
        """`first` and `second` are [pairs, 2, size]."""
        hidden = first[:, 1] * second[:, 1]
        hidden += first[:, 0]
        hidden += second[:, 0]
        hidden += self.distance.take(offsets + FARTHEST, 0, mode="clip")
        if extra is not None:
            hidden += extra
        return np.maximum(hidden, 0, out=hidden) @ self.weight + self.bias


class ContextModel:
    def __init__(self, folder: Path) -> None:
        import onnxruntime
        from tokenizers import Tokenizer

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.enable_mem_pattern = False  # each length would keep a plan of its own
        options.log_severity_level = 4
        onnxruntime.disable_telemetry_events()
        try:
            about = json.loads((folder / "model.json").read_bytes())
            if about["version"] != VERSION:
                raise ValueError(f"its format is version {about['version']}, not {VERSION}")
            self.tags, self.phrases = about["tags"], about["phrases"]
            self.relations, self.entity_types = about["relations"], about["entity_types"]
            inside = [
                name.split(":")[0] in _NOMINAL and name != "compound:prt" for name in self.relations
            ]
            self.nominal_penalty = np.array(inside, np.float32) * 100
            with np.load(folder / "pairs.npz") as tables:
                self.relation_head, self.role_head = (
                    _PairHead(*(tables[f"{name}_{key}"] for key in _PairHead._fields))
                    for name in ("relations", "roles")
                )
                self.role_links = tables["role_links"]
            self._split = WordSplitter(Tokenizer.from_file(str(folder / "tokenizer.json")))
            self._encoder, self._heads = (
                onnxruntime.InferenceSession(folder / name, options, ["CPUExecutionProvider"])
                for name in ("encoder.onnx", "heads.onnx")
            )
        except Exception as error:  # neither library has a base class of its own
            raise CaseframeError(
                f"is not a context model that this caseframe reads: {error}. "
                "Name a folder that `caseframe learn model` wrote.",
                folder,
            ) from error

    def encode(self, texts: Sequence[Sequence[str]]) -> list[np.ndarray]:
        """For each run of words, [words + 2, width]: an opening mark, the words, a closing one."""
        split = [self._split(words) for words in texts]
        by_width: defaultdict[int, list[int]] = defaultdict(list)
        for i, pieces in enumerate(split):
            by_width[-(-len(pieces.ids) // _WIDTH_STEP) * _WIDTH_STEP].append(i)
        vectors: dict[int, np.ndarray] = {}
        for width, members in by_width.items():
            distances = _DISTANCES[:width, :width].copy()
            batches = -(-len(members) * width // _BATCH_PIECES)
            for batch in filter(None, (members[k::batches] for k in range(batches))):
                ids, cases = np.zeros((2, len(batch), width), np.int64)
                padding = np.zeros((len(batch), 1, 1, width), np.float32)
                for row, i in enumerate(batch):
                    length = len(split[i].ids)
                    ids[row, :length], cases[row, :length] = split[i].ids, split[i].cases
                    padding[row, ..., length:] = -1e4
                inputs = {"ids": ids, "cases": cases, "distances": distances, "padding": padding}
                [encoded] = self._encoder.run(None, inputs)
                vectors |= {i: encoded[row, split[i].firsts] for row, i in enumerate(batch)}
        return [vectors[i] for i in range(len(texts))]

    def score(self, encoded: Sequence[np.ndarray]) -> "SentenceContext":
        """From the vectors of each piece of one sentence."""
        pieces, entities, pairs, start = [], [], [], 0
        for words in encoded:
            inputs = {"words": words, **_shape_inputs(len(words) - 2)}
            tags, spans, links, names, vectors = self._heads.run(None, inputs)
            pieces.append(Scores(start, tags, spans, links))
            entities.append(names)
            pairs.append(vectors)
            start += len(tags)
        return SentenceContext(
            self, pieces, _joined(entities), _joined(pairs).reshape(start, 4, 2, -1)
        )


@cache
def load_model(folder: Path | None = None) -> ContextModel:
    return ContextModel(folder or SHIPPED)


class SentenceContext(NamedTuple):
    """Implements `Context`."""

    model: ContextModel
    pieces: Sequence[Scores]
    entities: np.ndarray  # [words, classes] log probabilities: outside, then begin, inside by type
    vectors: np.ndarray  # [words, 4, 2, size] as head, dependent, predicate and filler

    def best_tags(self) -> tuple[str, ...]:
        names = self.model.tags
        return tuple([names[i] for piece in self.pieces for i in piece.tags.argmax(1).tolist()])

    def relations(
        self, heads: np.ndarray, dependents: np.ndarray, clausal: np.ndarray
    ) -> list[str]:
        vectors, names = self.vectors, self.model.relations
        logits = self.model.relation_head.logits(
            vectors[heads, 0], vectors[dependents, 1], dependents - heads, None
        )
        logits -= clausal[:, None] * self.model.nominal_penalty
        logits[:, names.index("root")] = np.where(heads < 0, np.inf, -np.inf)
        return [names[i] for i in logits.argmax(1).tolist()]

    def roles(self, predicates: Sequence[int], fillers: Sequence[int]) -> np.ndarray:
        first, second = np.array(predicates, np.intp), np.array(fillers, np.intp)
        linked = np.zeros((len(first), 2), np.float32)
        for start, _, _, links in self.pieces:
            p, f = first - start, second - start
            inside: np.ndarray | slice = slice(None)
            if len(self.pieces) > 1:
                inside = (np.minimum(p, f) >= 0) & (np.maximum(p, f) < len(links))
                p, f = p[inside], f[inside]
            linked[inside, 0], linked[inside, 1] = np.exp(links[f, p + 1]), np.exp(links[p, f + 1])
        logits = self.model.role_head.logits(
            self.vectors[first, 2],
            self.vectors[second, 3],
            second - first,
            linked @ self.model.role_links,
        )
        odds = np.exp(logits - logits.max(1, keepdims=True))
        return odds / odds.sum(1, keepdims=True)


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


@lru_cache(maxsize=64)
def _shape_inputs(words: int) -> dict[str, np.ndarray]:
    """The graph's inputs that depend only on the number of words."""
    starts, ends = np.triu_indices(words + 1, 1)
    distances = _DISTANCES[1 : words + 1, : words + 1].copy()
    mask = np.where(distances == FARTHEST, -1e4, 0).astype(np.float32)  # no word heads itself
    distances[:, 0] = 2 * FARTHEST + 1
    return {
        "span_starts": starts,
        "span_ends": ends,
        "span_lengths": np.minimum(ends - starts, FARTHEST),
        "link_distances": distances,
        "link_mask": mask,
    }
