import copy
import multiprocessing
import pickle
import re
from pathlib import Path

import numpy as np
import pandas
import pytest

import sinrsim


def test_the_version_is_the_projects() -> None:
    project = (Path(__file__).parents[1] / "pyproject.toml").read_text()
    assert re.findall(r'^version = "(.*)"', project, re.MULTILINE) == [sinrsim.__version__]


@pytest.mark.parametrize("form", ["array", "frame", "file"])
def test_a_copy_goes_on_like_the_original(form: str, tmp_path: Path) -> None:
    rng = np.random.default_rng(1)
    array = rng.random((200, 2)) * 3
    frame = pandas.DataFrame({"y": array[:, 1], "x": array[:, 0]})
    frame.to_csv(tmp_path / "points.csv", index=False)
    points = {"array": array, "frame": frame, "file": tmp_path / "points.csv"}[form]
    with sinrsim.Resolver(points, powers=rng.random(200), alpha=4, fading="rayleigh", seed=3) as resolver:
        resolver.resolve([0])
        array[:] = 0
        copies = [copy.copy(resolver), copy.deepcopy(resolver), pickle.loads(pickle.dumps(resolver))]
        want = resolver.resolve([1, 2, 3])
    for other in copies:
        with other:
            assert len(want[0]) and np.array_equal(other.resolve([1, 2, 3]), want) and other.round == 2
    with pytest.raises(sinrsim.Error, match="closed"):
        copy.copy(resolver)


def test_a_copy_does_not_read_another_file(tmp_path: Path) -> None:
    (tmp_path / "points.csv").write_text("x,y\n0,0\n1,0\n")
    with sinrsim.Resolver(tmp_path / "points.csv") as resolver:
        (tmp_path / "points.csv").write_text("x,y\n0,0\n2,0\n")
        with pytest.raises(sinrsim.Error, match="no longer the file"):
            copy.copy(resolver)


def test_a_resolver_passes_to_other_processes() -> None:
    with sinrsim.Resolver([0, 0.5]) as resolver, multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(resolver.sinr, ([], [0], [1])).tolist() == [8]
