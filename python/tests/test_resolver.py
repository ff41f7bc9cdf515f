import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import sinrsim

LINE = [0, 0.5, 9]


def plain(points: Any, sent: Any, metric: str, alpha: float, beta: float, period: Any) -> list[list[int]]:
    gaps = np.abs(points[:, None] - points[sent])
    if metric == "torus":
        gaps = np.minimum(gaps, period - gaps)
    listeners = np.setdiff1d(np.arange(len(points)), sent)
    gains = np.linalg.norm(gaps[listeners], {"manhattan": 1, "chebyshev": np.inf}.get(metric, 2), axis=2) ** -alpha
    best = gains.max(axis=1)
    hears = best >= 1 + beta * (gains.sum(axis=1) - best)
    return [listeners[hears].tolist(), sent[gains.argmax(axis=1)][hears].tolist()]


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev", "torus"])
def test_rounds_follow_the_formula(metric: str, dim: int) -> None:
    rng, sides = np.random.default_rng(dim), np.array([7.0, 5.0, 4.0][:dim])
    points, period = rng.random((600, dim)) * sides, sides if metric == "torus" else None
    with sinrsim.Resolver(points * 2, range=2, alpha=np.float64(3.5), beta=1.5, metric=metric,
                          period=None if period is None else 2 * period) as resolver:
        for count in (1, 5, 60):
            sent = rng.choice(600, count, replace=False)
            want = plain(points, sent, metric, 3.5, 1.5, period)
            assert want[0]
            for form in (sent, sent.astype(">u2"), sent.tolist(), set(sent), np.isin(np.arange(600), sent)):
                assert [part.tolist() for part in resolver.resolve(form)] == want


def test_frames_larger_than_a_pipe() -> None:
    n = 600_000
    pairs = np.asfortranarray(np.stack([np.arange(n) // 2 * 10, np.arange(n) % 2 / 2], axis=1))
    with sinrsim.Resolver(pairs) as resolver:
        receivers, senders = resolver.resolve(np.arange(n, dtype=np.int32)[::2])
        assert [part.size for part in resolver.resolve([])] == [0, 0]
    assert np.array_equal(receivers, np.arange(1, n, 2)) and np.array_equal(senders, receivers - 1)


def test_a_file_gives_the_stations_in_its_order(tmp_path: Path) -> None:
    (tmp_path / "motes.csv").write_text("id,x\n7,0\n3,5\n")
    with sinrsim.Resolver(tmp_path / "motes.csv", range=10, reference=True) as resolver:
        assert resolver.n == 2 and resolver.resolve([0])[0].tolist() == [1]


@pytest.mark.parametrize("sent, message", [
    ([0, 0], "sender 0 is listed twice"), ([3], "sender 3 is not among the 3"), ([-1], "sender -1 is not"),
    ([2**32], "sender 4294967296 is not"), ([0.5], "indices or a mask"), ([True], r"shape \(3,\)"),
    ([1] * 2**21, "sender 1 is listed twice"),
    ([[0]], "indices or a mask"), ([[0], [1, 2]], "no array"), (None, "indices or a mask"),
])
def test_a_bad_round_leaves_the_resolver_usable(sent: Any, message: str) -> None:
    with sinrsim.Resolver(LINE) as resolver:
        with pytest.raises(sinrsim.InputError, match=message):
            resolver.resolve(sent)
        assert [part.tolist() for part in resolver.resolve([0])] == [[1], [0]]


@pytest.mark.parametrize("points, options, message", [
    (LINE, {"alpha": -1}, "^alpha must be"), (np.zeros((10**6, 2)), {"alfa": 3}, "unknown flag: --alfa"),
    ([0, np.nan], {}, "station 1"), (np.zeros((2, 5)), {}, "n by 1, 2 or 3"), ([], {}, "n by 1, 2 or 3"),
    ([1j], {}, "real numbers"), ("missing.csv", {}, "cannot read"),
])
def test_a_bad_start_has_the_programs_message(points: Any, options: dict[str, Any], message: str) -> None:
    with pytest.raises(sinrsim.InputError, match=message):
        sinrsim.Resolver(points, **options)


def test_warnings_come_through() -> None:
    with pytest.warns(UserWarning, match="not above the growth dimension") as caught:
        sinrsim.Resolver(np.eye(3), alpha=3).close()
    assert caught[0].filename == __file__


def test_threads_take_turns() -> None:
    with sinrsim.Resolver(LINE) as resolver, ThreadPoolExecutor(4) as threads:
        heard = threads.map(lambda i: resolver.resolve([i % 2])[0].tolist(), range(200))
        assert list(heard) == [[1], [0]] * 100


def test_the_example_is_short_and_knocks_out() -> None:
    example = Path(__file__).parents[1] / "examples/local_leaders.py"
    assert len(example.read_text().splitlines()) < 30
    assert example.read_text() in (example.parents[2] / "docs/python.md").read_text()
    output = subprocess.check_output([sys.executable, example, "3200"], text=True)
    left = [int(count) for count in re.findall(r": (\d+) of", output)]
    assert len(left) == 5 and left == sorted(left, reverse=True) and 100 < left[-1] < 400
