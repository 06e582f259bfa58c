"""The best derivations of a hypergraph, one at a time, each with a different tree.

This is the lazy algorithm of Huang and Chiang (2005), "Better k-best parsing". A derivation asks
only for the successors of its own parts, so cycles do no harm if they lower the score.
"""

import heapq
from collections.abc import Callable, Generator, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from caseframe.core.tree import Tree


class Step(NamedTuple):
    """One way to build a node."""

    score: float  # the log weight of the best derivation that ends with this step
    children: tuple[Any, ...]  # nodes
    label: str | None  # None is spliced out of the tree
    start: int
    end: int
    head: int = -1  # -1 takes the head word of the child `lead`
    lead: int = 0
    link: int = -1  # the caller's number for the link that this step makes


class Derivation(NamedTuple):
    score: float
    step: Step
    ranks: tuple[int, ...]  # of each part, among the derivations of its node
    parts: tuple["Derivation", ...]
    head: int
    trees: tuple[Tree, ...]  # one, unless the node is hidden
    shape: tuple[int, ...]  # equal where the trees are, heads aside

    def tree(self) -> Tree:
        if len(self.trees) == 1:
            return self.trees[0]
        return Tree("ROOT", self.step.start, self.step.end, self.head, self.trees)

    def linking(self) -> Iterator["Derivation"]:
        """Itself and its parts at any depth, where they make a link."""
        stack = [self]
        while stack:
            derivation = stack.pop()
            if derivation.step.link >= 0:
                yield derivation
            stack += derivation.parts


def best_first(scores: np.ndarray) -> Iterator[int]:
    """The indices of the finite scores, ties in order. Sorts only if more than one is taken."""
    if len(scores) and scores[best := int(scores.argmax())] > -np.inf:
        yield best
        for index in np.argsort(-scores, kind="stable")[1:]:
            if scores[index] == -np.inf:
                return
            yield int(index)


@dataclass
class _Node:
    steps: Iterator[Step]
    found: list[Derivation] = field(default_factory=list)
    shapes: set[tuple[int, ...]] = field(default_factory=set)
    queue: list[tuple[float, int, tuple[int, ...], Step]] = field(default_factory=list)
    taken: int = 0  # steps so far
    last: Derivation | None = None  # its successors are not yet in the queue
    order: int = 0  # the number of its step, which breaks ties
    busy: bool = False
    exhausted: bool = False


class Ranking:
    """`steps(node)` yields the ways to build a node, best first."""

    def __init__(self, steps: Callable[[Any], Iterator[Step]], root: Hashable) -> None:
        self._steps = steps
        self._root = root
        self._nodes: dict[Hashable, _Node] = {}
        self._shapes: dict[tuple[str, int, int, tuple[int, ...]], int] = {}

    def best(self, k: int) -> list[Derivation]:
        root = self._node(self._root)
        while len(root.found) < k and not root.exhausted:
            calls = [self._advance(root)]  # our own stack: trees outgrow Python's
            while calls:
                needed = next(calls[-1], None)
                if needed is None:
                    calls.pop()
                else:
                    calls.append(self._advance(needed))
        return root.found[: max(k, 0)]

    def _node(self, key: Hashable) -> _Node:
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = _Node(self._steps(key))
        return node

    def _advance(self, node: _Node) -> Generator[_Node, None, None]:
        """Find the node's next derivation. Yields each node whose next one it needs first."""
        node.busy = True
        while True:
            if node.last:
                yield from self._queue_successors(node, node.last)
            if not (node.last and any(node.last.ranks)) and (step := next(node.steps, None)):
                node.taken += 1
                ranks = (0,) * len(step.children)
                heapq.heappush(node.queue, (-step.score, node.taken, ranks, step))
            if not node.queue:
                node.exhausted = True
                break
            cost, _, ranks, step = node.queue[0]
            parts = []
            for key, rank in zip(step.children, ranks, strict=True):
                child = self._node(key)
                if not child.found:
                    yield child
                parts.append(child.found[rank])
            node.order = heapq.heappop(node.queue)[1]
            node.last = self._derivation(-cost, step, ranks, tuple(parts))
            if node.last.shape not in node.shapes:
                node.shapes.add(node.last.shape)
                node.found.append(node.last)
                break
        node.busy = False

    def _queue_successors(self, node: _Node, last: Derivation) -> Iterator[_Node]:
        """Raise one rank by one: the first only while the second is 0, so none comes twice."""
        for place, key in enumerate(last.step.children):
            if any(last.ranks[place + 1 :]):
                continue
            child, rank = self._nodes[key], last.ranks[place] + 1
            if rank == len(child.found) and not (child.exhausted or child.busy):
                yield child
            if rank < len(child.found):
                score = last.score + (child.found[rank].score - last.parts[place].score)
                ranks = (*last.ranks[:place], rank, *last.ranks[place + 1 :])
                heapq.heappush(node.queue, (-score, node.order, ranks, last.step))

    def _derivation(
        self, score: float, step: Step, ranks: tuple[int, ...], parts: tuple[Derivation, ...]
    ) -> Derivation:
        head = parts[step.lead].head if parts and step.head < 0 else step.head
        trees: tuple[Tree, ...] = ()
        shape: tuple[int, ...] = ()
        for part in parts:
            trees += part.trees
            shape += part.shape
        if step.label is not None or (not parts and step.end > step.start):
            label = step.label or ""
            trees = (Tree(label, step.start, step.end, head, trees),)
            key = (label, step.start, step.end, shape)
            shape = (self._shapes.setdefault(key, len(self._shapes)),)
        return Derivation(score, step, ranks, parts, head, trees, shape)
