"""Foschini and Miljanic's power control: each link scales its power by the SINR wanted over the one that it has."""

import sys

import numpy as np

import sinrsim

columns, target = int(sys.argv[1]) if len(sys.argv) > 1 else 150, 2.0
rng = np.random.default_rng(1)
n = columns**2
senders = np.indices((columns, columns)).reshape(2, n).T + rng.uniform(-0.1, 0.1, (n, 2))
points = np.vstack([senders, senders + rng.uniform(-0.25, 0.25, (n, 2))])
tx, rx = np.arange(n), n + np.arange(n)
powers = np.ones(2 * n)  # by station; the receivers' are not read

with sinrsim.Resolver(points, alpha=3) as resolver:
    for step in range(1, 101):
        sinr = resolver.sinr(tx, tx, rx, powers)
        if np.abs(sinr / target - 1).max() < 1e-3:
            break
        powers[tx] *= target / sinr
print(f"after {step} steps, {n:,} links have an SINR from {sinr.min():.3f} to {sinr.max():.3f}")
print(f"their powers are from {powers[tx].min():.2g} to {powers[tx].max():.2g} of the nominal one")
