"""Times the standard round from Python and from Go, in turns on one worker. Run it in a checkout."""

import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import sinrsim

STATIONS, ROUNDS, TURNS = 1 << 20, 24, 7


def measure(folder: Path) -> None:
    for build in (["build", "./cmd/sinrsim"], ["test", "-c", "./kernel"]):
        subprocess.run(["go", build[0], "-o", folder, *build[1:]], cwd=Path(__file__).parents[1], check=True)
    rng = np.random.default_rng(1)
    points = rng.uniform(0, np.sqrt(STATIONS * np.pi / 32), (STATIONS, 2))
    masks = rng.random((ROUNDS, STATIONS)) < 0.03
    forms = {"indices": [np.flatnonzero(mask) for mask in masks], "a mask": list(masks)}
    seconds: dict[str, list[float]] = {}
    with sinrsim.Resolver(points, workers=1, program=folder / "sinrsim") as resolver:
        resolver.resolve(masks[0])
        for _ in range(TURNS):
            go = f"-test.run=^$ -test.bench=Resolver -test.benchtime={ROUNDS}x".split()
            output = subprocess.check_output([folder / "kernel.test", *go], text=True)
            for call, ns in re.findall(r"Resolver/([A-Za-z]+).*?(\d+) ns/op", output):
                seconds.setdefault(f"Go's {call}", []).append(int(ns) / 1e9)
            for form, rounds in forms.items():
                start = time.perf_counter()
                for sent in rounds:
                    resolver.resolve(sent)
                seconds.setdefault(f"Python, with {form}", []).append((time.perf_counter() - start) / ROUNDS)
    for name, times in seconds.items():
        ratio = np.median(np.divide(times, seconds["Go's Resolve"]))
        print(f"{name}: {statistics.median(times) * 1e3:.1f} ms, {ratio:.2f} times Go's Resolve")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch))
