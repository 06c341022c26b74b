"""Backstop offers: a row for each delivery year, gathered and checked offer by offer."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated

from attrs import frozen

from events.calendar import DeliveryYear
from events.definitions import RESOURCE_KINDS
from events.kinds import Mw, Name, Note, Signed, Year, choice
from events.problems import quoted
from ledger.auctions.inputs.words import GATE
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from projections.core.exact import Fraction
from projections.core.facts import grouped

# Columns that describe the whole offer. One row is enough to give them.
WHOLE_OFFER_COLUMNS = ("gate", "resource", "kind", "party", "lda", "zone")


@frozen(kw_only=True)
class OfferRow:
    offer: Name
    delivery_year: Year
    # Signed, so that a negative figure is refused here, with its offer's name.
    mw: Signed
    price: Signed
    gate: Annotated[str, GATE] | None = None
    resource: Name | None = None
    kind: Annotated[str, choice(*RESOURCE_KINDS)] | None = None
    party: Name | None = None
    lda: Name | None = None
    zone: Name | None = None
    min_mw: Mw | None = None  # offers are taken whole, so any minimum is met
    note: Note | None = None


@frozen
class Offer:
    name: str
    rows: tuple[Sourced[OfferRow], ...]

    @property
    def term(self) -> list[OfferRow]:
        """The rows that offer any MW, earliest first."""
        offered = [row.record for row in self.rows if row.record.mw]
        return sorted(offered, key=lambda row: row.delivery_year)

    @property
    def first_year(self) -> DeliveryYear:
        return self.term[0].delivery_year

    @property
    def term_mw(self) -> Fraction:
        return sum((Fraction(row.mw) for row in self.term), Fraction(0))

    def stated(self, column: str) -> str | None:
        return next(filter(None, (getattr(row.record, column) for row in self.rows)), None)

    def cost(self, discount_rate: Fraction) -> Fraction:
        """$/MW-day: the present value of its payments over that of its MW.

        At a rate of 0 this is the MW-weighted average cost. The base year cancels out.
        """
        payments = mw = Fraction(0)
        first = self.first_year.start_year
        for row in self.term:
            years = row.delivery_year.start_year - first
            present_mw = Fraction(row.mw) / (1 + discount_rate) ** years
            payments += present_mw * Fraction(row.price)
            mw += present_mw
        return payments / mw


def gather(rows: Sequence[Sourced[OfferRow]]) -> list[Offer]:
    """The offers that the rows make up. Raises InputError with every rule that they break."""
    by_name = grouped(rows, lambda row: row.record.offer)
    offers = [Offer(name, tuple(own)) for name, own in by_name.items()]
    if problems := [problem for offer in offers for problem in _broken_rules(offer)]:
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    return offers


def refusal(row: Sourced[OfferRow], column: str, rule: str) -> Problem:
    return row.problem(column, f"offer {quoted(row.record.offer)} {rule}")


def _broken_rules(offer: Offer) -> Iterator[Problem]:
    seen: set[DeliveryYear] = set()
    for row in offer.rows:
        year = row.record.delivery_year
        if year in seen:
            rule = f"gives {year} twice; an offer has one MW and one price a year"
            yield refusal(row, "delivery_year", rule)
        seen.add(year)
        for column, step in (("mw", Decimal("0.1")), ("price", Decimal("0.01"))):
            value = getattr(row.record, column)
            if value < 0:
                yield refusal(row, column, f"gives {value}; it must be 0 or more")
            elif value % step:
                yield refusal(row, column, f"gives {value}; it must be in steps of {step}")
        if (least := row.record.min_mw) and least > row.record.mw:
            yield refusal(row, "min_mw", f"gives {least}, above its maximum of {row.record.mw}")
        for column in WHOLE_OFFER_COLUMNS:
            first, value = offer.stated(column), getattr(row.record, column)
            if value not in (None, first):
                rule = f"gives both {quoted(first)} and {quoted(value)}; an offer has one {column}"
                yield refusal(row, column, rule)
