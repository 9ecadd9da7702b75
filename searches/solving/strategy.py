"""Which search to run on which instance."""

from contextlib import suppress

import numpy as np

from searches.descent.rules import get_rule
from searches.solving.annealing import anneal
from searches.solving.branching import Tree
from searches.solving.convex import relax
from searches.solving.equal_weights import solve_equal_weights
from searches.solving.pricing import TooManyStatesError
from searches.solving.state import State

_FUTILE_REHEATS = 8


def search(state: State, *, equal_weights: bool) -> None:
    layout, clock = state.layout, state.clock
    state.report("local search")
    state.interpreted |= equal_weights and layout.entries < 1500
    choice = state.choice.copy()
    state.descend(choice, gamma=float(get_rule("golden").gamma), delta=0.01)
    state.descend(choice)
    if equal_weights:
        solve_equal_weights(state)
        if state.closed:
            return
    state.report("convex relaxation")
    shares = relax(state, seconds=clock.left() / 3, rounds=max(30, min(2000, layout.entries // 100)))
    state.round(shares)
    if not state.closed and not clock.expired():
        state.report("prices")
        # A job's price is near what it adds to the cost, on the machine where that is least.
        marginal = layout.own + layout.overlaps(shares) - shares * layout.own
        with suppress(TooManyStatesError):
            Tree(state).search(np.asarray(marginal[layout.cheapest(marginal)]))
    futile = reheats = 0
    while not state.closed and not clock.expired() and futile < _FUTILE_REHEATS:
        state.report("annealing")
        sweeps = (30 if state.interpreted else 300) << min(reheats, 5)
        reheats += 1
        futile = 0 if anneal(state, sweeps=sweeps, seed=reheats, shares=shares) else futile + 1
