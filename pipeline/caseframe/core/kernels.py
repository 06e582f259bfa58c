"""The decorator for numba kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from caseframe.core.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and cache the code even where the install folder is read-only."""
    compiled = numba.njit(cache=True, nogil=True, error_model="numpy")
    try:
        return cast(Function, compiled(function))
    except RuntimeError:  # numba found no writable folder of its own
        numba.config.CACHE_DIR = str(cache_folder("numba"))
        return cast(Function, compiled(function))


def helper(function: Function) -> Function:
    """For what only kernels call: it is compiled into them, with no entry point for Python."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))
