"""Placing the boxes of an acyclic graph in rows, parents above children (Sugiyama et al. 1981)."""

from collections.abc import Hashable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

GAP = 22  # between boxes in a row
ROW_GAP = 46
_SWEEPS = 4

Point = tuple[float, float]


class Layout(NamedTuple):
    width: float
    height: float
    corners: Mapping[Hashable, Point]  # top left
    arcs: list[list[Point]]  # each has pairs of points, to be joined by curves, then by lines


def layout(
    sizes: Mapping[Hashable, Point], parents: Mapping[Hashable, Sequence[Hashable]]
) -> Layout:
    """An arc that skips a row gets a lane of its own there, so that it crosses no box."""
    ranks = _ranks(parents)
    sizes = dict(sizes)
    paths: list[list[Hashable]] = []
    for child, listed in parents.items():
        for parent in listed:
            lanes = [(parent, child, rank) for rank in range(ranks[parent] + 1, ranks[child])]
            ranks |= {lane: lane[2] for lane in lanes}
            sizes |= dict.fromkeys(lanes, (0, 0))
            paths.append([parent, *lanes, child])
    rows: list[list[Hashable]] = [[] for _ in range(max(ranks.values(), default=0) + 1)]
    for box in sizes:
        rows[ranks[box]].append(box)
    centres = _centres(rows, sizes, [step for path in paths for step in pairwise(path)])

    tops = [0.0]
    for row in rows:
        tops.append(tops[-1] + max((sizes[box][1] for box in row), default=0) + ROW_GAP)
    corners = {box: (centres[box] - sizes[box][0] / 2, tops[ranks[box]]) for box in sizes}
    arcs = []
    for parent, *passed, child in paths:
        points = [(centres[parent], tops[ranks[parent]] + sizes[parent][1])]
        for box in (parent, *passed):
            if box != parent:
                points.append((centres[box], tops[ranks[box]]))
            points.append((centres[box], tops[ranks[box] + 1] - ROW_GAP))
        reach = sizes[child][0] * 0.4
        shift = max(-reach, min(reach, (points[-1][0] - centres[child]) / 4))
        arcs.append([*points, (centres[child] + shift, tops[ranks[child]])])
    width = max((centres[box] + sizes[box][0] / 2 for box in sizes), default=0)
    return Layout(width, tops[-1] - ROW_GAP, corners, arcs)


def _ranks(parents: Mapping[Hashable, Sequence[Hashable]]) -> dict[Hashable, int]:
    try:
        order = list(TopologicalSorter(parents).static_order())
    except CycleError:  # a faulty MFrag is still worth seeing
        order = list(parents)
    ranks: dict[Hashable, int] = {}
    for box in order:
        ranks[box] = 1 + max((ranks.get(parent, -1) for parent in parents[box]), default=-1)
    lowest: dict[Hashable, int] = {}  # a root comes down to just above its first child
    for box in order:
        for parent in parents[box]:
            if not parents[parent]:
                lowest[parent] = min(lowest.get(parent, len(order)), ranks[box] - 1)
    return ranks | lowest


def _centres(
    rows: list[list[Hashable]],
    sizes: Mapping[Hashable, Point],
    steps: list[tuple[Hashable, Hashable]],
) -> dict[Hashable, float]:
    """Sweep down and up, moving each box towards the mean of its neighbours."""
    above: dict[Hashable, list[Hashable]] = {box: [] for box in sizes}
    below: dict[Hashable, list[Hashable]] = {box: [] for box in sizes}
    for parent, child in steps:
        above[child].append(parent)
        below[parent].append(child)
    centres = dict.fromkeys(sizes, 0.0)
    for sweep in range(2 * _SWEEPS + 1):
        near = below if sweep % 2 else above
        for row in rows[:: -1 if sweep % 2 else 1]:
            wanted = {box: fmean(centres[other] for other in near[box] or [box]) for box in row}
            row.sort(key=wanted.__getitem__)
            edge = float("-inf")
            for box in row:
                centres[box] = max(wanted[box], edge + sizes[box][0] / 2)
                edge = centres[box] + sizes[box][0] / 2 + GAP
            drift = sum(centres[box] - wanted[box] for box in row) / max(len(row), 1)
            centres |= {box: centres[box] - drift for box in row}
    left = min((centres[box] - sizes[box][0] / 2 for box in sizes), default=0)
    return {box: centre - left for box, centre in centres.items()}
