"""Penn-style treebanks, read as they are distributed.

Traces, mark-up, function tags, indices and the unlabelled outer bracket are dropped.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from caseframe.core.decoding import read_text
from caseframe.core.errors import CaseframeError
from caseframe.core.tree import Tree

DEEPEST = 300  # levels of nesting; real trees stay under 60
BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_MARKUP = {"-NONE-", "CODE", "SU"}
_WRAPPERS = {"", "ROOT", "TOP"}
_TOKEN = re.compile(  # a tagged word, an opening, a closing, or a stray word or bare trace
    r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)|\(\s*([^\s()]*)|(\))|(?:-NONE-\s+)?[^\s()]+",
    re.ASCII,  # other spaces occur inside words
)
_FUNCTIONS = re.compile(r"(?<=.)[-=|].*")


class Parsed(NamedTuple):
    words: tuple[str, ...]
    tree: Tree
    line: int
    # Spans with the function tag PRD. That of a trace is empty, and marks the trace's place.
    predicates: frozenset[tuple[int, int]] = frozenset()


def read_treebank(path: Path) -> Iterator[Parsed]:
    return parse_trees(read_text(path), path)


def parse_trees(text: str, path: Path | str | None = None) -> Iterator[Parsed]:
    """Each tree that has a word. Text between trees, such as a file's header, is skipped."""
    stack: list[tuple[str, int, list[Tree]]] = []
    words: list[str] = []
    predicates: set[tuple[int, int]] = set()
    line, counted = 1, 0
    for match in _TOKEN.finditer(text):
        tag, word, label, close = match.groups()
        if not stack:
            line += text.count("\n", counted, match.start())
            counted = match.start()
        if tag:
            if stack and (tag not in _MARKUP or word in BRACKETS):
                stack[-1][2].append(Tree(_tag(tag, word), len(words), len(words) + 1, len(words)))
                words.append(BRACKETS.get(word) or word.replace("RSQUO", "'"))
        elif label is not None and len(stack) < DEEPEST:
            stack.append((label, len(words), []))
        elif close and stack:
            label, start, children = stack.pop()
            if "-PRD" in label:
                predicates.add((start, len(words)))
            tree = _phrase(label, children)
            if tree and stack:
                stack[-1][2].append(tree)
            elif not stack:
                if tree:
                    yield Parsed(tuple(words), tree, line, frozenset(predicates))
                words, predicates = [], set()
        elif close or (stack and match[0].strip() and not match[0].startswith("-NONE-")):
            here = line + text.count("\n", counted, match.start())
            raise CaseframeError(_complaint(match[0]), path, here)
    if stack:
        raise CaseframeError("this tree is never closed. Add the missing ')'.", path, line)


def _complaint(token: str) -> str:
    if token == ")":
        return "this ')' closes nothing. Remove it, or add the missing '('."
    if token.startswith("("):
        return f"brackets nest more than {DEEPEST} deep. Look for a missing ')' above."
    return f"the word {token[:40]!r} has no tag of its own. Write each word as (TAG word)."


def _tag(tag: str, word: str) -> str:
    if tag in _MARKUP:
        return "-LRB-" if word.startswith("-L") else "-RRB-"
    return tag if tag.startswith("-") else _FUNCTIONS.sub("", tag)


def _phrase(label: str, children: list[Tree]) -> Tree | None:
    label = _FUNCTIONS.sub("", label)
    if not children:
        return None
    only = children[0]
    if len(children) == 1 and not only.is_tag and (label in _WRAPPERS or label == only.label):
        return only
    label = "FRAG" if label in _WRAPPERS else label
    return Tree(label, only.start, children[-1].end, -1, tuple(children))
