"""What load pays and is credited each day: capacity, CTRs, and its share of the pots."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property

from events.auctions import RbpTargetSet
from events.base import Entry
from events.calendar import Period
from events.load import IctrGranted
from projections.core.exact import add_cents, dollars, named_cents, opposite, share
from projections.core.facts import grouped
from projections.core.findings import MISSING, NOTE
from projections.core.working import ZERO, Fraction, named, total
from projections.lines import Line, summed
from projections.load.accounts import Account
from projections.load.day import Billed, Day, Rates, ZonePrice, at_rates, posted_or_shared
from projections.load.net_mw import NetMw
from projections.load.obligations import Obligations
from projections.load.posted import FIGURE_NAMES, PostedZones
from projections.load.pots import pot_lines
from projections.load.zonal_prices import DerivedPrices, PaidRight, ZonalPrices
from projections.supply.awards import Awards


class Load:
    def __init__(self, awards: Awards, net_mw: NetMw, window: Period) -> None:
        self._awards, self._book = awards, awards.book
        self.posted = PostedZones(self._book)
        self.obligations = Obligations(self._book, net_mw, self.posted, window)
        self._zonal = ZonalPrices(self._book, net_mw)

    def capacity(self, day: date, obligations: Mapping[Account, Fraction], owed: int) -> Day:
        """Rights, CTRs and the reliability charge. `owed` is the day's other capacity lines."""
        book = self._book
        by_zone: dict[str, list[Fraction]] = defaultdict(list)
        for (_, zone), mw in obligations.items():
            by_zone[zone].append(mw)
        zone_mw = {z: named("zonal obligation", total(mws), of=z) for z, mws in by_zone.items()}
        derived = self._zonal.derive(zone_mw) if book.is_market else DerivedPrices({}, {}, [])
        rights = list(_right_lines(self._paid_rights(day, derived.paid_rights)))
        rates = derived.ctr_rate | self._posted_rates("ctr_rate", day, zone_mw)
        ctrs = at_rates("ctr_credit", obligations, rates)
        ctr_cents = [each.cents for each in ctrs.lines()] if book.traced else ctrs.cents
        pot = add_cents(
            [
                named_cents("auction and posted credits, less charges", owed),
                named_cents("ICTR credits", add_cents([right.cents for right in rights])),
                named_cents("CTR credits", add_cents(ctr_cents)),
            ]
        )
        pot = named_cents("capacity pot", pot, "M18 5.9")
        fzcp, shares = self._share_capacity(pot, obligations, zone_mw, derived.preliminary)
        posted = self._posted_rates("price", day, zone_mw)
        billed = [ctrs, *posted_or_shared("reliability_charge", obligations, shares, fzcp, posted)]
        unknown = self.obligations.unknown_zones(day, obligations)
        known_mw = {zone: zone_mw.get(zone, ZERO) for zone in book.zones if zone not in unknown}
        prices = [self._price(day, zone, known_mw, derived, fzcp) for zone in book.zones]
        return Day(day, billed, rights, prices)

    def _share_capacity(
        self, pot: int, obligations: Mapping[Account, Fraction], zone_mw: Rates, prices: Rates
    ) -> tuple[Rates, list[int] | None]:
        if not zone_mw.keys() <= prices.keys():
            return {}, None
        charges = named("preliminary charges", total(mw * prices[z] for z, mw in zone_mw.items()))
        if not charges:
            # With nothing to pay and no price, the FZCP is plainly zero.
            return (
                {} if pot else {zone: price for zone, price in prices.items() if not price}
            ), None
        scale = named("FZCP scaling factor", dollars(pot) / charges, "Supplement")
        fzcp = {
            zone: named("FZCP", price * scale, "M18 5.9.1", zone) for zone, price in prices.items()
        }
        weights = [mw * prices[zone] for (_, zone), mw in obligations.items()]
        return fzcp, share(opposite(pot), weights, charges)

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
        )

    def _posted_rates(self, field: str, day: date, zone_mw: Rates) -> dict[str, Fraction]:
        name, item = FIGURE_NAMES[field], _BILLED_AT[field]
        rates, today, findings = {}, Period(day, day), self._book.findings
        for zone in zone_mw:
            if posted := self.posted.get(zone, field):
                rates[zone] = named(f"posted {name}", posted.value, f"{posted.stage} stage", zone)
            elif not self._book.is_market:
                text = (
                    f"no {name} is posted for zone {zone}, so its {item} is left out; "
                    f"give {field} in a zonal_price_posted"
                )
                findings.add(MISSING, text, today)
        return rates

    @cached_property
    def _grants(self) -> list[Entry[IctrGranted]]:
        return self._book.entries(IctrGranted)

    def _paid_rights(self, day: date, derived: list[PaidRight]) -> list[PaidRight]:
        """A posted rate wins. A participant's rights cannot be cut or weighted without one."""
        ldas = {entry.event.lda for entry in self._grants}
        posted = {lda: self._book.posted_rate("ictr_credit", day, lda=lda) for lda in ldas}
        rights = [right for right in derived if posted[right.lda] is None]
        for entry in self._grants:
            lda = entry.event.lda
            if (adder := posted[lda]) is None and self._book.is_market:
                continue
            if adder is None:
                if (adder := self._awards.adder("BRA", lda, posted_only=True)) is None:
                    self._awards.report_no_price("BRA", lda)
                    continue
                text = (
                    f"rights into {lda} are paid in full at the BRA's adder; if PJM cut them or "
                    "weighted the adder, give its rate in a rate_posted for ictr_credit"
                )
                self._book.findings.add(NOTE, text, Period(day, day))
            if adder > 0 or entry.event.grandfathered:
                mw = self._book.number(entry, "mw")
                rights.append(PaidRight(entry.event.party, lda, mw, adder))
        return rights

    @cached_property
    def targets(self) -> dict[Account, Fraction]:
        """Backstop target MW, in order of party, then zone."""
        facts = {entry.event.subject[1:]: entry for entry in self._book.entries(RbpTargetSet)}
        return {
            (party, zone): named("RBP target MW", self._book.number(entry, "mw"), of=(party, zone))
            for (party, zone), entry in sorted(facts.items())
        }

    def pot_lines(
        self, item: str, day: date, basis: Mapping[Account, Fraction], owed: int
    ) -> list[Billed]:
        """Load's side of a pool whose other lines sum to `owed`."""
        return pot_lines(self._book, item, day, basis, owed)


_BILLED_AT = {"price": "reliability_charge", "ctr_rate": "ctr_credit"}


def _right_lines(rights: list[PaidRight]) -> Iterator[Line]:
    for (party, lda), own in grouped(rights, lambda right: right[:2]).items():
        parts = [(right.mw, right.adder) for right in own]
        yield summed(Line(party, lda=lda), "ictr_credit", parts)
