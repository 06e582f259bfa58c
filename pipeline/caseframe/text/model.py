"""The context model: an encoder that scores tags, spans, links, entities and pairs of words.

No result depends on a sentence's neighbours: the encoder's int8 scales are fixed, a batch holds
sentences of one length, and the heads read one sentence at a time.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path

import numpy as np

from caseframe.core.errors import CaseframeError
from caseframe.core.sentence import Scores
from caseframe.text.context import PairHead, SenseHead, SentenceContext, nominal_penalty
from caseframe.text.pieces import FARTHEST, MOST_PIECES, WordSplitter
from caseframe.text.vector_table import VectorTable

VERSION = 2  # version 1 has the embeddings in its encoder, and no heads for events or senses
SHIPPED = Path(__file__).parent.parent / "data" / "model"
_BATCH_PIECES = 384  # enough to repay reading the weights, and few enough to stay in the cache
_PLACES = np.arange(MOST_PIECES)
_DISTANCES = np.clip(_PLACES - _PLACES[:, None], -FARTHEST, FARTHEST) + FARTHEST  # [from, to]


class ContextModel:
    def __init__(self, folder: Path) -> None:
        import onnxruntime
        from tokenizers import Tokenizer

        self.folder = folder
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.enable_mem_pattern = False  # each length would keep a plan of its own
        options.log_severity_level = 4
        onnxruntime.disable_telemetry_events()
        try:
            about = json.loads((folder / "model.json").read_bytes())
            self.version: int = about["version"]
            if self.version not in (1, VERSION):
                raise ValueError(f"its format is version {self.version}, not 1 or {VERSION}")
            self._teacher: str | None = about.get("teacher")
            self.hasty = bool(about.get("hasty"))
            self.tags, self.phrases = about["tags"], about["phrases"]
            self.relations, self.entity_types = about["relations"], about["entity_types"]
            self.nominal_penalty = nominal_penalty(self.relations)
            with np.load(self.file("pairs.npz")) as tables:
                self.relation_head, self.role_head = (
                    PairHead(*(tables[f"{name}_{key}"] for key in PairHead._fields))
                    for name in ("relations", "roles")
                )
                self.role_links = tables["role_links"]
            self._split = WordSplitter(Tokenizer.from_file(str(self.file("tokenizer.json"))))
            self.sense_head: SenseHead | None = None
            if self.version > 1:
                synsets = VectorTable(self.file("senses.npy"))
                self.sense_head = SenseHead(synsets, about["sense_prior_power"])
            self._encoder, self._heads = (
                onnxruntime.InferenceSession(self.file(name), options, ["CPUExecutionProvider"])
                for name in ("encoder.onnx", "heads.onnx")
            )
        except Exception as error:  # neither library has a base class of its own
            raise CaseframeError(
                f"is not a context model that this caseframe reads: {error}. "
                "Name a folder that `caseframe learn model` wrote.",
                folder,
            ) from error

    def file(self, name: str) -> Path:
        """A distilled model inside its teacher's folder shares all but its encoder."""
        shared = self._teacher and name != "encoder.onnx" and not (self.folder / name).exists()
        return (self.folder.parent if shared else self.folder) / name

    @cached_property
    def _embeddings(self) -> VectorTable:
        return VectorTable(self.file("embeddings.npy"))

    @cached_property
    def fingerprint(self) -> str:
        """Names the vectors that it gives. What is fitted on them suits a model with the same."""
        if self._teacher:
            return self._teacher
        with (self.folder / "encoder.onnx").open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]

    def embedding(self, text: str) -> np.ndarray:
        """[width], of length 1: the mean of the pieces' embeddings, whatever their context."""
        model = self if self.version > 1 else load_model(None)
        total = model._embeddings[model._split.ids(text)].sum(0)
        return total / np.linalg.norm(total)

    def encode(self, texts: Sequence[Sequence[str]]) -> list[np.ndarray]:
        """For each run of words, [words + 2, width]: an opening mark, the words, a closing one."""
        split = [self._split(words) for words in texts]
        by_width: defaultdict[int, list[int]] = defaultdict(list)
        for i, pieces in enumerate(split):
            by_width[len(pieces.ids)].append(i)
        vectors: dict[int, np.ndarray] = {}
        for width, members in by_width.items():
            distances = _DISTANCES[:width, :width].copy()
            padding = np.zeros((1, 1, 1, width), np.float32)  # there is none, but the graph asks
            batches = -(-len(members) * width // _BATCH_PIECES)
            for batch in filter(None, (members[k::batches] for k in range(batches))):
                ids = np.array([split[i].ids for i in batch], np.int64)
                cases = np.array([split[i].cases for i in batch], np.int64)
                inputs = {"cases": cases, "distances": distances, "padding": padding}
                if self.version == 1:
                    inputs["ids"] = ids
                else:
                    inputs["embeddings"] = self._embeddings[ids]
                [encoded] = self._encoder.run(None, inputs)
                vectors |= {i: encoded[row, split[i].firsts] for row, i in enumerate(batch)}
        return [vectors[i] for i in range(len(texts))]

    def score(self, encoded: Sequence[np.ndarray]) -> SentenceContext:
        """From the vectors of each piece of one sentence."""
        pieces, by_word, start = [], [], 0
        for words in encoded:
            inputs = {"words": words, **_shape_inputs(len(words) - 2)}
            tags, spans, links, *others = self._heads.run(None, inputs)
            pieces.append(Scores(start, tags, spans, links))
            by_word.append([words[1:-1], *others])
            start += len(tags)
        vectors, entities, pairs, *newer = map(_joined, zip(*by_word, strict=True))
        pairs = pairs.reshape(start, 4, 2, -1)
        return SentenceContext(self, pieces, vectors, entities, pairs, *newer)


@cache
def load_model(model: Path | str | None = None) -> ContextModel:
    """The default, the shipped one that is named "fast", or that of a folder."""
    return ContextModel(SHIPPED / "fast" if model == "fast" else Path(model or SHIPPED))


def _joined(parts: Sequence[np.ndarray]) -> np.ndarray:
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
