"""The known bad instances of `proofs`, small enough to put in a test."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from oracle.instance import Assignment, Instance
from oracle.policies import PolicyLike, get_policy
from proofs.atlas import atlas, entry_id
from proofs.families import construct

_MEMBERS = {
    "groups": (2, 3),
    "smith-tree": (2, 3),
    "golden-path": (4, 8),
    "equal-sharing-tree": (2, 3),
    "rand-tree": (2, 3),
    "lattice-tree": (2,),
    "approx-tree": (2, 3),
    "inverse-squares": (10, 100),
    "one-long-job": (10,),
}


@dataclass(frozen=True)
class WorstCase:
    """Under `policy`, `equilibrium` is one, and costs `ratio` times what `reference` does under SmithRule."""

    name: str
    policy: str
    ratio: Fraction = field(repr=False)
    instance: Instance = field(repr=False)
    equilibrium: Assignment = field(repr=False)
    reference: Assignment = field(repr=False)


@cache
def _all() -> tuple[WorstCase, ...]:
    named = {entry_id(entry.policy, entry.jobs, entry.machines): entry for entry in atlas()}
    members = {
        f"{family}-{size}": construct(family, size) for family in _MEMBERS for size in _MEMBERS[family]
    }
    found = [
        WorstCase(name, get_policy(x.policy).name, x.ratio, x.instance, x.equilibrium, x.reference)
        for group in (named, members)
        for name, x in group.items()
    ]
    return tuple(sorted(found, key=lambda case: (case.instance.jobs, case.instance.machines)))


def worst_cases(policy: PolicyLike | None = None) -> tuple[WorstCase, ...]:
    """The atlas and small members of the lower-bound families, smallest first: all, or those of one policy."""
    wanted = None if policy is None else get_policy(policy)
    return tuple(case for case in _all() if wanted is None or get_policy(case.policy) == wanted)
