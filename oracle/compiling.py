"""Numba, set up one way: machine code that is cached on disk and lets other threads run."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Loop = TypeVar("Loop", bound=Callable[..., Any])


def compiled(loop: Loop) -> Loop:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Loop, njit(cache=True, **options)(loop))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Loop, njit(**options)(loop))
