"""Queries on links, checked as far as it takes to frame them. The program checks the rest."""

import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._program import InputError

Factors = tuple[ArrayLike, ArrayLike, ArrayLike]

INT, _FLOAT = np.dtype("<i4"), np.dtype("<f8")
SINR, DECODES, SUCCESS, RECEIVED = range(4)
_MOST_LINKS = 1 << 28


class Query(NamedTuple):
    head: NDArray[np.uint8]
    tx: NDArray[np.int32]
    rx: NDArray[np.int32]
    rest: list[NDArray[Any]]
    answer: np.dtype[Any]

    def frames(self, powers: NDArray[Any] | None) -> list[NDArray[Any]]:
        own = [] if powers is None else [np.ascontiguousarray(powers[self.tx], _FLOAT)]
        return [self.head, self.tx, self.rx, *own, *self.rest]


def query(
    kind: int, n: int, tx: ArrayLike, rx: ArrayLike, threshold: ArrayLike | None, tolerance: float,
    factors: Factors | None,
) -> Query:
    senders, receivers = _stations(tx, n, "tx"), _stations(rx, n, "at" if kind == RECEIVED else "rx")
    if kind != RECEIVED and len(senders) != len(receivers):
        raise InputError(f"tx has {len(senders)} stations and rx has {len(receivers)}; a link has one of each")
    thresholds = _numbers(threshold, "the threshold") if kind in (DECODES, SUCCESS) else np.empty(0)
    listed = [] if factors is None else _factors(factors, n)
    try:
        head = struct.pack("<4id", kind, len(receivers), len(thresholds), len(listed[0]) if listed else 0, tolerance)
    except struct.error:
        raise InputError(f"the tolerance must be a number, not {tolerance!r}") from None
    answer = np.dtype(np.bool_) if kind == DECODES else _FLOAT
    return Query(np.frombuffer(head, np.uint8), senders, receivers, [thresholds, *listed], answer)


def array_of(values: Any, name: str) -> NDArray[Any]:
    try:
        return np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} are no array: {error}") from None


def known(array: NDArray[Any], n: int, naming: str) -> NDArray[np.int32]:
    """Returns some indices in a frame's 32 bits, which could wrap one that is no station's."""
    if array.size and (array.min() < 0 or array.max() >= n):
        raise InputError(f"{naming.format(array[(array < 0) | (array >= n)][0])} is not among the {n} stations")
    return np.ascontiguousarray(array, INT)


def _list(values: Any, name: str, kinds: str, wanted: str) -> NDArray[Any]:
    """Returns one axis of values, from as many or from one alone."""
    array = array_of(values, f"the values of {name}")
    if array.ndim > 1 or array.size and array.dtype.kind not in kinds:
        raise InputError(f"{name} must be {wanted}, not {array.dtype} of shape {array.shape}")
    if array.size > _MOST_LINKS:
        raise InputError(f"{name} has {array.size} values, and a query takes at most {_MOST_LINKS}")
    return array.reshape(-1)


def _stations(values: Any, n: int, name: str) -> NDArray[np.int32]:
    return known(_list(values, name, "iu", "indices of stations"), n, f"station {{}} of {name}")


def _numbers(values: Any, name: str) -> NDArray[np.float64]:
    return np.ascontiguousarray(_list(values, name, "iuf", "real numbers"), _FLOAT)


def _factors(factors: Factors, n: int) -> list[NDArray[Any]]:
    try:
        tx, rx, factor = factors
    except (TypeError, ValueError):
        raise InputError("the factors must be three arrays: (tx, rx, factor)") from None
    arrays: list[NDArray[Any]] = [
        _stations(tx, n, "the factors' tx"), _stations(rx, n, "the factors' rx"), _numbers(factor, "the factors"),
    ]
    if len({len(array) for array in arrays}) > 1:
        raise InputError("the factors' three arrays must be equally long, not {}, {} and {}".format(*map(len, arrays)))
    return arrays
