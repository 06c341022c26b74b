"""A line of money, rounded once and signed as its item is."""

from collections.abc import Sequence
from typing import NamedTuple

from events.calendar import Period
from projections.core.exact import named_cents, to_cents
from projections.core.working import Fraction, plain, total
from projections.items import ITEMS, is_charge


class Line(NamedTuple):
    """A day's amount, from the party's side: credits positive, charges negative."""

    party: str
    item: str = ""
    resource: str | None = None
    zone: str | None = None
    lda: str | None = None
    cents: int = 0
    mw: Fraction | None = None
    rate: Fraction | None = None


# The same line on each day of a period.
Run = tuple[Period, Line]


def line(
    at: Line, item: str, cents: int, mw: Fraction | None, rate: Fraction | None, source: str = ""
) -> Line:
    """`at` says whose line it is, and for which resource, zone or LDA."""
    party, _, resource, zone, lda, _, _, _ = at
    if type(cents) is not int:
        subject = party, resource, zone, lda
        cents = named_cents(item, cents, source or ITEMS[item].source, subject)
    return Line(party, item, resource, zone, lda, cents, mw, rate)


def at_rate(at: Line, item: str, mw: Fraction, rate: Fraction, source: str = "") -> Line:
    return line(at, item, _signed_cents(item, mw * rate), mw, rate, source)


def summed(
    at: Line, item: str, parts: Sequence[tuple[Fraction, Fraction]], stated: Sequence[Fraction] = ()
) -> Line:
    """(MW, price) parts and stated amounts, rounded once."""
    amount = total([*(mw * price for mw, price in parts), *stated])
    mw = plain(total([mw for mw, _ in parts])) if parts else None
    rate = plain(amount) / mw if mw and not stated else None
    return line(at, item, _signed_cents(item, amount), mw, rate)


def if_priced(
    parts: Sequence[tuple[Fraction, Fraction | None]],
) -> list[tuple[Fraction, Fraction]] | None:
    """None if any (MW, rate) part lacks its rate, as a line is never billed in part."""
    priced = [(mw, rate) for mw, rate in parts if rate is not None]
    return priced if len(priced) == len(parts) else None


def _signed_cents(item: str, amount: Fraction) -> int:
    return to_cents(-amount if is_charge(item) else amount)
