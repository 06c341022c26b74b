"""Auctions count in whole numbers: MW in tenths, and prices in cents per MW-day."""

from decimal import Decimal

from projections.core.exact import Fraction, to_cents, to_decimal


def tenths(mw: Decimal) -> int:
    return int(Fraction(mw) * 10)


def cents(price: Decimal) -> int:
    return to_cents(Fraction(price))


def as_mw(mw_tenths: int) -> Decimal:
    return to_decimal(Fraction(mw_tenths, 10), 1)


def as_price(price_cents: int) -> Decimal:
    return to_decimal(Fraction(price_cents, 100), 2)


def is_multiple(value: Decimal, places: int) -> bool:
    return bool((Fraction(value) * 10**places).denominator == 1)
