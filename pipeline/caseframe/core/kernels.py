"""The decorator for numba kernels."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from caseframe.core.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


class _Cache(FunctionCache):
    """Loads machine code without first importing numba's compiler, which takes longer than that."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            found = self._load_overload(signature, context)
        except Exception:  # another numba's internals, or a damaged file: take the long way
            found = super().load_overload(signature, context)
        if found is None:
            _announce_compiling()
        return found


@cache
def _announce_compiling() -> None:
    if sys.stderr and sys.stderr.isatty():
        print("caseframe: compiling the parser, on this first run only.", file=sys.stderr)


def kernel(function: Function) -> Function:
    """Compile on first use, and cache the code even where the install folder is read-only."""
    try:
        store = _Cache(function)
    except RuntimeError:  # numba found no writable folder of its own
        numba.config.CACHE_DIR = str(cache_folder("numba"))
        store = _Cache(function)
    compiled = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    compiled._cache = store
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """For what only kernels call: it is compiled into them, with no entry point for Python."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))
