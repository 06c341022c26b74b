"""Price responsive demand: a few providers, the first of which shows every rule at work."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from events.calendar import Period
from events.compliance.prd import FIRST_PRD_YEAR
from ledger.demo.auctions import posted_with
from ledger.demo.dice import Dice
from ledger.demo.frr import Entity
from ledger.demo.geography import BGE
from ledger.demo.load import Account
from ledger.demo.market import Market

_BUYER = "PRD-1"
_MOST_PROVIDERS = 3


class Provider(NamedTuple):
    party: str
    zone: str
    mw: Decimal  # committed, as it stands in the storm
    frr: bool | None = None

    @property
    def subject(self) -> dict[str, object]:
        return {"party": self.party, "zone": self.zone, "frr": self.frr}


class Prd:
    def __init__(self, market: Market) -> None:
        self.market, self.dice = market, Dice(market.seed, market.year, "PRD")
        self._year = market.year.start_year

    def run(self, accounts: list[Account], entity: Entity) -> list[Provider]:
        if self.market.year < FIRST_PRD_YEAR:
            return []
        largest = sorted(accounts, key=lambda each: (each.zone != BGE, -each.usual_mw))
        providers = [
            Provider(party, zone.name, self.dice.part(usual_mw, 2, 4, places=2))
            for party, zone, usual_mw in largest[: min(self.market.size.rarities, _MOST_PROVIDERS)]
        ]
        frr_mw = self.dice.part(entity.position_mw, 2, 4, places=2)
        providers.append(Provider(entity.party, entity.zone.name, frr_mw, frr=True))
        first, *others = providers
        for provider in others:
            self._commit(provider, provider.mw, None if provider.frr else "BRA")
        for provider in providers:
            self._register(provider, provider.mw, self.market.year.period)
            self._test(provider, fails=provider is first)
        self._commit_in_two_auctions(first)
        self._lose_registrations(first)
        self._sell(first)
        return providers

    def _commit_in_two_auctions(self, provider: Provider) -> None:
        late_mw = self.dice.part(provider.mw, 10, 20, places=2)
        self._commit(provider, provider.mw - late_mw, "BRA")
        self._commit(provider, late_mw, "IA3")
        share = {"zone": provider.zone, "ia3_share": self.dice.between("0.010", "0.04")}
        self.market.add_for_year("zonal_price_posted", posted_with(self.market, "IA3"), **share)

    def _lose_registrations(self, provider: Provider) -> None:
        """Sellers share the charge, so it comes after the summer, whose invoices are plain."""
        days = self.dice.run(Period(date(self._year, 10, 1), date(self._year, 11, 30)), 10, 30)
        self._register(provider, self.dice.part(provider.mw, 70, 90, places=2), days)

    def _sell(self, seller: Provider) -> None:
        days = Period(date(self._year + 1, 4, 1), self.market.year.period.end)
        mw = self.dice.part(seller.mw, 20, 40, places=2)
        sale = {"seller": seller.party, "buyer": _BUYER, "zone": seller.zone, "auction": "BRA"}
        posted = days.start - timedelta(3)
        self.market.add("bilateral_transfer", posted, kind="prd", **sale, mw=mw, **days._asdict())
        self._register(seller, seller.mw - mw, days)
        self._register(seller._replace(party=_BUYER), mw, days)

    def _commit(self, provider: Provider, mw: Decimal, auction: str | None) -> None:
        posted = posted_with(self.market, auction or "BRA")
        self.market.add_for_year(
            "prd_committed", posted, **provider.subject, mw=mw, auction=auction
        )

    def _register(self, provider: Provider, mw: Decimal, days: Period) -> None:
        posted = days.start - timedelta(2)
        self.market.add("prd_registered", posted, **provider.subject, **days._asdict(), mw=mw)

    def _test(self, provider: Provider, *, fails: bool) -> None:
        day = date(self._year, 8, 1) + timedelta(self.dice.below(28))
        self.market.add_for_year(
            "prd_tested",
            day + timedelta(45),
            **provider.subject,
            day=day,
            nominated_mw=provider.mw,
            actual_mw=self.dice.part(provider.mw, 85, 95, places=2) if fails else provider.mw,
        )
