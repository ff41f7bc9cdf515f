import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import sinrsim

LINE = [0, 0.5, 2, 9]


def gains_of(points: Any, tx: Any, rx: Any, alpha: float = 3) -> Any:
    """Returns the gain at each receiver from each sender."""
    with np.errstate(divide="ignore"):
        return np.linalg.norm(points[rx, None] - points[tx], axis=2) ** -alpha


@pytest.mark.parametrize("noise", [None, 0])
@pytest.mark.parametrize("dim, alpha, tolerance", [(1, 2.5, 1e-2), (2, 3, 1e-4), (3, 4, 1e-9)])
def test_the_queries_follow_the_formula(noise: int | None, dim: int, alpha: float, tolerance: float) -> None:
    rng, everyone = np.random.default_rng(dim), np.arange(300)
    points, powers = rng.random((300, dim)) * 5, 10 ** rng.uniform(-2, 2, 300) * (rng.random(300) < 0.9)
    sent, tx = rng.random(300) < 0.3, rng.integers(0, 300, 200)
    rx, thresholds = (tx + rng.integers(1, 300, 200)) % 300, 10 ** rng.uniform(-9, -3, 200)
    listed = np.nonzero((rng.random((300, 300)) < 0.05) & ~np.eye(300, dtype=bool))
    factors = listed[0], listed[1], rng.choice([0, 0.1, 30], len(listed[0]))

    gains = gains_of(points, everyone, everyone, alpha)
    np.fill_diagonal(gains, 0)
    gains[factors[1], factors[0]] *= factors[2]
    signal, arriving = (gains * powers)[rx, tx], (gains * powers * sent)[rx]
    others, floor = np.where(everyone == tx[:, None], 0, arriving), 0.5 if noise is None else 0
    sinr = signal / (floor + others.sum(axis=1))
    with np.errstate(divide="ignore", invalid="ignore"):
        fade = thresholds / signal
        chance = np.where(signal > 0, np.exp(-fade * floor - np.log1p(fade[:, None] * others).sum(axis=1)), 0)

    with sinrsim.Resolver(points, alpha=alpha, beta=2, noise=noise) as resolver:
        assert np.allclose(resolver.sinr(sent, tx, rx, powers, tolerance, factors), sinr, tolerance, 0)
        assert np.allclose(resolver.received(sent, rx, powers, tolerance, factors), arriving.sum(axis=1), tolerance, 0)
        assert np.allclose(resolver.success(sent, tx, rx, thresholds, powers, tolerance, factors), chance, 0, tolerance)
        decodes = resolver.decodes(sent, tx, rx, thresholds, powers, factors)
        assert decodes.dtype == bool and np.array_equal(decodes, sinr >= thresholds) and 0 < decodes.mean() < 1
        assert resolver.round == 0 and resolver.sinr([], [], []).shape == (0,)


def test_silence_and_no_noise_hold_in_rounds_too() -> None:
    with sinrsim.Resolver(LINE, noise=0, powers=[1e-200, 1, 0, 1]) as resolver:
        assert np.transpose(resolver.resolve([0, 2])).tolist() == [[1, 0], [2, 0], [3, 0]]
        assert resolver.sinr([0, 2], [0, 2], [3, 3]).tolist() == [np.inf, 0]
        with pytest.raises(sinrsim.InputError, match="none without noise"):
            resolver.levels([0])


@pytest.mark.parametrize("keywords, message", [
    ({"tx": [0, 2]}, "tx has 2 stations and rx has 1"), ({"rx": [4]}, "station 4 of rx is not among the 4"),
    ({"tx": [2**32]}, "station 4294967296 of tx"), ({"tx": [1]}, "link 0 goes from station 1 to itself"),
    ({"tx": [0.0]}, "tx must be indices"), ({"rx": [[1]]}, "rx must be indices"),
    ({"powers": [np.nan, 1, 1, 1]}, "sender 0 has the power NaN"), ({"powers": [1, 1, -1, 1]}, "2 has the power -1"),
    ({"powers": [1]}, "4 real numbers"), ({"threshold": 0}, "above 0, not 0"), ({"threshold": np.nan}, "not NaN"),
    ({"threshold": [1, 2]}, "2 thresholds for 1 link"), ({"threshold": None}, "real numbers"),
    ({"tolerance": 1e-10}, "from 1e-09 to 0.1"), ({"tolerance": "fine"}, "must be a number"),
    ({"factors": ([0], [1])}, "three arrays"), ({"factors": ([0], [1], [1, 2])}, "not 1, 1 and 2"),
    ({"factors": ([0], [1], [-1])}, "factor 0 is -1"), ({"factors": ([0, 0], [1, 1], [2, 3])}, "two factors"),
    ({"sent": [2, 2]}, "listed twice"), ({"sent": np.array([0, 0, 1, 0])}, "mask of 0s and 1s"),
    ({"sent": np.array([0.0, 0, 1, 0])}, "mask of 0s and 1s"),
])
def test_the_resolver_goes_on_after_a_bad_query(keywords: dict[str, Any], message: str) -> None:
    good: dict[str, Any] = {"sent": [2], "tx": [0], "rx": [1], "threshold": 1}
    with sinrsim.Resolver(LINE) as resolver:
        with pytest.raises(sinrsim.InputError, match=message):
            resolver.success(**good | keywords)
        assert resolver.success(**good)[0] == pytest.approx(np.exp(-1 / 8) / (1 + 1 / 27), abs=1e-4)


def example(name: str, size: int, monkeypatch: pytest.MonkeyPatch) -> dict[str, Any]:
    monkeypatch.setattr(sys, "argv", [name, str(size)])
    return runpy.run_path(str(Path(__file__).parents[1] / "examples" / f"{name}.py"))


def test_coverage_follows_its_closed_forms(monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    example("poisson_coverage", 40_000, monkeypatch)
    rows = np.loadtxt(capsys.readouterr().out.splitlines()[1:])
    assert rows.shape == (5, 5) and np.allclose(rows[:, 1::2], rows[:, 2::2], 0, 0.01)  # about three standard errors


def test_power_control_finds_the_least_powers(monkeypatch: pytest.MonkeyPatch) -> None:
    found = example("power_control", 20, monkeypatch)
    gains, target = gains_of(found["points"], found["tx"], found["rx"]), found["target"]
    own = np.diag(gains.diagonal())
    least = np.linalg.solve(own - target * (gains - own), np.full(400, target))
    assert np.allclose(found["powers"][:400], least, 5e-3, 0)


def test_every_slot_of_the_schedule_passes(monkeypatch: pytest.MonkeyPatch) -> None:
    found = example("link_schedule", 2000, monkeypatch)
    slots = found["slot_of"]
    assert slots.min() == 1 and np.mean(slots == 1) > 1 / 3
    for slot in np.unique(slots):
        links = np.flatnonzero(slots == slot)
        gains = gains_of(found["points"], links, 2000 + links)
        own = gains.diagonal().copy()
        np.fill_diagonal(gains, 0)
        assert (own / (1 + gains.sum(axis=1)) >= found["threshold"]).all()
