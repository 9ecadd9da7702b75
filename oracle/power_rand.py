"""PowerRand's sampler. Its odds are irrational, and it draws with them exactly."""

import random
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any

from oracle.definitions import power_rand
from oracle.operational import one_machine
from oracle.rationals import exact, root_enclosure

_BITS = 32


def sample_power_rand(
    times: Iterable[Any], weights: Iterable[Any] | None, rng: random.Random, *, exponent: Any = "8/7"
) -> list[int]:
    """An order, first to last. The last job is drawn with odds rho^exponent, and so on."""
    power = exact(exponent, "exponent")
    root = power_rand(power).root
    raised = {
        job: (p / w) ** power.numerator
        for job, (p, w) in enumerate(zip(*one_machine(times, weights), strict=True))
    }
    backwards = []
    while raised:
        jobs, top = list(raised), max(raised.values())
        place = (
            _draw([value / top for value in raised.values()], root, rng) if top else rng.randrange(len(jobs))
        )
        backwards.append(jobs[place])
        del raised[jobs[place]]
    return backwards[::-1]


def _draw(values: list[Fraction], root: int, rng: random.Random) -> int:
    """An index with odds value^(1/root). A uniform number gets more digits until its place is certain."""
    uniform = bits = 0
    while True:
        uniform, bits = uniform << _BITS | rng.getrandbits(_BITS), bits + _BITS
        ends = zip(*(root_enclosure(value, root, bits) for value in values), strict=True)
        low, high = (list(accumulate(side, initial=Fraction(0))) for side in ends)
        least, most = low[-1] * uniform / 2**bits, high[-1] * (uniform + 1) / 2**bits
        for place in range(len(values)):
            if high[place] <= least and most <= low[place + 1]:
                return place
