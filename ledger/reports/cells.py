"""Exact values as report cells, and cells as text."""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import overload

from events.clock import EASTERN
from events.kinds import decimal_text
from ledger.reports.columns import Cell, Unit
from projections.core.exact import Fraction, nearest_whole

PLACES = 6
_MILLION = 10**PLACES
_CENTS = [f".{cents:02}" for cents in range(100)]
_NO_MONEY = Decimal("0.00")


@overload
def money(cents: int) -> Decimal: ...
@overload
def money(cents: int | None) -> Decimal | None: ...
def money(cents: int | None) -> Decimal | None:
    if not cents:
        return None if cents is None else _NO_MONEY
    return Decimal(f"{int(cents)}e-2")


def money_text(cents: int) -> str:
    if cents < 0:
        return f"-{-cents // 100}{_CENTS[-cents % 100]}"
    return f"{cents // 100}{_CENTS[cents % 100]}"


def figure(value: Fraction | None) -> Decimal | None:
    """MW, a price or a ratio, to at most six places."""
    return None if value is None else _figure(value.numerator, value.denominator)


@lru_cache(maxsize=1 << 14)  # a long report repeats most of its figures
def _figure(numerator: int, denominator: int) -> Decimal:
    return Decimal(_figure_text(numerator, denominator))


def figure_text(value: Fraction | None) -> str | None:
    return None if value is None else _figure_text(value.numerator, value.denominator)


@lru_cache(maxsize=1 << 14)
def _figure_text(numerator: int, denominator: int) -> str:
    return millionths_text(nearest_whole(numerator * _MILLION, denominator))


def millionths_text(millionths: int) -> str:
    whole, part = divmod(abs(millionths), _MILLION)
    text = f"{whole}.{part:06}".rstrip("0") if part else str(whole)
    return f"-{text}" if millionths < 0 else text


def cell_text(cell: Cell, unit: Unit) -> str:
    """A cell as CSV and JSON write it."""
    if type(cell) is str:
        return cell
    if cell is None:
        return ""
    if isinstance(cell, Decimal):
        return f"{cell or Decimal(0):.2f}" if unit == "money" else decimal_text(cell)
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, datetime):
        return cell.astimezone(EASTERN).isoformat()
    return str(cell)
