from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest

import sinrsim

LAT, LON = [47.37, 47.38, 47.50], [8.54, 8.55, 8.70]


def heard(points: Any, **options: Any) -> Any:
    with sinrsim.Resolver(points, range=2000, **options) as resolver:
        return resolver.resolve([0])[0].tolist()


@pytest.mark.parametrize("columns", [
    {"lat": LAT, "lon": LON}, {"LONGITUDE": LON, "name": ["#a", 'b, "c"', "é"], "Lat": LAT},
    {"ID": [2**60, 2**60 + 1, 5], "Y": [0.0, 1500.0, 9000.0], "X": [0, 0, 1]},
])
def test_a_frame_is_read_as_its_file(tmp_path: Path, columns: dict[str, Any]) -> None:
    frame = pandas.DataFrame(columns)
    assert heard(frame) == [1]
    frame.to_csv(tmp_path / "f.csv", index=False, quoting=2)
    results = [sinrsim.run(points, range="auto", protocol="decay") for points in (frame, tmp_path / "f.csv")]
    for field in ("range", "source", "rounds", "input"):
        assert results[0][field] == results[1][field]


def test_options_name_a_frames_columns() -> None:
    frame = pandas.DataFrame({"a": LAT, "b": LON, "Power": [1e-6, 1, 1]})
    with pytest.warns(UserWarning, match='^the frame: "Power" is not used'):
        assert heard(frame, columns="lat=a,lon=b") == [1]
    assert heard(frame, columns="lat=a,lon=b", power_column="power") == []
    assert sinrsim.run(frame, columns="lat=a,lon=b", range=1e5, powers=[1, 10, 1])["power_max_db"] == 10


def test_names_that_say_nothing_leave_the_columns_in_order() -> None:
    array = np.array([[0, 0], [0, 1500], [9000, 0]])
    assert heard(pandas.DataFrame(array)) == heard(pandas.DataFrame(array, columns=["x", "y"])) == [1]
    with pytest.warns(UserWarning, match="along, across are the coordinates"):
        assert heard(pandas.DataFrame(array, columns=["along", "across"])) == [1]


@pytest.mark.parametrize("dtype", [float, object, "Float64"])
def test_a_row_without_a_position_is_not_dropped(dtype: Any) -> None:
    frame = pandas.DataFrame({"lat": [47.37, None, 47.5], "lon": [8.54, None, 8.7]}, dtype=dtype)
    with pytest.raises(sinrsim.InputError, match="^the frame: line 3"):
        heard(frame)
