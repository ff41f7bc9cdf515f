"""Data frames, whose columns mean what those of a position file do."""

import csv
import io
import subprocess
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._program import InputError, coordinates

_SAMPLE = 1000  # rows, by which the program chooses the columns
_NAMES_SAY_NOTHING = (b"no name says which columns are the coordinates", b"could be id, x, y or x, y, z")


def named(points: Any, program: str, options: Mapping[str, Any]) -> tuple[list[str], list[list[Any]]] | None:
    """Returns the header and the rows of a frame whose names matter, and None for what is read as an array."""
    chosen = options.get("columns") is not None or options.get("power_column") is not None
    labels = list(getattr(points, "columns", []))
    if not chosen and all(isinstance(label, int | np.integer) for label in labels) or not labels:
        return None
    header = [str(label) for label in labels]
    plain = not chosen and len(header) <= 3 and np.asarray(points).dtype.kind in "iuf"
    if plain and header == list("xyz"[: len(header)]):
        return None
    # As objects, large ids stay whole beside floats.
    rows = np.asarray(points.astype(object) if hasattr(points, "astype") else points).tolist()
    if plain:
        trial = subprocess.run([program, "layout", "-"], input=to_csv(header, rows[:_SAMPLE]), capture_output=True)
        if any(doubt in trial.stderr for doubt in _NAMES_SAY_NOTHING):
            warnings.warn(f"the frame names no x or latitude, so {', '.join(header)} are the coordinates", stacklevel=3)
            return None
    return header, rows


def plain(points: Any) -> Any:
    """Returns a frame's columns x, y and z in that order, if it has an x. Other points stay as they are."""
    labels = {str(label).lower(): label for label in getattr(points, "columns", [])}
    if "x" in labels:
        return points[[labels[axis] for axis in "xyz" if axis in labels]]
    if not all(label.isdigit() for label in labels):
        raise InputError(f"a frame of positions needs columns x, y and z, not {', '.join(labels)}; or give an array")
    return points


def table(places: Any) -> bytes | None:
    """Writes a frame, a dict of columns or an array of points as a position file. Without rows there is none."""
    if isinstance(places, Mapping):
        header = [str(name) for name in places]
        try:
            columns = np.broadcast_arrays(*(np.atleast_1d(column) for column in places.values()))
        except ValueError:
            raise InputError(f"the columns {', '.join(header)} must be equally long, or single numbers") from None
        rows = [list(row) for row in zip(*(column.tolist() for column in columns))]
    elif not all(isinstance(label, int | np.integer) for label in getattr(places, "columns", [])):
        header, rows = [str(label) for label in places.columns], np.asarray(places.astype(object)).tolist()
    elif hasattr(places, "__len__") and not len(places):
        return None
    else:
        array = coordinates(places)
        header, rows = list("xyz"[: array.shape[1]]), array.tolist()
    return to_csv(header, rows) if rows else None


def to_csv(header: list[str], rows: list[list[Any]]) -> bytes:
    """Writes a table. A missing value is spelled out, since an empty position would lose its row."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)  # so that an id is never taken for a comment
    writer.writerow(header)
    writer.writerows([float("nan") if cell is None else cell for cell in row] for row in rows)
    return text.getvalue().encode()
