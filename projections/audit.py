"""The checks that a replay makes beyond those of an ordinary settlement."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from events.calendar import Period
from events.clock import eastern_text
from projections.core.exact import to_decimal
from projections.core.findings import NOTE
from projections.core.steps import figure
from projections.core.working import Fraction
from projections.items import ITEMS
from projections.load.day import Day
from projections.months import Tracker, month_by_month, summed_months, untracked
from projections.settlement import Settlement
from projections.supply.ia_adjustment import find_chains
from projections.totals import Balance, Balancing, MonthTotals

# Half a unit in the last place that PJM posts.
PRICE_TOLERANCE = Fraction("0.005")
RATIO_TOLERANCE = Fraction("0.00005")


class _Audited(NamedTuple):
    totals: MonthTotals
    days: list[Day]
    balances: dict[date, list[Balance]]
    served: set[str]  # zones


class Audit:
    """Settles every day once, and adds what it finds to the settlement's findings."""

    def __init__(
        self, settlement: Settlement, track: Tracker = untracked, *, keep_prices: bool = True
    ) -> None:
        self._settlement, self._book, self._keep_prices = settlement, settlement.book, keep_prices
        self._balancing = Balancing(settlement.runs, settlement.window, settlement.pools)
        months = month_by_month(settlement, self._audit, track)
        self.totals = summed_months(settlement, [month.totals for month in months])
        self.days = [today for month in months for today in month.days]  # without their lines
        self.balances = {day: pools for month in months for day, pools in month.balances.items()}
        self._check_assessments()
        self._check_ratios()
        self._check_zones({zone for month in months for zone in month.served})
        settlement.load.obligations.accounts.find_gaps(auditing=True)
        find_chains(settlement.positions, settlement.bids, settlement.window)

    def _audit(self, month: Iterable[Day]) -> _Audited:
        days, totals = list(month), MonthTotals()
        totals.add_days(days)
        balances = {today.day: self._balancing.of(today) for today in days}
        for today in days if self._book.is_market else ():
            self._check_pools(today, balances[today.day])
            self._check_prices(today)
        served = {price.zone for today in days for price in today.prices if price.obligation_mw}
        kept = [today._replace(billed=[], others=[]) for today in days if self._keep_prices]
        return _Audited(totals, kept, balances, served)

    def _check_pools(self, today: Day, pools: list[Balance]) -> None:
        for pool, credits, charges in pools:
            if difference := credits + charges:
                # A line at a posted rate is rounded by itself, by up to half a cent.
                count = sum(
                    len(each.cents) for each in today.billed if ITEMS[each.item].pool == pool
                )
                count += sum(ITEMS[line.item].pool == pool for line in today.others)
                kind, text = "pool", f"the {pool} pool is out of balance"
                if 2 * abs(difference) <= count:
                    kind, text = NOTE, f"the {pool} pool closes only to the rounding of its lines"
                sign, size = "-" * (difference < 0), to_decimal(Fraction(abs(difference), 100), 2)
                detail = f"by {sign}${size:,} at first"
                self._book.findings.add(kind, text, Period(today.day, today.day), detail)

    def _check_prices(self, today: Day) -> None:
        for price in today.prices:
            if price.obligation_mw:
                about = f"in zone {price.zone}", today.day, PRICE_TOLERANCE
                self._compare("zonal price", price.posted_fzcp, price.fzcp, *about)
                self._compare("CTR rate", price.posted_ctr_rate, price.ctr_rate, *about)
                if (posted := price.posted_settlement_rate) is not None:
                    derived = price.derived_settlement_rate
                    self._compare("CTR settlement rate", posted, derived, *about)

    def _check_zones(self, served: set[str]) -> None:
        load, window = self._settlement.load, self._settlement.window
        for zone in self._book.zones if self._book.is_market else ():
            if zone not in served:
                self._book.findings.add(NOTE, f"zone {zone} has no obligation", window)
            if (posted := load.posted.value(zone, "scaling_factor")) is not None:
                # A market with no awards yet has nothing to derive it from.
                derived = load.obligations.scaling.derived_factor(zone) or None
                self._compare(
                    "scaling factor", posted, derived, f"in zone {zone}", None, RATIO_TOLERANCE
                )

    def _check_ratios(self) -> None:
        emergencies = self._settlement.emergencies
        for day, intervals in emergencies.assessed.items() if emergencies else ():
            for interval, _, assessment, _ in intervals:
                figures = interval.posted_ratio, assessment.derived_ratio
                where, when = f"in {interval.area}", f"at {eastern_text(interval.start)}"
                self._compare("balancing ratio", *figures, where, day, RATIO_TOLERANCE, when)

    def _compare(
        self,
        name: str,
        posted: Fraction | None,
        derived: Fraction | None,
        where: str,
        day: date | None,
        tolerance: Fraction,
        when: str = "at first",
    ) -> None:
        if posted is not None and derived is not None and abs(posted - derived) > tolerance:
            self._book.findings.add(
                "posted figure",
                f"the posted {name} {where} differs from the derived one",
                Period(day, day) if day else None,
                f"{figure(posted)} against {figure(derived)} {when}",
            )

    def _check_assessments(self) -> None:
        for name, period, state in self._settlement.positions.runs(self._settlement.window):
            for party, position in state.positions.items():
                pairs = [("deficiency", position.deficiency_mw, position.derived_deficiency_mw)]
                if backstop := position.backstop:
                    pairs.append(
                        ("shortfall", backstop.shortfall_mw, backstop.derived_shortfall_mw)
                    )
                for what, assessed_mw, derived_mw in pairs:
                    if assessed_mw != derived_mw:
                        self._book.findings.add(
                            "assessment",
                            f"{party}'s assessed {what} on {name} differs from the derived one",
                            period,
                            f"{figure(assessed_mw)} MW against {figure(derived_mw)} MW at first",
                        )
