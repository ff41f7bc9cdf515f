"""Finding the program, and speaking its language of flags and exit statuses."""

import os
import shutil
import subprocess
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

StrPath = str | os.PathLike[str]

_BAD_INPUT = 2
_WARNING = "warning: "


class Error(RuntimeError):
    """The program is missing, has ended, or could not do its work."""


class InputError(Error, ValueError):
    """The program refused an option, a file, the points or a round."""


def find(program: StrPath | None) -> str:
    """Returns the given program, or else the one that the wheel carries, or else the one on the PATH."""
    if program is not None:
        found = shutil.which(os.fspath(program))
        if not found:
            raise Error(f"cannot run {os.fspath(program)}")
        return found
    found = shutil.which("sinrsim", path=Path(__file__).with_name("bin")) or shutil.which("sinrsim")
    if not found:
        raise Error("the sinrsim program is not on the PATH; install it with 'go install ./cmd/sinrsim' in a checkout")
    return found


def flags(options: Mapping[str, Any]) -> list[str]:
    """Turns keywords into flags unchecked, so that the program's options need no twin here."""
    arguments = []
    for name, value in options.items():
        if isinstance(value, list | tuple | np.ndarray):
            value = ("x" if name == "period" else ",").join(map(str, np.ravel(value)))
        elif isinstance(value, os.PathLike):
            value = os.fspath(value)
        if value is not None:
            arguments.append(f"--{name.replace('_', '-')}={value!s}")
    return arguments


def coordinates(points: ArrayLike) -> NDArray[np.float64]:
    """Returns the points as n rows of 1, 2 or 3 numbers."""
    try:
        array = np.asarray(points)
    except ValueError as error:
        raise InputError(f"the points are no array: {error}") from None
    if array.ndim == 1:
        array = array[:, np.newaxis]
    if array.ndim != 2 or not len(array) or not 1 <= array.shape[1] <= 3 or array.dtype.kind not in "iuf":
        raise InputError(f"the points must be n by 1, 2 or 3 real numbers, not {array.dtype} of shape {array.shape}")
    return array.astype(np.float64, copy=False)


def per_station(powers: ArrayLike, n: int) -> NDArray[Any]:
    """Returns a power for each of n stations, from as many or from one for all. It does not copy an array."""
    try:
        array = np.asarray(powers)
    except ValueError as error:
        raise InputError(f"the powers are no array: {error}") from None
    if array.shape not in ((), (n,)) or array.dtype.kind not in "iuf":
        raise InputError(f"the powers must be {n} real numbers, or one, not {array.dtype} of shape {array.shape}")
    return array if array.ndim else np.broadcast_to(array, n)


def fixed_powers(powers: ArrayLike, n: int, least: float = 1e-15) -> NDArray[np.float64]:
    """Returns a checked copy of powers that are to last."""
    array = per_station(powers, n).astype(np.float64)
    bad = np.flatnonzero(~((array >= least) & (array <= 1e15)))
    if len(bad):
        raise InputError(f"station {bad[0]} has the power {array[bad[0]]:g}; "
                         f"it must be a ratio to the nominal one, from {least:g} to 1e+15")
    return array


def pass_warnings(stderr: bytes) -> None:
    """Repeats the program's warnings, as those of the call into this package."""
    for line in stderr.decode(errors="replace").splitlines():
        if line.startswith(_WARNING):
            warnings.warn(line.removeprefix(_WARNING), stacklevel=3)


def failure(status: int, stderr: bytes) -> Error:
    """Returns the error of a program that has ended."""
    lines = [line for line in stderr.decode(errors="replace").splitlines() if not line.startswith(_WARNING)]
    message = "\n".join(lines).strip().removeprefix("sinrsim: ")
    if status == _BAD_INPUT and "\ngoroutine " not in message:  # Go's runtime crashes with the same status
        return InputError(message)
    ending = f"sinrsim was killed by signal {-status}" if status < 0 else f"sinrsim ended with status {status}"
    return Error(f"{ending}: {message}" if message else ending)


def end(child: "subprocess.Popen[bytes]") -> None:
    """Ends a child, which first gets the time to remove its unfinished files."""
    try:
        child.terminate()
        for pipe in filter(None, (child.stdin, child.stdout, child.stderr)):
            with suppress(OSError):
                pipe.close()
        with suppress(subprocess.TimeoutExpired):
            child.wait(2)
    finally:
        child.kill()
        child.wait()
