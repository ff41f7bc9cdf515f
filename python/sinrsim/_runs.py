"""Whole runs of the program's protocols, and the tables of its sweeps."""

import json
import os
import re
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _frames, _program
from ._program import InputError, StrPath

if TYPE_CHECKING:
    import pandas

_PROTOCOL_FAILED = 1
_GUARD = re.compile(r"^'(?=[' \t\r\n]*[=+@-])")  # keeps a spreadsheet from taking a cell for a formula


def run(
    points: ArrayLike | StrPath | None = None, *, powers: ArrayLike | None = None, program: StrPath | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Runs a protocol, and returns the object of `sinrsim run --json`. A protocol that fails is a result, not an error.

    The points are an array or a frame, which may come with powers, or a position file; without them the layout is
    generated. The options are the flags of `sinrsim run`, with _ for -. The program may be a build that has
    protocols of your own.
    """
    command, table = [_program.find(program), "run", *_program.flags(options), "--json"], b""
    if powers is not None and (points is None or isinstance(points, str | os.PathLike)):
        raise InputError("powers go with an array of points; a file has power_column, and a layout power_spread")
    if isinstance(points, str | os.PathLike):
        command.append(os.path.abspath(points))
    elif points is not None:
        if frame := _frames.named(points, command[0], options):
            header, rows = frame
        else:
            array = _program.coordinates(points)
            header, rows = list("xyz"[: array.shape[1]]), array.tolist()
        if powers is not None:
            for row, power in zip(rows, _program.fixed_powers(powers, len(rows)).tolist()):
                row.append(power)
            header.append("powers" if "power" in map(str.lower, header) else "power")
            command.append(f"--power-column={header[-1]}")
        table = _frames.to_csv(header, rows)
        command.append("-")
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        env={**os.environ, "SINRSIM_END_WITH_READER": "1"},  # so it ends if Python is killed
    )
    try:
        stdout, stderr = child.communicate(table)
    finally:
        _program.end(child)
    _program.pass_warnings(stderr)
    if child.returncode not in (0, _PROTOCOL_FAILED) or not stdout:
        raise _program.failure(child.returncode, stderr)
    result: dict[str, Any] = json.loads(stdout)
    return result


def sweep_table(folder: StrPath) -> "pandas.DataFrame":
    """Returns the runs.csv of a sweep's folder, or that file itself, with a row for each run. It needs pandas."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("sinrsim.sweep_table needs pandas; the csv module can read runs.csv without it") from error
    path = Path(folder, "runs.csv") if os.path.isdir(folder) else Path(folder)
    if not path.is_file():
        raise InputError(f"there is no {path}; 'sinrsim sweep' writes runs.csv into its --out folder")
    frame = pandas.read_csv(
        path, dtype={"decision": str, "table": str, "version": str}, keep_default_na=False, na_values=[""],
        float_precision="round_trip", low_memory=False,
    )
    if "decision" in frame:  # it can pass 64 bits
        decisions = [int(cell) if isinstance(cell, str) else None for cell in frame["decision"]]
        frame["decision"] = pandas.Series(decisions, dtype=object)
    for name in frame.columns:
        if any(isinstance(cell, str) and _GUARD.match(cell) for cell in frame[name]):
            frame[name] = frame[name].str.replace(_GUARD, "", regex=True)
    return frame
