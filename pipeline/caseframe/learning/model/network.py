"""The context model in torch: a BERT encoder, and a head for each thing that it scores."""

from pathlib import Path

import torch
from tokenizers import Tokenizer
from torch import Tensor, nn
from torch.nn import functional
from transformers import AutoModel

from caseframe.core.errors import CaseframeError
from caseframe.core.roles import ROLES
from caseframe.learning.model import labels
from caseframe.learning.model.batches import Batch
from caseframe.learning.model.examples import UNKNOWN
from caseframe.text.pieces import CASES, FARTHEST

LINK_SIZE, SPAN_SIZE, PAIR_SIZE = 256, 192, 128
ENTITY_CLASSES = 1 + 2 * len(labels.ENTITY_TYPES)


def distances(offsets: Tensor) -> Tensor:
    return offsets.clamp(-FARTHEST, FARTHEST) + FARTHEST


def _zeros(*shape: int) -> nn.Parameter:
    return nn.Parameter(torch.zeros(*shape))


def _dropout(x: Tensor, rate: float, training: bool) -> Tensor:
    """Drops the same features all along a sentence, which costs a CPU far less than the usual."""
    return x * functional.dropout(torch.ones_like(x[:, :1]), rate) if training else x


def pretrained_tokenizer(encoder: str) -> Tokenizer:
    """Of an encoder that is a folder, or a name on the Hugging Face hub."""
    try:
        if Path(encoder).is_dir():
            return Tokenizer.from_file(str(Path(encoder) / "tokenizer.json"))
        return Tokenizer.from_pretrained(encoder)
    except Exception as error:  # the library has no base class of its own
        raise CaseframeError(
            f'the encoder "{encoder}" cannot be loaded: {str(error).splitlines()[0]}. Give '
            "--encoder the name of a BERT model, or a folder that has it with its tokenizer.json."
        ) from error


class Encoder(nn.Module):
    """The lower layers of a pretrained BERT, with letter case and a bias for each distance."""

    def __init__(self, name: str, depth: int) -> None:
        super().__init__()
        bert = AutoModel.from_pretrained(name)
        self.embeddings, self.layers = bert.embeddings, bert.encoder.layer[:depth]
        self.embeddings.word_embeddings.requires_grad_(False)
        self.width, self.attention_heads = bert.config.hidden_size, bert.config.num_attention_heads
        self.cases = _zeros(CASES, self.width)
        self.nearness = _zeros(self.attention_heads, 2 * FARTHEST + 1)

    def forward(self, ids: Tensor, cases: Tensor) -> Tensor:
        rows, width = ids.shape
        table, places = self.embeddings, torch.arange(width)
        x = table.word_embeddings(ids) + functional.embedding(cases, self.cases)
        x = x + table.position_embeddings.weight[:width] + table.token_type_embeddings.weight[0]
        x = _dropout(table.LayerNorm(x), 0.05, self.training)
        bias = self.nearness[:, distances(places - places[:, None])]
        bias = bias - 1e4 * (ids == 0)[:, None, None]
        if torch.is_autocast_enabled("cpu"):  # once, rather than at each layer
            x, bias = x.bfloat16(), bias.bfloat16()
        keep = functional.dropout(
            x.new_ones(len(self.layers), 2, rows, 1, self.width), 0.1, self.training
        )
        for layer, kept in zip(self.layers, keep, strict=True):
            x = _layer(layer, x, bias, kept)
        return x


def _layer(layer: nn.Module, x: Tensor, bias: Tensor, kept: Tensor) -> Tensor:
    """One transformer layer. `kept` is the dropout mask of each of its halves."""
    own, after = layer.attention.self, layer.attention.output
    q, k, v = (
        part(x).unflatten(2, (own.num_attention_heads, -1)).transpose(1, 2)
        for part in (own.query, own.key, own.value)
    )
    scale = own.attention_head_size**-0.5
    weights = torch.add(bias, q @ k.transpose(2, 3), alpha=scale).softmax(-1)
    x = after.LayerNorm(x + after.dense((weights @ v).transpose(1, 2).flatten(2)) * kept[0])
    wide = layer.output.dense(functional.gelu(layer.intermediate.dense(x)))
    return layer.output.LayerNorm(x + wide * kept[1])


class PairHead(nn.Module):
    """Classifies a pair of words from sums and products of their vectors, and their distance."""

    def __init__(self, width: int, classes: int) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(width, 2 * PAIR_SIZE), nn.Linear(width, 2 * PAIR_SIZE)
        self.distance = _zeros(2 * FARTHEST + 1, PAIR_SIZE)
        self.out = nn.Linear(PAIR_SIZE, classes)

    def forward(
        self, first: Tensor, second: Tensor, offsets: Tensor, extra: Tensor | int
    ) -> Tensor:
        (a, b), (c, d) = first.chunk(2, -1), second.chunk(2, -1)
        apart = functional.embedding(distances(offsets), self.distance)
        return self.out(torch.relu(a + c + b * d + apart + extra))


class Heads(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.tags = nn.Linear(width, len(labels.TAGS))
        self.entities = nn.Linear(width, ENTITY_CLASSES * (1 + len(labels.ENTITY_SOURCES)))
        self.link_ends = nn.Linear(width, 2 * LINK_SIZE)
        self.conventions = _zeros(len(labels.TREEBANKS), 2 * LINK_SIZE)
        self.link_query = nn.Linear(LINK_SIZE, LINK_SIZE + 2 * FARTHEST + 1)
        self.fences = nn.Linear(2 * width, 2 * SPAN_SIZE)
        self.span_length = _zeros(FARTHEST + 1, SPAN_SIZE)
        self.span_out = nn.Linear(SPAN_SIZE, len(labels.PHRASES))
        nn.init.constant_(self.span_out.bias, -5)
        self.relations = PairHead(width, len(labels.RELATIONS))
        self.roles = PairHead(width, 1 + len(ROLES))
        self.role_links = _zeros(2, PAIR_SIZE)  # for the filler under its predicate, and over it

    def links(self, x: Tensor, batch: Batch) -> Tensor:
        """[rows, words, 1 + words]: each word's score for the root and for each head."""
        ends = self.link_ends(x[:, :-1]) + self.conventions[batch["treebanks"], None]
        heads, dependents = functional.gelu(ends).chunk(2, -1)
        query = self.link_query(dependents[:, 1:])
        places = torch.arange(heads.shape[1])
        offsets = places - places[1:, None]
        apart = distances(offsets).expand(len(x), -1, -1)
        scores = (query[..., :LINK_SIZE] @ heads.transpose(1, 2)).float() / 4
        scores = scores + query[..., LINK_SIZE:].gather(2, apart) * (places > 0)
        return scores.masked_fill((offsets == 0) | (places > batch["lengths"][:, None, None]), -1e4)

    def span_loss(self, x: Tensor, batch: Batch) -> Tensor:
        x = x[batch["treed"]]
        left, right = self.fences(torch.cat([x[:, :-1], x[:, 1:]], -1)).chunk(2, -1)
        starts, ends = torch.triu_indices(left.shape[1], left.shape[1], 1)
        lengths = functional.embedding((ends - starts).clamp(max=FARTHEST), self.span_length)
        hidden = left.index_select(1, starts) + right.index_select(1, ends) + lengths.to(left.dtype)
        losses = functional.binary_cross_entropy_with_logits(
            self.span_out(torch.relu(hidden)).float(),
            batch["spans"][:, starts, ends],
            reduction="none",
        )
        return (losses.sum(-1) * (ends <= batch["lengths"][batch["treed"], None])).sum()

    def classes(self, x: Tensor, batch: Batch) -> dict[str, Tensor]:
        """The logits of each head that picks one class, under the name of its labels."""
        words, rows = x[:, 1:-1], torch.arange(len(x))
        places = torch.arange(words.shape[1])
        links = self.links(x, batch)
        heads = batch["heads"].clamp(min=0)
        relations = self.relations(
            self.relations.first(x)[rows[:, None], heads],
            self.relations.second(words),
            places + 1 - heads,
            0,
        )
        row, predicate = batch["predicates"].unbind(1)
        likely = links.detach().softmax(-1)[..., 1:]
        linked = torch.stack([likely[row, :, predicate], likely[row, predicate]], -1)
        roles = self.roles(
            self.roles.first(words[row, predicate])[:, None],
            self.roles.second(words)[row],
            places - predicate[:, None],
            linked @ self.role_links * 4,
        )
        names = self.entities(words).unflatten(-1, (-1, ENTITY_CLASSES))
        return {
            "tags": self.tags(words),
            "heads": links,
            "relations": relations,
            "roles": roles,
            "entities": names[:, :, 0] + names[rows, :, 1 + batch["entity_sources"]] / 4,
        }


class Network(nn.Module):
    WEIGHTS = (("tags", 0.5), ("heads", 1.0), ("relations", 0.6), ("roles", 0.8), ("entities", 0.7))

    def __init__(self, encoder: str, depth: int) -> None:
        super().__init__()
        self.encoder = Encoder(encoder, depth)
        self.heads = Heads(self.encoder.width)

    def encode(self, batch: Batch) -> Tensor:
        """[rows, words + 2, width]: the opening mark, each word, the closing mark."""
        x = self.encoder(batch["ids"], batch["cases"])
        x = x[torch.arange(len(x))[:, None], batch["firsts"]]
        return _dropout(x, 0.15, self.training)

    def forward(self, batch: Batch) -> Tensor:
        """The loss, summed over the batch."""
        x = self.encode(batch)
        logits = self.heads.classes(x, batch)
        loss = 0.6 * self.heads.span_loss(x, batch)
        for name, weight in self.WEIGHTS:
            losses = functional.cross_entropy(
                logits[name].flatten(0, 1).float(),
                batch[name].flatten(),
                ignore_index=UNKNOWN,
                reduction="none",
            )
            if name == "heads":
                losses = losses * batch["link_weights"].flatten()
            loss = loss + weight * losses.sum()
        return loss
