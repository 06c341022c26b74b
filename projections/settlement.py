"""Every line of one delivery year, for a window of its days."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from events.calendar import DeliveryYear, Period
from events.compliance.prd import PrdTested
from events.load import CreditPosted
from events.performance import PaiRecorded
from projections import doubts
from projections.book import Book
from projections.compliance.demand_test import demand_test_lines
from projections.compliance.der_test import der_test_lines
from projections.compliance.operational_test import OperationalTests
from projections.compliance.rating_test import RatingTests
from projections.core.exact import add_cents
from projections.core.facts import grouped
from projections.core.findings import Finding
from projections.core.in_force import EventsInForce
from projections.core.spreading import spread_noting
from projections.frr.deficiency import deficiency_lines
from projections.frr.insufficiency import Insufficiency
from projections.items import ITEMS
from projections.lines import Line, Run, summed
from projections.load.accounts import Account
from projections.load.basis import Basis
from projections.load.charges import Load
from projections.load.day import Day, ZonePrice
from projections.load.net_mw import NetMw
from projections.performance.greater_of import (
    Contest,
    Rival,
    after_waivers,
    contests_over,
    lost_runs,
)
from projections.performance.units import Units
from projections.pools import pools_of
from projections.pots import Pots
from projections.prd.charges import PrdCharges
from projections.supply.auction_money import award_lines, transfer_lines
from projections.supply.awards import Awards
from projections.supply.backstop import backstop_lines
from projections.supply.buy_bids import BuyBids
from projections.supply.deficiency import DeficiencyCharges
from projections.supply.ia_adjustment import adjustment_lines
from projections.supply.make_whole import MakeWholeCharges
from projections.supply.positions import Positions
from projections.terms import Terms
from projections.totals import running_totals

if TYPE_CHECKING:
    from projections.performance.emergencies import Emergencies

_RESOURCES_WORTH_SPREADING = 2000

Owed = dict[date, defaultdict[str, int]]  # each day's runs, summed by pool

# No other resource's events, and no emergency, can change these.
RESOURCE_ITEMS = (
    "auction_credit",
    "make_whole_credit",
    "transfer_credit",
    "transfer_charge",
    "cfd_credit",
    "shortfall_charge",
)


class Settlement:
    """Each part is worked out when first needed, so a narrow question stays cheap.

    With `party`, the lines of other parties may be left out where nothing depends on them.
    """

    def __init__(
        self,
        in_force: EventsInForce,
        window: Period,
        *,
        party: str | None = None,
        traced: bool = False,
    ) -> None:
        self.window, self._party = window, party
        self.book = Book(in_force, DeliveryYear.of(window.start), traced=traced)
        # Those with a rating or an obligation in the window. None: it has not been looked into.
        self.rated: set[str] | None = None
        self.served: set[Account] | None = None
        self._test_prices: dict[date, list[ZonePrice]] = {}

    @cached_property
    def positions(self) -> Positions:
        return Positions(Awards(self.book))

    @cached_property
    def bids(self) -> BuyBids:
        return BuyBids(self.positions)

    @cached_property
    def units(self) -> Units:
        return Units(self.positions)

    @cached_property
    def _insufficiency(self) -> Insufficiency:
        return Insufficiency(self.units.frr)

    @cached_property
    def _prd(self) -> PrdCharges:
        return PrdCharges(self.terms, self.units.prd, self.load.posted)

    @cached_property
    def _net_mw(self) -> NetMw:
        return NetMw(self.positions.awards)

    @cached_property
    def load(self) -> Load:
        return Load(self.book, self.positions, self._net_mw, self.window)

    @cached_property
    def _deficiency(self) -> DeficiencyCharges:
        return DeficiencyCharges(self.positions)

    @cached_property
    def terms(self) -> Terms:
        return Terms(self.positions)

    @cached_property
    def pools(self) -> list[str]:
        return pools_of(self.book)

    def findings(self) -> list[Finding]:
        """What has been noticed in the parts worked out so far."""
        return self.book.findings.within(self.window, self._party)

    def check_supply(self, resource: str | None = None) -> None:
        """Looks for doubtful input. For one `resource`, only in its own events, each alone."""
        if self.rated is None:
            doubts.check_replacements(self.positions, resource)
            if resource is None:
                doubts.check_awards(self.positions)
                self.rated = doubts.check_ratings(self.positions, self.window)

    def resource_runs(self, name: str) -> list[Run]:
        """Its lines of `RESOURCE_ITEMS`."""
        positions, runs = self.positions, list[Run]()
        for period, state in positions.of(name).runs(self.window):
            runs += award_lines(positions.awards, name, period, state)
            if state.money_sales:
                runs += transfer_lines(name, period, state)
            for party, position in state.positions.items():
                if position.backstop:
                    at, history = Line(party, resource=name), positions.rbp_history.get(name, ())
                    runs += backstop_lines(
                        self.book, period, at, position.backstop, position.warcp, history
                    )
        return runs

    @cached_property
    def _runs_by_resource(self) -> dict[str, list[Run]]:
        return {name: self.resource_runs(name) for name in self.positions.resources}

    @cached_property
    def _bid_runs(self) -> list[Run]:
        make_whole = MakeWholeCharges(self.bids, self._net_mw)
        return [*self.bids.lines(self.window), *make_whole.lines(self.window)]

    @cached_property
    def _supply_runs(self) -> list[Run]:
        """Sellers' and buyers' lines, but for deficiencies."""
        positions = self.positions
        runs = [run for own in self._runs_by_resource.values() for run in own]
        runs += self._bid_runs
        runs += adjustment_lines(positions, self.bids, self.window)
        for party, posted in grouped(
            self.book.entries(CreditPosted), lambda e: e.event.party
        ).items():
            amounts = [self.book.number(entry, "amount") for entry in posted]
            runs.append((self.window, summed(Line(party), "other_credit", [], amounts)))
        return runs

    @cached_property
    def _tests(self) -> tuple[OperationalTests, RatingTests]:
        operational = OperationalTests(self.terms)
        return operational, RatingTests(self.terms, operational)

    @cached_property
    def _rival_runs(self) -> list[Run]:
        """The charges that compete with non-performance charges, before any is waived."""
        self.check_supply()
        runs = [
            run
            for name, period, state in self.positions.runs(self.window)
            for position in state.positions.values()
            if position.deficiency_mw
            for run in self._deficiency.lines(name, period, position)
        ]
        for tests in self._tests:
            runs += (run for name in tests.resources for run in tests.lines_of(name, self.window))
        return runs

    @cached_property
    def _emergency_days(self) -> list[date]:
        return sorted(self.book.in_force.log.first_days(PaiRecorded, self.book.period))

    @cached_property
    def _contested(self) -> list[Contest]:
        rivals: list[Rival] = [self._deficiency, *self._tests]  # in the order of comparison
        return contests_over(self.units, rivals, self._rival_runs, self._emergency_days)

    @cached_property
    def emergencies(self) -> Emergencies | None:
        """None if no interval bears on the window."""
        return self._assessed()

    def _assessed(self, *, every_charge: bool = False) -> Emergencies | None:
        days, contested = self._emergency_days, self._contested
        if not contested and not any(map(self.window.covers, days)):
            return None
        from projections.performance.emergencies import Emergencies

        return Emergencies(
            self.units, self._deficiency, self.window, days, contested, self._party,
            every_charge=every_charge,
        )  # fmt: skip

    @cached_property
    def waivers(self) -> list[tuple[Run, Contest]]:
        """The rivals' lines that the greater-of rule waives."""
        if not self._contested or not self.emergencies:
            return []
        return lost_runs(self.units, self._rival_runs, self._contested)

    @cached_property
    def runs(self) -> list[Run]:
        """The lines that stay the same for days on end."""
        self._prepare()
        runs = [*self._supply_runs, *after_waivers(self.book, self._rival_runs, self.waivers)]
        runs += demand_test_lines(self.terms, self.units, self.window)
        runs += der_test_lines(self.terms, self.units, self.window)
        runs += deficiency_lines(self.terms, self.units.frr, self.window)
        all_year = [*self._insufficiency.charges, *self._prd.test_lines(self._prices_on)]
        return [*runs, *((self.window, charge) for charge in all_year)]

    def _prepare(self) -> None:
        """In a large market, another core works out what needs no position in the window."""
        if self.book.traced or len(self.positions.resources) < _RESOURCES_WORTH_SPREADING:
            return

        def apart() -> tuple[list[Run], dict[date, list[ZonePrice]]]:
            if not any(self.window.covers(e.event.day) for e in self.book.entries(PrdTested)):
                self._prd.test_lines(self._prices_on)
            return self._bid_runs, self._test_prices

        jobs: list[Callable[[], Any]] = [lambda: (self._runs_by_resource, self._contested), apart]
        _, done = spread_noting(self.book.findings, lambda job: job(), jobs, worthwhile=True)
        self._bid_runs, self._test_prices = done

    def _prices_on(self, day: date) -> list[ZonePrice]:
        """For a day that may lie outside the window."""
        if day not in self._test_prices:
            other = self if self.window.covers(day) else self._on(day)
            self._test_prices[day] = next(other.prices(Period(day, day))).prices
        return self._test_prices[day]

    def _on(self, day: date) -> Settlement:
        other = Settlement(self.book.in_force, Period(day, day))
        other.book, other.positions = self.book, self.positions
        other.bids, other.units, other._net_mw = self.bids, self.units, self._net_mw
        return other

    def prices(self, part: Period | None = None) -> Iterator[Day]:
        """The capacity pool alone, which no emergency can change."""
        doubts.check_awards(self.positions)
        return (day for day, _, _ in self._capacity_days(self._capacity_owed, part))

    def days(self, part: Period | None = None, *, emergencies: bool = True) -> Iterator[Day]:
        """Those of the window, or of a part of it."""
        for today, obligations, owed in self._capacity_days(self._owed, part):
            if unregistered := self._prd.commitment_lines(today):
                today.others.extend(unregistered)
                owed["prd_commitment"] = add_cents([charge.cents for charge in unregistered])
            if "frr_insufficiency" in self.pools:
                today.billed.extend(self._insufficiency.credits(today.day, obligations))
            self._pots.share(today, obligations, owed)
            self.load.exports.add_to(today, obligations)
            if emergencies and self.emergencies:
                today.others.extend(self.emergencies.lines(today.day))
            yield today

    @cached_property
    def _pots(self) -> Pots:
        return Pots(self.book, self.load, self.pools, self.runs, self.window)

    @cached_property
    def _owed(self) -> Owed:
        return _by_pool(self.runs, self.window)

    @cached_property
    def _capacity_owed(self) -> Owed:
        return _by_pool(self._supply_runs, self.window)

    def _capacity_days(
        self, owed: Owed, part: Period | None
    ) -> Iterator[tuple[Day, Basis, defaultdict[str, int]]]:
        period = part or self.window
        for day in period.days():
            obligations, pools = self.load.obligations.on(day, period.end), owed[day].copy()
            paid_mw = self._prd.earning_mw(day)
            yield (
                self.load.capacity(day, obligations, pools["capacity"], paid_mw),
                obligations,
                pools,
            )
        if part is None:
            self.check_accounts()

    def check_accounts(self) -> None:
        """Call it once every day of the window has been settled."""
        accounts = self.load.obligations.accounts
        accounts.find_gaps()
        accounts.find_twins()
        self.served = accounts.every()


def _by_pool(runs: list[Run], window: Period) -> Owed:
    return dict(running_totals(runs, window, lambda line: ITEMS[line.item].pool))
