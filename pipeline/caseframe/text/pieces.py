"""Words as the encoder's inputs. Training and parsing share this."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from tokenizers import Tokenizer

MOST_PIECES = 512  # the encoder's positions
CASES = 6  # the values of `letter_case`
FARTHEST = 20  # distances between words are clipped to this


class Pieces(NamedTuple):
    ids: np.ndarray  # [pieces], with the opening and closing mark
    cases: np.ndarray  # [pieces]
    firsts: np.ndarray  # [words + 2]: the opening mark, each word's first piece, the closing mark


def letter_case(word: str) -> int:
    """The encoder is uncased, so it is told the case apart. 0 is for pieces that start no word."""
    if word.islower():
        return 1
    if word.isupper() and len(word) > 1:
        return 2
    if word[:1].isupper():
        return 3
    return 4 if word.lower() != word else 5


class WordSplitter:
    def __init__(self, tokenizer: Tokenizer) -> None:
        tokenizer.no_padding()
        tokenizer.no_truncation()
        tokenizer.encode_special_tokens = True  # a user's "[SEP]" is text
        self._tokenizer = tokenizer
        self._open, self._close, self._unknown, self.mask = (
            tokenizer.token_to_id(f"[{name}]") or 0 for name in ("CLS", "SEP", "UNK", "MASK")
        )
        self._is_uncased = tokenizer.encode("A").ids == tokenizer.encode("a").ids
        self._word = lru_cache(maxsize=12_000)(self._split)

    def _split(self, word: str) -> tuple[list[int], list[int]]:
        ids = self.ids(word[:60])
        if len(ids) > 5:
            ids = ids[:3] + ids[-2:]
        return ids, [letter_case(word)] + [0] * (len(ids) - 1)

    def ids(self, text: str) -> list[int]:
        """All the pieces of any text, without marks."""
        if text.isascii() and text.isalpha():  # most such words are one piece
            whole = self._tokenizer.token_to_id(text.lower() if self._is_uncased else text)
            if whole is not None:
                return [whole]
        return self._tokenizer.encode(text, add_special_tokens=False).ids or [self._unknown]

    def __call__(self, words: Sequence[str]) -> Pieces:
        room = (MOST_PIECES - 2) // max(len(words), 1)
        ids, cases, firsts = [self._open], [0], [0]
        for word in words:
            word_ids, word_cases = self._word(word)
            firsts.append(len(ids))
            ids += word_ids[:room]
            cases += word_cases[:room]
        firsts.append(len(ids))
        return Pieces(np.array([*ids, self._close]), np.array([*cases, 0]), np.array(firsts))
