"""MFrags, the MTheory that they make up, and the situation that it is asked about."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

from caseframe.core.errors import CaseframeError
from caseframe.mebn.formulas import Ground

BOOLEAN = ("true", "false")
ABSURD = "absurd"


@dataclass(frozen=True)
class Resident:
    """A function whose value is uncertain, with its local distribution.

    A parent that resides in another MFrag is an input node. Its arguments are variables of this
    MFrag, or entities.
    """

    name: str
    arguments: tuple[str, ...] = ()  # variables of its MFrag
    states: tuple[str, ...] = BOOLEAN
    parents: tuple[str, ...] = ()  # such as "Speed(obj, tPrev)"
    distribution: str = ""  # in the distribution language; empty means uniform
    value_type: str | None = None  # if given, the states are this type's entities
    implicit_absurd: bool = False  # answers list the state `absurd` only where it is possible
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return str(Ground(self.name, self.arguments))

    @property
    def is_boolean(self) -> bool:
        return self.value_type is None and set(self.states) - {ABSURD} == set(BOOLEAN)

    def error(self, message: str) -> CaseframeError:
        return CaseframeError(message, self.file, self.line)


@dataclass(frozen=True)
class MFrag:
    name: str
    variables: Mapping[str, str]  # the type of each ordinary variable
    residents: tuple[Resident, ...]
    contexts: tuple[str, ...] = ()  # formulas that must all hold, such as "rgn = Location(obj)"


@dataclass(frozen=True)
class MTheory:
    name: str
    mfrags: tuple[MFrag, ...]
    ordered: frozenset[str] = frozenset()  # types whose entities are in order, for recursion
    unbbayes: bool = False  # as that tool does: uniform references, and sums above 1 scaled down

    @cached_property
    def homes(self) -> Mapping[str, tuple[MFrag, Resident]]:
        """Each resident by its name, with its MFrag."""
        homes: dict[str, tuple[MFrag, Resident]] = {}
        for mfrag in self.mfrags:
            for resident in mfrag.residents:
                if resident.name in homes:
                    raise resident.error(
                        f"{resident.name} is defined twice, in the MFrags "
                        f"{homes[resident.name][0].name} and {mfrag.name}. Rename or remove one."
                    )
                for variable in resident.arguments:
                    if variable not in mfrag.variables:
                        raise resident.error(
                            f"The argument {variable} of {resident} has no type. "
                            f"Declare it in the MFrag {mfrag.name}."
                        )
                homes[resident.name] = mfrag, resident
        return homes

    @cached_property
    def types(self) -> tuple[str, ...]:
        """Those of the variables and of the functions' values."""
        kinds = [kind for mfrag in self.mfrags for kind in mfrag.variables.values()]
        kinds += [r.value_type for _, r in self.homes.values() if r.value_type]
        return tuple(dict.fromkeys(kinds))

    def home(self, node: Ground) -> tuple[MFrag, Resident]:
        """Where the node's function is defined, if it takes that many arguments."""
        if node.function not in self.homes:
            raise CaseframeError(
                f"No MFrag defines {node.function}. {choices(node.function, self.homes)}"
            )
        mfrag, resident = self.homes[node.function]
        if len(node.arguments) != len(resident.arguments):
            raise CaseframeError(
                f"{node} has the wrong number of arguments. Write it as {resident}."
            )
        return mfrag, resident

    def argument_types(self, node: Ground) -> tuple[str, ...]:
        mfrag, resident = self.home(node)
        return tuple(mfrag.variables[variable] for variable in resident.arguments)


@dataclass(frozen=True)
class Situation:
    """What is known of particular entities.

    An entity that the query, a finding or a prior names need not be listed: it has the type of
    its place there. A prior stands in for a node's parents and distribution. It also weights the
    candidates of an uncertain reference.
    """

    entities: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by type
    findings: Mapping[Ground, str] = field(default_factory=dict)  # each node's state
    priors: Mapping[Ground, Mapping[str, float]] = field(default_factory=dict)  # sum to 1
    closed_world: bool = False  # in a context, a Boolean without a finding counts as false


def choices(wrong: str, valid: Iterable[str]) -> str:
    """The next step after an unknown name: a sentence that lists the valid ones, nearest first."""
    names = sorted(valid)
    if not names:
        return "None is defined, so declare it."
    near = get_close_matches(wrong, names, 3)
    listed = (near + [name for name in names if name not in near])[:12]
    return f"Choose from {', '.join(listed)}{', ...' if len(names) > len(listed) else '.'}"
