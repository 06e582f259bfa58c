"""The syntax of nodes and context formulas, such as `rgn = Location(obj) & not Hidden(obj)`."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple, NoReturn

from caseframe.core.errors import CaseframeError

MAX_DEPTH = 50
OPERATORS = {  # with the number of operands, where that is fixed
    "equalto": 2,
    "not": 1,
    "and": None,
    "or": None,
    "implies": 2,
    "iff": 2,
    "forall": None,
    "exists": None,
    "isa": 2,
}
_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"""(?P<name>{_NAME})
       | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?!\w))
       | (?P<digits>\w+)
       | (?P<quoted>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
       | (?P<sign>!=|\S)""",
    re.VERBOSE | re.DOTALL,
)


class Call(NamedTuple):
    """A function or an operator, applied. A bare name is a variable, an entity or a state."""

    function: str
    arguments: tuple["Term", ...] = ()

    def __str__(self) -> str:
        parts = [quoted(part) if isinstance(part, str) else str(part) for part in self.arguments]
        if (
            self.function == "equalto"
            and len(parts) == 2
            and not any(map(_logical, self.arguments))
        ):
            return " = ".join(parts)
        name = self.function if self.function in OPERATORS else quoted(self.function)
        return f"{name}({', '.join(parts)})"


Term = Call | str


def _logical(term: Term) -> bool:
    return isinstance(term, Call) and term.function in OPERATORS


def quoted(name: str) -> str:
    """The name as a formula or a distribution must spell it: in quotes, unless it is a word."""
    if re.fullmatch(_NAME, name) and name.lower() not in ("if", "not", "and", "or"):
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def subterms(term: Term) -> Iterator[Term]:
    yield term
    if isinstance(term, Call):
        for argument in term.arguments:
            yield from subterms(argument)


def free_names(term: Term) -> set[str]:
    """The bare names, but for those that a quantifier binds and the type in `isA`."""
    if isinstance(term, str):
        return {term}
    if term.function in ("forall", "exists"):
        return free_names(term.arguments[-1]) - set(term.arguments[:-1])
    operands = term.arguments[:1] if term.function == "isa" else term.arguments
    return set().union(*map(free_names, operands))


class Tokens:
    """A cursor over a text, for the recursive-descent parsers of formulas and distributions."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = list(_TOKEN.finditer(text))
        self._next = 0
        self._depth = 0

    @property
    def kind(self) -> str | None:
        """Of the next token; None at the end."""
        return self._tokens[self._next].lastgroup if self._next < len(self._tokens) else None

    def at(self, *choices: str) -> bool:
        return self.kind is not None and self._tokens[self._next][0].lower() in choices

    def take(self) -> str:
        self._next += 1
        return self._tokens[self._next - 1][0]

    def accept(self, *choices: str) -> str | None:
        return self.take().lower() if self.at(*choices) else None

    def expect(self, *choices: str) -> str:
        return self.accept(*choices) or self.fail(" or ".join(f'"{c}"' for c in choices))

    def name(self) -> str:
        if self.kind == "quoted":
            return re.sub(r"\\(.)", r"\1", self.take()[1:-1], flags=re.DOTALL)
        if self.kind in ("name", "digits", "number"):
            return self.take()
        self.fail("a name")

    def separated(self, item: Callable[[], Term], *separators: str) -> tuple[Term, ...]:
        items = [item()]
        while self.accept(*separators):
            items.append(item())
        return tuple(items)

    def joined(self, operator: str, item: Callable[[], Term], *separators: str) -> Term:
        items = self.separated(item, *separators)
        return items[0] if len(items) == 1 else Call(operator, items)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self.fail(f"at most {MAX_DEPTH} levels of nesting")
        yield
        self._depth -= 1

    def finish(self) -> None:
        if self.kind is not None:
            self.fail("the end")

    def fail(self, wanted: str) -> NoReturn:
        if self.kind is None:
            raise CaseframeError(f"expected {wanted}, but the text ends")
        start = self._tokens[self._next].start()
        excerpt = " ".join(self._text[start : start + 30].split())
        raise CaseframeError(f"expected {wanted} at character {start + 1}, before {excerpt!r}")


def formula(tokens: Tokens) -> Term:
    return tokens.joined(
        "or", lambda: tokens.joined("and", lambda: _literal(tokens), "&", "and"), "|", "or"
    )


def _literal(tokens: Tokens) -> Term:
    with tokens.nested():
        if tokens.accept("~", "not"):
            return Call("not", (_literal(tokens),))
        left = _term(tokens)
        if sign := tokens.accept("=", "!="):
            equality = Call("equalto", (left, _term(tokens)))
            return equality if sign == "=" else Call("not", (equality,))
        return left


def _term(tokens: Tokens) -> Term:
    if tokens.accept("("):
        inner = formula(tokens)
        tokens.expect(")")
        return inner
    name = tokens.name()
    if not tokens.accept("("):
        return name
    arguments = () if tokens.at(")") else tokens.separated(lambda: formula(tokens), ",", ".")
    operator = name.lower()
    if operator in OPERATORS:
        count = OPERATORS[operator]
        if count is not None and len(arguments) != count:
            tokens.fail(f"{count} operands of {name}")
        bound = arguments[:-1]
        if operator in ("forall", "exists") and not (bound and all(type(v) is str for v in bound)):
            tokens.fail(f"{name}(variable, formula)")
        name = operator
    tokens.expect(")")
    return Call(name, arguments)


@lru_cache(maxsize=4096)
def parse_formula(text: str) -> Term:
    try:
        tokens = Tokens(text)
        result = formula(tokens)
        tokens.finish()
    except CaseframeError as error:
        raise CaseframeError(
            f"{text[:80]!r} cannot be read: {error.message}. "
            "Write a node as Name(a, b), and quote a name that is not one word."
        ) from None
    return result


class Ground(NamedTuple):
    """A random variable: a resident node with entities for its arguments."""

    function: str
    arguments: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.function}({', '.join(self.arguments)})"


def as_node(term: Term) -> Ground:
    """The term as a function of plain names."""
    if isinstance(term, str):
        return Ground(term)
    names = tuple(argument for argument in term.arguments if isinstance(argument, str))
    if _logical(term) or len(names) < len(term.arguments):
        raise CaseframeError(f"{term} is not a node. Write it as Name(a, b), with plain names.")
    return Ground(term.function, names)


def parse_node(text: str) -> Ground:
    return as_node(parse_formula(text))
