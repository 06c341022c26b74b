"""Exact rounding, and the sharing of a pot to the cent."""

from collections.abc import Sequence
from decimal import Decimal
from math import lcm
from typing import Any

from projections.core.working import Fraction as Fraction
from projections.core.working import Traced, any_traced, named, step, total

_MANY_WEIGHTS = 50
_BINARY_PLACES = 96


class TracedCents(int):
    """Whole cents that keep the working of their amount in dollars."""

    working: Fraction


def nearest_whole(numerator: Any, denominator: Any) -> Any:
    """Half away from zero, for whole numbers or arrays of them. The denominator is positive."""
    return (2 * numerator + denominator - (numerator < 0)) // (2 * denominator)


def rounded(value: Fraction, places: int) -> Fraction:
    scale = 10**places
    result = Fraction(nearest_whole(value.numerator * scale, value.denominator), scale)
    return step(result, "round", (value, places)) if type(value) is Traced else result


def rounded_down(value: Fraction, places: int) -> Fraction:
    scale = 10**places
    result = Fraction(value.numerator * scale // value.denominator, scale)
    return step(result, "round_down", (value, places)) if type(value) is Traced else result


def to_decimal(value: Fraction, places: int) -> Decimal:
    # Built from text, as Decimal arithmetic would round to its context's 28 digits.
    return Decimal(f"{nearest_whole(value.numerator * 10**places, value.denominator)}e-{places}")


def to_cents(amount: Fraction) -> int:
    cents: int = nearest_whole(amount.numerator * 100, amount.denominator)
    if type(amount) is not Traced:
        return cents
    return _with_working(cents, amount if amount * 100 == cents else rounded(amount, 2))


def product_cents(a: Fraction, b: Fraction) -> int:
    """`to_cents(a * b)`, without the cost of bringing the product to its lowest terms."""
    if type(a) is Traced or type(b) is Traced:
        return to_cents(a * b)
    cents: int = nearest_whole(a.numerator * b.numerator * 100, a.denominator * b.denominator)
    return cents


def dollars(cents: int) -> Fraction:
    return cents.working if type(cents) is TracedCents else Fraction(cents, 100)


def named_cents(name: str, cents: int, source: str = "", of: object = "") -> int:
    if type(cents) is not TracedCents:
        return cents
    return _with_working(cents, named(name, cents.working, source, of))


def add_cents(amounts: Sequence[int]) -> int:
    if TracedCents not in map(type, amounts):
        return sum(amounts)
    return _with_working(sum(amounts), total(map(dollars, amounts)))


def opposite(cents: int) -> int:
    return _with_working(-cents, -cents.working) if type(cents) is TracedCents else -cents


def _with_working(cents: int, working: Fraction) -> TracedCents:
    traced = TracedCents(cents)
    traced.working = working
    return traced


def apportion(pot: int, weights: Sequence[int]) -> list[int] | None:
    """Largest remainder, by magnitude, with ties to the first. None if nobody has a share."""
    whole = sum(weights)
    if not whole:
        return None
    size, whole = abs(pot) if whole > 0 else -abs(pot), abs(whole)
    quotas = [divmod(size * weight, whole) for weight in weights]
    shares, remainders = [quota[0] for quota in quotas], [quota[1] for quota in quotas]
    odd_cents = abs(pot) - sum(shares)
    for index in sorted(range(len(shares)), key=remainders.__getitem__, reverse=True)[:odd_cents]:
        shares[index] += 1
    return shares if pot >= 0 else [-share for share in shares]


def apportion_many(
    pot: int, numerators: Sequence[int], denominators: Sequence[int], whole: Fraction
) -> list[int] | None:
    """`apportion` by fractions that sum to `whole`, with no need of their common denominator.

    Each quota is cut short after some binary places. None if that might change who has a cent.
    """
    if whole <= 0 or min(numerators) < 0:
        return None
    size, one = abs(pot), 1 << _BINARY_PLACES
    per_unit = size * one * whole.denominator // whole.numerator
    quotas = [per_unit * n // d for n, d in zip(numerators, denominators, strict=True)]
    most_lost = whole.numerator // whole.denominator + 2
    remainders = sorted([quota & (one - 1) for quota in quotas], reverse=True)
    odd_cents = size - (sum(quotas) - sum(remainders)) // one
    if not 0 < odd_cents < len(quotas):
        return None
    least_raised = remainders[odd_cents - 1]
    if least_raised - remainders[odd_cents] <= most_lost:
        return None
    lift = one - least_raised
    shares = [(quota + lift) >> _BINARY_PLACES for quota in quotas]
    return shares if pot >= 0 else [-share for share in shares]


def whole_weights(weights: Sequence[Fraction]) -> list[int]:
    """Whole numbers in the same proportions."""
    denominators = [weight.denominator for weight in weights]
    distinct = set(denominators)
    common = lcm(*distinct)
    scale = {denominator: common // denominator for denominator in distinct}
    return [weight.numerator * scale[d] for weight, d in zip(weights, denominators, strict=True)]


def share(pot: int, weights: Sequence[Fraction], whole: Fraction | None = None) -> list[int] | None:
    """Shares whole cents so that they sum to the pot. None if nobody has a share.

    `whole` is the sum of the weights, where the caller has it.
    """
    shares = None
    if whole is not None and len(weights) >= _MANY_WEIGHTS:
        numerators, denominators = [w.numerator for w in weights], [w.denominator for w in weights]
        shares = apportion_many(int(pot), numerators, denominators, whole)
    shares = shares or apportion(pot, whole_weights(weights))
    if shares is None or not (type(pot) is TracedCents or any_traced(weights)):
        return shares
    whole = whole or named("total", total(weights))
    return [shared(cents, pot, w, whole) for cents, w in zip(shares, weights, strict=True)]


def shared(cents: int, pot: int, weight: Fraction, whole: Fraction) -> int:
    """The working of one share that `apportion` gave."""
    quota = dollars(pot) * weight / whole
    return _with_working(cents, step(Fraction(cents, 100), "largest_remainder", (quota,)))
