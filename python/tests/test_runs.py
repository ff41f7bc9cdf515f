import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sinrsim


def test_run_returns_the_programs_object() -> None:
    want = json.loads(subprocess.check_output(["sinrsim", "run", "--n", "500", "--protocol", "decay", "--json"]))
    got = sinrsim.run(n=500, protocol="decay", audit=False, nu=None)
    assert got["success"] and got | {"seconds": 0} == want | {"seconds": 0}


def test_a_failed_protocol_is_a_result_and_a_bad_flag_an_error() -> None:
    assert "limit of 1 rounds" in sinrsim.run(n=500, max_rounds=1)["failure"]
    with pytest.raises(sinrsim.InputError, match="^--protocol must be one of"):
        sinrsim.run(protocol="rumor")


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_points_arrive_to_the_bit(dim: int, tmp_path: Path) -> None:
    points = np.random.default_rng(1).random((30, dim)) / 3
    assert sinrsim.run(points, alpha=4, protocol="decay", stations=tmp_path / "s.csv")["n"] == 30
    stations = np.loadtxt(tmp_path / "s.csv", delimiter=",", skiprows=1, usecols=range(1, 1 + dim), ndmin=2)
    assert np.array_equal(stations, points)


def test_a_program_of_ones_own(program: Path) -> None:
    assert sinrsim.run(program=program.with_name("examples"), n=200, protocol="mis", mis_trial=8)["counts"]["members"]


def test_a_missing_program_is_an_error(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", "")
    with pytest.raises(sinrsim.Error, match="not on the PATH"):
        sinrsim.run()


def test_a_sweeps_table(tmp_path: Path) -> None:
    pytest.importorskip("pandas")
    spec = '[[runs]]\nname = "=all"\nprotocol = ["leader", "decay"]\nn = 20\nnu = 1e9\nseeds = 2\n'
    (tmp_path / "spec.toml").write_text(spec)
    subprocess.run([sys.executable, "-m", "sinrsim", "sweep", "spec.toml", "--out", "out"], cwd=tmp_path, check=True)
    table = sinrsim.sweep_table(tmp_path / "out")
    assert table["success"].tolist() == [True] * 4 and table["table"].tolist() == ["=all"] * 4
    again = sinrsim.run(protocol="leader", n=20, nu=1e9, seed=table["seed"][0], layout_seed=table["layout_seed"][0])
    assert table["decision"][0] == again["decision"] > 2**64 and table["rounds"][0] == again["rounds"]
    with pytest.raises(sinrsim.InputError, match="there is no"):
        sinrsim.sweep_table(tmp_path)


def test_only_the_table_needs_pandas() -> None:
    script = "import sys; sys.modules['pandas'] = None; import sinrsim; sinrsim.run(n=9); sinrsim.sweep_table('.')"
    assert b"sweep_table needs pandas" in subprocess.run([sys.executable, "-c", script], capture_output=True).stderr
