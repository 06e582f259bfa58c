"""The kernels that split a chart's items by head word, without ever listing the edges.

An item has a vector over its possible heads. Each way in which it can depend on another word has a
hook: a vector over the words outside it, already summed over its own heads and the odds of each
link. A join is then one product of two vectors, and a pass takes O(n^4) time (the hook trick of
Eisner and Satta, 1999).
"""

import math
from typing import NamedTuple

import numpy as np

from caseframe.core.kernels import kernel
from caseframe.grammar.cyk import find_joins
from caseframe.grammar.normal import CHAINS, PARENT

Array = np.ndarray

# A semiring is one of these, or else a prime: the whole numbers modulo it.
SCALED = 0  # plain sums, each relative to its item's sum in the plain chart
LOG = 1  # sums of logs: slower, for when the scaled sums leave the range of a float
MAX = 2  # the best logs

START, END, VECTOR, HOOKS = range(4)  # columns of `places`; add a word's position to the last two
SIDE, HOOK = range(2)  # of `joining`: the head child, and the other's hook among its own
CHANNEL, MARKED, HEAD_SIDE = range(3)  # of `hooks`


class Layout(NamedTuple):
    """What all passes over a sentence share. The first five are as in `cyk`."""

    first: Array
    rows: Array
    index: Array
    cells: Array
    symbols: Array
    scales: Array  # [items] the log sum in the plain chart
    places: Array  # [items, 4] its span, and where its vector and its hooks are stored
    joining: Array  # [binary rows, 2]
    first_hook: Array  # [symbols + 1] into `hooks`
    hooks: Array  # [hooks, 3]
    markers: Array  # [2, n + 1, n] by the start or by the end of a phrase, and its head


class Pass(NamedTuple):
    """The numbers of one pass. It runs outside-in if `outer` has entries."""

    ring: int
    weights: Array  # [rows]
    odds: Array  # [channels, dependents, heads], flat
    leaves: Array  # [n, symbols]
    inner: Array  # vectors and hooks
    outer: Array  # likewise
    links: Array  # as `odds`: the weight of all readings with each link
    below: Array  # [symbols, n], flat: the current cell's vectors at the foot of their chains
    zero: float
    ones: Array  # [n]


@kernel
def _add(
    ring: int, out: Array, o: int, factor: float, a: Array, i: int, b: Array, j: int, count: int
) -> None:
    """out[o:] += factor * a[i:] * b[j:], for `count` entries."""
    to, x, y = np.uint64(o), np.uint64(i), np.uint64(j)
    if ring == SCALED:
        for t in range(np.uint64(count)):
            out[to + t] += factor * a[x + t] * b[y + t]
    elif ring == MAX:
        for t in range(np.uint64(count)):
            out[to + t] = max(out[to + t], factor + a[x + t] + b[y + t])
    elif ring == LOG:
        for t in range(np.uint64(count)):
            term = factor + a[x + t] + b[y + t]
            if term > -np.inf:
                out[to + t] = np.logaddexp(out[to + t], term)
    else:
        for t in range(np.uint64(count)):
            term = factor * a[x + t]
            term = out[to + t] + (term - np.rint(term / ring) * ring) * b[y + t]
            out[to + t] = term - np.rint(term / ring) * ring


@kernel
def _joins(at: Layout, run: Pass, start: int, end: int, joins: Array) -> float:
    """Between a cell's `below` and the smaller cells. Returns the least scaled factor."""
    ring, inner, outer, below = run.ring, run.inner, run.outer, run.below
    rows, places, joining, scales, weights = at.rows, at.places, at.joining, at.scales, run.weights
    length, index, least = len(run.ones), at.index, 1.0
    for join in range(find_joins(at.first, rows, index, at.cells, at.symbols, start, end, joins)):
        row = joins[join, 0]
        head, other = joins[join, 1 + joining[row, SIDE]], joins[join, 2 - joining[row, SIDE]]
        factor = weights[row]
        if ring == SCALED:
            top = index[start, end, rows[row, PARENT]]
            factor = math.exp(factor + scales[head] + scales[other] - scales[top])
            least = min(least, factor)
        word, words = places[head, START], places[head, END] - places[head, START]
        parent = rows[row, PARENT] * length + word
        own = places[head, VECTOR] + word
        hook = places[other, HOOKS] + joining[row, HOOK] * length + word
        if len(outer):
            _add(ring, outer, own, factor, below, parent, inner, hook, words)
            _add(ring, outer, hook, factor, below, parent, inner, own, words)
        else:
            _add(ring, below, parent, factor, inner, own, inner, hook, words)
    return least


@kernel
def _chains(at: Layout, run: Pass, start: int, end: int) -> float:
    """Between a cell's `below` and its items. Returns the least scaled factor."""
    ring, inner, outer, below, ones = run.ring, run.inner, run.outer, run.below, run.ones
    least = 1.0
    for item in range(at.cells[start, end, 0], at.cells[start, end, 1]):
        child = at.symbols[item] * len(ones) + start
        key = CHAINS * at.index.shape[2] + at.symbols[item]
        for row in range(at.first[key], at.first[key + 1]):
            top, factor = at.index[start, end, at.rows[row, PARENT]], run.weights[row]
            if ring == SCALED:
                factor = math.exp(factor + at.scales[item] - at.scales[top])
                least = min(least, factor)
            above = at.places[top, VECTOR] + start
            if len(outer):
                _add(ring, below, child, factor, outer, above, ones, start, end - start)
            else:
                _add(ring, inner, above, factor, below, child, ones, start, end - start)
    return least


@kernel
def _hooks(at: Layout, run: Pass, start: int, end: int) -> None:
    """Between a cell's items and their hooks."""
    ring, inner, outer, odds, ones = run.ring, run.inner, run.outer, run.odds, run.ones
    length, links = len(ones), run.links
    for item in range(at.cells[start, end, 0], at.cells[start, end, 1]):
        first = at.first_hook[at.symbols[item]]
        for kind in range(first, at.first_hook[at.symbols[item] + 1]):
            word, words = (end, length - end) if at.hooks[kind, HEAD_SIDE] else (0, start)
            hook = at.places[item, HOOKS] + (kind - first) * length + word
            for dependent in range(start, end):
                own = at.places[item, VECTOR] + dependent
                if inner[own] == run.zero:
                    continue
                marker = at.markers[0, start, dependent] + at.markers[1, end, dependent]
                channel = at.hooks[kind, CHANNEL] + at.hooks[kind, MARKED] * marker
                link = (channel * length + dependent) * length + word
                if not len(outer):
                    _add(ring, inner, hook, inner[own], odds, link, ones, word, words)
                    continue
                _add(ring, links, link, inner[own], odds, link, outer, hook, words)
                total = outer[own]
                for t in range(words):
                    if ring == SCALED:
                        total += odds[link + t] * outer[hook + t]
                    else:
                        total = np.logaddexp(total, odds[link + t] + outer[hook + t])
                outer[own] = total


@kernel
def split_pass(at: Layout, run: Pass, joins: Array) -> float:
    """Fill `inner`; or, given it and the root's part of `outer`, fill `outer` and `links`.

    An item's outer vector is in the end that of any place in its chain. Returns the least scaled
    factor that was used.
    """
    length, least, backward = len(run.ones), 1.0, len(run.outer) > 0
    for turn in range(length):
        width = length - turn if backward else turn + 1
        for start in range(length - width + 1):
            end = start + width
            low, high = at.cells[start, end, 0], at.cells[start, end, 1]
            if low == high:
                continue
            if backward:
                _hooks(at, run, start, end)
                least = min(least, _chains(at, run, start, end))
                least = min(least, _joins(at, run, start, end, joins))
            else:
                for item in range(low, high if width == 1 else low):
                    symbol = at.symbols[item]
                    run.below[symbol * length + start] = run.leaves[start, symbol]
                least = min(least, _joins(at, run, start, end, joins))
                least = min(least, _chains(at, run, start, end))
                _hooks(at, run, start, end)
            for item in range(low, high):
                for word in range(start, end):
                    entry = at.symbols[item] * length + word
                    if backward:
                        run.outer[at.places[item, VECTOR] + word] = run.below[entry]
                    run.below[entry] = run.zero
    return least
