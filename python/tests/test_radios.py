import json
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import sinrsim

LINE = [0, 0.5, 9]


def mean_gains(points: Any, sent: Any, powers: Any, metric: str) -> Any:
    gaps = np.abs(points[:, None] - points[sent])
    if metric == "torus":
        gaps = np.minimum(gaps, 6 - gaps)
    with np.errstate(divide="ignore"):
        return powers[sent] * np.linalg.norm(gaps, {"manhattan": 1, "chebyshev": np.inf}.get(metric, 2), axis=2) ** -3.0


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev", "torus"])
def test_powers_and_levels_follow_the_formula(metric: str) -> None:
    rng = np.random.default_rng(2)
    points, fixed, changed = rng.random((500, 2)) * 6, *10 ** rng.uniform(-2, 2, (2, 500))
    period = 6 if metric == "torus" else None
    with sinrsim.Resolver(points, powers=fixed, beta=2, metric=metric, period=period) as resolver:
        for given, powers in ((None, fixed), (changed, changed), (3, np.full(500, 3)), (None, fixed)):
            sent = rng.choice(500, 12, replace=False)
            listeners = np.setdiff1d(np.arange(500), sent)
            gains = mean_gains(points, sent, powers, metric)[listeners]
            best, total = gains.max(axis=1), gains.sum(axis=1)
            hears = best >= 1 + 2 * (total - best)
            receivers, senders = resolver.resolve(sent, powers=given)
            assert hears.any() and np.array_equal(receivers, listeners[hears])
            assert np.array_equal(senders, sent[gains.argmax(axis=1)][hears])
            levels = resolver.levels(sent, powers=given)
            assert np.array_equal(levels[listeners], np.floor(10 * np.log10(1 + 2 * total)))
            assert (levels[sent] == -1).all()


def test_fading_is_drawn_anew_in_each_round() -> None:
    with sinrsim.Resolver([0, 1], fading="rayleigh", seed=5) as resolver:
        heard = [len(resolver.resolve([0])[0]) for _ in range(2000)]
        assert abs(np.mean(heard) - np.exp(-1)) < 0.045  # four standard errors
        resolver.levels([0])
        assert resolver.round == 2000
        assert [len(resolver.resolve([0], round=number)[0]) for number in range(1, 51)] == heard[:50]
    with sinrsim.Resolver([0, 1], fading="rayleigh", seed=6) as resolver:
        assert [len(resolver.resolve([0])[0]) for _ in range(50)] != heard[:50]


def test_a_resolver_repeats_a_runs_trace(tmp_path: Path) -> None:
    rng = np.random.default_rng(3)
    points, powers = rng.random((200, 2)) * 3, 10 ** rng.uniform(-0.5, 1, 200)
    result = sinrsim.run(points, powers=powers, fading="rayleigh", seed=9, protocol="decay", trace=tmp_path / "trace")
    assert result["fading"] == "rayleigh" and result["power_max_db"] == pytest.approx(10 * np.log10(powers.max()))
    rounds = [json.loads(line) for line in (tmp_path / "trace").read_text().splitlines()]
    assert len(rounds) > 5
    with sinrsim.Resolver(points, powers=powers, fading="rayleigh", seed=9) as resolver:
        for traced in rounds:
            assert np.transpose(resolver.resolve(traced["sent"], round=traced["round"])).tolist() == traced["heard"]
            assert traced["powers"] == powers[traced["sent"]].tolist()


@pytest.mark.parametrize("keywords, message", [
    ({"powers": [-1, 1, 1]}, "sender 0 has the power -1"), ({"powers": np.nan}, "power NaN"),
    ({"powers": [1]}, "3 real numbers"), ({"powers": "1"}, "real numbers"), ({"powers": [1, [2], 3]}, "no array"),
    ({"round": 0}, "whole number"), ({"round": 1.5}, "whole number"),
])
def test_a_bad_radio_leaves_the_resolver_as_it_was(keywords: dict[str, Any], message: str) -> None:
    with sinrsim.Resolver(LINE) as resolver:
        with pytest.raises(sinrsim.InputError, match=message):
            resolver.resolve([0], **keywords)
        assert resolver.round == 0 and resolver.resolve([0], powers=[1000, 0, np.nan])[0].tolist() == [1, 2]


@pytest.mark.parametrize("call", [sinrsim.Resolver, sinrsim.run])
def test_bad_fixed_powers_are_refused_at_once(call: Any) -> None:
    with pytest.raises(sinrsim.InputError, match="station 2 has the power -1"):
        call(LINE, powers=[1, 1, -1])
