"""Faults that people make. Each must be caught with the checks' default options."""

import math
from itertools import accumulate, product

import numpy as np

from benchmarks.specimens import parts
from benchmarks.specimens.parts import by, draw_last_first, ratios, run, share
from benchmarks.specimens.registry import Registry
from minsum.testing import (
    check_equilibrium,
    check_order,
    check_policy,
    check_potential,
    check_property,
    check_sampler,
    check_scheduler,
)

specimen = Registry()
smith = specimen(check_policy, "smith")
sharing = specimen(check_policy, "proportional-sharing")
sampler = specimen(check_sampler, "rand")


@smith
def sorts_by_time(times, weights):
    return run(times, by(times))


@smith
def sorts_by_weight_over_time(times, weights):
    return run(times, by([w / p if p else math.inf for p, w in zip(times, weights, strict=True)]))


@smith
def divides_as_integers(times, weights):
    return run(times, by([p // w for p, w in zip(times, weights, strict=True)]))


@smith
def rounds_ratios_to_six_places(times, weights):
    return run(times, by([round(r, 6) for r in ratios(times, weights)]))


@smith
def adds_an_epsilon_to_the_weight(times, weights):
    return run(times, by([p / (w + 1e-3) for p, w in zip(times, weights, strict=True)]))


@smith
def returns_times_in_schedule_order(times, weights):
    return list(accumulate(times[j] for j in by(ratios(times, weights))))


@smith
def returns_start_times(times, weights):
    return [c - p for c, p in zip(parts.smith(times, weights), times, strict=True)]


@smith
def tied_jobs_wait_for_each_other(times, weights):
    rho = ratios(times, weights)
    return [sum(p for p, r in zip(times, rho, strict=True) if r <= mine) for mine in rho]


@smith
def tied_jobs_ignore_each_other(times, weights):
    jobs = list(zip(times, ratios(times, weights), strict=True))
    return [own + sum(p for p, r in jobs if r < mine) for own, mine in jobs]


@smith
def finds_a_job_by_its_ratio(times, weights):
    rho, finish, clock = ratios(times, weights), [0] * len(times), 0
    for r in sorted(rho):
        finish[rho.index(r)] = clock = clock + times[rho.index(r)]
    return finish


@smith
def treats_close_ratios_as_tied(times, weights):
    rho, order = ratios(times, weights), []
    for job, mine in enumerate(rho):
        later = (at for at, k in enumerate(order) if mine < rho[k] and not np.isclose(mine, rho[k], atol=0))
        order.insert(next(later, job), job)
    return run(times, order)


@smith
def uses_a_million_for_infinity(times, weights):
    rho, left, order = ratios(times, weights), list(range(len(times))), []
    while left:
        best, least = left[0], 1e6
        for job in left:
            if rho[job] < least:
                best, least = job, rho[job]
        order.append(left.pop(left.index(best)))
    return run(times, order)


@smith
def puts_empty_jobs_last(times, weights):
    return run(times, by([-w / p if p else 0 for p, w in zip(times, weights, strict=True)]))


@smith
def has_a_faulty_fast_path_from_twenty_jobs(times, weights):
    rho = ratios(times, weights)
    return run(times, by(rho) if len(times) < 20 else by(rho[:-1]) + [len(times) - 1])  # noqa: RUF005


@smith
def confuses_a_permutation_with_its_inverse(times, weights):
    order = np.argsort(ratios(times, weights))
    return np.cumsum(np.array(times)[order])[order]


@smith
def sorts_job_labels_as_text(times, weights):
    finish = {f"J{job}": c for job, c in enumerate(parts.smith(times, weights))}
    return [finish[label] for label in sorted(finish)]


@smith
def needs_two_jobs(times, weights):
    order = by(ratios(times, weights))
    return run(times, order) if times[order[1]] >= 0 else None


@sharing
def never_renormalises(times, weights):
    return [p * sum(weights) / w for p, w in zip(times, weights, strict=True)]


@sharing
def shares_equally(times, weights):
    return share(times, [1] * len(times))


@sharing
def rounds_times_to_six_places(times, weights):
    return [round(c, 6) for c in share(times, weights)]


@sharing
def stores_times_in_an_integer_array(times, weights):
    finish = np.array([0] * len(times))
    finish[:] = share(times, weights)
    return finish


@sharing
def drops_the_weight_of_one_tied_job_only(times, weights):
    rho, left, clock, level, finish = ratios(times, weights), sum(weights), 0, 0, {}
    for r in sorted(set(rho)):
        finish[r] = clock = clock + (r - level) * left
        level, left = r, left - weights[rho.index(r)]
    return [finish[r] for r in rho]


@sharing
def returns_one_time_for_each_event(times, weights):
    return list(dict(zip(ratios(times, weights), share(times, weights), strict=True)).values())


def _simulate(times, weights, *, slack=1e-12, most_events=math.inf):
    left, finish, clock, events = dict(enumerate(times)), {}, 0, 0
    while left and (events := events + 1) <= most_events:
        level = min(left[j] / weights[j] for j in left)
        clock += level * sum(weights[j] for j in left)
        left = {j: p - level * weights[j] for j, p in left.items()}
        finish |= {j: clock for j, p in left.items() if p <= slack}
        left = {j: p for j, p in left.items() if p > slack}
    return [finish.get(j, clock) for j in range(len(times))]


@sharing
def calls_a_job_done_a_thousandth_early(times, weights):
    return _simulate(times, weights, slack=1e-3)


@sharing
def stops_after_fifty_events(times, weights):
    return _simulate(times, weights, most_events=50)


@sharing
def counts_the_active_jobs_in_a_64_bit_mask(times, weights):
    return share(times, weights)[:64] + times[64:]


@sharing
def clamps_small_weights(times, weights):
    return share(times, [max(w, 0.01) for w in weights])


@sharing
def caches_by_the_times_alone(times, weights, cache={}):  # noqa: B006
    return cache.setdefault(tuple(times), share(times, weights))


@sharing
def divides_by_the_spread_of_the_ratios(times, weights):
    rho = np.array(ratios(times, weights))
    with np.errstate(invalid="ignore"):
        scaled = (rho - rho.min()) / np.ptp(rho)
    return np.minimum.outer(scaled, scaled) @ weights * np.ptp(rho) + rho.min() * sum(weights)


@specimen(check_policy, "equal-sharing")
def lets_weights_matter(times, weights):
    return share(times, weights)


@specimen(check_policy, "approx")
def forgets_the_extra_delay(times, weights):
    return share(times, weights)


def _expected(times, weights, precedes):
    jobs = list(zip(times, ratios(times, weights), strict=True))
    return [
        own + sum(p * precedes(r, mine) for k, (p, r) in enumerate(jobs) if k != j and p)
        for j, (own, mine) in enumerate(jobs)
    ]


@specimen(check_policy, "rand")
def inverts_the_pairwise_chance(times, weights):
    return _expected(times, weights, lambda theirs, mine: theirs / (theirs + mine))


@specimen(check_policy, "rand")
def guards_the_division_with_an_epsilon(times, weights):
    return _expected(times, weights, lambda theirs, mine: mine / (theirs + mine + 1e-9))


@specimen(check_policy, "rand")
def skips_equal_ratios_for_the_job_itself(times, weights):
    return _expected(times, weights, lambda theirs, mine: mine / (theirs + mine) * (theirs != mine))


@specimen(check_policy, "power-rand-8/7")
def writes_the_exponent_as_1_14(times, weights):
    return _expected(times, weights, lambda theirs, mine: mine**1.14 / (theirs**1.14 + mine**1.14))


@specimen(check_order, "smith")
def returns_ranks(times, weights):
    return by(by(ratios(times, weights)))


@specimen(check_order, "smith")
def sorts_ratios_as_text(times, weights):
    return by([f"{r:.9f}" for r in ratios(times, weights)])


@specimen(check_order, "smith")
def loses_tied_jobs_in_a_dict(times, weights):
    jobs = {r: job for job, r in enumerate(ratios(times, weights))}
    return [jobs[r] for r in sorted(jobs)]


@specimen(check_order, "smith")
def sorts_in_half_precision(times, weights):
    return np.argsort(np.float16(np.minimum(ratios(times, weights), 6e4)))


@sampler
def picks_the_first_job_by_inverse_square(times, weights, rng):
    return draw_last_first([1 / max(r, 1e-12) ** 2 for r in ratios(times, weights)], rng)[::-1]


@sampler
def forgets_to_reverse(times, weights, rng):
    return draw_last_first(ratios(times, weights), rng)[::-1]


@sampler
def draws_by_time_alone(times, weights, rng):
    return draw_last_first(times, rng)


@sampler
def is_three_points_too_keen_on_the_first_pair(times, weights, rng):
    order = draw_last_first(rho := ratios(times, weights), rng)
    behind = len(order) > 1 and (first := order.index(0)) > (second := order.index(1))
    if behind and rng.random() * rho[0] < 0.03 * (rho[0] + rho[1]):
        order[first], order[second] = 1, 0
    return order


@sampler
def is_three_points_off_on_ties(times, weights, rng):
    rho = ratios(times, weights)
    return draw_last_first([r * (53 / 47) ** rho[:job].count(r) for job, r in enumerate(rho)], rng)


@sampler
def shuffles_three_times_in_a_hundred(times, weights, rng):
    return draw_last_first([1] * len(times) if rng.random() < 0.03 else ratios(times, weights), rng)


@sampler
def scales_ratios_by_uniform_noise(times, weights, rng):
    return by([r * rng.random() for r in ratios(times, weights)])


@sampler
def draws_only_the_last_job(times, weights, rng):
    last = draw_last_first(rho := ratios(times, weights), rng)[-1]
    return [*(job for job in by(rho) if job != last), last]


@sampler
def keeps_the_first_total(times, weights, rng):
    rho, left, order = ratios(times, weights), list(range(len(times))), []
    while left:
        point, running = rng.random() * sum(rho), accumulate(rho[j] for j in left)
        order.insert(0, left.pop(next((at for at, total in enumerate(running) if point < total), -1)))
    return order


@sampler
def reseeds_on_every_call(times, weights, rng):
    rng.seed(42)
    return draw_last_first(ratios(times, weights), rng)


@sampler
def hands_out_whole_lottery_tickets(times, weights, rng):
    return draw_last_first([math.ceil(10 * r) for r in ratios(times, weights)], rng)


@sampler
def sorts_instead_from_twenty_jobs(times, weights, rng):
    rho = ratios(times, weights)
    return draw_last_first(rho, rng) if len(rho) < 20 else by(rho)


@specimen(check_scheduler, 2)
def takes_the_fastest_machine(times, weights):
    return parts.fastest(times)


@specimen(check_scheduler, 4)
def balances_loads_blindly(times, weights):
    loads, x = [0] * len(times[0]), []
    for row in times:
        x.append(loads.index(min(loads)))
        loads[x[-1]] += row[x[-1]]
    return x


@specimen(check_scheduler, "(3+sqrt(5))/2")
def responds_without_the_weights(times, weights):
    return parts.respond(times, [1] * len(times))


@specimen(check_scheduler, 1.4)
def promises_too_much_for_local_search(times, weights):
    return parts.respond(times, weights)


@specimen(check_scheduler, 1)
def enumerates_under_the_wrong_policy(times, weights):
    every = product(range(len(times[0])), repeat=len(times))
    return min(every, key=lambda x: parts.cost(times, weights, x, share))


@specimen(check_scheduler, 4)
def numbers_machines_from_one(times, weights):
    return [machine + 1 for machine in parts.respond(times, weights)]


@specimen(check_scheduler, 4)
def gives_up_on_large_instances(times, weights):
    return parts.respond(times, weights) if len(times) < 30 else [0] * len(times)


@specimen(check_equilibrium, "proportional-sharing")
def stops_after_one_round(times, weights):
    return parts.respond(times, weights, rounds=1)


@specimen(check_equilibrium, "proportional-sharing")
def ignores_gains_under_one_percent(times, weights):
    return parts.respond(times, weights, threshold=0.01)


@specimen(check_equilibrium, "rand")
def responds_under_the_wrong_policy(times, weights):
    return parts.respond(times, weights)


@specimen(check_equilibrium, "smith")
def thinks_every_tied_job_is_first(times, weights):
    def time_on(times, weights, x, job, i):
        mine = times[job][i] / weights[job]
        return times[job][i] + sum(
            p[i] for p, w, at in zip(times, weights, x, strict=True) if at == i and p[i] / w < mine
        )

    return parts.respond(times, weights, time_on)


@specimen(check_potential, "proportional-sharing")
def takes_half_the_social_cost(times, weights, x):
    return parts.cost(times, weights, x, share) / 2


@specimen(check_potential, "approx")
def reuses_the_potential_of_sharing(times, weights, x):
    return parts.cost(times, weights, x, parts.smith)


@specimen(check_property, "feasibility")
def renormalises_before_a_job_is_done(times, weights):
    rho = ratios(times, weights)
    return [mine * sum(w for w, r in zip(weights, rho, strict=True) if r >= mine) for mine in rho]


@specimen(check_property, "promptness")
def idles_between_jobs(times, weights):
    return [c - 1e-3 for c in parts.smith([p + 1e-3 for p in times], weights)]


@specimen(check_property, "anonymity")
def breaks_ties_by_position(times, weights):
    return parts.smith(times, weights)


@specimen(check_property, "iia")
def scores_by_normalised_time_and_weight(times, weights):
    return run(
        times, by([p / (max(times) or 1) - w / max(weights) for p, w in zip(times, weights, strict=True)])
    )


@specimen(check_property, "scale-invariance")
def smooths_the_ratio_by_one(times, weights):
    return run(times, by([(p + 1) / w for p, w in zip(times, weights, strict=True)]))


@specimen(check_property, "strong-locality")
def favours_jobs_on_their_best_machine(times, weights, x):
    keys = [
        (row[i] > min(row), row[i] / w, j)
        for j, (row, w, i) in enumerate(zip(times, weights, x, strict=True))
    ]
    return [
        sum(times[k][i] for k in range(len(x)) if x[k] == i and keys[k] <= keys[j]) for j, i in enumerate(x)
    ]
