"""Coverage in a Poisson field of links, beside its closed forms for α = 4 and no noise."""

import math
import sys

import numpy as np

import sinrsim

rng = np.random.default_rng(1)
side, length = math.sqrt(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000), 0.4  # one sender to a unit square
n = rng.poisson(side**2)
senders, angles = rng.uniform(0, side, (n, 2)), rng.uniform(0, 2 * np.pi, n)
receivers = (senders + length * np.column_stack([np.cos(angles), np.sin(angles)])) % side
tx, rx = np.arange(n), n + np.arange(n)

with sinrsim.Resolver(np.vstack([senders, receivers]), alpha=4, noise=0, metric="torus", period=side) as resolver:
    print("  dB  fading  theory  steady  theory")
    for decibels in range(-10, 11, 5):
        threshold = 10 ** (decibels / 10)
        fading, steady = resolver.success(tx, tx, rx, threshold).mean(), resolver.decodes(tx, tx, rx, threshold).mean()
        x = math.pi * length**2 * math.sqrt(threshold) / 2
        shares = fading, math.exp(-math.pi * x), steady, math.erfc(math.sqrt(math.pi) * x)
        print(f"{decibels:4}", *(f" {share:.4f}" for share in shares))
