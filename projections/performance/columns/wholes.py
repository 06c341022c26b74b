"""Whole numbers and arrays of them: in int64 while they fit, and never overflowing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Whole = Any  # an int, or an Array of them

ROOM = 2**61  # leaves space to double a value and add to it


def magnitude(whole: Whole) -> int:
    if type(whole) is int:
        return abs(whole)
    if whole.dtype == object:
        return ROOM
    return int(np.maximum.reduce(np.abs(whole), initial=0))


def wide(whole: Whole) -> Whole:
    return whole if type(whole) is int else whole.astype(object, copy=False)


def narrow(array: Array) -> Array:
    if array.dtype == object and max(array.max(initial=0), -array.min(initial=0)) < ROOM:
        return array.astype(np.int64)
    return array


def is_one(whole: Whole) -> bool:
    return type(whole) is int and whole == 1


def times(a: Whole, b: Whole) -> Whole:
    if is_one(b):
        return a
    return a * b if (magnitude(a) or 1) * (magnitude(b) or 1) < ROOM else wide(a) * wide(b)


def summable(array: Array, terms: int) -> Array:
    return array if magnitude(array) * terms < ROOM else array.astype(object, copy=False)


def whole_array(wholes: Sequence[int]) -> Array:
    fits = not wholes or max(max(wholes), -min(wholes)) < ROOM
    return np.array(wholes, np.int64 if fits else object)
