"""Rounds, resolved by a child process. docs/commands.md has the frames that pass between the two."""

import operator
import os
import struct
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import IO, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames, _program
from ._program import Error, InputError, StrPath

_INT = np.dtype("<i4")
_ASKS_LEVELS, _HAS_POWERS = 1, 2


class Resolver:
    """Says who hears whom among fixed stations, exactly as the SINR formula does.

    The points are an array of n by 1, 2 or 3, the path of a position file, or a frame with such a file's columns. A
    station is its row, from 0. The options are the flags of `sinrsim resolve`, with _ for -: alpha=4, beta="6dB",
    range=50, metric="torus", period=(100, 50), fading="rayleigh", seed=7. The powers are ratios to the nominal one,
    which reaches one range: one for each station.
    """

    n: int
    """The number of stations."""

    round: int
    """The number of the last round played, or 0. With the seed, a round's number fixes its fading."""

    def __init__(
        self, points: ArrayLike | StrPath, *, powers: ArrayLike | None = None, program: StrPath | None = None,
        **options: Any,
    ) -> None:
        if powers is not None and (options.get("power_column") or options.get("power_spread")):
            raise InputError("give either powers, or power_column and power_spread")
        program, self._copy = _program.find(program), ""
        frames: list[NDArray[Any]] = []
        with ExitStack() as starting:
            if isinstance(points, str | os.PathLike):
                source = os.path.abspath(points)
            elif frame := _frames.named(points, program, options):
                source = self._copy = os.path.join(starting.enter_context(tempfile.TemporaryDirectory()), "frame.csv")
                Path(source).write_bytes(_frames.to_csv(*frame))
            else:
                source, array = "-", _program.coordinates(points)
                frames = [np.array(array.shape, _INT), np.ascontiguousarray(array.T, "<f8")]
            self._start([program, "resolve", source, *_program.flags(options), "--stream", "--binary"])
            with self._exchange():
                self._write(*frames)
                self.n = int(self._read(1, _INT)[0])
                self._powers = None if powers is None else _program.fixed_powers(powers, self.n)
                _program.pass_warnings(self._said())

    def _start(self, command: list[str]) -> None:
        self._lock, self._owner, self.round = threading.Lock(), os.getpid(), 0
        self._stderr = tempfile.TemporaryFile()  # a pipe could fill up and stop the child
        # In a session of its own, the child survives a Ctrl-C at the prompt. It ends with its input.
        self._child = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._stderr,
            start_new_session=True,
        )
        self._end = weakref.finalize(self, _release, self._child, self._stderr, self._owner)
        self._in, self._out = cast(FileIO, self._child.stdin), cast(FileIO, self._child.stdout)
        _widen(self._in)
        _widen(self._out)

    def resolve(
        self, sent: ArrayLike, *, powers: ArrayLike | None = None, round: int | None = None,
    ) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Plays one round, whose senders are given as indices or as a mask of n booleans.

        Returns the stations that heard, in rising order, and the sender that each of them heard.
        The powers, one for each station or one for all, replace the resolver's in this round; only the senders' are
        read. The round's number is by default the one after the last.
        After an InputError the resolver is as it was before.
        """
        answer = self._ask(0, sent, powers, None if round is None else _round_number(round))
        return answer[: len(answer) // 2], answer[len(answer) // 2:]

    def levels(self, sent: ArrayLike, *, powers: ArrayLike | None = None) -> NDArray[np.int16]:
        """Returns each station's total received power in whole dB over the noise, or -1 for a sender.

        Levels come from the mean gains, whatever the fading. Asking for them plays no round.
        """
        return self._ask(_ASKS_LEVELS, sent, powers, None)

    def close(self) -> None:
        """Ends the child. So do leaving a with block, losing the last reference, and the end of Python."""
        self._end()

    def __enter__(self) -> "Resolver":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, options: int, sent: ArrayLike, powers: ArrayLike | None, number: int | None) -> NDArray[Any]:
        senders = self._indices(sent)
        frames: list[NDArray[Any]] = [senders]
        by_station = self._powers if powers is None else _program.per_station(powers, self.n)
        if by_station is not None:
            frames.append(np.ascontiguousarray(by_station[senders], "<f8"))
            options |= _HAS_POWERS
        with self._exchange():
            number = self.round + 1 if number is None else number
            self._write(np.frombuffer(struct.pack("<qii", number, options, len(senders)), np.uint8), *frames)
            count = int(self._read(1, _INT)[0])
            if count < 0:
                refusal = self._read(-count, np.dtype(np.uint8))
            elif options & _ASKS_LEVELS:
                return self._read(count, np.dtype("<i2"))
            else:
                self.round = number
                return self._read(2 * count, _INT)
        raise InputError(refusal.tobytes().decode())

    def _indices(self, sent: ArrayLike) -> NDArray[np.int32]:
        try:
            array = np.asarray(list(sent) if isinstance(sent, set | frozenset) else sent)
        except ValueError as error:
            raise InputError(f"the senders are no array: {error}") from None
        if array.dtype.kind == "b":
            if array.shape != (self.n,):
                raise InputError(f"a mask of senders must have the shape ({self.n},), not {array.shape}")
            return np.flatnonzero(array).astype(_INT)
        if array.ndim != 1 or array.size and array.dtype.kind not in "iu":
            raise InputError(f"the senders must be indices or a mask, not {array.dtype} of shape {array.shape}")
        if array.size and (array.min() < 0 or array.max() >= self.n):  # a frame's 32 bits could wrap it
            raise InputError(f"sender {array[(array < 0) | (array >= self.n)][0]} is not among the {self.n} stations")
        if array.size > self.n:  # the program does not read such a round, if it is long
            raise InputError(f"sender {np.bincount(array.astype(_INT)).argmax()} is listed twice")
        return np.ascontiguousarray(array, _INT)

    @contextmanager
    def _exchange(self) -> Iterator[None]:
        """Closes the resolver if an exchange breaks off, since the next would begin amid a frame."""
        if os.getpid() != self._owner:
            raise Error("a resolver serves only the process that made it; make another in this one")
        with self._lock:
            if not self._end.alive:
                raise Error("the resolver is closed")
            try:
                yield
            except BaseException as error:
                try:
                    if isinstance(error, BrokenPipeError | EOFError):
                        raise _program.failure(self._child.wait(), self._said()) from None
                    raise
                finally:
                    self.close()

    def _said(self) -> bytes:
        self._stderr.seek(0)
        said = self._stderr.read()
        return said.replace(os.fsencode(self._copy), b"the frame") if self._copy else said

    def _write(self, *arrays: NDArray[Any]) -> None:
        for array in arrays:
            left = array.ravel().view(np.uint8).data
            while left:
                left = left[self._in.write(left):]

    def _read(self, count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
        array = np.empty(count, dtype)
        left = array.view(np.uint8).data
        while left:
            got = self._out.readinto(left)
            if not got:
                raise EOFError
            left = left[got:]
        return array


def _round_number(given: int) -> int:
    with suppress(TypeError):
        if 1 <= (number := operator.index(given)) <= 2**62:
            return number
    raise InputError(f"a round's number must be a whole number from 1 to 2^62, not {given!r}")


def _widen(pipe: FileIO) -> None:
    """Lets a large frame pass in a few turns."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


def _release(child: "subprocess.Popen[bytes]", stderr: IO[bytes], owner: int) -> None:
    if os.getpid() == owner:  # a fork must leave its parent's resolver alone
        child.kill()  # it writes no file, and may be amid a long round
        _program.end(child)
        stderr.close()
