"""Knockout on a million stations: contenders send at random, and whoever hears another gives up."""

import sys

import numpy as np

import sinrsim

n = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
rng = np.random.default_rng(1)
points = rng.uniform(0, np.sqrt(n * np.pi / 32), (n, 2))  # 32 stations within range of each
contending = np.ones(n, dtype=bool)

with sinrsim.Resolver(points, alpha=3) as resolver:
    for number in range(1, 101):
        contenders = np.flatnonzero(contending)
        sent = contenders[rng.random(len(contenders)) < min(number / 50, 1 / 4)]
        receivers, senders = resolver.resolve(sent)
        contending[receivers] = False
        if number % 20 == 0:
            print(f"round {number}: {contending.sum():,} of {n:,} still contend")
