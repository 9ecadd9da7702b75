"""Loops that run as plain Python on small inputs, and are compiled by Numba only when that pays."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

Loop = TypeVar("Loop", bound=Callable[..., Any])


def runnable(loop: Loop, *, interpreted: bool) -> Loop:
    return loop if interpreted else cast(Loop, _compile(loop))


@cache
def _compile(loop: Callable[..., Any]) -> Any:
    from oracle.compiling import compiled

    return compiled(loop)
