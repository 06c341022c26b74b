"""Numbers that remember how they were worked out.

Formulas are written once, over Fractions. Given Traced inputs, the same code also builds the tree
that `explain` prints. Given plain ones, `named` and its kin hand their value straight back.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from math import lcm
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fractions import Fraction as Fraction

    from events.base import Entry, Event
else:
    from quicktions import Fraction

ZERO, ONE = Fraction(0), Fraction(1)
_MANY_TERMS = 12


def _operator(symbol: str, method: str, *, reflected: bool = False) -> Callable[..., Any]:
    compute = getattr(Fraction, method)
    neutral = 0 if symbol in "+-" else 1

    def operate(self: Traced, other: object) -> Any:
        if not isinstance(other, int | Fraction):
            return NotImplemented
        if type(other) is not Traced and other == neutral and not (reflected and symbol in "-/"):
            return self
        return step(compute(self, other), symbol, (other, self) if reflected else (self, other))

    return operate


class Traced(Fraction):
    """A Fraction, with the operation and operands that gave it, or the events that stated it."""

    __slots__ = ("entries", "name", "operands", "operation", "source", "subject")

    operation: str
    operands: tuple[Fraction | int, ...]
    name: str
    subject: str
    source: str
    entries: tuple[Entry[Event], ...]

    __add__ = _operator("+", "__add__")
    __sub__ = _operator("-", "__sub__")
    __mul__ = _operator("x", "__mul__")
    __truediv__ = _operator("/", "__truediv__")
    __radd__ = _operator("+", "__radd__", reflected=True)
    __rsub__ = _operator("-", "__rsub__", reflected=True)
    __rmul__ = _operator("x", "__rmul__", reflected=True)
    __rtruediv__ = _operator("/", "__rtruediv__", reflected=True)

    def __neg__(self) -> Traced:
        return step(-plain(self), "negate", (self,))


def plain(value: Fraction | int) -> Fraction:
    if type(value) is Fraction:
        return value
    return Fraction(value.numerator, value.denominator)


def step(value: Fraction | int, operation: str, operands: Iterable[Fraction | int]) -> Traced:
    traced = Traced(value.numerator, value.denominator)
    traced.operation, traced.operands = operation, tuple(operands)
    traced.name = traced.subject = traced.source = ""
    traced.entries = ()
    return traced


def given(name: str, value: Fraction | Decimal | int, *entries: Entry[Event]) -> Traced:
    """An input, and the events that it comes from."""
    traced = step(Fraction(value), "given", ())
    traced.name, traced.entries = name, entries
    return traced


def named(name: str, value: Fraction, source: str = "", of: object = "") -> Fraction:
    """Makes a result a step of its own, with its rule's source and what it is about."""
    if type(value) is not Traced:
        return value
    traced = step(value, "named", (value,))
    traced.name, traced.source = name, source
    traced.subject = (
        ", ".join(str(part) for part in of if part) if isinstance(of, tuple) else str(of)
    )
    return traced


def any_traced(values: Iterable[object]) -> bool:
    return Traced in map(type, values)


def least(*values: Fraction) -> Fraction:
    return step(min(values), "min", values) if Traced in map(type, values) else min(values)


def greatest(*values: Fraction) -> Fraction:
    return step(max(values), "max", values) if Traced in map(type, values) else max(values)


def total(values: Iterable[Fraction]) -> Fraction:
    terms = list(values)
    if len(terms) == 1:
        return terms[0]
    if Traced not in map(type, terms):
        return sum(terms, ZERO) if len(terms) < _MANY_TERMS else _long_sum(terms)
    shown = [term for term in terms if term or type(term) is Traced]
    return shown[0] if len(shown) == 1 else step(sum(map(plain, shown), ZERO), "sum", shown)


def _long_sum(terms: list[Fraction]) -> Fraction:
    """Over one denominator, as bringing each partial sum to its lowest terms is slow."""
    numerators: defaultdict[int, int] = defaultdict(int)
    for term in terms:
        numerators[term.denominator] += term.numerator
    common = lcm(*numerators)
    return Fraction(sum(n * (common // d) for d, n in numerators.items()), common)


def weighted_mean(pairs: Iterable[tuple[Fraction, Fraction]]) -> Fraction | None:
    """Of (weight, value) pairs. None where the weights sum to zero."""
    terms = list(pairs)
    weight = total([weight for weight, _ in terms])
    if not weight:
        return None
    # A lone weight cancels out, but one that is an event's own figure is kept as evidence.
    if len(terms) == 1 and getattr(weight, "operation", "") != "given":
        return terms[0][1]
    return total([weight * value for weight, value in terms]) / weight
