"""Exact rounding, and the sharing of a pot to the cent."""

from collections.abc import Sequence
from decimal import Decimal
from math import lcm
from typing import Any

from projections.core.working import Fraction as Fraction
from projections.core.working import Traced, any_traced, named, step, total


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
    quotas = [size * weight for weight in weights]
    shares, remainders = [q // whole for q in quotas], [q % whole for q in quotas]
    odd_cents = abs(pot) - sum(shares)
    for index in sorted(range(len(shares)), key=remainders.__getitem__, reverse=True)[:odd_cents]:
        shares[index] += 1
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

    `whole` is the sum of the weights, where the caller has named it for the working.
    """
    shares = apportion(pot, whole_weights(weights))
    if shares is None or not (type(pot) is TracedCents or any_traced(weights)):
        return shares
    whole = whole or named("total", total(weights))
    return [shared(cents, pot, w, whole) for cents, w in zip(shares, weights, strict=True)]


def shared(cents: int, pot: int, weight: Fraction, whole: Fraction) -> int:
    """The working of one share that `apportion` gave."""
    quota = dollars(pot) * weight / whole
    return _with_working(cents, step(Fraction(cents, 100), "largest_remainder", (quota,)))
