"""Calling cvxpy without believing it."""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from searches.engines import INACCURATE, SOLVER_FAILED, Trial


def solved(
    trial: Trial, problem: cp.Problem, solver: str, *, may_be_infeasible: bool = False, **options: Any
) -> bool:
    """Whether the variables now hold an answer worth confirming. Any other outcome is counted."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            problem.solve(solver=solver, warm_start=False, **options)
    except (cp.SolverError, ValueError, ArithmeticError):
        trial.skipped[SOLVER_FAILED] += 1
        return False
    if problem.status == cp.OPTIMAL:
        if all(v.value is not None and np.isfinite(v.value).all() for v in problem.variables()):
            return True
    elif may_be_infeasible and problem.status in (cp.INFEASIBLE, cp.settings.INFEASIBLE_OR_UNBOUNDED):
        return False
    trial.skipped[
        INACCURATE if problem.status in (cp.OPTIMAL, *cp.settings.INACCURATE) else SOLVER_FAILED
    ] += 1
    return False
