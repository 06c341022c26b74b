"""Seeded synthetic markets, as feed rows. Every pool of one balances on every day."""

import heapq
from collections.abc import Iterator
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import islice
from operator import itemgetter

from events.calendar import DeliveryYear
from ledger.demo import auctions, derates, frr
from ledger.demo.compliance import Testing
from ledger.demo.fleet import Fleet
from ledger.demo.load import FPR, Load
from ledger.demo.market import ZERO, FeedRow, Market, Resource, Size
from ledger.demo.prd import Prd
from ledger.demo.rights import Rights
from ledger.demo.storm import Storm
from ledger.demo.trades import Trading

__all__ = ["FULL", "SEED", "SMALL", "YEAR", "Size", "SyntheticYear"]

SEED = 1
YEAR = DeliveryYear(2029)
SMALL = Size(
    resources=22,
    sellers=6,
    zones=5,
    loads=8,
    daily_obligations=False,
    intervals=24,
    interval_minutes=60,
    trades=1,
    derates=2,
    corrections=1,
)
FULL = Size(
    resources=4000,
    sellers=300,
    zones=20,
    loads=400,
    daily_obligations=True,
    intervals=277,
    interval_minutes=5,
    trades=320,
    derates=1000,
    corrections=1000,
    rarities=12,
)

_POSTED = itemgetter("posted_at")


class SyntheticYear:
    """Iterating gives the feed rows. Years of one size and seed can share a log."""

    def __init__(self, size: Size = SMALL, seed: int = SEED, year: DeliveryYear = YEAR) -> None:
        self._market = market = Market(size, seed, year)
        market.add_for_year(
            "year_opened",
            auctions.posted_with(market, "planning"),
            scope="market",
            fpr=FPR,
            note=f"Synthetic market, seed {seed}: no party, resource or figure is real",
        )
        auctions.define_ldas(market)
        auctions.post_prices(market)
        fleet = Fleet(market)
        Trading(market).run()

        derates.derate_at_random(market)
        derates.derate_through_storm(market, fleet.assessed)
        for resource in fleet.backstop[::4]:
            derates.derate_backstop(market, resource)

        self._load = load = Load(market)
        load.grant_rights()
        load.set_backstop_targets(sum((each.cleared_mw for each in fleet.backstop), ZERO))
        load.correct_obligations()
        Rights(market, load).run()
        providers = Prd(market).run(load.accounts, frr.plan(market))
        Testing(market).run(fleet.aggregates)
        self._storm = Storm(market, providers)
        self._storm.correct_meters()
        _bill(market, fleet.invoiced)

        self.storm_days = market.storm_days
        self.late_posting_day = derates.late_posting_day(market)
        self.frozen = fleet.frozen  # gives nothing all through the storm
        self.assessed = fleet.assessed  # is deficient through it, and is corrected late
        self.backstop = fleet.backstop[0]
        self.accounts = load.accounts

    def __iter__(self) -> Iterator[FeedRow]:
        """The definitions, then all else in order of posting, so any prefix is a valid feed."""
        rows = self._market.rows
        defining = ("year_opened", "lda_defined", "zone_defined", "resource_registered")
        for type_name in defining:
            yield from (row for row in rows if row["type"] == type_name)
        rest = sorted((row for row in rows if row["type"] not in defining), key=_POSTED)
        yield from heapq.merge(rest, self._load.obligations(), self._storm.intervals(), key=_POSTED)


def _bill(market: Market, resource: Resource) -> None:
    """The summer's invoices of a seller with one award and no trades, and one posted rate."""
    exact = resource.cleared_mw * market.prices["BRA", resource.lda]
    daily_amount = exact.quantize(Decimal("0.01"), ROUND_HALF_UP)
    june, july, _, september = islice(market.year.period.months(), 4)
    for month in june, july, september:  # August's would hold PRD test credits of the year before
        market.add(
            "invoice_received",
            month.period.end + timedelta(7),
            party=resource.party,
            month=month,
            item="auction_credit",
            amount=daily_amount * month.period.day_count,
            invoice=f"SYNTHETIC-{month}",
        )
    # Any other rate would be rounded, and leave its pool some cents out.
    week = market.quiet_week
    rate = {"item": "deficiency_credit", "rate": ZERO, **week._asdict()}
    market.add("rate_posted", week.end + timedelta(3), **rate)
