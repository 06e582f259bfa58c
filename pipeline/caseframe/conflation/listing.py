"""The readings that a record lists, where more are asked for than pruning has left."""

import math
from collections.abc import Hashable
from dataclasses import replace

from caseframe.conflation.forest import conflate
from caseframe.core.analysis import Analysis
from caseframe.core.forest import Forest, Reading
from caseframe.core.tree import Tree

PRUNED = math.log(1e-9)  # scales a pruned tree's weight, so that listing it moves no other figure


def listed_readings(analysis: Analysis) -> list[Reading]:
    """The forest's best, then the best of the pruned trees, which come with no links."""
    forest, wanted = analysis.forest, max(analysis.readings, 1)
    readings = forest.readings(wanted) if forest else []
    if not (forest and analysis.eased and 0 < len(readings) < wanted):
        return readings
    known = {_shape(reading.tree) for reading in readings}
    pruned: list[Reading] = []
    for eased in analysis.eased():
        found = _conflated(analysis, eased).readings(wanted)
        pruned = [reading for reading in found if _shape(reading.tree) not in known]
        if len(readings) + len(pruned) >= wanted:
            break
    for reading in pruned[: wanted - len(readings)]:
        weight = min(reading.log_weight + PRUNED, readings[-1].log_weight)
        readings.append(Reading(reading.tree, (), math.exp(weight - forest.log_total), weight))
    return readings


def _conflated(analysis: Analysis, forest: Forest) -> Forest:
    """Under the knowledge that the analysis's own forest was conflated with, if any."""
    if not (analysis.prior and analysis.evidence and analysis.evidence.source):
        return forest
    evidence = analysis.evidence.source.evidence(forest)
    return conflate(replace(analysis, forest=forest, evidence=evidence)).forest or forest


def _shape(tree: Tree) -> Hashable:
    """Equal for trees that are printed alike, whatever their heads."""
    return tuple((node.label, node.start, node.end) for node in tree.walk())
