"""The systems of equations that a grammar's recursion gives rise to.

A system maps each unknown to its terms, and a term is a coefficient with the unknowns that it
multiplies: a rule's probability, and its children.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

Key = TypeVar("Key", bound=Hashable)
System = Mapping[Key, Sequence[tuple[float, Sequence[Key]]]]

CLOSE = 1e-12  # sums and radii this near to 1 are 1


def derivable(rules: Sequence[tuple[Key, Sequence[Key]]]) -> set[Key]:
    """The parents of which some rule has only such children, or none."""
    missing = [len(children) for _, children in rules]
    uses = defaultdict(list)
    for index, (_, children) in enumerate(rules):
        for child in children:
            uses[child].append(index)
    found: set[Key] = set()
    ready = [parent for parent, children in rules if not children]
    while ready:
        if (key := ready.pop()) not in found:
            found.add(key)
            for index in uses[key]:
                missing[index] -= 1
                if not missing[index]:
                    ready.append(rules[index][0])
    return found


def components(graph: Mapping[Key, Iterable[Key]]) -> Iterator[list[Key]]:
    """The strongly connected components, each after all that it leads to (Tarjan, 1972)."""
    low: dict[Key, float] = {}
    pending: list[Key] = []
    for origin in graph:
        if origin in low:
            continue
        path = [(origin, iter(graph[origin]), len(pending))]
        low[origin] = len(pending)
        pending.append(origin)
        while path:
            key, targets, place = path[-1]
            for target in targets:
                if target not in low:
                    path.append((target, iter(graph.get(target, ())), len(pending)))
                    low[target] = len(pending)
                    pending.append(target)
                    break
                low[key] = min(low[key], low[target])
            else:
                path.pop()
                if low[key] < place:
                    low[path[-1][0]] = min(low[path[-1][0]], low[key])
                else:
                    component, pending[place:] = pending[place:], []
                    low.update(dict.fromkeys(component, math.inf))
                    yield component


def parts(system: System[Key]) -> Iterator[list[Key]]:
    """The groups of unknowns that depend on one another, each after those that it needs."""
    return components({key: [c for _, cs in terms for c in cs] for key, terms in system.items()})


def radius(system: System[Key], part: Sequence[Key], floor: float = 0.0) -> float:
    """The spectral radius of the part's matrix of expected numbers of children.

    If that is below `floor`, any bound between the two may be returned, which is quicker.
    """
    place = {key: index for index, key in enumerate(part)}
    cells = [
        (place[key], place[child], weight)
        for key in part
        for weight, children in system.get(key, ())
        for child in children
        if child in place
    ]
    if not cells:
        return 0.0
    rows, columns, weights = map(np.array, zip(*cells, strict=True))
    if len(part) <= 200:
        matrix = np.zeros((len(part), len(part)))
        np.add.at(matrix, (rows, columns), weights)
        return float(np.abs(np.linalg.eigvals(matrix)).max())
    vector = np.ones(len(part))
    for _ in range(20_000):  # power iteration; adding the identity keeps it from oscillating
        image = vector + np.bincount(rows, weights * vector[columns], len(part))
        ratios = image / vector
        if np.ptp(ratios) < CLOSE or ratios.max() - 1 < floor:
            break
        vector = np.maximum(image / image.max(), 1e-300)
    return float(ratios.max()) - 1


def least_solution(system: System[Key]) -> dict[Key, float]:
    """For each unknown, the sum of its finite derivations; inf where that diverges.

    Every unknown must be `derivable`. Newton's method solves each part in turn (Etessami and
    Yannakakis, 2009).
    """
    values: dict[Key, float] = {}
    for part in parts(system):
        inner = set(part)
        reduced = {
            key: [
                (
                    weight * math.prod(values[c] for c in children if c not in inner),
                    [c for c in children if c in inner],
                )
                for weight, children in system[key]
            ]
            for key in part
        }
        values.update(zip(part, _newton(reduced), strict=True))
    return values


def _ends(system: System[Key]) -> bool:
    return radius(system, list(system), 1) < 1 + CLOSE


def _newton(system: System[Key]) -> list[float]:
    sums = [math.fsum(weight for weight, _ in terms) for terms in system.values()]
    if not any(children for terms in system.values() for _, children in terms):
        return sums
    size = len(sums)
    if math.inf in sums:
        return [math.inf] * size
    if all(abs(total - 1) < CLOSE for total in sums) and _ends(system):
        return [1.0] * size  # where Newton's method would reach only half the digits
    place = {key: index for index, key in enumerate(system)}
    values = np.zeros(size)
    for _ in range(200):
        current = values.tolist()
        image, slope = np.zeros(size), np.eye(size)
        for row, terms in enumerate(system.values()):
            for weight, children in terms:
                factors = [current[place[child]] for child in children]
                image[row] += weight * math.prod(factors)
                for at, child in enumerate(children):
                    slope[row, place[child]] -= weight * math.prod(factors[:at] + factors[at + 1 :])
        if (np.abs(image - values) <= 1e-14 * image).all():
            return image.tolist()
        try:
            change = np.linalg.solve(slope, image - values)
        except np.linalg.LinAlgError:
            break
        if not (change >= -1e-7 * np.abs(change).max() - 1e-12).all():  # it only ever climbs
            break
        values = values + change
    return [math.inf] * size
