"""Test your own scheduling code against the exact oracle.

    from minsum.testing import check_policy

    def test_my_function():
        check_policy(my_function, "proportional-sharing")

A check returns `Passed`, or raises `Counterexample` with a shrunk input. docs/testing.md is the manual, and
`minsum.testing.strategies` has the Hypothesis strategies.
"""

from searches.checks.assertions import (
    assert_completion_times,
    assert_equilibrium,
    assert_order,
    assert_within_ratio,
)
from searches.checks.equilibria import check_equilibrium, check_potential
from searches.checks.one_machine import check_order, check_policy
from searches.checks.properties import check_property
from searches.checks.reports import Counterexample, CoverageWarning, Passed
from searches.checks.sampling import check_sampler
from searches.checks.schedulers import check_scheduler
from searches.checks.worst_cases import WorstCase, worst_cases

__all__ = [
    "Counterexample",
    "CoverageWarning",
    "Passed",
    "WorstCase",
    "assert_completion_times",
    "assert_equilibrium",
    "assert_order",
    "assert_within_ratio",
    "check_equilibrium",
    "check_order",
    "check_policy",
    "check_potential",
    "check_property",
    "check_sampler",
    "check_scheduler",
    "worst_cases",
]
