"""The optimum with a certificate. Floats search; the checker's own code computes what is reported."""

import math
import numbers
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from oracle.budget import work_limit
from oracle.errors import InputError, LimitError, shown
from oracle.instance import Assignment, Instance
from oracle.rationals import exact, to_text
from oracle.reals import size
from proofs.certificates import MAX_BYTES
from proofs.checker.core import Json
from proofs.checker.optimum import MAX_WORK, proved_bound, schedule_cost
from proofs.checker.relaxations import Scaled, least_costs, scale_down, subset_costs
from searches.descent.scales import integer_scales
from searches.solving.clock import Clock, work_weight
from searches.solving.results import Ending, Progress, Solution

__all__ = ["Progress", "Solution", "solve"]

MAX_ENTRIES = 4_000_000
_EXACT_BITS = 4096  # numbers that need more, over their common denominator, are rounded down
_EXHAUSTED_WORK = 1_200_000


def solve(
    instance: Instance, *, seconds: float = 60, progress: Callable[[Progress], None] | None = None
) -> Solution:
    """The best schedule found in about `seconds`, and a proved lower bound on the optimum.

    It returns as soon as the two meet. Ctrl-C ends the search as the time limit does.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {shown(instance)}")
    if isinstance(seconds, bool) or not isinstance(seconds, numbers.Real) or not seconds >= 0:
        raise InputError(f"seconds: {shown(seconds)} is not a number from 0 up")
    if sum(map(len, instance.options)) > MAX_ENTRIES:
        raise LimitError(f"`solve` takes at most {MAX_ENTRIES:,} allowed pairs of a job and a machine")
    clock = Clock(float(min(seconds, 10**9)))
    with clock.catching_interrupts():
        time_scale, weight_scale = _scales(instance)
        with work_limit(MAX_WORK // 2):
            scaled = scale_down(instance, time_scale, weight_scale)
        assignment, steps = _exhaust(scaled) or _search(
            instance, scaled, clock, 1 / (time_scale * weight_scale), progress
        )
        ending: Ending = (
            "interrupted" if clock.interrupted else "time-limit" if clock.expired() else "stalled"
        )
        common = {"name": "bound", "time_scale": to_text(time_scale), "weight_scale": to_text(weight_scale)}
        cost, (bound, step) = (
            schedule_cost(instance, assignment),
            _first_proved(instance, scaled, common, steps),
        )
    return Solution(
        assignment, cost, bound, "optimal" if cost == bound else ending, step["rule"], instance, step
    )


def _scales(instance: Instance) -> tuple[Fraction, Fraction]:
    """Factors that make the numbers whole; or else large enough that rounding down loses next to nothing."""
    time_scale, weight_scale = integer_scales(instance, _EXACT_BITS)
    spread = _log2(max(instance.weights) / min(instance.weights))
    if weight_scale is None:
        if spread > _EXACT_BITS:
            raise LimitError(f"`solve` takes weights within a factor of 2^{_EXACT_BITS} of each other")
        weight_scale = Fraction(2) ** (100 - _log2(min(instance.weights)))
    if time_scale is None:
        typical = max(min(p for _, p in row) for row in instance.options)
        time_scale = Fraction(2) ** (100 + spread - _log2(typical or Fraction(1)))
    return time_scale, weight_scale


def _log2(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


def _exhaust(scaled: Scaled) -> tuple[Assignment, list[Json]] | None:
    """For a few jobs, the checker's table of all subsets holds an optimal schedule."""
    jobs = len(scaled.weights)
    if jobs > 12 or 3**jobs * (len(scaled.lines) - 1) > _EXHAUSTED_WORK:
        return None
    try:
        with work_limit(4 * _EXHAUSTED_WORK):
            layers = least_costs(scaled)
    except LimitError:
        return None
    assignment, left = [0] * jobs, (1 << jobs) - 1
    for (machine, line), before, after in reversed(
        list(zip(scaled.lines.items(), layers, layers[1:], strict=False))
    ):
        costs = subset_costs(scaled, [(job, p) for job, p in line if left >> job & 1])
        taken = next(s for s, cost in costs.items() if before.get(left ^ s) == after[left] - cost)
        left ^= taken
        for job in range(jobs):
            if taken >> job & 1:
                assignment[job] = machine
    return tuple(assignment), [{"rule": "exhaust"}]


def _search(
    instance: Instance,
    scaled: Scaled,
    clock: Clock,
    unit: Fraction,
    progress: Callable[[Progress], None] | None,
) -> tuple[Assignment, list[Json]]:
    from searches.solving.state import State
    from searches.solving.strategy import search

    clock.fixed = 40 * instance.jobs + scaled.entries
    state = State(
        scaled,
        clock,
        max_work=_room(instance, scaled) * 2 // 3,
        max_bytes=MAX_BYTES - _instance_bytes(instance, scaled),
        unit=unit,
        progress=progress,
    )
    if state.layout.exact_times[state.choice].any():
        search(state, equal_weights=len(set(scaled.weights)) == 1)
    state.report("checking")
    return state.layout.assignment(state.choice), [state.plan.write()] if state.plan else []


def _room(instance: Instance, scaled: Scaled) -> int:
    """The checker's work limit, less what scaling and the schedule's cost take."""
    crowd = max(map(len, scaled.lines.values())).bit_length()
    return MAX_WORK - (6 * scaled.entries + (10 + 4 * crowd) * instance.jobs) * work_weight(2 * scaled.bits)


def _instance_bytes(instance: Instance, scaled: Scaled) -> int:
    """A generous estimate of the claim's length, from a sample of the jobs."""
    rows = instance.options[:: 1 + instance.jobs // 100]
    digits = 0.302 * sum(size(p) for row in rows for _, p in row) / sum(map(len, rows))
    cell = digits + (6 if scaled.entries == instance.jobs * instance.machines else 24)
    return math.ceil(scaled.entries * cell) + 100 * instance.jobs + 100_000


def _first_proved(
    instance: Instance, scaled: Scaled, common: Json, steps: list[Json]
) -> tuple[Fraction, Json]:
    """The search's step, unless it is too much work or proves less than that each job takes its own time."""
    least: dict[int, int] = {}
    for line in scaled.lines.values():
        for job, p in line:
            if p <= least.get(job, p):
                least[job] = p
    prices = [w * least[job] for job, w in enumerate(scaled.weights)]
    for step in steps:
        with suppress(LimitError), work_limit(_room(instance, scaled)):
            bound = proved_bound(instance, step := common | step, scaled)
            if bound * exact(common["time_scale"]) * exact(common["weight_scale"]) >= sum(prices):
                return bound, step
    step = common | {"rule": "branch", "unit": 1, "tree": [{"prices": prices}]}
    return proved_bound(instance, step, scaled), step
