"""Times queries on links from Python on one worker, in turns with plain numpy. Run it in a checkout."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # numpy reads it as it loads

import numpy as np  # noqa: E402

import sinrsim  # noqa: E402

TURNS = 5
Call = Callable[[], object]


def compare(calls: dict[str, tuple[Call, int]]) -> None:
    """Prints each call's median time, and its ratio to the first's. A call comes with its repeats in a turn."""
    seconds: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(TURNS):
        for name, (call, repeats) in calls.items():
            times = []
            for _ in range(repeats):
                start = time.perf_counter()
                call()
                times.append(time.perf_counter() - start)
            seconds[name].append(statistics.median(times))
    for name, times in seconds.items():
        ratio = np.median(np.divide(times, next(iter(seconds.values()))))
        print(f"{name}: {statistics.median(times) * 1e3:.3f} ms, {ratio:.2f} times the first")
    print(flush=True)


class Field:
    """Links with one sender to a unit square, whose receiver is within 0.3 on each axis. Powers are from 0.5 to 1.5."""

    def __init__(self, n: int, program: Path) -> None:
        rng = np.random.default_rng(1)
        senders = rng.uniform(0, np.sqrt(n), (n, 2))
        self.points = np.vstack([senders, senders + rng.uniform(-0.3, 0.3, (n, 2))])
        self.tx, self.rx, self.powers = np.arange(n), n + np.arange(n), rng.uniform(0.5, 1.5, 2 * n)
        self.resolver = sinrsim.Resolver(self.points, workers=1, program=program)
        self.sinr()

    def sinr(self, links: int | None = None) -> Any:
        return self.resolver.sinr(self.tx[:links], self.tx[:links], self.rx[:links], self.powers)

    def gains(self) -> Any:
        return np.linalg.norm(self.points[self.rx, None] - self.points[self.tx], axis=2) ** -3.0

    def product(self, gains: Any) -> Any:
        powers = self.powers[self.tx]
        signal = gains.diagonal() * powers
        return signal / (1 + gains @ powers - signal)


def measure(program: Path) -> None:
    small, large = Field(1 << 15, program), Field(1 << 20, program)
    compare({"32 calls with 2^15 links": (lambda: [small.sinr() for _ in range(32)], 1), "2^20 links": (large.sinr, 1)})
    middle, few = Field(2000, program), Field(100, program)
    stored = middle.gains()
    compare({"2,000 links, stored matrix": (lambda: middle.product(stored), 100), "2,000 links": (middle.sinr, 100)})
    compare({
        "100 links, numpy with its distances": (lambda: few.product(few.gains()), 500), "100 links": (few.sinr, 500),
        "100 links among 2^21 stations": (lambda: large.sinr(100), 500),
    })
    compare({
        "making and closing a resolver of 100 stations":
            (lambda: sinrsim.Resolver(few.points[:100], workers=1, program=program).close(), 20),
    })


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["go", "build", "-o", scratch, "./cmd/sinrsim"], cwd=Path(__file__).parents[1], check=True)
        measure(Path(scratch, "sinrsim"))
