"""Amounts, as a hint words them."""

from decimal import Decimal

from events.kinds import decimal_text
from ledger.reports.cells import money
from projections.core.exact import to_decimal
from projections.core.working import Fraction


def in_dollars(cents: int) -> str:
    return f"{'-' * (cents < 0)}${money(abs(cents)):,}"


def told_apart(theirs: Fraction, ours: Fraction, places: int, *, trim: bool) -> tuple[str, str]:
    """Two figures to these places, or to as many more as it takes to show them differ."""
    while places < 8 and to_decimal(theirs, places) == to_decimal(ours, places):
        places += 1
    first, second = (to_decimal(value, places) for value in (theirs, ours))
    if trim:
        first, second = (Decimal(decimal_text(value)) for value in (first, second))
    return f"{first:,f}", f"{second:,f}"
