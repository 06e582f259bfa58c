"""Phrase-structure trees."""

from collections.abc import Iterator
from typing import NamedTuple


class Tree(NamedTuple):
    """A constituent. One with no children and one token is that token's tag."""

    label: str
    start: int  # first token
    end: int  # one past the last token
    head: int = -1  # its head word, or -1 where it is empty or heads are not known
    children: tuple["Tree", ...] = ()

    @property
    def is_tag(self) -> bool:
        return not self.children and self.end > self.start

    def walk(self) -> Iterator["Tree"]:
        """This constituent and all inside it, parents first, left to right."""
        stack = [self]
        while stack:
            tree = stack.pop()
            yield tree
            stack.extend(reversed(tree.children))
