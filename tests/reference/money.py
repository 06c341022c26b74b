"""Exact numbers, rounding and the sharing of pots."""

from fractions import Fraction
from math import floor

ZERO = Fraction(0)


def number(row, field, default=ZERO):
    return Fraction(row[field]) if field in row else default


def total(rows, field="mw"):
    return sum((number(row, field) for row in rows), ZERO)


def rounded(value, places=2):
    """Half away from zero."""
    magnitude = Fraction(floor(abs(value) * 10**places + Fraction(1, 2)), 10**places)
    return magnitude if value >= 0 else -magnitude


def average(pairs):
    """The mean of (weight, value) pairs, or None if the weights sum to zero."""
    pairs = list(pairs)
    weight = sum(weight for weight, _ in pairs)
    return sum(weight * value for weight, value in pairs) / weight if weight else None


def pro_rata(amount, weights):
    """Exact parts; none if the weights sum to zero."""
    whole = sum(weights.values())
    return {key: amount * weight / whole for key, weight in weights.items()} if whole else {}


def share(pot, weights):
    """Whole cents by largest remainder, by magnitude; ties go to the first key."""
    whole = sum(weights.values())
    if not whole:
        return {}
    pot_cents = abs(pot) * 100
    exact = {key: pot_cents * weight / whole for key, weight in weights.items()}
    cents = {key: floor(value) for key, value in exact.items()}
    by_remainder = sorted(exact, key=lambda key: (cents[key] - exact[key], key))
    for key in by_remainder[: int(pot_cents - sum(cents.values()))]:
        cents[key] += 1
    return {key: Fraction(value if pot >= 0 else -value, 100) for key, value in cents.items()}
