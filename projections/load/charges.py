"""A day of the capacity pool, in order: rights, CTRs, PRD, and what load pays for them all."""

from collections.abc import Mapping
from copy import copy
from datetime import date
from functools import cached_property

from events.auctions import RbpTargetSet
from events.calendar import Period
from projections.book import Book
from projections.core.exact import add_cents, named_cents
from projections.core.working import ZERO, Fraction, named
from projections.lines import Line
from projections.load.accounts import Account
from projections.load.areas import LoadAreas
from projections.load.basis import Basis
from projections.load.day import Billed, Day, Rates, ZonePrice, at_rates, posted_or_shared
from projections.load.exports.charges import Exports
from projections.load.final_prices import FinalPrices
from projections.load.net_mw import NetMw
from projections.load.obligations import Obligations
from projections.load.posted import FIGURE_NAMES, PostedZones
from projections.load.pots import pot_lines
from projections.load.prd_credit import PrdCredits
from projections.load.rights.ctr_transfers import CtrTransfers
from projections.load.rights.holders import Holders
from projections.load.rights.ictr_credit import ictr_lines
from projections.load.zonal_prices import DerivedPrices, derive_prices
from projections.supply.positions import Positions

_BILLED_AT = {"price": "reliability_charge", "ctr_rate": "ctr_credit"}


class Load:
    def __init__(self, book: Book, positions: Positions, net_mw: NetMw, window: Period) -> None:
        self._book, self._awards = book, positions.awards
        self._net_mw, self._window = net_mw, window
        self.posted = PostedZones(book)
        self.obligations = Obligations(book, net_mw, self.posted, window)
        self.exports = Exports(positions, self.posted)
        self._holders = Holders(book, positions.transfers)
        self._areas = LoadAreas(book, net_mw, [entry.event.lda for entry in self._holders.grants])
        self._ctr_transfers = CtrTransfers(book, positions.transfers, self.posted)
        self._prd = PrdCredits(book, self.posted, self.obligations.scaling)

    def with_obligations_of(self, book: Book) -> "Load":
        """For a book that differs only in its obligations and daily factors."""
        load = copy(self)
        load.obligations = Obligations(book, self._net_mw, self.posted, self._window)
        return load

    def capacity(
        self,
        day: date,
        obligations: Mapping[Account, Fraction],
        owed: int,
        prd_paid_mw: Mapping[Account, Fraction] | None = None,
    ) -> Day:
        """`owed` is the day's other capacity lines."""
        zone_mw, held = _by_zone(obligations), self._holders.on(day)
        derived = derive_prices(self._book, self._areas, zone_mw, held)
        rights = list(ictr_lines(self._awards, day, held, derived.paid_rights))
        rates = derived.ctr_rate | self._posted_rates("ctr_rate", day, zone_mw)
        ctrs = at_rates("ctr_credit", obligations, rates)

        final = FinalPrices(zone_mw, derived.preliminary)
        posted_prd, credited = self._prd.before_fzcp(day, prd_paid_mw or {}, final)
        pot = self._pot(owed, rights, ctrs, posted_prd)
        fzcp = final.by_zone(pot, credited)
        if prd := self._prd.at_fzcp(day, credited, fzcp):
            pot = add_cents([pot, _sum("PRD credits", prd)])
            pot = named_cents("capacity pot with PRD", pot, "M18 5.9.1")
        shares, posted = final.shares(pot, obligations), self._posted_rates("price", day, zone_mw)
        charges = posted_or_shared("reliability_charge", obligations, shares, fzcp, posted)

        unknown = self.obligations.unknown_zones(day, obligations)
        known_mw = {z: zone_mw.get(z, ZERO) for z in self._book.zones if z not in unknown}
        prices = [self._price(day, zone, known_mw, derived, fzcp) for zone in self._book.zones]
        ctrs, traded = self._ctr_transfers.settle(day, ctrs, obligations, prices)
        return Day(day, [ctrs, *charges], [*rights, *traded, *posted_prd, *prd], prices)

    def _pot(self, owed: int, rights: list[Line], ctrs: Billed, posted_prd: list[Line]) -> int:
        ctr_cents = [each.cents for each in ctrs.lines()] if self._book.traced else ctrs.cents
        parts = [
            named_cents("auction and posted credits, less charges", owed),
            _sum("ICTR credits", rights),
            named_cents("CTR credits", add_cents(ctr_cents)),
            _sum("PRD credits at posted prices", posted_prd),
        ]
        return named_cents("capacity pot", add_cents(parts), "M18 5.9")

    def _price(
        self, day: date, zone: str, zone_mw: Rates, derived: DerivedPrices, fzcp: Rates
    ) -> ZonePrice:
        price, rate = self.posted.get(zone, "price"), self.posted.get(zone, "ctr_rate")
        staged = price or rate
        return ZonePrice(
            zone,
            zone_mw.get(zone),
            derived.preliminary.get(zone),
            derived.ctr_rate.get(zone),
            fzcp.get(zone),
            rate.value if rate else None,
            price.value if price else None,
            staged.stage if staged else None,
            self.obligations.scaling.factor(zone),
            self.obligations.daily_factors.get((zone, day)),
            self.posted.rate(zone, "ctr_settlement_rate"),
            derived.ctrs.get(zone),
        )

    def _posted_rates(self, field: str, day: date, zone_mw: Rates) -> dict[str, Fraction]:
        rates = {}
        for zone in zone_mw:
            if (rate := self.posted.rate(zone, field)) is not None:
                rates[zone] = rate
            elif not self._book.is_market:
                self._book.missing(
                    f"no {FIGURE_NAMES[field]} is posted for zone {zone}, so its "
                    f"{_BILLED_AT[field]} is left out; give {field} in a zonal_price_posted",
                    Period(day, day),
                )
        return rates

    @cached_property
    def targets(self) -> Basis:
        """Backstop target MW, in order of party, then zone."""
        facts = {entry.event.subject[1:]: entry for entry in self._book.entries(RbpTargetSet)}
        return Basis(
            (account, named("RBP target MW", self._book.number(entry, "mw"), of=account))
            for account, entry in sorted(facts.items())
        )

    def pot_lines(
        self, item: str, day: date, basis: Mapping[Account, Fraction], owed: int
    ) -> list[Billed]:
        return pot_lines(self._book, item, day, basis, owed)


def _by_zone(obligations: Mapping[Account, Fraction]) -> dict[str, Fraction]:
    by_zone = Basis.of(obligations).by_zone
    return {zone: named("zonal obligation", mw, of=zone) for zone, mw in by_zone.items()}


def _sum(name: str, lines: list[Line]) -> int:
    return named_cents(name, add_cents([line.cents for line in lines]))
