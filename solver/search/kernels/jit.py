"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solver.search.cache import kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])
# Any numpy array, often of records, which type checkers cannot follow.
Array = Any

# Without reference counting (_nrt), passing tuples of arrays around is free.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def records(length: int, **fields: type) -> Array:
    return np.zeros(length, dtype=np.dtype(list(fields.items()), align=True))


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk."""
    settings: Any = numba.config
    elsewhere, settings.CACHE_DIR = settings.CACHE_DIR, str(kernel_folder())
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        settings.CACHE_DIR = elsewhere


def inlined(function: Function) -> Function:
    """A small step of a kernel."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def step(function: Function) -> Function:
    """A step of a kernel that is too large or too rare to inline."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def vectorised(function: Function) -> Function:
    """A step whose sums may be reordered, so that they run several terms at a time."""
    return cast(
        Function, numba.njit(fastmath={"reassoc", "nsz"}, no_cpython_wrapper=True, **_OPTIONS)(function)
    )
