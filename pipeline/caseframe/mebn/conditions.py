"""The tuples of parent instances that the condition of an `if any` or `if all` ranges over."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from caseframe.core.errors import CaseframeError
from caseframe.mebn.formulas import Call, Ground, Term, as_node
from caseframe.mebn.scripts import Branch, tests

MAX_PAIRINGS = 500_000  # of tuples with the instances of one test

Side = Ground | str  # a parent, or a fixed name
Comparisons = tuple[tuple[Side, Side] | None, ...]  # for each test; None if nothing is in scope
Values = Mapping[Ground, Any]  # each parent's state, or an array of its states
_Binding = Mapping[str, str]


class Instance(NamedTuple):
    """A parent, with its arguments as the child's MFrag names them."""

    node: Ground
    variables: tuple[str, ...]


class Case(NamedTuple):
    """What a distribution is run on."""

    own: _Binding  # the child's arguments; empty for the default distribution
    instances: tuple[Instance, ...]

    @property
    def parents(self) -> tuple[Ground, ...]:
        return tuple(dict.fromkeys(instance.node for instance in self.instances))


def tuples(branch: Branch, case: Case) -> list[Comparisons]:
    """One instance for each test, such that equally named variables hold the same entity."""
    joined: list[tuple[_Binding, Comparisons]] = [({}, ())]
    for test in tests(branch.condition):
        options = _options(test, branch.scope, case) or [({}, None)]
        joined = [
            ({**binding, **more}, (*comparisons, pair))
            for (binding, comparisons), (more, pair) in _agreeing(joined, options)
        ]
    return [comparisons for _, comparisons in joined if any(comparisons)]


def _agreeing(
    firsts: list[tuple[_Binding, Any]], seconds: list[tuple[_Binding, Any]]
) -> Iterator[tuple[tuple[_Binding, Any], tuple[_Binding, Any]]]:
    if len(firsts) * len(seconds) > MAX_PAIRINGS:
        raise CaseframeError("compares too many tuples of parents. Narrow them by a context.")
    for first in firsts:
        for second in seconds:
            if all(first[0].get(name, entity) == entity for name, entity in second[0].items()):
                yield first, second


def _options(test: Call, scope: frozenset[str], case: Case) -> list[tuple[_Binding, Any]]:
    left, right = test.arguments
    lefts, rights = _sides(left, scope, case), _sides(right, scope, case)
    if not rights and isinstance(right, str):
        rights = [({}, right)]
    elif not lefts and isinstance(left, str):
        lefts = [({}, left)]
    return [({**a[0], **b[0]}, (a[1], b[1])) for a, b in _agreeing(lefts, rights)]


def _sides(side: Term, scope: frozenset[str], case: Case) -> list[tuple[_Binding, Side]]:
    """The parent instances in scope that a side names, or else the entities of its variable."""
    name, variables = as_node(side)
    bound = [
        (instance, dict(zip(instance.variables, instance.node.arguments, strict=True)))
        for instance in case.instances
        if not instance.variables or not scope.isdisjoint(instance.variables)
    ]
    parents: list[tuple[_Binding, Side]] = [
        (binding, instance.node)
        for instance, binding in bound
        if instance.node.function == name and variables in ((), instance.variables)
    ]
    if parents or variables:
        return parents
    bindings = [case.own, *(binding for _, binding in bound)]
    entities = dict.fromkeys(binding[name] for binding in bindings if name in binding)
    return [({name: entity}, entity) for entity in entities]


def satisfies(branch: Branch, comparisons: Comparisons, values: Values) -> Any:
    """Whether one tuple satisfies the condition, as a Boolean array over its parents' states."""

    def outcome(pair: tuple[Side, Side] | None) -> Any:
        if pair is None:
            return np.False_
        left, right = (side if isinstance(side, str) else values[side] for side in pair)
        return np.asarray(left == right)

    return _holds(branch.condition, map(outcome, comparisons))


def _holds(condition: Term, outcomes: Iterator[Any]) -> Any:
    if isinstance(condition, str) or condition.function == "equalto":
        return next(outcomes)
    operands = [_holds(operand, outcomes) for operand in condition.arguments]
    if condition.function == "not":
        return np.logical_not(operands[0])
    return reduce(np.logical_and if condition.function == "and" else np.logical_or, operands)
