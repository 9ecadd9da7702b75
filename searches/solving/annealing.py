"""Simulated annealing over each job's few most promising machines."""

import math

import numpy as np

from searches.descent.compiling import runnable
from searches.descent.layout import Floats, Indices
from searches.solving.state import State

_CANDIDATES = 4
_STAGES = 30
_MODULUS = 2**31 - 1
_TRIALS_PER_CALL = 500_000


def anneal(state: State, *, sweeps: int, seed: int, shares: Floats | None = None) -> bool:
    """Reheats the best schedule and cools it again. Returns whether that found a better one."""
    layout, a = state.layout, state.layout.arrays
    random, choice = np.random.default_rng(seed), state.choice.copy()
    marginal = layout.own + layout.delays(choice)
    ranks = marginal if shares is None else np.where(shares > 0.02, -shares, marginal)
    ranks[choice] = -np.inf
    order = np.lexsort((random.random(layout.entries), ranks, a.job))
    kept = np.sort(order[np.arange(layout.entries) - a.first[a.job[order]] < _CANDIDATES])
    job, machine = a.job[kept], a.machine[kept]
    by_job = np.argsort(job, kind="stable")
    tables = (
        np.searchsorted(machine, np.arange(layout.machines + 1)),
        job,
        machine,
        a.time[kept],
        a.weight[kept],
        np.searchsorted(job[by_job], np.arange(layout.jobs + 1)),
        by_job,
    )
    own = layout.own[choice]
    heat = float(np.median(own[own > 0])) * 10 ** random.uniform(-1.3, -0.3) if own.any() else 0.0
    current, marginal = np.searchsorted(kept, choice), marginal[kept]
    loop, improved = runnable(_trials, interpreted=state.interpreted), False
    trials = max(1, sweeps * len(kept) // _STAGES)
    calls = _STAGES * -(-trials // _TRIALS_PER_CALL)
    for call in range(calls):
        if state.clock.expired():
            break
        temperature = heat * 0.03 ** (call / calls)
        loop(
            *tables,
            current,
            marginal,
            temperature,
            min(trials, _TRIALS_PER_CALL),
            int(random.integers(1, _MODULUS)),
        )
    return state.descend(kept[current]) or improved


def _trials(
    start: Indices,
    job: Indices,
    machine: Indices,
    time: Floats,
    weight: Floats,
    first: Indices,
    by_job: Indices,
    choice: Indices,
    marginal: Floats,
    temperature: float,
    trials: int,
    seed: int,
) -> None:
    """A trial moves a job, and may push a neighbour in its new machine's order on to another machine."""
    for _ in range(trials):
        seed = seed * 48271 % _MODULUS
        e = seed * len(job) >> 31
        d = choice[job[e]]
        if d == e:
            continue
        seed = seed * 48271 % _MODULUS
        allowance, change = -temperature * math.log(seed / _MODULUS), marginal[e] - marginal[d]
        f = g = -1
        if change > allowance:
            seed = seed * 48271 % _MODULUS
            side, skips = 2 * (seed & 1) - 1, (seed >> 1) % 3
            f = e + side
            while start[machine[e]] <= f < start[machine[e] + 1]:
                if choice[job[f]] == f and (skips := skips - 1) < 0:
                    break
                f += side
            if skips >= 0:
                continue
            g = by_job[first[job[f]] + (seed >> 8) % (first[job[f] + 1] - first[job[f]])]
            change += marginal[g] - marginal[f] - min(time[e] * weight[f], time[f] * weight[e])
            if machine[g] == machine[d]:
                change -= min(time[d] * weight[g], time[g] * weight[d])
            if g == f or change > allowance:
                continue
            choice[job[f]] = g
        choice[job[e]] = e
        for n in range(4 if g >= 0 else 2):
            at, sign = (d, e, f, g)[n], 2.0 * (n & 1) - 1
            low, high, w, p = start[machine[at]], start[machine[at] + 1], sign * weight[at], sign * time[at]
            line, times, weights, place = marginal[low:high], time[low:high], weight[low:high], at - low
            for k in range(len(line)):
                ahead, behind = times[k] * w, weights[k] * p
                line[k] += ahead if k < place else behind if k > place else 0.0
