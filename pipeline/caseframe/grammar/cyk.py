"""The kernels of the plain CYK chart. The tests hold their plain twins.

An item is a symbol over a span. `index[start, end, symbol]` is its number, or 0 if there is none,
and a span's items are numbered `cells[start, end, 0]` up to `cells[start, end, 1]`. `first`, `rows`
and `weights` are the tables of `NormalForm`.
"""

import math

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
    STEPS,
    WORDS,
)

Array = np.ndarray
LANES = 8  # moduli to a pass of `residues`
# An item's mantissa stays between these, so that no product of two items and two rows underflows,
# and so that the items of an ordinary sentence all keep the exponent 0.
_SMALL, _LARGE = 2.0**-370, 2.0**100
_SHIFT = 2.0**CHUNK


@kernel
def find_joins(
    first: Array,
    rows: Array,
    index: Array,
    cells: Array,
    symbols: Array,
    start: int,
    end: int,
    joins: Array,
) -> int:
    """Fill `joins` with each way to join two items over this span: row, left item, right item."""
    found = np.uint64(0)  # unsigned numbers spare numba its test for negative indices
    for middle in range(start + 1, end):
        if cells[middle, end, 0] == cells[middle, end, 1]:
            continue
        for left in range(cells[start, middle, 0], cells[start, middle, 1]):
            symbol = symbols[left]
            for row in range(np.uint64(first[symbol]), np.uint64(first[symbol + 1])):
                right = index[middle, end, np.uint64(rows[row, OTHER_CHILD])]
                joins[found, 0] = row
                joins[found, 1] = left
                joins[found, 2] = right
                found += np.uint64(right != 0)  # no branch: it could not be predicted
    return int(found)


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
    joins: Array,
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
        for start in range(end - 1, -1, -1):
            if end - start == 1:
                key = WORDS * size + terminals[start]
                for entry in range(first[key], first[key + 1]):
                    for column in range(4):
                        below[rows[entry, PARENT], column] = weights[entry, column]
            found = find_joins(first, rows, index, cells, symbols, start, end, joins)
            work += found
            for join in range(found):
                row, left, right = joins[join, 0], joins[join, 1], joins[join, 2]
                parent = np.uint64(rows[row, PARENT])
                best = weights[row, BEST] + values[left, BEST] + values[right, BEST]
                below[parent, BEST] = max(below[parent, BEST], best)
                below[parent, NUMBER] += values[left, NUMBER] * values[right, NUMBER]
                below[parent, MANTISSA], below[parent, EXPONENT] = _sum(
                    below[parent, MANTISSA],
                    below[parent, EXPONENT],
                    weights[row, MANTISSA] * values[left, MANTISSA] * values[right, MANTISSA],
                    weights[row, EXPONENT] + values[left, EXPONENT] + values[right, EXPONENT],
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


@kernel
def outside(
    first: Array,
    rows: Array,
    weights: Array,
    terminals: Array,
    index: Array,
    cells: Array,
    symbols: Array,
    logs: Array,
    joins: Array,
    root: int,
    uses: Array,
) -> Array:
    """How often a reading has each item, on average. Adds the same for each row to `uses`.

    `weights` and `logs` are the log sums of the rows and of the items.
    """
    length, size = len(terminals), index.shape[2]
    on_top = np.zeros(len(logs))  # as the highest symbol of its chain
    expected = np.zeros(len(logs))
    on_top[root] = 1.0
    for end in range(length, 0, -1):
        for start in range(end):
            for item in range(cells[start, end, 0], cells[start, end, 1]):
                key = CHAINS * size + symbols[item]
                for row in range(first[key], first[key + 1]):
                    top = index[start, end, rows[row, PARENT]]
                    if on_top[top] > 0.0:
                        share = math.exp(weights[row] + logs[item] - logs[top])
                        expected[item] += on_top[top] * share
            for item in range(cells[start, end, 0], cells[start, end, 1]):
                key = STEPS * size + symbols[item]
                for row in range(first[key], first[key + 1]):
                    top = index[start, end, rows[row, PARENT]]
                    uses[row] += expected[top] * math.exp(weights[row] + logs[item] - logs[top])
            if end - start == 1:
                key = WORDS * size + terminals[start]
                for row in range(first[key], first[key + 1]):
                    top = index[start, end, rows[row, PARENT]]
                    uses[row] += expected[top] * math.exp(weights[row] - logs[top])
            for join in range(find_joins(first, rows, index, cells, symbols, start, end, joins)):
                rule, left, right = joins[join, 0], joins[join, 1], joins[join, 2]
                top = index[start, end, rows[rule, PARENT]]
                if expected[top] > 0.0:
                    share = math.exp(weights[rule] + logs[left] + logs[right] - logs[top])
                    uses[rule] += expected[top] * share
                    on_top[left] += expected[top] * share
                    on_top[right] += expected[top] * share
    return expected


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
    joins: Array,
) -> Array:
    """[items, LANES]: each item's number of derivations, modulo each of `moduli`, give or take it.

    `numbers` holds the same for the rows. Moduli below 2**26 keep the products exact in floats.
    """
    length, size = len(terminals), index.shape[2]
    counts = np.zeros((len(symbols), LANES))
    below = np.zeros((size, LANES))
    inverses = np.zeros(LANES)
    for lane in range(LANES):
        inverses[lane] = 1 / moduli[lane]
    for end in range(1, length + 1):
        for start in range(end - 1, -1, -1):
            if end - start == 1:
                key = WORDS * size + terminals[start]
                for row in range(first[key], first[key + 1]):
                    for lane in range(LANES):
                        below[rows[row, PARENT], lane] = 1.0
            for join in range(find_joins(first, rows, index, cells, symbols, start, end, joins)):
                left, right = joins[join, 1], joins[join, 2]
                parent = np.uint64(rows[joins[join, 0], PARENT])
                for lane in range(LANES):
                    total = below[parent, lane] + counts[left, lane] * counts[right, lane]
                    below[parent, lane] = total - np.rint(total * inverses[lane]) * moduli[lane]
            for item in range(cells[start, end, 0], cells[start, end, 1]):
                child = symbols[item]
                for row in range(first[CHAINS * size + child], first[CHAINS * size + child + 1]):
                    top = index[start, end, rows[row, PARENT]]
                    for lane in range(LANES):
                        total = counts[top, lane] + numbers[row, lane] * below[child, lane]
                        counts[top, lane] = total - np.rint(total * inverses[lane]) * moduli[lane]
                for lane in range(LANES):
                    below[child, lane] = 0.0
    return counts
