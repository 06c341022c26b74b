"""Exact fractions, a whole column at a time.

A storm has a million readings, too many to settle one Fraction after another. A Vector holds whole
numerators and denominators in int64 while they fit, and in Python's own integers when they would
not. If its inputs are traced, `at` gives any one row's value with its working.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from math import gcd, lcm
from typing import Any

import numpy as np

from events.base import Entry
from projections.core import exact, working
from projections.core.working import ZERO, Fraction, Traced
from projections.performance.columns.wholes import (
    ROOM,
    Array,
    Whole,
    is_one,
    magnitude,
    narrow,
    nearest_quotients,
    product_fits,
    summable,
    times,
    whole_array,
    wide,
)

At = Callable[[int], Fraction]

_COMMON_DENOMINATOR = 10**6
_TERMS_TRACED = 60


class Vector:
    __slots__ = ("at", "den", "num")

    def __init__(self, num: Whole, den: Whole = 1, at: At | None = None) -> None:
        self.num, self.den = num, den
        self.at = at and cache(at)

    @classmethod
    def of(cls, values: Sequence[Fraction]) -> Vector:
        at = values.__getitem__ if working.any_traced(values) else None
        denominators = [value.denominator for value in values]
        common = 1
        for denominator in set(denominators):
            if (common := lcm(common, denominator)) > _COMMON_DENOMINATOR:
                numerators = [value.numerator for value in values]
                return cls(whole_array(numerators), whole_array(denominators), at)
        return cls(
            whole_array([v.numerator * (common // v.denominator) for v in values]), common, at
        )

    @classmethod
    def zeros(cls, count: int) -> Vector:
        return cls(np.zeros(count, np.int64))

    def __getitem__(self, row: int) -> Fraction:
        return self.rows()(row)

    def rows(self) -> At:
        """A traced vector's reader holds no array of its own, so old arrays can be freed."""
        num, den = self.num, self.den
        if self.at:
            return self.at
        if type(num) is int:
            return lambda _: Fraction(num, den)
        return lambda row: Fraction(int(num[row]), den if type(den) is int else int(den[row]))

    def _with(self, other: Vector, num: Whole, den: Whole, scalar: Callable[..., Any]) -> Vector:
        return Vector(num, den, self._traced_with(other, scalar))

    def _traced_with(self, other: Vector, scalar: Callable[..., Any]) -> At | None:
        if not (self.at or other.at):
            return None
        left, right = self.rows(), other.rows()
        return lambda row: scalar(left(row), right(row))

    def _aligned(self, other: Vector) -> tuple[Whole, Whole, Whole]:
        mine, theirs = self.den, other.den
        if type(other.num) is int and not other.num:
            return self.num, 0, mine
        if type(mine) is int and type(theirs) is int:
            shared = gcd(mine, theirs)
            mine, theirs = mine // shared, theirs // shared
        elif not (is_one(mine) or is_one(theirs)):  # or a long sum's denominators would soar
            if max(magnitude(mine), magnitude(theirs)) >= ROOM:
                mine, theirs = np.asarray(mine, object), np.asarray(theirs, object)
            factors = np.gcd(mine, theirs)
            mine, theirs = mine // factors, theirs // factors
        return times(self.num, theirs), times(other.num, mine), times(self.den, theirs)

    def _combine(self, operand: Operand, whole: Any, scalar: Callable[..., Any]) -> Vector:
        other = _vector(operand)
        a, b, den = self._aligned(other)
        if magnitude(a) + magnitude(b) >= ROOM:
            a, b = wide(a), wide(b)
        return self._with(other, whole(a, b), den, scalar)

    def __add__(self, other: Operand) -> Vector:
        return self._combine(other, operator.add, operator.add)

    def __sub__(self, other: Operand) -> Vector:
        return self._combine(other, operator.sub, operator.sub)

    def __mul__(self, operand: Operand) -> Vector:
        other = _vector(operand)
        at = self._traced_with(other, operator.mul)
        nums, dens = self._factors()
        if len(nums) > 1 or not (
            product_fits(self.num, other.num) and product_fits(self.den, other.den)
        ):
            return _LargeProduct([*nums, other.num], [*dens, other.den], at)
        return Vector(self.num * other.num, self.den * other.den, at)

    def _factors(self) -> tuple[list[Whole], list[Whole]]:
        """Those of the numerators, and those of the denominators."""
        return [self.num], [self.den]

    def __truediv__(self, divisor: Vector) -> Vector:
        """Every row of the divisor must be positive."""
        num, den = times(self.num, divisor.den), times(divisor.num, self.den)
        return self._with(divisor, num, den, operator.truediv)

    def exceeds(self, other: Vector) -> Array:
        mask: Array = times(self.num, other.den) > times(other.num, self.den)
        return mask

    def at_most(self, other: Operand) -> Vector:
        return self._combine(other, np.minimum, working.least)

    def at_least(self, other: Operand) -> Vector:
        if other is ZERO and not self.at:  # the usual case, which cannot overflow
            return Vector(np.maximum(self.num, 0), self.den)
        return self._combine(other, np.maximum, working.greatest)

    def where(self, mask: Array, operand: Operand = ZERO) -> Vector:
        """This vector's rows where the mask holds, and the other's elsewhere."""
        if mask.all():
            return self
        other = _vector(operand)
        a, b, den = self._aligned(other)
        if type(b) is int and abs(b) >= ROOM:
            b = np.asarray(b, object)
        if not (self.at or other.at):
            return Vector(np.where(mask, a, b), den)
        left, right = self.rows(), other.rows()
        return Vector(np.where(mask, a, b), den, lambda row: (left if mask[row] else right)(row))

    def reduced(self) -> Vector:
        """The same values over one denominator, if a small one serves: they are then quicker."""
        if type(self.den) is int:
            return self
        shared = np.gcd(self.num, self.den)
        num, den = self.num // shared, self.den // shared
        if (common := lcm(*set(den.tolist()))) > _COMMON_DENOMINATOR:
            return self
        return Vector(narrow(times(num, common // den)), common, self.at)

    def patched(self, values: dict[int, Fraction]) -> Vector:
        """A copy with some rows set."""
        if not values:
            return self
        places = np.full(len(self.num), -1, np.intp)
        places[list(values)] = np.arange(len(values))
        return Vector.of(list(values.values())).take(places).where(places >= 0, self)

    def updated(self, values: dict[int, Fraction]) -> Vector:
        """`patched`, for a vector that is kept, and so is worth its least denominators."""
        if not any(values.values()) and not self.num[list(values)].any():
            return self
        count, new = len(self.num), Vector.of(list(values.values()))
        if (
            type(self.den) is int
            and type(new.den) is int
            and new.den * self.den <= _COMMON_DENOMINATOR**2
        ):
            return self.patched(values)
        old = self.rows()
        return Vector.of([values[row] if row in values else old(row) for row in range(count)])

    def rounded(self, places: int) -> Vector:
        scale, at = 10**places, self.at
        if type(self.den) is int and scale % self.den == 0:
            return Vector(times(self.num, scale // self.den), scale, at)
        shared = gcd(scale, self.den) if type(self.den) is int else 1
        den = self.den // shared if shared > 1 else self.den
        if product_fits(self.num, scale // shared) and magnitude(den) < ROOM:
            num = exact.nearest_whole(self.num * (scale // shared), den)
        else:
            num = nearest_quotients([self.num, scale], [self.den])
        return Vector(num, scale, at and (lambda row: exact.rounded(at(row), places)))

    def take(self, rows: Array) -> Vector:
        at = self.at
        den = self.den if type(self.den) is int else self.den[rows]
        return Vector(self.num[rows], den, at and (lambda row: at(int(rows[row]))))

    def followed_by(self, other: Vector) -> Vector:
        count = len(self.num)
        if type(self.den) is int and type(other.den) is int:
            first, second, den = self._aligned(other)
        else:
            first, second = self.num, other.num
            den = np.concatenate([_dens(self), _dens(other)])
        num = np.concatenate([first, second])
        if not (self.at or other.at):
            return Vector(num, den)
        left, right = self.rows(), other.rows()
        return Vector(num, den, lambda row: left(row) if row < count else right(row - count))

    def summed_over(self, starts: Array) -> Vector:
        """Sums of neighbouring rows, each from one start to the next. Round first."""
        count, at = len(self.num), self.at
        if len(starts) == count:
            return self
        sums = np.add.reduceat(summable(self.num, count), starts)
        if not at:
            return Vector(sums, self.den)
        rows = partial(_neighbours, starts, count)
        return Vector(sums, self.den, lambda group: working.total(map(at, rows(group))))

    def total(self, name: str, entries: Sequence[Entry[Any]] = ()) -> Fraction:
        """The working of a long sum cites `entries` in place of its terms."""
        value = self._sum()
        if not self.at:
            return value
        rows = np.flatnonzero(self.num).tolist()
        if 0 < len(rows) <= _TERMS_TRACED:
            return working.named(name, working.total(map(self.at, rows)))
        return working.given(f"{name}, over {len(rows):,} resources", value, *entries)

    def _sum(self) -> Fraction:
        nums = summable(self.num, len(self.num))
        if type(self.den) is int:
            return Fraction(int(nums.sum()), self.den)
        order = np.argsort(self.den, kind="stable")
        dens = self.den[order]
        starts = np.flatnonzero(np.diff(dens, prepend=0))
        sums = np.add.reduceat(nums[order], starts).tolist() if len(starts) else []
        return sum(map(Fraction, sums, dens[starts].tolist()), ZERO)

    def named(
        self, name: str, source: str, subject: Callable[[int], object], only: Array | None = None
    ) -> Vector:
        if not (at := self.at):
            return self

        def step(row: int) -> Fraction:
            if only is not None and not only[row]:
                return at(row)
            return working.named(name, at(row), source, subject(row))

        return Vector(self.num, self.den, step)

    def apportion(self, pot: int) -> list[int] | None:
        """`exact.apportion` in the proportions of the rows."""
        nums: list[int] = self.num.tolist()
        if type(self.den) is int or not nums:
            return exact.apportion(pot, nums)
        dens, whole = self.den.tolist(), self._sum()
        if shares := exact.apportion_many(int(pot), nums, dens, whole):
            return shares
        common = lcm(*set(dens))
        scales = {den: common // den for den in set(dens)}
        return exact.apportion(pot, [n * scales[d] for n, d in zip(nums, dens, strict=True)])

    def cited(self, name: str, entries: Sequence[Entry[Any]]) -> Vector:
        """The same values, as inputs that cite `entries` in place of their working."""
        value = Vector(self.num, self.den).rows()
        return Vector(self.num, self.den, lambda row: working.given(name, value(row), *entries))

    def nonzero(self) -> Array:
        mask: Array = self.num != 0
        return mask

    def cents(self) -> Array:
        whole: Array = self.rounded(2).num
        return whole


class _LargeProduct(Vector):
    """Too large for int64 in some rows. Most are rounded next, which needs only the factors."""

    __slots__ = ("_dens", "_nums")

    def __init__(self, nums: list[Whole], dens: list[Whole], at: At | None) -> None:
        self._nums, self._dens, self.at = nums, dens, at and cache(at)

    def __getattr__(self, name: str) -> Whole:
        """Python comes here for `num` and `den` until they are set."""
        if name not in ("num", "den"):
            raise AttributeError(name)
        self.num, self.den = reduce(times, self._nums), reduce(times, self._dens)
        return getattr(self, name)

    def _factors(self) -> tuple[list[Whole], list[Whole]]:
        return self._nums, self._dens

    def where(self, mask: Array, operand: Operand = ZERO) -> Vector:
        if self.at or operand is not ZERO or mask.all():
            return super().where(mask, operand)
        return _LargeProduct([mask.astype(np.int64), *self._nums], self._dens, None)

    def rounded(self, places: int) -> Vector:
        if self.at:
            return super().rounded(places)
        return Vector(nearest_quotients([*self._nums, 10**places], self._dens), 10**places)


Operand = Vector | Fraction


def _dens(vector: Vector) -> Array:
    """One for each row."""
    den = vector.den
    by_row: Array = whole_array([den]).repeat(len(vector.num)) if type(den) is int else den
    return by_row


def _neighbours(starts: Array, count: int, group: int) -> range:
    return range(starts[group], starts[group + 1] if group + 1 < len(starts) else count)


def _vector(operand: Operand) -> Vector:
    if isinstance(operand, Vector):
        return operand
    at = (lambda _: operand) if type(operand) is Traced else None
    return Vector(operand.numerator, operand.denominator, at)


def sum_of(vectors: Sequence[Vector], count: int) -> Vector:
    result = sum((Vector(each.num, each.den) for each in vectors), Vector.zeros(count))
    if not any(each.at for each in vectors):
        return result
    readers = [each.rows() for each in vectors]
    return Vector(result.num, result.den, lambda row: working.total(at(row) for at in readers))
