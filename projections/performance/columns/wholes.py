"""Whole numbers and arrays of them: in int64 while they fit, and never overflowing."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projections.core.exact import nearest_whole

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
    if is_one(a) or is_one(b):
        return a if is_one(b) else b
    return a * b if product_fits(a, b) else wide(a) * wide(b)


def product_fits(a: Whole, b: Whole) -> bool:
    return (magnitude(a) or 1) * (magnitude(b) or 1) < ROOM


def nearest_quotients(numerators: Sequence[Whole], denominators: Sequence[Whole]) -> Array:
    """The product of the first over that of the second, rounded to whole numbers.

    A few rows often need more than int64, and only those are worked in Python's integers.
    """
    factors = [*numerators, *denominators]
    count = next(len(each) for each in factors if type(each) is not int)
    num, large = _product(numerators, count)
    den, large_den = _product(denominators, count)
    large |= large_den
    quotients: Array = nearest_whole(np.where(large, 0, num), np.where(large, 1, den))
    for each in numerators:
        large &= each != 0
    if not large.any():
        return quotients

    def of_large_rows(wholes: Sequence[Whole]) -> Whole:
        return prod(each if type(each) is int else wide(each[large]) for each in wholes)

    exact = nearest_whole(of_large_rows(numerators), of_large_rows(denominators))
    exact = narrow(np.asarray(exact, object))
    quotients = quotients.astype(exact.dtype)
    quotients[large] = exact
    return quotients


def _product(factors: Sequence[Whole], count: int) -> tuple[Array, Array]:
    """In int64, and the rows in which that is not to be trusted."""
    product, large = np.ones(count, np.int64), np.zeros(count, bool)
    for factor in factors:
        if magnitude(factor) >= ROOM:
            return product, ~np.zeros(count, bool)
        if not product_fits(product, factor):
            large |= np.abs(product) >= ROOM // np.maximum(np.abs(factor), 1)
            product[large] = 0
        product *= factor
    return product, large


def summable(array: Array, terms: int) -> Array:
    return array if magnitude(array) * terms < ROOM else array.astype(object, copy=False)


def whole_array(wholes: Sequence[int]) -> Array:
    fits = not wholes or max(max(wholes), -min(wholes)) < ROOM
    return np.array(wholes, np.int64 if fits else object)
