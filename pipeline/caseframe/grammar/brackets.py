"""Trees in the bracket notation of the Penn Treebank."""

import re
from collections.abc import Sequence

from caseframe.core.tree import Tree

_UNSAFE = re.compile(r"[()\s]|\\\Z")
_BRACKETS = {"(": "-LRB-", ")": "-RRB-", "\\": "-BSL-"}


def _safe(text: str) -> str:
    """A final backslash goes too, since readers take `\\)` for an escaped bracket."""
    if text.isalnum():
        return text
    return _UNSAFE.sub(lambda match: _BRACKETS.get(match[0], "_"), text) or "_"


def bracketed(tree: Tree, words: Sequence[str]) -> str:
    """One line that NLTK's `Tree.fromstring` reads, with one leaf for each token of the tree.

    A tag whose label is empty is a word that its rule has among other children: it stands bare.
    """
    parts = []
    stack: list[Tree | None] = [tree]  # None closes a bracket
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
            continue
        label, start, end, _, children = node
        if children:
            parts.append(f" ({_safe(label)}")
            stack.append(None)
            stack += children[::-1]
        elif start == end:
            parts.append(f" ({_safe(label)} )")
        elif label:
            parts.append(f" ({_safe(label)} {_safe(words[start])})")
        else:
            parts.append(f" {_safe(words[start])}")
    return "".join(parts)[1:]
