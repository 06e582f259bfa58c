"""Plain twins of the kernels, which work on the rules as written."""

import itertools
import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from caseframe.grammar.pcfg import Grammar, Rule, Word

SYMBOLS = ["S", "NP", "VP", "PP", "P"]


def random_grammar(rng, cycles=False):
    """Rules of up to four children, some of them words, and some empty.

    Without `cycles`, a rule that might read no word of its own leads only to later symbols.
    """
    rules = []
    for level, lhs in enumerate(SYMBOLS):
        sides = {(Word(rng.choice("ab")),)}
        for _ in range(rng.randint(1, 4)):
            pool = [*SYMBOLS, Word("a"), Word("b")]
            sides.add(tuple(rng.choices(pool, k=rng.choice([0, 1, 1, 2, 2, 2, 2, 3, 4]))))
        sides = sorted(sides, key=str)
        if not cycles:
            sides = [rhs for rhs in sides if _is_acyclic(level, rhs)]
        weights = [rng.random() + 0.1 for _ in sides]
        for rhs, weight in zip(sides, weights, strict=True):
            head = rng.randrange(len(rhs)) if rhs else None
            rules.append(Rule(lhs, rhs, weight / sum(weights), head))
    return Grammar("S", tuple(rules))


def _is_acyclic(level, rhs):
    """Only the last two symbols may be empty."""
    solid = [child for child in rhs if child not in SYMBOLS[3:]]
    if len(solid) > 1:
        return True
    if not solid and level < 3:
        return False
    return all(isinstance(c, Word) or SYMBOLS.index(c) > level for c in solid or rhs)


class Found(NamedTuple):
    probability: float
    text: str
    head: int | None = None
    links: tuple = ()  # (head, dependent)
    spans: frozenset = frozenset()
    uses: tuple = ()  # (rule, left head, right head), or just (rule,)


def all_trees(grammar, words, floor=0.0):
    """Every tree above this probability, best first."""
    sums = inside(grammar, words)

    @cache
    def trees(symbol, start, end, least):
        if isinstance(symbol, Word):
            return [Found(1.0, symbol.text, start)]
        found = []
        for rule in grammar.rules:
            if rule.lhs == symbol:
                for spans in _splits(rule, start, end):
                    most = rule.probability * math.prod(sums[span] for span in spans)
                    if most > least:
                        below = [trees(*span, least / most * sums[span]) for span in spans]
                        found += [_built(rule, p, start, end) for p in itertools.product(*below)]
        return [tree for tree in found if tree.probability >= least]

    found = trees(grammar.start, 0, len(words), floor)
    return sorted(found, key=lambda tree: -tree.probability)


def _built(rule, parts, start, end):
    """An empty head yields to the nearest word on its right, or else on its left."""
    order = [*parts[rule.head :], *parts[: rule.head][::-1]] if parts else []
    heads = [part.head for part in order if part.head is not None]
    use = (str(rule),)
    if len(parts) == len(heads) == 2 or (len(parts) == 1 and isinstance(rule.rhs[0], Word)):
        use = (str(rule), parts[0].head, parts[-1].head)
    return Found(
        rule.probability * math.prod(part.probability for part in parts),
        f"({rule.lhs} {' '.join(part.text for part in parts)})",
        heads[0] if heads else None,
        sum((part.links for part in parts), tuple((heads[0], other) for other in heads[1:])),
        frozenset([(rule.lhs, start, end)] * (start < end)).union(*(p.spans for p in parts)),
        sum((part.uses for part in parts), (use,)),
    )


def _splits(rule, start, end):
    if not rule.rhs:
        return [[]] * (start == end)
    cuts = itertools.combinations_with_replacement(range(start, end + 1), len(rule.rhs) - 1)
    return [list(zip(rule.rhs, (start, *cut), (*cut, end), strict=True)) for cut in cuts]


def inside(grammar, words):
    """The sum over all trees of each (symbol, start, end), by iterating until nothing changes."""
    sums = defaultdict(float, {(Word(word), i, i + 1): 1.0 for i, word in enumerate(words)})
    for width in range(len(words) + 1):
        for start in range(len(words) - width + 1):
            end = start + width
            ways = [(rule, spans) for rule in grammar.rules for spans in _splits(rule, start, end)]
            for _ in range(2000):
                new = defaultdict(float)
                for rule, spans in ways:
                    new[rule.lhs, start, end] += rule.probability * math.prod(
                        map(sums.__getitem__, spans)
                    )
                settled = all(abs(sums[key] - value) <= 1e-14 * value for key, value in new.items())
                sums.update(new)
                if settled:
                    break
    return sums


def count_trees(grammar, words):
    """For the grammars of `random_grammar` that have no cycles."""

    @cache
    def count(symbol, start, end):
        if isinstance(symbol, Word):
            return int(end == start + 1 and words[start] == symbol.text)
        if start == end and symbol in SYMBOLS[:3]:
            return 0
        rules = [rule for rule in grammar.rules if rule.lhs == symbol]
        return sum(product(spans) for rule in rules for spans in _splits(rule, start, end))

    def product(spans):
        total = 1
        for span in sorted(spans, key=lambda span: (span[2] - span[1], span[0] in SYMBOLS[3:])):
            total = total and total * count(*span)
        return total

    return count(grammar.start, 0, len(words))
