"""A decorator that records a function with its check."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from minsum.testing import Passed

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Specimen:
    function: Callable[..., Any]
    check: Callable[..., Passed]
    claim: object
    """The check's second argument: a policy, a ratio or a property."""

    @property
    def name(self) -> str:
        return self.function.__name__

    def run(self, **options: Any) -> Passed:
        return self.check(self.function, self.claim, **options)


@dataclass
class Registry:
    all: list[Specimen] = field(default_factory=list)

    def __call__(self, check: Callable[..., Passed], claim: object) -> Callable[[_Function], _Function]:
        def record(function: _Function) -> _Function:
            self.all.append(Specimen(function, check, claim))
            return function

        return record
