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
