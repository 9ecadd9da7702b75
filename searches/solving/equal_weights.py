"""Equal weights: an assignment of jobs to places, solved exactly as a flow with convex costs.

A machine is a chain of its entries by rising time. A job's unit of flow enters at its entry and runs down
to the sink; a link of length d that carries N units costs d N (N + 1) / 2. Bellman-Ford labels each node
with its distance to the sink, and a cycle among its pointers is an exchange of jobs that saves. Once no
label moves, the labels are prices that prove the schedule optimal.
"""

from typing import Any

import numpy as np

from proofs.checker.core import Json
from searches.descent.compiling import runnable
from searches.solving.state import Plan, State

_LABEL_BITS = 58


def solve_equal_weights(state: State) -> None:
    layout = state.layout
    # A job never takes a machine where it alone needs longer than all jobs do on their fastest ones.
    never = sum(layout.exact_times[layout.fastest].tolist()) + 1
    times = np.minimum(layout.exact_times, never) if never < layout.exact_times.max() else layout.exact_times
    far = (layout.jobs + 1) * int(times.max()) + 1
    labels = np.full(layout.entries + layout.jobs + 1, far, dtype=np.int64 if far < 2**62 else object)
    labels[-1] = 0
    work = 4 * layout.entries * state.weight
    choice, settled = state.choice.copy(), False
    if not state.interpreted:
        shift = max(0, far.bit_length() - _LABEL_BITS)  # longer numbers are cut, to find a close start
        short = (labels >> shift).astype(np.int64)
        settled = _settle(state, (times >> shift).astype(np.int64), choice, short) and not shift
        labels = short.astype(labels.dtype) << shift
    if not settled:
        exact_choice, exact_labels = choice.tolist(), labels.tolist()
        settled = _settle(state, times.tolist(), exact_choice, exact_labels)
        choice, labels = np.array(exact_choice), np.array(exact_labels, dtype=object)
    state.offer(choice)
    if settled:
        step: Json = {"rule": "positions", "prices": (labels[choice] - labels[-1]).tolist()}
        state.choice, state.bound = choice, 0  # this is exact, whatever floats say
        state.propose(Plan(state.cost, work, lambda: step))


def _settle(state: State, times: Any, choice: Any, labels: Any) -> bool:
    """Rounds until no label moves, or time runs out. Lists stand for integers of any size."""
    a, interpreted = state.layout.arrays, isinstance(times, list)
    arrays: list[Any] = [a.start, a.job, np.full(len(labels), -1), np.full(len(labels), -1)]
    start, job, pointers, visits = [array.tolist() for array in arrays] if interpreted else arrays
    loop, rounds = runnable(_round, interpreted=interpreted), 0
    while not state.clock.expired():
        if not loop(start, job, times, choice, labels, pointers, visits, rounds * len(choice)):
            return True
        if (rounds := rounds + 1) % 50 == 0:
            state.offer(np.array(choice))
            state.report("assignment")
    return False


def _round(
    start: Any, job: Any, times: Any, choice: Any, labels: Any, pointers: Any, visits: Any, walks: int
) -> bool:
    """Nodes are the entries, then the jobs, then the sink. Returns whether any label moved."""
    entries, sink, moved = len(job), len(labels) - 1, False
    for i in range(len(start) - 1):
        flow = 0
        for e in range(start[i], start[i + 1]):
            flow += choice[job[e]] == e
        below, height = sink, times[0] * 0
        for e in range(start[i], start[i + 1]):
            through = labels[below] + (flow + 1) * (times[e] - height)
            if through < labels[e]:
                labels[e], pointers[e], moved = through, below, True
            if choice[job[e]] == e:
                flow -= 1
                if labels[entries + job[e]] < labels[e]:
                    labels[e], pointers[e], moved = labels[entries + job[e]], entries + job[e], True
            below, height = e, times[e]
        for e in range(start[i + 1] - 1, start[i] - 1, -1):
            if choice[job[e]] == e:
                flow += 1
            elif labels[e] < labels[entries + job[e]]:
                labels[entries + job[e]], pointers[entries + job[e]], moved = labels[e], e, True
            below = e - 1 if e > start[i] else sink
            through = labels[e] - flow * (times[e] - times[e - 1] if e > start[i] else times[e])
            if through < labels[below]:
                labels[below], pointers[below], moved = through, e, True
    for j in range(len(choice)):
        node = entries + j
        while node >= 0 and visits[node] < walks:
            visits[node], node = walks + j, pointers[node]
        if node >= 0 and visits[node] == walks + j:
            while pointers[node] >= 0:
                following, pointers[node] = pointers[node], -1
                if entries <= node < sink:
                    choice[node - entries] = following
                node = following
    return moved
