"""Zones, the loads in them and their rights, sized to what the auctions bought."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from events.calendar import DeliveryYear, Period
from events.compliance.prd import FIRST_PRD_YEAR
from events.definitions import RTO
from ledger.demo.auctions import posted_with
from ledger.demo.dice import Dice, cut
from ledger.demo.geography import AEP, BGE, DOM, Zone, lineage
from ledger.demo.market import ZERO, FeedRow, Market, at, feed_row, numbered

FPR = Decimal("0.9412")
# These zones' loads report peak load. PJM posts the first's scaling factor; the other's is derived.
_BY_PEAK_LOAD = (DOM, AEP)
# Customers only switch suppliers here, so the zone's total, and its posted CTR MW, hold all year.
_STEADY = BGE
_LOAD_ADJUSTMENTS_FROM = DeliveryYear(2026)
_ADJUSTMENT_SHARE = Decimal("0.06")  # of the forecast


class Account(NamedTuple):
    party: str
    zone: Zone
    usual_mw: Decimal

    @property
    def field(self) -> str:
        return "peak_load_mw" if self.zone in _BY_PEAK_LOAD else "ucap_mw"


class Grant(NamedTuple):
    lda: str
    party: str
    mw: Decimal


class Load:
    def __init__(self, market: Market) -> None:
        self.market, self.dice = market, market.dice
        self._obligation_mw = _zonal_obligations(market)
        self.accounts = self._open_accounts(self._define_zones())
        self.grants: list[Grant] = []
        self.ctr_mw: dict[Account, Decimal] = {}  # about the least that each is known to hold
        year = market.year.period
        daily = market.size.daily_obligations
        self._runs = (
            [Period(d, d) for d in year.days()] if daily else [m.period for m in year.months()]
        )

    def _define_zones(self) -> dict[Zone, Decimal]:
        """Gives each zone's total, in the terms that its loads report."""
        market, totals = self.market, dict(self._obligation_mw)
        # The forecasts sum to the RTO's net MW, so a factor is forecast / (FPR x summer peak).
        forecasts = dict(self._obligation_mw)
        peaks = {zone: self.dice.part(mw, 96, 101) for zone, mw in forecasts.items()}
        posted, other = _BY_PEAK_LOAD
        factor = cut(forecasts[posted] / (FPR * peaks[posted]), 5)
        forecasts[posted] = factor * FPR * peaks[posted]
        forecasts[other] += totals[posted] - forecasts[posted]
        adjustments = {}
        if market.year >= _LOAD_ADJUSTMENTS_FROM:
            adjustments[other] = cut(forecasts[other] * _ADJUSTMENT_SHARE, 1)
        for zone in market.zones:
            # Its loads' peaks include the adjustment, and the summer peak does not.
            summer_mw = peaks[zone]
            if zone in adjustments:
                summer_mw = cut(summer_mw * (1 - _ADJUSTMENT_SHARE), 1)
            market.add_for_year(
                "zone_defined",
                posted_with(market, "planning"),
                zone=zone.name,
                lda=zone.lda,
                sub_lda=zone.sub_lda,
                peak_forecast_mw=forecasts[zone],
                summer_peak_mw=summer_mw,
                load_adjustment_mw=adjustments.get(zone),
            )
        final = posted_with(market, "IA3")
        market.add_for_year("zonal_price_posted", final, zone=posted.name, scaling_factor=factor)
        return totals | {zone: peaks[zone] for zone in _BY_PEAK_LOAD}

    def _open_accounts(self, totals: dict[Zone, Decimal]) -> list[Account]:
        parties, zones = numbered("LOAD", self.market.size.loads), self.market.zones
        accounts = []
        for index, zone in enumerate(zones):
            weights = {party: self.dice.whole(3, 12) ** 3 for party in parties[index :: len(zones)]}
            whole = sum(weights.values())
            accounts += [
                Account(party, zone, cut(totals[zone] * weight / whole, 3))
                for party, weight in weights.items()
            ]
        return sorted(accounts)

    def grant_rights(self) -> None:
        market, posted = self.market, posted_with(self.market, "BRA")
        for lda, party, grandfathered in (
            ("MAAC", self.accounts[2].party, True),
            ("EMAAC", "WIRES-1", None),
            ("PS", "WIRES-2", None),
        ):
            inside = [zone for zone in market.zones if lda in lineage(zone.lda)]
            imported_mw = sum((self._obligation_mw[z] - market.net_mw[z] for z in inside), ZERO)
            self.grants.append(Grant(lda, party, self.dice.part(imported_mw, 8, 20)))
            right = self.grants[-1]._asdict()
            market.add_for_year("ictr_granted", posted, **right, grandfathered=grandfathered)
        steady = [account for account in self.accounts if account.zone == _STEADY]
        steady_mw = sum(account.usual_mw for account in steady)
        ctr_mw = steady_mw - market.net_mw[_STEADY]
        self.ctr_mw = {account: ctr_mw * account.usual_mw / steady_mw for account in steady}
        market.add_for_year("ctr_posted", posted_with(market, "IA3"), lda=_STEADY.lda, mw=ctr_mw)
        provider = self.accounts[0]
        amount = self.dice.part(provider.usual_mw * market.prices["BRA", RTO], 1, 3, places=2)
        label = "PRD" if market.year < FIRST_PRD_YEAR else "Agreed credit"
        market.add_for_year(
            "credit_posted", posted, party=provider.party, label=label, amount=amount
        )

    def set_backstop_targets(self, procured_mw: Decimal) -> None:
        growing = [account for account in self.accounts if account.zone in (AEP, DOM)]
        whole_mw = sum(account.usual_mw for account in growing)
        for party, zone, usual_mw in growing:
            target = {
                "party": party,
                "zone": zone.name,
                "mw": cut(procured_mw * usual_mw / whole_mw, 2),
            }
            self.market.add_for_year("rbp_target_set", posted_with(self.market, "IA1"), **target)

    def correct_obligations(self) -> None:
        accounts = [account for account in self.accounts if account.zone != _STEADY]
        count = self.market.size.corrections
        drawn = [(self.dice.pick(accounts), self.dice.pick(self._runs)) for _ in range(count)]
        for account, days in dict.fromkeys(drawn):
            row = self._obligation(account, days, account.usual_mw)
            mw = {account.field: self.dice.part(account.usual_mw, 92, 108, places=3)}
            posted = days.end + timedelta(self.dice.whole(10, 60))
            self.market.correct(row, posted, **mw, note="Customer list reconciled")

    def obligations(self) -> Iterator[FeedRow]:
        """In order of posting, and one run at a time: a large market has many."""
        dice = Dice(self.market.seed, self.market.year, "obligations")
        steady = [account for account in self.accounts if account.zone == _STEADY]
        largest = max(steady, key=lambda account: account.usual_mw)
        for days in self._runs:
            mw = {each: dice.part(each.usual_mw, 97, 103, places=3) for each in self.accounts}
            mw[largest] += sum(account.usual_mw - mw[account] for account in steady)
            for account in self.accounts:
                yield self._obligation(account, days, mw[account])
            if days == self._runs[0]:
                yield self._daily_factor(days, mw)

    def _daily_factor(self, days: Period, mw: dict[Account, Decimal]) -> FeedRow:
        """PJM's figure for one run. On other days it is derived."""
        accounts = [account for account in self.accounts if account.zone == DOM]
        usual_mw = sum((account.usual_mw for account in accounts), ZERO)
        factor = cut(usual_mw / sum(mw[account] for account in accounts), 6)
        id, posted_at = self.market.id("daily-factor"), at(days.start - timedelta(2), 12)
        fields = {"zone": DOM.name, **days._asdict(), "factor": factor}
        return feed_row("daily_scaling_posted", id, posted_at, **fields)

    def _obligation(self, account: Account, days: Period, mw: Decimal) -> FeedRow:
        id = self.market.id(account.party, f"{days.start:%m%d}")
        fields = {"party": account.party, "zone": account.zone.name, **days._asdict()}
        posted_at = at(days.start - timedelta(2), 12)
        return feed_row("obligation_set", id, posted_at, **fields, **{account.field: mw})


def _zonal_obligations(market: Market) -> dict[Zone, Decimal]:
    """They sum to the RTO's net MW, with the constrained zones importing from the rest."""
    net_mw = {zone: market.net_mw[zone] for zone in market.zones}
    inner_mw = sum((mw for zone, mw in net_mw.items() if zone.lda != RTO), ZERO)
    outer_mw = sum(net_mw.values()) - inner_mw
    flow_mw = min(inner_mw, outer_mw) / 4
    obligations = {
        zone: cut(
            mw - flow_mw * mw / outer_mw if zone.lda == RTO else mw + flow_mw * mw / inner_mw, 1
        )
        for zone, mw in net_mw.items()
    }
    obligations[AEP] += inner_mw + outer_mw - sum(obligations.values())
    return obligations
