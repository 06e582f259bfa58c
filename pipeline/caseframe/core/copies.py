"""Changed copies of frozen dataclasses, of which each sentence needs a dozen."""

from dataclasses import fields
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Value = TypeVar("Value", bound="DataclassInstance")


def changed(value: Value, **changes: Any) -> Value:
    """As `dataclasses.replace` in a fifth of the time, for a class whose `__init__` only stores."""
    given, reset = _fields(type(value))
    if not given.issuperset(changes):
        raise TypeError(f"{type(value).__name__} takes no {min(changes.keys() - given)}")
    copy = object.__new__(type(value))
    object.__setattr__(copy, "__dict__", {**vars(value), **reset, **changes})
    return copy


@cache
def _fields(kind: Any) -> tuple[frozenset[str], dict[str, Any]]:
    """The names that `__init__` takes, and the defaults of the others."""
    given = frozenset(each.name for each in fields(kind) if each.init)
    return given, {each.name: each.default for each in fields(kind) if not each.init}
