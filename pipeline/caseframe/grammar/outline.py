"""Trees as kernels hand them over."""

from collections.abc import Sequence

from caseframe.core.tree import Tree


def outlined_tree(outline: list[list[int]], labels: Sequence[str | None]) -> Tree:
    """From rows of symbol, start, end, head and number of children: parents first, left to right.

    A symbol whose label is None is spliced out, or if it is a tag, leaves its word bare.
    """
    new = tuple.__new__  # twice as fast as calling Tree
    stack: list[tuple[Tree, ...]] = []
    for symbol, start, end, head, arity in reversed(outline):
        children = stack.pop() + stack.pop() if arity == 2 else stack.pop() if arity else ()
        label = labels[symbol]
        if label is None and (arity or start == end):
            stack.append(children)
        else:
            stack.append((new(Tree, (label or "", start, end, head, children)),))
    trees = stack[0]
    return trees[0] if len(trees) == 1 else Tree("ROOT", start, end, head, trees)
