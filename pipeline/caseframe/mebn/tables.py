"""Running a local distribution, for all combinations of the parents' states at once.

Each parent's states lie along an axis of their own, so a test is a Boolean array and numpy's
broadcasting does the enumeration.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from caseframe.core.errors import CaseframeError
from caseframe.mebn.formulas import Call, Ground, Term, as_node
from caseframe.mebn.scripts import Block, Branch, Script, script_of, tests
from caseframe.mebn.theory import Resident

TOLERANCE = 5e-5  # of a column's sum
MAX_TUPLES = 50_000
_FOLDS: dict[str, Any] = {
    "sum": np.add,
    "product": np.multiply,
    "min": np.minimum,
    "max": np.maximum,
    "and": np.logical_and,
    "or": np.logical_or,
}

Counts = Mapping[frozenset[str], Any]  # what CARDINALITY gives for each scope


class Instance(NamedTuple):
    """A parent, with its arguments as the child's MFrag names them."""

    node: Ground
    variables: tuple[str, ...]


class Case(NamedTuple):
    """What a distribution is run on."""

    own: Mapping[str, str]  # the child's arguments; empty for the default distribution
    instances: tuple[Instance, ...]

    @property
    def parents(self) -> tuple[Ground, ...]:
        return tuple(dict.fromkeys(instance.node for instance in self.instances))


class _Option(NamedTuple):
    """One thing that a side of a test may stand for."""

    binding: Mapping[str, str]
    value: Any  # a name, or an array of names


def table(
    resident: Resident,
    states: Sequence[str],
    case: Case,
    possible: Mapping[Ground, Sequence[str]],
    lenient: bool,
) -> np.ndarray:
    """[each parent that has several possible states..., the node's states]."""
    free = [parent for parent in case.parents if len(possible[parent]) > 1]
    values: dict[Ground, Any] = {parent: possible[parent][0] for parent in case.parents}
    for axis, parent in enumerate(free):
        values[parent] = np.array(possible[parent]).reshape((-1,) + (1,) * (len(free) - axis - 1))
    result = np.zeros([*(len(possible[parent]) for parent in free), len(states)])
    counts = {frozenset[str](): len(case.parents)}
    for block, where, cardinalities in _reached(
        script_of(resident), np.True_, counts, case, values
    ):
        column = block_column(block, states, cardinalities, where, lenient)
        np.copyto(result, column, where=np.asarray(where)[..., None])
    return result


def _reached(
    script: Script, where: Any, counts: Counts, case: Case, values: Mapping[Ground, Any]
) -> Iterator[tuple[Block, Any, Counts]]:
    """Each block, with the combinations of states that lead to it."""
    if not where.any():
        return
    if isinstance(script, Block):
        yield script, where, counts
        return
    for branch in script.branches:
        satisfied, total = _count(branch, case, values)
        holds = satisfied >= (1 if branch.quantifier == "any" else max(total, 1))
        inner = {**counts, branch.scope: satisfied}
        yield from _reached(branch.then, where & holds, inner, case, values)
        where = where & ~holds
        if not where.any():
            return
    yield from _reached(script.otherwise, where, counts, case, values)


def _count(branch: Branch, case: Case, values: Mapping[Ground, Any]) -> tuple[Any, int]:
    """How many tuples of parent instances satisfy the condition, and how many there are."""
    tuples: list[tuple[Mapping[str, str], tuple[Any, ...]]] = [({}, ())]
    in_scope = False
    for test in tests(branch.condition):
        options = _outcomes(test, branch.scope, case, values)
        in_scope = in_scope or bool(options)
        if len(tuples) * len(options) > MAX_TUPLES * 20 or len(tuples) > MAX_TUPLES:
            raise CaseframeError("compares too many tuples of parents. Narrow them by a context.")
        tuples = [
            ({**binding, **option.binding}, (*outcomes, option.value))
            for binding, outcomes in tuples
            for option in options or [_Option({}, np.False_)]
            if _agree(binding, option.binding)
        ]
    satisfied: Any = np.int32(0)
    for _, outcomes in tuples if in_scope else ():
        satisfied = satisfied + _holds(branch.condition, iter(outcomes))
    return satisfied, len(tuples)


def _agree(first: Mapping[str, str], second: Mapping[str, str]) -> bool:
    return all(first.get(variable, entity) == entity for variable, entity in second.items())


def _outcomes(
    test: Call, scope: frozenset[str], case: Case, values: Mapping[Ground, Any]
) -> list[_Option]:
    left, right = test.arguments
    lefts, rights = (_side(side, scope, case, values) for side in (left, right))
    if not rights and isinstance(right, str):
        rights = [_Option({}, right)]
    elif not lefts and isinstance(left, str):
        lefts = [_Option({}, left)]
    return [
        _Option({**a.binding, **b.binding}, np.asarray(a.value == b.value))
        for a in lefts
        for b in rights
        if _agree(a.binding, b.binding)
    ]


def _side(
    side: Term, scope: frozenset[str], case: Case, values: Mapping[Ground, Any]
) -> list[_Option]:
    """The parent instances in scope that a side names, or else the entities of its variable."""
    name, variables = as_node(side)
    bound = [
        (instance, dict(zip(instance.variables, instance.node.arguments, strict=True)))
        for instance in case.instances
        if not instance.variables or not scope.isdisjoint(instance.variables)
    ]
    options = [
        _Option(binding, values[instance.node])
        for instance, binding in bound
        if instance.node.function == name and variables in ((), instance.variables)
    ]
    if options or variables:
        return options
    bindings = [case.own, *(binding for _, binding in bound)]
    entities = dict.fromkeys(binding[name] for binding in bindings if name in binding)
    return [_Option({name: entity}, entity) for entity in entities]


def _holds(condition: Term, outcomes: Iterator[Any]) -> Any:
    if isinstance(condition, str) or condition.function == "equalto":
        return next(outcomes)
    operands = [_holds(operand, outcomes) for operand in condition.arguments]
    if condition.function == "not":
        return np.logical_not(operands[0])
    return reduce(_FOLDS[condition.function], operands)


def block_column(
    block: Block, states: Sequence[str], counts: Counts, where: Any, lenient: bool
) -> np.ndarray:
    """[..., states]: the block's probabilities, checked `where` they are used.

    An error's message is a predicate, for the caller to put the node's name before.
    """
    spelling = {state.lower(): state for state in states} | {state: state for state in states}

    def key(name: str) -> str:
        return spelling.get(name) or spelling.get(name.lower(), name.lower())

    def evaluate(term: Term) -> Any:
        if isinstance(term, str):
            if key(term) not in assigned:
                raise CaseframeError(f"uses {term} before giving it a value. Assign it first.")
            return assigned[key(term)]
        if term.function == "number":
            return np.float64(str(term.arguments[0]))
        if term.function == "cardinality":
            return np.asarray(counts.get(frozenset(map(str, term.arguments)), 0), dtype=float)
        operands = [evaluate(operand) for operand in term.arguments]
        if term.function in _FOLDS:
            return reduce(_FOLDS[term.function], operands)
        return -operands[0] if term.function == "minus" else 1 / operands[0]

    assigned: dict[str, Any] = {}
    with np.errstate(all="ignore"):
        for name, expression in block.assignments:
            assigned[key(name)] = evaluate(expression)
        given = [assigned[state] for state in states if state in assigned]
        omitted = len(states) - len(given)
        total = sum(given, np.float64(0))
        _refuse(total, ~np.isfinite(total) & where, "gives {}. Avoid dividing by zero.")
        for value in given:
            _refuse(value, (value < -1e-9) & where, "gives {}. Keep each value from 0 to 1.")
        wrong = ((total < 1 - TOLERANCE) & (not omitted)) | (
            (total > 1 + TOLERANCE) & (not lenient)
        )
        _refuse(total, wrong & where, "sums to {}, not 1. Correct its values.")
        share = np.where(total < 1 - 1e-12, 1 - total, 0) / max(omitted, 1)
        column = np.empty((*np.shape(total), len(states)))
        for index, state in enumerate(states):
            column[..., index] = assigned.get(state, share)
        np.maximum(column, 0, out=column)
        return column / column.sum(axis=-1, keepdims=True)


def _refuse(values: Any, wrong: Any, message: str) -> None:
    if wrong.any():
        culprit = np.broadcast_to(values, np.shape(wrong))[wrong].flat[0]
        raise CaseframeError(message.format(f"{culprit:.6g}"))
