"""Rounds, resolved by a child process. docs/commands.md has the frames that pass between the two."""

import hashlib
import operator
import os
import struct
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames, _links, _program
from ._links import INT as _INT
from ._links import Factors
from ._program import Error, InputError, StrPath

_ASKS_LEVELS, _HAS_POWERS, _HAS_LINKS, _HAS_CHANNELS, _MOVES = 1, 2, 4, 8, 16
_JOINED = 1 << 16  # bytes; shorter frames are sent in one write


class _File(NamedTuple):
    path: str
    digest: bytes | None


_Source = _File | bytes | NDArray[np.float64]  # a position file, a frame as CSV, or the points' axes


class Resolver:
    """Says who hears whom among some stations, exactly as the SINR formula does, and what SINR a link has.

    The points are an array of n by 1, 2 or 3, the path of a position file, or a frame with such a file's columns. A
    station is its row, from 0. The options are the flags of `sinrsim resolve`, with _ for -: alpha=4, beta="6dB",
    range=50, metric="torus", period=(100, 50), fading="rayleigh", seed=7. The powers are ratios to the nominal one,
    which reaches one range: one for each station. With noise=0 only interference limits a signal.
    The jammers are the path of a position file, an array of their positions, or a frame or a dict of columns that has
    those, and optionally power, duty and channel.
    """

    n: int
    """The number of stations."""

    round: int
    """The number of the last round played, or 0. With the seed, a round's number fixes its fading."""

    _powers: NDArray[np.float64] | None
    _moved: NDArray[np.float64] | None  # the axes that move was last given

    def __init__(
        self, points: ArrayLike | StrPath, *, powers: ArrayLike | None = None,
        jammers: ArrayLike | Mapping[str, ArrayLike] | StrPath | None = None, program: StrPath | None = None,
        **options: Any,
    ) -> None:
        if powers is not None and (options.get("power_column") or options.get("power_spread")):
            raise InputError("give either powers, or power_column and power_spread")
        source: _Source
        if isinstance(points, str | os.PathLike):
            source = _File(os.path.abspath(points), _digest(points))
        elif frame := _frames.named(points, _program.find(program), options):
            source = _frames.to_csv(*frame)
        else:
            source = _axes(points)
        files: dict[str, _File | bytes] = {}
        if jammers is not None and not isinstance(jammers, str | os.PathLike) and (table := _frames.table(jammers)):
            files["jammers"] = table
        for name, path in ("jammers", jammers), *((name, options.pop(name, None)) for name in ("events", "channels")):
            if isinstance(path, str | os.PathLike):
                files[name] = _File(os.path.abspath(path), _digest(path))
            elif path is not None and name != "jammers":
                raise InputError(f"{name}= takes the path of a table; an array of channels goes to resolve")
        self._open(source, files, program, _program.flags(options), powers)
        _program.pass_warnings(self._said())

    def __getstate__(self) -> tuple[Any, ...]:
        """A copy, or a pickle when loaded, has a child of its own, and goes on from the same round."""
        if not self._end.alive:
            raise Error("the resolver is closed")
        return *self._recipe, self._powers, self._moved, self.round

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if len(state) == 5:  # from before there were moves and further files
            state = state[0], {}, *state[1:4], None, state[4]
        source, files, program, flags, powers, moved, number = state
        for file in source, *files.values():
            if isinstance(file, _File) and (file.digest is None or _digest(file.path) != file.digest):
                raise Error(f"cannot copy the resolver, as {file.path} is no longer the file that it read")
        self._open(source, files, program, flags, powers)
        if moved is not None:
            self.move(moved.T)
        self.round = number

    def _open(
        self, source: _Source, files: dict[str, _File | bytes], program: StrPath | None, flags: list[str],
        powers: ArrayLike | None,
    ) -> None:
        self._recipe, self._moved = (source, files, program, flags), None
        self._copies: dict[str, str] = {}  # what each temporary file stands for
        with ExitStack() as starting:
            def path_of(file: _File | bytes, meaning: str) -> str:
                if isinstance(file, _File):
                    return file.path
                path = os.path.join(starting.enter_context(tempfile.TemporaryDirectory()), "frame.csv")
                Path(path).write_bytes(file)
                self._copies[path] = meaning
                return path

            path = "-" if isinstance(source, np.ndarray) else path_of(source, "the frame")
            named = [f"--{name}={path_of(file, 'the ' + name)}" for name, file in files.items()]
            self._start([_program.find(program), "resolve", path, *flags, *named, "--stream", "--binary"])
            with self._exchange():
                if isinstance(source, np.ndarray):
                    self._write(np.array(source.shape[::-1], _INT), source)
                self.n = int(self._read(1, _INT)[0])
                self._powers = None if powers is None else _program.fixed_powers(powers, self.n, least=0)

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
        self, sent: ArrayLike, *, powers: ArrayLike | None = None, channels: ArrayLike | None = None,
        round: int | None = None,
    ) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Plays one round, whose senders are given as indices or as a mask of n booleans.

        Returns the stations that heard, in rising order, and the sender that each of them heard.
        The powers, one for each station or one for all, replace the resolver's in this round; only the senders' are
        read, and 0 is silence. The channels are whole numbers, one for each station, on which it sends or listens in
        this round; one on -1 does neither. The round's number is by default the one after the last.
        After an InputError the resolver is as it was before.
        """
        answer = self._ask(0, sent, powers, channels, None if round is None else _round_number(round))
        return answer[: len(answer) // 2], answer[len(answer) // 2:]

    def move(self, points: ArrayLike) -> None:
        """Gives all stations new positions: an array of n rows, in the units and with the axes of the first ones.

        Later rounds and queries are those of a new resolver there, but the count of rounds, and so fading, goes on.
        After an InputError the resolver is as it was before.
        """
        axes = _axes(_frames.plain(points))
        if axes.shape[1] != self.n:
            raise InputError(f"there are {axes.shape[1]} positions for {self.n} stations")
        with self._exchange():
            self._write(_head(0, _MOVES, 0), np.array(axes.shape[::-1], _INT), axes)
            if not (count := int(self._read(1, _INT)[0])):
                self._moved = axes
                return
            refusal = self._read(-count, np.dtype(np.uint8))
        raise InputError(refusal.tobytes().decode())

    def levels(
        self, sent: ArrayLike, *, powers: ArrayLike | None = None, channels: ArrayLike | None = None,
    ) -> NDArray[np.int16]:
        """Returns each station's total received power in whole dB over the noise, or -1 if it sends or is off.

        Levels come from the mean gains, whatever the fading. Asking for them plays no round.
        """
        return self._ask(_ASKS_LEVELS, sent, powers, channels, None)

    def sinr(
        self, sent: ArrayLike, tx: ArrayLike, rx: ArrayLike, powers: ArrayLike | None = None, tolerance: float = 1e-4,
        factors: Factors | None = None, channels: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """Returns the SINR of each link from tx[i] to rx[i], as a ratio and within the relative tolerance.

        With the gains g = power·d^-α at the receiver, it is g(tx) / (1/β + Σ g), over those in sent but the link's two
        stations. So tx counts as sending whether or not it is in sent. The powers are by station, as for resolve.
        The factors are three arrays, (tx, rx, factor), which multiply the gains of the listed pairs.
        Only the receiver's channel counts. Like the other queries on links, it plays no round, and has the jammers
        of the next.
        """
        query = _links.query(_links.SINR, self.n, tx, rx, None, tolerance, factors)
        return self._ask(_HAS_LINKS, sent, powers, channels, None, query)

    def decodes(
        self, sent: ArrayLike, tx: ArrayLike, rx: ArrayLike, threshold: ArrayLike, powers: ArrayLike | None = None,
        factors: Factors | None = None, channels: ArrayLike | None = None,
    ) -> NDArray[np.bool_]:
        """Returns whether each link's SINR is at least the threshold, exactly. That is a ratio, or one for each."""
        query = _links.query(_links.DECODES, self.n, tx, rx, threshold, 0, factors)
        return self._ask(_HAS_LINKS, sent, powers, channels, None, query)

    def success(
        self, sent: ArrayLike, tx: ArrayLike, rx: ArrayLike, threshold: ArrayLike, powers: ArrayLike | None = None,
        tolerance: float = 1e-4, factors: Factors | None = None, channels: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """Returns each link's chance to reach the threshold under Rayleigh fading, within the absolute tolerance."""
        query = _links.query(_links.SUCCESS, self.n, tx, rx, threshold, tolerance, factors)
        return self._ask(_HAS_LINKS, sent, powers, channels, None, query)

    def received(
        self, sent: ArrayLike, at: ArrayLike, powers: ArrayLike | None = None, tolerance: float = 1e-4,
        factors: Factors | None = None, channels: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """Returns the sum of the senders' gains at each station of at, but its own, within the relative tolerance."""
        query = _links.query(_links.RECEIVED, self.n, (), at, None, tolerance, factors)
        return self._ask(_HAS_LINKS, sent, powers, channels, None, query)

    def close(self) -> None:
        """Ends the child. So do leaving a with block, losing the last reference, and the end of Python."""
        self._end()

    def __enter__(self) -> "Resolver":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(
        self, options: int, sent: ArrayLike, powers: ArrayLike | None, channels: ArrayLike | None, number: int | None,
        query: _links.Query | None = None,
    ) -> NDArray[Any]:
        senders = self._indices(sent)
        frames: list[NDArray[Any]] = [senders]
        by_station = self._powers if powers is None else _program.per_station(powers, self.n)
        if by_station is not None:
            frames.append(np.ascontiguousarray(by_station[senders], "<f8"))
            options |= _HAS_POWERS
        if channels is not None:
            frames.append(_channels(channels, self.n))
            options |= _HAS_CHANNELS
        if query:
            frames += query.frames(by_station)
        with self._exchange():
            number = self.round + 1 if number is None else number
            self._write(_head(number, options, len(senders)), *frames)
            count = int(self._read(1, _INT)[0])
            if count < 0:
                refusal = self._read(-count, np.dtype(np.uint8))
            elif query:
                return self._read(count, query.answer)
            elif options & _ASKS_LEVELS:
                return self._read(count, np.dtype("<i2"))
            else:
                self.round = number
                return self._read(2 * count, _INT)
        raise InputError(refusal.tobytes().decode())

    def _indices(self, sent: ArrayLike) -> NDArray[np.int32]:
        array = _links.array_of(list(sent) if isinstance(sent, set | frozenset) else sent, "the senders")
        if array.dtype.kind == "b":
            if array.shape != (self.n,):
                raise InputError(f"a mask of senders must have the shape ({self.n},), not {array.shape}")
            return np.flatnonzero(array).astype(_INT)
        # More than two indices cannot all be 0 or 1.
        if array.shape == (self.n,) and self.n > 2 and array.dtype.kind in "iuf" and not (array * (array - 1)).any():
            raise InputError(f"the senders look like a mask of 0s and 1s, but as {array.dtype} they are read as "
                             "indices; give booleans, such as sent.astype(bool)")
        if array.ndim != 1 or array.size and array.dtype.kind not in "iu":
            raise InputError(f"the senders must be indices or a mask, not {array.dtype} of shape {array.shape}")
        indices = _links.known(array, self.n, "sender {}")
        if array.size > self.n:  # the program does not read such a round, if it is long
            raise InputError(f"sender {np.bincount(indices).argmax()} is listed twice")
        return indices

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
        for path, meaning in self._copies.items():
            said = said.replace(os.fsencode(path), meaning.encode())
        return said

    def _write(self, *arrays: NDArray[Any]) -> None:
        if sum(array.nbytes for array in arrays) < _JOINED:
            arrays = (np.frombuffer(b"".join([array.tobytes() for array in arrays]), np.uint8),)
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


def _head(number: int, options: int, senders: int) -> NDArray[np.uint8]:
    return np.frombuffer(struct.pack("<qii", number, options, senders), np.uint8)


def _axes(points: ArrayLike) -> NDArray[np.float64]:
    """Returns a copy of the points, with a row for each axis."""
    return np.array(_program.coordinates(points).T, "<f8", order="C")


def _channels(channels: ArrayLike, n: int) -> NDArray[np.int32]:
    array = _links.array_of(channels, "the channels")
    if array.shape != (n,) or array.dtype.kind not in "iu":
        raise InputError(f"the channels must be {n} whole numbers, not {array.dtype} of shape {array.shape}")
    if array.min() < -1 or array.max() >= 2**31:  # a frame's 32 bits could wrap it
        station = np.flatnonzero((array < -1) | (array >= 2**31))[0]
        raise InputError(f"station {station} has the channel {array[station]}; "
                         "it must be from 0 to 2^31 - 1, or -1 for a station that is off")
    return np.ascontiguousarray(array, _INT)


def _digest(path: StrPath) -> bytes | None:
    """Returns a hash of a regular file, which unlike a pipe can be read again."""
    with suppress(OSError):
        if os.path.isfile(path):
            digest = hashlib.sha256()
            with open(path, "rb") as file:
                while block := file.read(1 << 20):
                    digest.update(block)
            return digest.digest()
    return None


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
