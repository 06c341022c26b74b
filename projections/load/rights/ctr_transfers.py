"""Sales of a zone's CTRs, which move part of the seller's credit to the buyer (M18 6.5, 9.3.4)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from events.base import Entry
from events.calendar import Period
from events.supply import BilateralTransfer
from projections.book import Book
from projections.core.exact import add_cents, named_cents, opposite, to_cents
from projections.core.facts import grouped
from projections.core.findings import DOUBTFUL
from projections.core.steps import figure
from projections.core.timeline import Timeline
from projections.core.working import ZERO, Fraction, named, plain
from projections.lines import Line, line
from projections.load.accounts import Account
from projections.load.day import Billed, ZonePrice
from projections.load.posted import PostedZones

ITEM = "ctr_credit"
Sale = Entry[BilateralTransfer]
Sold = dict[tuple[str, str], Fraction]  # MW, by seller and buyer


class CtrTransfers:
    def __init__(self, book: Book, transfers: Sequence[Sale], posted: PostedZones) -> None:
        self._book, self._posted = book, posted
        sales = [entry for entry in transfers if entry.event.kind == "ctr"]
        self._sold = Timeline(book.period, sales, self._sold_by_zone)

    def _sold_by_zone(self, _: Period, sales: list[Sale]) -> dict[str, Sold]:
        sold: dict[str, Sold] = defaultdict(dict)
        alike = grouped(sales, lambda e: (str(e.event.zone), e.event.seller, e.event.buyer))
        for (zone, seller, buyer), own in alike.items():
            mw = self._book.total_mw(own)
            sold[zone][seller, buyer] = named("CTR MW sold", mw, of=(f"{seller} to {buyer}", zone))
        return sold

    def settle(
        self,
        day: date,
        credits: Billed,
        obligations: Mapping[Account, Fraction],
        prices: Sequence[ZonePrice],
    ) -> tuple[Billed, list[Line]]:
        """Load's `credits` that no transfer touches, and the lines of those who traded."""
        if not (sold_by_zone := self._sold.on(day)):
            return credits, []
        today, by_zone, lines = Period(day, day), {price.zone: price for price in prices}, []
        for zone, sold in sold_by_zone.items():
            price = by_zone.get(zone)
            if price is None or (rate := price.ctr_settlement_rate) is None:
                self._book.missing(
                    f"zone {zone} has no CTR settlement rate, so its CTR transfers are left out; "
                    "give ctr_settlement_rate in a zonal_price_posted",
                    today,
                )
                continue
            traders = {party for pair in sold for party in pair}
            self._posted.check_rests_on(["ctr_settlement_rate"], zone, today, traders)
            self._check_size(today, price, sold, obligations)
            if rate:
                is_trader = [z == zone and party in traders for party, z in credits.accounts]
                lines += _after_sales(zone, credits.only(is_trader), sold, rate)
                credits = credits.only([not each for each in is_trader])
        return credits, lines

    def _check_size(
        self, today: Period, price: ZonePrice, sold: Sold, obligations: Mapping[Account, Fraction]
    ) -> None:
        """Holdings change daily with load, so a sale of too much is never refused."""
        if (zone_ctr_mw := price.ctr_mw) is None:
            return
        for party, net_mw in _net_bought(sold).items():
            share_mw = ZERO
            if price.obligation_mw and zone_ctr_mw > 0:
                own_mw = obligations.get((party, price.zone), ZERO)
                share_mw = zone_ctr_mw * own_mw / price.obligation_mw
            if share_mw + net_mw < 0:
                text = (
                    f"{party} sells more CTR MW in zone {price.zone} than it holds, and pays for "
                    "them all; check the transfer's mw and the party's obligation"
                )
                detail = f"{figure(-net_mw)} MW against {figure(share_mw)} MW at first"
                self._book.findings.add(DOUBTFUL, text, today, detail, [party])


def _net_bought(sold: Sold) -> dict[str, Fraction]:
    net_mw: dict[str, Fraction] = defaultdict(Fraction)
    for (seller, buyer), mw in sold.items():
        net_mw[seller] -= plain(mw)
        net_mw[buyer] += plain(mw)
    return net_mw


def _after_sales(zone: str, credits: Billed, sold: Sold, rate: Fraction) -> list[Line]:
    """A line shows the CTR MW that its party is left with, at the settlement rate."""
    amounts: dict[str, list[int]] = defaultdict(list)
    held_mw = _net_bought(sold)
    for (party, _), mw, cents in zip(credits.accounts, credits.mws, credits.cents, strict=True):
        amounts[party].append(named_cents("credit for load", cents, "M18 6.3", (party, zone)))
        held_mw[party] += plain(mw * credits.rates[zone] / rate)
    for (seller, buyer), mw in sold.items():
        cents = named_cents("CTRs sold", to_cents(mw * rate), "M18 6.5", f"{seller} to {buyer}")
        amounts[seller].append(opposite(cents))
        amounts[buyer].append(cents)
    return [
        line(Line(party, zone=zone), ITEM, add_cents(own), held_mw[party], rate)
        for party, own in amounts.items()
    ]
