import copy
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest

import sinrsim

LINE = [0, 0.5, 9]


def test_moves_channels_and_jammers_follow_the_formula() -> None:
    rng = np.random.default_rng(3)
    points, places = rng.random((600, 2)) * 70, rng.random((3, 2)) * 70
    jammers = {"x": places[:, 0], "y": places[:, 1], "power": [0.5, 2, 30], "channel": [0, 1, None]}
    with sinrsim.Resolver(points, range=10, beta=2, jammers=jammers) as resolver:
        for number in range(1, 6):
            sent, channels = rng.choice(600, 30, replace=False), rng.integers(-1, 3, 600)
            sources = np.concatenate([points[sent], places])
            with np.errstate(divide="ignore"):
                gains = (np.linalg.norm(points[:, None] - sources, axis=2) / 10) ** -3.0
            gains[sent, np.arange(30)] = 0
            gains *= np.concatenate([np.ones(30), [0.5, 2, 30]]) * (channels[:, None] >= 0)
            gains[:, :-1] *= channels[:, None] == np.concatenate([channels[sent], [0, 1]])
            best, total = gains[:, :30].max(axis=1), gains.sum(axis=1)
            hears = best >= 1 + 2 * (total - best)
            hears[sent] = False
            receivers, senders = resolver.resolve(sent, channels=channels)
            assert hears.any() and np.array_equal(receivers, np.flatnonzero(hears)) and resolver.round == number
            assert np.array_equal(senders, sent[gains[:, :30].argmax(axis=1)][hears])
            assert np.allclose(resolver.received(sent, np.arange(600), channels=channels), total, rtol=1e-4, atol=0)
            sinr = resolver.sinr(sent, senders, receivers, channels=channels)
            assert np.allclose(sinr, (best / (0.5 + total - best))[hears], rtol=2e-4, atol=0)
            levels = np.where(channels < 0, -1, np.floor(10 * np.log10(1 + 2 * total)))
            levels[sent] = -1
            assert np.array_equal(resolver.levels(sent, channels=channels), levels)
            points = points + rng.normal(0, 3, points.shape)
            resolver.move(points)


def test_fading_goes_on_after_a_move_and_in_a_copy(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    rng = np.random.default_rng(4)
    before, after = rng.random((2, 300, 2)) * 3
    monkeypatch.chdir(tmp_path)
    Path("jammers.csv").write_text("x,y,duty\n1,1,0.5\n2,2,0.5\n")
    options: dict[str, Any] = {"fading": "rayleigh", "seed": 2, "jammers": "jammers.csv"}
    with sinrsim.Resolver(before, **options) as moved, sinrsim.Resolver(after, **options) as new:
        monkeypatch.chdir("/")
        moved.resolve([0])
        moved.move(pandas.DataFrame({"id": range(300), "y": after[:, 1], "x": after[:, 0]}))
        with pickle.loads(pickle.dumps(moved)) as other:
            for number in range(2, 8):
                want = new.resolve([1, 2], round=number)
                assert len(want[0]) and np.array_equal(moved.resolve([1, 2]), want)
                assert np.array_equal(other.resolve([1, 2]), want)
        (tmp_path / "jammers.csv").write_text("x,y\n0,0\n")
        with pytest.raises(sinrsim.Error, match="no longer the file"):
            copy.copy(moved)


@pytest.mark.parametrize("jammers, heard", [
    ([0.6], 0), (np.array([[0.6]]), 0), ({"x": 0.6}, 0), (pandas.DataFrame({"x": [0.6]}), 0),
    ({"x": [0.6], "power": 1e-6}, 1), ([], 1), ({"x": []}, 1),
])
def test_the_forms_of_jammers(jammers: Any, heard: int) -> None:
    with sinrsim.Resolver(LINE, jammers=jammers) as resolver, copy.copy(resolver) as other:
        assert len(resolver.resolve([0])[0]) == len(other.resolve([0])[0]) == heard


@pytest.mark.parametrize("options, message", [
    ({"jammers": {"x": [1], "duty": 2}}, "the jammers: line 2: the duty"),
    ({"jammers": {"x": [1, 2], "y": [1, 2, 3]}}, "equally long"),
    ({"jammers": "nowhere.csv"}, "nowhere.csv"),
    ({"channels": [0, 1, 2]}, "goes to resolve"),
])
def test_bad_jammers_are_named(options: dict[str, Any], message: str) -> None:
    with pytest.raises(sinrsim.InputError, match=message):
        sinrsim.Resolver(LINE, **options)


def test_a_bad_move_or_channel_changes_nothing() -> None:
    with sinrsim.Resolver(LINE) as resolver:
        for points, message in (
            ([0, 1], "2 positions for 3"), ([9, 0, np.nan], "station 2 has x = NaN"),
            (np.ones((3, 2)), "1 coordinate, not 2"), (pandas.DataFrame({"lat": LINE}), "needs columns x"),
        ):
            with pytest.raises(sinrsim.InputError, match=message):
                resolver.move(points)
        for channels in [0, 1], [0.0, 1.0, 2.0], [0, -2, 0], [0, 2**32, 0]:
            with pytest.raises(sinrsim.InputError, match="channel"):
                resolver.resolve([0], channels=np.array(channels))
        assert resolver.resolve([0])[0].tolist() == [1] and resolver.round == 1


def test_some_stations_cannot_be_moved() -> None:
    with sinrsim.Resolver(LINE, mobility="direction", speed=0.1) as resolver:
        with pytest.raises(sinrsim.InputError, match="follow --mobility"):
            resolver.move(LINE)
    with sinrsim.Resolver(pandas.DataFrame({"lat": [50, 50.001], "lon": [8, 8]}), range=200) as resolver:
        with pytest.raises(sinrsim.InputError, match="latitudes"):
            resolver.move([[50, 8], [50.002, 8]])
