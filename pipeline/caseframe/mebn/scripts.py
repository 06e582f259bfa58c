"""The syntax of local distributions, which is that of UnBBayes's scripts."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from caseframe.core.errors import CaseframeError
from caseframe.mebn.formulas import Call, Term, Tokens, as_node, formula
from caseframe.mebn.theory import Resident


class Block(NamedTuple):
    """`[state = expression, ...]`. In an expression, a number is `Call("number", (digits,))`."""

    assignments: tuple[tuple[str, Term], ...]


class Branch(NamedTuple):
    quantifier: str  # "any" or "all"
    scope: frozenset[str]  # ordinary variables
    condition: Term  # `equalto` tests under `and`, `or` and `not`
    then: "Script"


class Choice(NamedTuple):
    branches: tuple[Branch, ...]
    otherwise: "Script"


Script = Block | Choice


def script_of(resident: Resident) -> Script:
    try:
        return _parse(resident.distribution)
    except CaseframeError as error:
        raise resident.error(
            f"The distribution of {resident.name} cannot be read: {error.message.rstrip('.')}. "
            'Follow the form "if any x have (Parent = state) [true = .9] else [true = .1]".'
        ) from None


def parts(script: Script) -> Iterator[Block | Branch]:
    if isinstance(script, Block):
        yield script
        return
    for branch in script.branches:
        yield branch
        yield from parts(branch.then)
    yield from parts(script.otherwise)


def tests(condition: Term) -> Iterator[Call]:
    """The comparisons of a condition, left to right."""
    if isinstance(condition, Call) and condition.function in ("and", "or", "not"):
        for operand in condition.arguments:
            yield from tests(operand)
    elif isinstance(condition, Call) and condition.function == "equalto":
        yield condition
    else:
        raise CaseframeError(f'expected a test such as "Parent = true", and found {condition}')


@lru_cache(maxsize=4096)
def _parse(text: str) -> Script:
    tokens = Tokens(text)
    script = Block(()) if tokens.kind is None else _script(tokens)
    tokens.finish()
    return script


def _script(tokens: Tokens) -> Script:
    branches = []
    while tokens.accept("if"):
        quantifier = tokens.expect("any", "all")
        scope = _scope(tokens)
        tokens.expect("have")
        tokens.expect("(")
        condition = formula(tokens)
        for test in tests(condition):
            for side in test.arguments:
                as_node(side)
        tokens.expect(")")
        branches.append(Branch(quantifier, frozenset(scope), condition, _block(tokens)))
        tokens.expect("else")
    last = _block(tokens)
    return Choice(tuple(branches), last) if branches else last


def _scope(tokens: Tokens) -> tuple[str, ...]:
    return tuple(map(str, tokens.separated(tokens.name, ".", ",")))


def _block(tokens: Tokens) -> Script:
    tokens.expect("[")
    with tokens.nested():
        if tokens.at("if"):
            script = _script(tokens)
        else:
            assignments = [_assignment(tokens)]
            while tokens.accept(","):
                assignments.append(_assignment(tokens))
            script = Block(tuple(assignments))
    tokens.expect("]")
    return script


def _assignment(tokens: Tokens) -> tuple[str, Term]:
    name = tokens.name()
    tokens.expect("=")
    return name, _sum(tokens)


def _sum(tokens: Tokens) -> Term:
    terms = [_product(tokens)]
    while tokens.at("+", "-"):  # left for `_factor`, as the next term's sign
        terms.append(_product(tokens))
    return terms[0] if len(terms) == 1 else Call("sum", tuple(terms))


def _product(tokens: Tokens) -> Term:
    factors = [_factor(tokens)]
    while sign := tokens.accept("*", "/"):
        factor = _factor(tokens)
        factors.append(factor if sign == "*" else Call("inverse", (factor,)))
    return factors[0] if len(factors) == 1 else Call("product", tuple(factors))


def _factor(tokens: Tokens) -> Term:
    with tokens.nested():
        if sign := tokens.accept("+", "-"):
            return _factor(tokens) if sign == "+" else Call("minus", (_factor(tokens),))
        if tokens.kind == "number":
            return Call("number", (tokens.take(),))
        if tokens.accept("("):
            inner = _sum(tokens)
        else:
            name = tokens.name()
            if name.lower() not in ("cardinality", "min", "max") or not tokens.accept("("):
                return name
            if name.lower() == "cardinality":
                inner = Call("cardinality", () if tokens.at(")") else _scope(tokens))
            else:
                inner = Call(name.lower(), tokens.separated(lambda: _sum(tokens), ";", ","))
        tokens.expect(")")
        return inner
