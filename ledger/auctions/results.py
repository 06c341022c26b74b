"""What an auction gave each offer."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal

from attrs import Factory, define

from events.calendar import DeliveryYear
from ledger.auctions.inputs.offer_rules import OfferChecks, OfferT
from ledger.auctions.inputs.offers import Offer
from ledger.auctions.solving.clearing import Clearing, Lot
from ledger.auctions.solving.market import Good
from ledger.errors import LedgerError
from projections.core.exact import Fraction, nearest_whole


@define
class Award:
    offer: Offer
    good: Good
    lots: list[Lot]
    price_cents: int | None  # None: nothing traded, so there is no price
    make_whole_tenths: int
    remarks: list[str] = Factory(list)
    extras: dict[str, Decimal] = Factory(dict)  # further columns of the report

    @property
    def cleared_tenths(self) -> int:
        return sum(lot.mw_tenths for lot in self.lots)

    @property
    def committed_tenths(self) -> int:
        return self.cleared_tenths + self.make_whole_tenths

    @property
    def profit(self) -> Fraction:
        """$/day that the whole offer would earn over its price, whether or not it cleared."""
        margin = Fraction(self.price_cents or 0, 100) - Fraction(self.offer.price)
        return margin * Fraction(self.offer.mw)

    def top_up(self, lot: Lot) -> Fraction:
        """$/day that bring a seasonal offer, or a new entrant, up to its offer price."""
        short = Fraction(self.offer.price) - Fraction(lot.price_cents, 100)
        scheduled = getattr(self.offer, "self_scheduled", False)
        owed = short > 0 and self.offer.sign > 0 and not scheduled
        return short * lot.mw_tenths / 10 if owed else Fraction(0)

    @property
    def make_whole_credit(self) -> Fraction:
        block = Fraction(self.make_whole_tenths * (self.price_cents or 0), 1000)
        return sum(map(self.top_up, self.lots), block)


@define
class Auction:
    name: str  # BRA, IA1, CPT...
    year: DeliveryYear | None
    clearing: Clearing
    awards: list[Award]  # in the order of the market's segments
    priced: bool = True
    conclusions: list[tuple[str, str]] = Factory(list)  # further lines of the summary
    warnings: list[str] = Factory(list)


def awards_of(offers: Sequence[Offer], clearing: Clearing) -> list[Award]:
    segments, awards = clearing.market.segments, []
    couples = {s.couple for s, mw in zip(segments, clearing.cleared_tenths, strict=True) if mw}
    for index, lots in enumerate(clearing.lots()):
        segment, cleared = segments[index], clearing.cleared_tenths[index]
        price = clearing.price_cents(segment.good)
        if lots:
            price = nearest_whole(sum(mw * paid for mw, paid in lots), cleared)
        award = Award(offers[index], segment.good, lots, price, clearing.make_whole_tenths(index))
        if len(lots) > 1:
            award.remarks.append("matched in several LDAs; the price is their average")
        if not cleared and segment.couple is not None and segment.couple in couples:
            award.remarks.append("another product of its couple cleared")
        elif cleared < segment.max_tenths and segment.price_cents < price and segment.sign > 0:
            if segment.good.season != "annual":
                award.remarks.append("no match in the other season")
            elif index not in clearing.open_segments:
                award.remarks.append("block passed over" if segment.min_tenths else "passed over")
        awards.append(award)
    return awards


def delivery_year(checks: OfferChecks[OfferT], *stated: DeliveryYear | None) -> DeliveryYear | None:
    """The one year that the offers, the workbook and --year name, if any does."""
    years = {*stated, checks.agreed(checks.rows, "delivery_year", "an auction")} - {None}
    if len(years) > 1:
        both = " and ".join(sorted(map(str, years)))
        raise LedgerError(f"the inputs name {both}; an auction is for one delivery year")
    return years.pop() if years else None


def annual_tenths(quantities: Iterable[tuple[Good, int]]) -> int:
    """Seasonal MW count as the lesser of summer and winter, and upgrades are not capacity."""
    by_season: Counter[str] = Counter()
    for good, quantity in quantities:
        if not good.upgrade:
            by_season[good.season] += quantity
    return by_season["annual"] + min(by_season["summer"], by_season["winter"])


def upgraded_tenths(awards: Iterable[Award], lda: str) -> int:
    """What cleared upgrades add to an LDA's import limit."""
    return sum(a.cleared_tenths for a in awards if a.good.upgrade and a.good.lda == lda)
