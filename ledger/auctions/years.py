"""The auctions and products that existed only in some delivery years (CP deck)."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from events.calendar import DeliveryYear
from ledger.errors import LedgerError

TRANSITION_AUCTION = "CPT"
BASE_PRODUCTS = ("base", "base_dr")
BASE_YEARS = (DeliveryYear(2018), DeliveryYear(2019))


class TransitionTerms(NamedTuple):
    target_mw: Decimal
    cap: Decimal
    target_share: Decimal  # of the RTO's reliability requirement
    cap_share: Decimal  # of the RTO's Net CONE


TRANSITIONS = {
    DeliveryYear(2016): TransitionTerms(*map(Decimal, ("95097", "165.27", "0.6", "0.5"))),
    DeliveryYear(2017): TransitionTerms(*map(Decimal, ("112176", "210.83", "0.7", "0.6"))),
}


def transition_terms(year: DeliveryYear, remedy: str) -> TransitionTerms:
    if year not in TRANSITIONS:
        raise LedgerError(f"{_only_in('a transition auction', TRANSITIONS, year)}; {remedy}")
    return TRANSITIONS[year]


def out_of_year(
    year: DeliveryYear, auction: str | None, product: str | None
) -> Iterator[tuple[str, str]]:
    """The field and the warning, for an auction or a product that the year did not have."""
    if auction == TRANSITION_AUCTION and year not in TRANSITIONS:
        fact = _only_in("a transition auction", TRANSITIONS, year)
        yield "auction", f"{fact}; check the year and the auction"
    if product in BASE_PRODUCTS and year not in BASE_YEARS:
        fact = _only_in(f"the {product} product", BASE_YEARS, year)
        yield "product", f"{fact}; check the year and the product"


def _only_in(what: str, years: Collection[DeliveryYear], year: DeliveryYear) -> str:
    return f"{what} exists only in {' and '.join(map(str, years))}, not in {year}"
