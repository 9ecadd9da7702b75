"""All pure equilibria of a small game, and its prices of anarchy and stability."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from oracle.errors import InputError, LimitError
from oracle.instance import Instance
from oracle.optimum import Outcome, best_assignment, optimum
from oracle.policies import PolicyLike, get_policy
from oracle.tables import CostTables, cost_tables

MAX_NODES = 1_000_000


def pure_equilibria(
    instance: Instance, policy: PolicyLike, *, max_nodes: int = MAX_NODES
) -> tuple[Outcome, ...]:
    """Every pure Nash equilibrium with its cost, in lexicographic order."""
    tables = cost_tables(instance, get_policy(policy))
    found = []
    for nodes, outcome in enumerate(_explore(tables, [set(row) for row in tables.own])):
        if nodes >= max_nodes:
            raise LimitError(f"the equilibria are not all found after {max_nodes:,} nodes")
        if outcome:
            found.append(outcome)
    return tuple(sorted(found, key=lambda outcome: outcome.assignment))


def _explore(tables: CostTables, choices: list[set[int]]) -> Iterator[Outcome | None]:
    """One item for each node of the search: an equilibrium, or None."""
    total = _discard_dominated(tables, choices)
    undecided = [job for job, machines in enumerate(choices) if len(machines) > 1]
    if total is None:
        yield None
    elif not undecided:
        yield Outcome(tuple(min(machines) for machines in choices), Fraction(total, tables.scale))
    else:
        yield None
        job = max(undecided, key=lambda j: min(tables.own[j].values()))
        for machine in choices[job]:
            yield from _explore(tables, [{machine} if j == job else set(c) for j, c in enumerate(choices)])


def _discard_dominated(tables: CostTables, choices: list[set[int]]) -> int | None:
    """Drop each machine where a job surely pays more than it possibly can on another.

    Returns None if a job is left with none; else what the jobs surely pay, which is the cost once
    each has one machine left.
    """
    while True:
        total, changed = 0, False
        for job, own in enumerate(tables.own):
            surely, possibly = dict(own), dict(own)
            for machine in own:
                for other, delay in tables.pair[machine][job].items():
                    if machine in choices[other]:
                        possibly[machine] += delay
                        if len(choices[other]) == 1:
                            surely[machine] += delay
            ceiling = min(possibly.values())
            kept = {machine for machine in choices[job] if surely[machine] <= ceiling}
            if not kept:
                return None
            changed |= kept != choices[job]
            choices[job] = kept
            total += surely[min(kept)]
        if not changed:
            return total


def cost_ratio(cost: Fraction, least: Fraction) -> Fraction:
    """cost / least, where 0 / 0 is 1."""
    if not least and cost:
        raise InputError("the ratio is infinite: the optimum costs 0 and an equilibrium does not")
    return cost / least if least else Fraction(1)


@dataclass(frozen=True)
class Equilibria:
    """A game's pure equilibria beside the true optimum. With no equilibrium, the prices are None."""

    equilibria: tuple[Outcome, ...]
    optimum: Outcome

    @property
    def worst(self) -> Outcome | None:
        return max(self.equilibria, key=lambda outcome: outcome.cost, default=None)

    @property
    def best(self) -> Outcome | None:
        return min(self.equilibria, key=lambda outcome: outcome.cost, default=None)

    @property
    def price_of_anarchy(self) -> Fraction | None:
        return None if self.worst is None else cost_ratio(self.worst.cost, self.optimum.cost)

    @property
    def price_of_stability(self) -> Fraction | None:
        return None if self.best is None else cost_ratio(self.best.cost, self.optimum.cost)


def equilibria(instance: Instance, policy: PolicyLike, *, max_nodes: int = MAX_NODES) -> Equilibria:
    return Equilibria(
        pure_equilibria(instance, policy, max_nodes=max_nodes), optimum(instance, max_nodes=max_nodes)
    )


def price_of_anarchy(instance: Instance, policy: PolicyLike) -> Fraction | None:
    """The worst pure equilibrium over the true optimum, or None if there is no equilibrium."""
    return equilibria(instance, policy).price_of_anarchy


def price_of_stability(instance: Instance, policy: PolicyLike) -> Fraction | None:
    """The best pure equilibrium over the true optimum, or None if there is no equilibrium."""
    return equilibria(instance, policy).price_of_stability


def anarchy_against_own_best(instance: Instance, policy: PolicyLike) -> Fraction | None:
    """The worst pure equilibrium over the policy's own best cost. This is not the price of anarchy."""
    return Equilibria(pure_equilibria(instance, policy), best_assignment(instance, policy)).price_of_anarchy
