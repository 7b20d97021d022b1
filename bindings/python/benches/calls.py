"""Times small calls, as a sweep over parameters makes them. Run it where jsr_prove and NumPy are installed."""

import statistics
import time
from collections.abc import Sequence

import numpy as np

import jsr_prove

CALLS = 200


def report(name: str, families: Sequence[Sequence[object]], below: int | None = None) -> None:
    milliseconds = []
    for family in families:
        start = time.perf_counter()
        jsr_prove.prove(family, below=below, time_limit=1)
        milliseconds.append(1000 * (time.perf_counter() - start))
    ninth_decile = statistics.quantiles(milliseconds, n=10)[-1]
    median = statistics.median(milliseconds)
    print(f"{name:34} median {median:6.2f} ms, 90% within {ninth_decile:6.2f} ms, slowest {max(milliseconds):7.2f} ms")


def main() -> None:
    golden = [np.array([[1, 1], [0, 1]]), np.array([[1, 0], [1, 1]])]
    random = [list(pair) for pair in np.random.default_rng(0).normal(scale=0.6, size=(CALLS, 2, 2, 2))]
    report("the golden pair", [golden] * CALLS)
    report("random 2×2 pairs", random)
    report("random 2×2 pairs, below=1", random, below=1)


if __name__ == "__main__":
    main()
