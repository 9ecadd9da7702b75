"""The worst equilibrium of a policy that is known only by running it."""

import hashlib
import inspect
import os
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import Any, TypeAlias

from oracle.costs import social_cost
from oracle.errors import InputError, shown
from oracle.instance import Assignment, Instance
from oracle.policies import Policy
from oracle.rationals import exact
from oracle.reals import Real, real_text
from proofs.checker.core import Json, require
from searches.questions.base import GENE_VALUES, Find, Question, Size
from searches.questions.ratio import against_optimum

PolicyFunction: TypeAlias = Callable[[list[Any], list[Any]], Any]
FUNCTION_NAME = re.compile(r"(?:[^\W\d]\w*(?:\.\w+)*|.+\.py):[^\W\d]\w*(?:\.\w+)*")

_GRID = 60  # the time away is the least multiple of 1 / 60 that keeps the job at home
_MAX_TIME = 1 << 40


@dataclass(frozen=True)
class NamedFunction:
    """`module:function` or `file.py:function`. Each worker imports it, with `folder` on its path."""

    name: str
    folder: str = field(default_factory=os.getcwd)

    def load(self) -> PolicyFunction | Policy:
        module, _, attributes = self.name.rpartition(":")
        folder = self.folder
        if module.endswith(".py"):
            folder, module = os.path.split(os.path.join(folder, module.removesuffix(".py")))
        if folder not in sys.path:
            sys.path.append(folder)
        try:
            found: Any = import_module(module)
            for attribute in attributes.split("."):
                found = getattr(found, attribute)
        except (Exception, SystemExit) as error:
            raise InputError(
                f"policy {self.name} cannot be loaded: {type(error).__name__}: {error}"
            ) from None
        if not (callable(found) or isinstance(found, Policy)):
            raise InputError(f"policy {self.name} is not a function of (times, weights)")
        function: PolicyFunction | Policy = found
        return function


@dataclass(frozen=True)
class BlackBoxRatio(Question):
    """`source` gives the completion times on one machine: a function of (times, weights), or a Policy."""

    source: NamedFunction | PolicyFunction | Policy
    unit_weights: bool = False
    at_most: Real | None = None
    name = "worst-ratio"
    engines = ("local", "hypothesis")
    max_jobs = 12

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.source, self.unit_weights, self.at_most)  # without what was loaded

    @cached_property
    def _function(self) -> PolicyFunction | Policy:
        return self.source.load() if isinstance(self.source, NamedFunction) else self.source

    @property
    def subject(self) -> str:
        name = getattr(self.source, "name", None) or getattr(self.source, "__name__", "a function")
        return str(name) + " at unit weights" * self.unit_weights

    @property
    def scheduling_policy(self) -> Policy | None:
        return self._function if isinstance(self._function, Policy) else None

    def key(self) -> Json:
        """With a digest of the code's file, so that a store does not answer for an earlier version of it."""
        try:
            code = inspect.getsource(inspect.getmodule(self._function) or self._function)  # type: ignore[arg-type]
        except (OSError, TypeError):
            code = os.urandom(16).hex()
        state = getattr(self._function, "priorities", None), self._fingerprint()
        digest = hashlib.sha256(f"{code}{state}".encode()).hexdigest()
        limit = None if self.at_most is None else real_text(self.at_most)
        return {"function": self.subject, "digest": digest, "at_most": limit}

    def _fingerprint(self) -> object:
        """What a closure or a partial holds beside its code."""
        cells = getattr(self._function, "__closure__", None) or ()
        held = [getattr(self._function, key, None) for key in ("args", "keywords", "__defaults__")]
        return (
            held,
            [cell.cell_contents for cell in cells],
            getattr(self._function, "__code__", None)
            and (
                self._function.__code__.co_firstlineno  # type: ignore[union-attr]
            ),
        )

    def _times(
        self, machine: int, jobs: list[int], times: list[Fraction], weights: list[Fraction]
    ) -> list[Fraction]:
        """The completion times of `jobs` on the machine; `times` and `weights` are those of all the jobs."""
        if isinstance(self._function, Policy):
            instance = Instance([{machine: time} for time in times], weights)
            return self._function.queue(instance, machine, jobs).completion_times()
        given = [times[j] for j in jobs], [weights[j] for j in jobs]
        try:
            try:
                answer = list(self._function(*map(list, given)))
            except (TypeError, AttributeError):  # code that takes only floats
                answer = list(self._function(*([float(v) for v in values] for values in given)))
            done = [exact(time, "a completion time") for time in answer]
            require(len(done) == len(jobs), f"it returned {len(done)} completion times for {len(jobs)} jobs")
            require(min(done) >= 0, "it returned a negative completion time")
        except (Exception, SystemExit) as error:
            call = ", ".join(f"[{', '.join(map(str, values))}]" for values in given)
            cause = (
                str(error)
                if isinstance(error, InputError)
                else f"{type(error).__name__}: {shown(str(error))}"
            )
            raise InputError(f"policy {self.subject} failed on ({call}): {cause}") from None
        return done

    def genes(self, size: Size) -> list[int]:
        return [size.machines, size.machines, 1 if self.unit_weights else 20, len(GENE_VALUES)] * size.jobs

    def _game(self, size: Size, genes: Sequence[int]) -> tuple[Instance, Assignment, Assignment, Fraction]:
        """An instance, an equilibrium of it, a reference, and the equilibrium's cost."""
        homes, others = tuple(genes[0::4]), list(genes[1::4])
        weights, times = ([Fraction(GENE_VALUES[gene]) for gene in genes[row::4]] for row in (2, 3))
        lines = [[j for j, home in enumerate(homes) if home == i] for i in range(size.machines)]
        done: dict[int, Fraction] = {}
        for i, jobs in enumerate(lines):
            done.update(zip(jobs, self._times(i, jobs, times, weights) if jobs else [], strict=True))
        rows = [{home: time} for home, time in zip(homes, times, strict=True)]
        for j, other in enumerate(others):
            joined = sorted([*lines[other], j])

            def stays(steps: int, j: int = j, other: int = other, joined: list[int] = joined) -> bool:
                moved = [*times[:j], Fraction(steps, _GRID), *times[j + 1 :]]
                return self._times(other, joined, moved, weights)[joined.index(j)] >= done[j]

            if other != homes[j] and (steps := _least(stays, int(done[j] * _GRID) + 1)):
                rows[j][other] = Fraction(steps, _GRID)
            else:
                others[j] = homes[j]
        cost = sum((weights[j] * time for j, time in done.items()), Fraction(0))
        return Instance(rows, weights, machines=size.machines), homes, tuple(others), cost

    def score_genes(self, size: Size, genes: Sequence[int]) -> float:
        instance, _, reference, cost = self._game(size, genes)
        return float(min(cost / social_cost(instance, "smith", reference), 10**100))

    def confirm_genes(self, size: Size, genes: Sequence[int]) -> Find | None:
        instance, equilibrium, reference, cost = self._game(size, genes)
        require(
            self._game(size, genes) == (instance, equilibrium, reference, cost),
            f"policy {self.subject} gives other answers when asked again; return expected completion times",
        )
        return against_optimum(instance, equilibrium, cost, reference)

    @property
    def enough(self) -> float:
        return super().enough if self.at_most is None else float(self.at_most) + 1e-9

    def settles(self, find: Find) -> bool:
        return self.at_most is not None and find.value > self.at_most

    def certificate(self, claim_id: str, find: Find) -> None:
        return None

    def recheck(self, find: Find) -> None:
        """Only the shape: the code is run in rounds alone, where a time budget can stop it."""
        require(find.instance and find.proof is None, "the find is of another kind")
        assert find.instance
        find.instance.assignment(find.assignment or ())
        find.instance.assignment(find.reference or ())

    def caveats(self) -> tuple[str, ...]:
        return (
            "There is no certificate, as code cannot be put in one. Confirmed exactly: the optimum, and "
            "that no job gains by the completion times that the code returned. Not confirmed: that a machine "
            "can achieve those times, or that they are free of rounding errors.",
        )


def _least(holds: Callable[[int], bool], guess: int) -> int | None:
    """A positive k that `holds`, which is the least one if the test is monotone."""
    low, high = 0, guess
    while not holds(high):
        if high > _MAX_TIME:
            return None
        low, high = high, 16 * high
    while high - low > 1 + high // 4096:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
