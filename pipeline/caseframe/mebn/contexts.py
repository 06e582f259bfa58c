"""Finding the entities that make an MFrag's context nodes true, by look-up in the findings."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from caseframe.core.errors import CaseframeError
from caseframe.mebn.formulas import Call, Ground, Term, free_names
from caseframe.mebn.theory import MTheory, Situation

MAX_STEPS = 1_000_000  # terms evaluated for one SSBN

Binding = Mapping[str, str]
_NEGATION: dict[str | None, str] = {"true": "false", "false": "true"}


class World:
    """The entities and findings of one query. A term with no finding has the value None."""

    def __init__(self, theory: MTheory, situation: Situation, target: Ground) -> None:
        self.theory = theory
        self.situation = situation
        self._steps = 0
        self._members = {kind: dict.fromkeys(names) for kind, names in situation.entities.items()}
        self._admit(target, ())
        for node, state in situation.findings.items():
            self._admit(node, (state,))
        for node, prior in situation.priors.items():
            self._admit(node, tuple(prior))

    def _admit(self, node: Ground, values: Sequence[str]) -> None:
        typed = list(zip(self.theory.argument_types(node), node.arguments, strict=True))
        if value_type := self.theory.home(node)[1].value_type:
            typed += [(value_type, value) for value in values]
        for kind, entity in typed:
            self._members.setdefault(kind, {})[entity] = None

    def entities(self, kind: str) -> tuple[str, ...]:
        return tuple(self._members.get(kind, ()))

    def step(self, count: int = 1) -> None:
        self._steps += count
        if self._steps > MAX_STEPS:
            raise CaseframeError(
                "its variables can be bound in too many ways. Declare fewer entities, or tie the "
                "variables down by contexts of the form x = Function(y)."
            )

    def value(self, term: Term, binding: Binding, types: Mapping[str, str]) -> str | None:
        """An entity or a state, with the connectives of Kleene's three-valued logic."""
        self.step()
        if isinstance(term, str):
            if term in binding or term not in self.theory.homes:
                return binding.get(term, term)
            home = self.theory.homes[term][1]
            return term if home.arguments else self._finding(Ground(term))
        operator = term.function
        if operator in ("forall", "exists"):
            variables = [str(variable) for variable in term.arguments[:-1]]
            if untyped := [variable for variable in variables if variable not in types]:
                raise CaseframeError(f"{untyped[0]} in {term} has no type. Declare it.")
            values = [
                self.value(term.arguments[-1], {**binding, **more}, types)
                for more in self.all_bindings(variables, types)
            ]
            return _connect("and" if operator == "forall" else "or", values)
        values = [self.value(argument, binding, types) for argument in term.arguments]
        if operator in ("and", "or"):
            return _connect(operator, values)
        if operator == "not":
            return _NEGATION.get(values[0])
        if operator == "implies":
            return _connect("or", [_NEGATION.get(values[0]), values[1]])
        known = tuple(value for value in values if value is not None)
        if len(known) < len(values):
            return None
        if operator in ("equalto", "iff"):
            return str(known[0] == known[1]).lower()
        if operator == "isa":
            return str(known[0] in self._members.get(known[1], ())).lower()
        return self._finding(Ground(operator, known))

    def _finding(self, node: Ground) -> str | None:
        state = self.situation.findings.get(node)
        if state is None and self.theory.home(node)[1].is_boolean and self.situation.closed_world:
            return "false"
        return state

    def all_bindings(self, variables: Sequence[str], types: Mapping[str, str]) -> Iterator[Binding]:
        for entities in product(*(self.entities(types[variable]) for variable in variables)):
            self.step()
            yield dict(zip(variables, entities, strict=True))

    def solutions(
        self, contexts: Sequence[Term], binding: Binding, types: Mapping[str, str]
    ) -> list[list[Binding]] | None:
        """The bindings of the contexts' other variables; None if there is none.

        Variables that no context joins are solved apart, and each such group has its own list.
        """
        groups: list[tuple[set[str], list[Term]]] = []
        for context in contexts:
            variables = (free_names(context) & types.keys()) - binding.keys()
            members = [context]
            for group in [group for group in groups if group[0] & variables]:
                groups.remove(group)
                variables, members = variables | group[0], group[1] + members
            groups.append((variables, members))
        solved = []
        for variables, members in sorted(groups, key=lambda group: len(group[0])):
            found = list(self._search(members, sorted(variables), binding, types))
            if not found:
                return None
            solved.append(found)
        return solved

    def _search(
        self, contexts: list[Term], open_: list[str], binding: Binding, types: Mapping[str, str]
    ) -> Iterator[Binding]:
        """Backtracking that tests each context once it can, and follows equations first."""
        waiting = [context for context in contexts if not free_names(context).isdisjoint(open_)]
        for context in contexts:
            if context not in waiting and self.value(context, binding, types) != "true":
                return
        if not open_:
            yield binding
            return
        candidates: Sequence[str]
        for variable, source in (pair for context in waiting for pair in equations(context)):
            if variable in open_ and free_names(source).isdisjoint(open_):
                entity = self.value(source, binding, types)
                fits = entity in self._members.get(types[variable], ())
                candidates = [entity] if fits and entity is not None else []
                break
        else:
            defined = {variable for context in waiting for variable, _ in equations(context)}
            variable = min(open_, key=lambda name: name in defined)
            candidates = self.entities(types[variable])
        rest = [name for name in open_ if name != variable]
        for entity in candidates:
            self.step(5)
            yield from self._search(waiting, rest, {**binding, variable: entity}, types)


def equations(context: Term) -> Iterator[tuple[str, Term]]:
    """The name and the other side of `name = term`, either way round."""
    if isinstance(context, Call) and context.function == "equalto":
        for name, other in (context.arguments, context.arguments[::-1]):
            if isinstance(name, str):
                yield name, other


def conjuncts(context: Term) -> Iterator[Term]:
    if isinstance(context, Call) and context.function == "and":
        for operand in context.arguments:
            yield from conjuncts(operand)
    else:
        yield context


def _connect(operator: str, values: Sequence[str | None]) -> str | None:
    decisive = "false" if operator == "and" else "true"
    if decisive in values:
        return decisive
    return _NEGATION[decisive] if all(value in _NEGATION for value in values) else None
