"""A greedy schedule for a million links: a slot takes all that wait, and sheds failing ones until all pass."""

import sys

import numpy as np

import sinrsim

n, threshold = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000, 2.0
rng = np.random.default_rng(1)
senders, offsets = rng.uniform(0, np.sqrt(n), (n, 2)), rng.uniform(-0.5, 0.5, (n, 2))
points = np.vstack([senders, senders + offsets])  # link i goes from station i to n + i
waiting, slot_of = np.arange(n), np.zeros(n, int)

with sinrsim.Resolver(points, alpha=3) as resolver:
    while len(waiting):
        slot = slot_of.max() + 1
        slot_of[waiting], failing = slot, waiting
        while len(failing):  # a link that passes still does when others leave
            failing = failing[~resolver.decodes(np.flatnonzero(slot_of == slot), failing, n + failing, threshold)]
            shed = rng.random(len(failing)) < 1 / 3
            slot_of[failing[shed]], failing = 0, failing[~shed]
        waiting = waiting[slot_of[waiting] == 0]
        print(f"slot {slot}: {np.count_nonzero(slot_of == slot):,} links, and {len(waiting):,} wait")
