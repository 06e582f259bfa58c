"""The kernels of the plain CYK chart. tests/grammar/textbook.py holds their plain twins.

An item is a symbol over a span. `index[start, end, symbol]` is its number, or 0 if there is none,
and a span's items are numbered `cells[start, end, 0]` up to `cells[start, end, 1]`. `first`, `rows`
and `weights` are the tables of `NormalForm`.

The innermost loop runs over a span's splits, for one pair of children. So that it reads memory in
order, each item's numbers are copied into two runs: that of its symbol and start, as a left child,
and that of its symbol and end, as a right child. A run is indexed by the split, and its first
column is 0 where there is no item.
"""

import numpy as np

from caseframe.core.kernels import helper, kernel
from caseframe.grammar.normal import (
    BEST,
    CHAINS,
    CHUNK,
    EXPONENT,
    MANTISSA,
    NUMBER,
    OTHER_CHILD,
    PARENT,
    WORDS,
)

Array = np.ndarray
# An item's mantissa stays between these, so that no product of two items and two rows underflows,
# and so that the items of an ordinary sentence all keep the exponent 0.
_SMALL, _LARGE = 2.0**-370, 2.0**100
_SHIFT = 2.0**CHUNK
_PLACE, _LOW, _HIGH = range(
    3
)  # of a run: where split 0 would be stored, and the splits that it has


@helper
def _copy_to_runs(
    first: Array, symbol: int, start: int, end: int, runs: Array, store: Array, numbers: Array
) -> None:
    """`runs` is [n + 1, symbols, 3]: the left runs by start, then the current end's right runs.

    The store's first places are the right runs'. `runs[n, 0, _PLACE]` is the next free one.
    """
    length = len(runs) - 1
    if first[symbol] < first[symbol + 1] and end < length:
        if not runs[start, symbol, _HIGH]:
            runs[start, symbol, _PLACE] = runs[length, 0, _PLACE] - end
            runs[start, symbol, _LOW] = runs[start, symbol, _HIGH] = end
            runs[length, 0, _PLACE] += length - end
        place = runs[start, symbol, _PLACE]
        for gap in range(runs[start, symbol, _HIGH], end):
            store[place + gap, 0] = 0
        runs[start, symbol, _HIGH] = end + 1
        for column in range(len(numbers)):
            store[place + end, column] = numbers[column]
    if not runs[length, symbol, _HIGH]:
        runs[length, symbol, _LOW] = runs[length, symbol, _HIGH] = start + 1
    for gap in range(start + 1, runs[length, symbol, _LOW]):
        store[symbol * length + gap, 0] = 0
    runs[length, symbol, _LOW] = start
    for column in range(len(numbers)):
        store[symbol * length + start, column] = numbers[column]


@helper
def _find_pairs(first: Array, rows: Array, runs: Array, start: int, pairs: Array) -> int:
    """The binary rows whose children's runs overlap, with both places and the overlap's length."""
    length, found = len(runs) - 1, np.uint64(0)  # unsigned spares numba a test for negatives
    for symbol in range(runs.shape[1]):
        high = runs[start, symbol, _HIGH]
        if high:
            place, low = runs[start, symbol, _PLACE], runs[start, symbol, _LOW]
            for row in range(np.uint64(first[symbol]), np.uint64(first[symbol + 1])):
                right = np.uint32(rows[row, OTHER_CHILD])
                lowest = max(low, runs[length, right, _LOW])
                splits = min(high, runs[length, right, _HIGH]) - lowest
                pairs[found, 0], pairs[found, 1] = row, place + lowest
                pairs[found, 2], pairs[found, 3] = right * length + lowest, splits
                found += np.uint64(splits > 0)  # no branch: it could not be predicted
    return int(np.int64(found))


@helper
def _sum(mantissa: float, exponent: float, other: float, its: float) -> tuple[float, float]:
    if exponent == its:
        return mantissa + other, exponent
    if mantissa == 0.0:
        return other, its
    if exponent < its:
        mantissa, exponent, other, its = other, its, mantissa, exponent
    while its < exponent and other > 0.0:
        other, its = other / _SHIFT, its + CHUNK
    return mantissa + other, exponent


@kernel
def inside(
    first: Array,
    rows: Array,
    weights: Array,
    terminals: Array,
    index: Array,
    cells: Array,
    symbols: Array,
    values: Array,
    runs: Array,
    store: Array,
    pairs: Array,
    used: int,
) -> tuple[int, int]:
    """Fill the chart from item `used` on. Returns the numbers of items and of joins.

    A cell first gathers in `below` what its binary or lexical rules give; the chains over those
    then make its items.
    """
    length, size = len(terminals), index.shape[2]
    below = np.zeros((size, 4))
    for symbol in range(size):
        below[symbol, BEST] = -np.inf
    work = 0
    for end in range(1, length + 1):
        for symbol in range(size):
            runs[length, symbol, _HIGH] = 0
        for start in range(end - 1, -1, -1):
            if end - start == 1:
                key = WORDS * size + terminals[start]
                for entry in range(first[key], first[key + 1]):
                    for column in range(4):
                        below[rows[entry, PARENT], column] = weights[entry, column]
            best, mantissa, exponent, number, joins = 0.0, 0.0, 0.0, 0.0, 0
            for pair in range(_find_pairs(first, rows, runs, start, pairs)):
                row, left, right = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
                if not pair or left != pairs[pair - 1, 1] or right != pairs[pair - 1, 2]:
                    best, mantissa, exponent, number, joins = -np.inf, 0.0, 0.0, 0.0, 0
                    for split in range(pairs[pair, 3]):
                        a, b = np.uint64(left + split), np.uint64(right + split)
                        if store[a, MANTISSA] and store[b, MANTISSA]:
                            product = store[a, MANTISSA] * store[b, MANTISSA]
                            power = store[a, EXPONENT] + store[b, EXPONENT]
                            mantissa, exponent = _sum(mantissa, exponent, product, power)
                            best = max(best, store[a, BEST] + store[b, BEST])
                            number += store[a, NUMBER] * store[b, NUMBER]
                            joins += 1
                if joins:
                    work += joins
                    parent = np.uint32(rows[row, PARENT])
                    below[parent, BEST] = max(below[parent, BEST], weights[row, BEST] + best)
                    below[parent, NUMBER] += number
                    below[parent, MANTISSA], below[parent, EXPONENT] = _sum(
                        below[parent, MANTISSA],
                        below[parent, EXPONENT],
                        weights[row, MANTISSA] * mantissa,
                        weights[row, EXPONENT] + exponent,
                    )
            cells[start, end, 0] = used
            for child in range(size):
                if below[child, MANTISSA] == 0.0:
                    continue
                for chain in range(first[CHAINS * size + child], first[CHAINS * size + child + 1]):
                    item = index[start, end, rows[chain, PARENT]]
                    if item == 0:
                        item = index[start, end, rows[chain, PARENT]] = used
                        symbols[item] = rows[chain, PARENT]
                        values[item, BEST] = -np.inf
                        values[item, MANTISSA] = values[item, EXPONENT] = values[item, NUMBER] = 0.0
                        used += 1
                    best = weights[chain, BEST] + below[child, BEST]
                    values[item, BEST] = max(values[item, BEST], best)
                    values[item, NUMBER] += weights[chain, NUMBER] * below[child, NUMBER]
                    values[item, MANTISSA], values[item, EXPONENT] = _sum(
                        values[item, MANTISSA],
                        values[item, EXPONENT],
                        weights[chain, MANTISSA] * below[child, MANTISSA],
                        weights[chain, EXPONENT] + below[child, EXPONENT],
                    )
                below[child, BEST] = -np.inf
                below[child, MANTISSA] = below[child, NUMBER] = 0.0
            cells[start, end, 1] = used
            for item in range(cells[start, end, 0], used):
                while 0.0 < values[item, MANTISSA] < _SMALL:
                    values[item, MANTISSA] *= _SHIFT
                    values[item, EXPONENT] -= CHUNK
                while _LARGE < values[item, MANTISSA] < np.inf:
                    values[item, MANTISSA] /= _SHIFT
                    values[item, EXPONENT] += CHUNK
                _copy_to_runs(first, symbols[item], start, end, runs, store, values[item])
    return used, work


@kernel
def best_outline(
    first: Array,
    rows: Array,
    weights: Array,
    terminals: Array,
    index: Array,
    values: Array,
    first_way: Array,
    lefts: Array,
    rights: Array,
    sides: Array,
    scores: Array,
    symbol: int,
    outline: Array,
) -> int:
    """Write the best tree as `outlined_tree` reads it, in positions. Returns its number of rows.

    Returns 0 if `outline` is too short. It chooses as `Chart.steps` does, among the `Ways`.
    """
    stack = np.zeros((len(outline) + 2, 4), np.int64)  # symbol, start, end, the row that it heads
    heads = np.zeros(len(outline), np.int64)
    stack[0, 0], stack[0, 2], stack[0, 3] = symbol, len(terminals), -1
    depth, count = 1, 0
    while depth:
        if count == len(outline):
            return 0
        depth -= 1
        symbol, start, end = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        heads[count] = stack[depth, 3]
        best = -np.inf
        way, split = -1, 0
        if end - start == 1:
            key = WORDS * index.shape[2] + terminals[start]
            for row in range(first[key], first[key + 1]):
                if rows[row, PARENT] == symbol:
                    best = weights[row, BEST]
        for rule in range(first_way[symbol], first_way[symbol + 1]):
            for middle in range(start, end + 1):
                left, right = index[start, middle, lefts[rule]], index[middle, end, rights[rule]]
                score = scores[rule] + values[left, BEST] + values[right, BEST]
                if score > best:
                    best, way, split = score, rule, middle
        before = depth
        for side in range(1, -1 if way >= 0 else 1, -1):
            child = rights[way] if side else lefts[way]
            if child:
                leads = side == sides[way] if start < split < end else side == (split == start)
                stack[depth, 0], stack[depth, 3] = child, count if leads else -1
                stack[depth, 1], stack[depth, 2] = (split, end) if side else (start, split)
                depth += 1
        outline[count, 0], outline[count, 1], outline[count, 2] = symbol, start, end
        outline[count, 3], outline[count, 4] = start if way < 0 else -1, depth - before
        count += 1
    for row in range(count - 1, 0, -1):
        if heads[row] >= 0:
            outline[heads[row], 3] = outline[row, 3]
    return count


@helper
def _reduced(number: float, modulus: float) -> float:
    return number - np.rint(number / modulus) * modulus


@kernel
def residues(
    first: Array,
    rows: Array,
    numbers: Array,
    terminals: Array,
    index: Array,
    cells: Array,
    symbols: Array,
    moduli: Array,
    runs: Array,
    store: Array,
    pairs: Array,
) -> Array:
    """[symbols, 1 + lanes]: the numbers of derivations of the whole sentence, modulo `moduli`.

    `numbers` holds the same for the rows. Moduli below 2**22 keep a run's sum exact in a float.
    """
    length, size, lanes = len(terminals), index.shape[2], len(moduli)
    above, below = np.zeros((size, 1 + lanes)), np.zeros((size, lanes))
    sums = np.zeros((1, lanes))
    for end in range(1, length + 1):
        for symbol in range(size):
            runs[length, symbol, _HIGH] = 0
        for start in range(end - 1, -1, -1):
            if end - start == 1:
                key = WORDS * size + terminals[start]
                for entry in range(first[key], first[key + 1]):
                    for lane in range(lanes):
                        below[rows[entry, PARENT], lane] = 1.0
            for pair in range(_find_pairs(first, rows, runs, start, pairs)):
                row, left, right = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
                if not pair or left != pairs[pair - 1, 1] or right != pairs[pair - 1, 2]:
                    for lane in range(lanes):
                        sums[0, lane] = 0.0
                    for split in range(pairs[pair, 3]):
                        a, b = np.uint64(left + split), np.uint64(right + split)
                        if store[a, 0] and store[b, 0]:
                            for lane in range(lanes):
                                sums[0, lane] += np.float64(store[a, lane + 1]) * store[b, lane + 1]
                    for lane in range(lanes):
                        sums[0, lane] = _reduced(sums[0, lane], moduli[lane])
                parent = np.uint32(rows[row, PARENT])
                for lane in range(lanes):
                    below[parent, lane] += sums[0, lane]
            for item in range(cells[start, end, 0], cells[start, end, 1]):
                for lane in range(lanes):
                    above[symbols[item], lane + 1] = 0.0
            for item in range(cells[start, end, 0], cells[start, end, 1]):
                child = symbols[item]
                for lane in range(lanes):
                    sums[0, lane] = _reduced(below[child, lane], moduli[lane])
                    below[child, lane] = 0.0
                for chain in range(first[CHAINS * size + child], first[CHAINS * size + child + 1]):
                    top = np.uint32(rows[chain, PARENT])
                    for lane in range(lanes):
                        total = above[top, lane + 1] + numbers[chain, lane] * sums[0, lane]
                        above[top, lane + 1] = _reduced(total, moduli[lane])
            for item in range(cells[start, end, 0], cells[start, end, 1]):
                above[symbols[item], 0] = 1.0
                _copy_to_runs(first, symbols[item], start, end, runs, store, above[symbols[item]])
    return above
