"""Exact costs of 100,000 and 1,000,000 integer jobs on one machine, each in a fresh process."""

import multiprocessing
import random
import resource
import statistics
import time

import numpy  # noqa: F401  (loaded first, so that the smaller run does not pay for it)

import minsum


def measure(policy: str, jobs: int) -> tuple[float, float, float, float]:
    """Seconds to build the instance, for its cost and for all completion times; then the peak in MB."""
    rng = random.Random(0)
    times, weights = (
        [[rng.randint(1, 10**6)] for _ in range(jobs)],
        [rng.randint(1, 1000) for _ in range(jobs)],
    )
    build, cost, complete = minsum.Instance, minsum.social_cost, minsum.completion_times
    start = time.perf_counter()
    instance = build(times, weights)
    built = time.perf_counter()
    total = cost(instance, policy, [0] * jobs)
    costed = time.perf_counter()
    done = complete(instance, policy, [0] * jobs)
    end = time.perf_counter()
    assert total == sum(int(w * c) for w, c in zip(weights, done, strict=True))
    return (
        built - start,
        costed - built,
        end - costed,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )


def main() -> None:
    print("policy                     jobs   build    cost   times   peak MB")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for policy in ("smith", "proportional-sharing"):
            rows = []
            for jobs in (10**5, 10**6):
                runs = [pool.apply(measure, (policy, jobs)) for _ in range(3)]
                rows.append([statistics.median(column) for column in zip(*runs, strict=True)])
                print(f"{policy:21} {jobs:9,}", *(f"{x:7.2f}" for x in rows[-1][:3]), f"{rows[-1][3]:9.0f}")
            print(
                f"{'  ratio (target 13)':31}",
                *(f"{b / a:7.1f}" for a, b in zip(rows[0][:3], rows[1][:3], strict=True)),
            )


if __name__ == "__main__":
    main()
