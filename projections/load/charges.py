"""What load pays and is credited each day: capacity, CTRs, and its share of the pots."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from events.auctions import RbpTargetSet
from events.base import Entry
from events.calendar import Period
from events.load import IctrGranted
from projections.core.exact import add_cents, dollars, named_cents, opposite, share, to_cents
from projections.core.facts import grouped
from projections.core.findings import MISSING, NOTE
from projections.core.working import ZERO, Fraction, named, total
from projections.items import ITEMS, is_charge
from projections.lines import Line, line, summed
from projections.load.accounts import Account
from projections.load.net_mw import NetMw
from projections.load.obligations import Obligations
from projections.load.posted import FIGURE_NAMES, PostedZones
from projections.load.zonal_prices import DerivedPrices, PaidRight, ZonalPrices
from projections.supply.awards import Awards

Rates = Mapping[str, Fraction]  # by zone


class ZonePrice(NamedTuple):
    zone: str
    obligation_mw: Fraction | None  # None: some of it cannot be worked out
    preliminary_price: Fraction | None
    ctr_rate: Fraction | None
    fzcp: Fraction | None
    posted_ctr_rate: Fraction | None
    posted_fzcp: Fraction | None
    posted_stage: str | None
    scaling_factor: Fraction | None
    daily_factor: Fraction | None  # None: the zone has no peak load to scale

    @property
    def net_load_price(self) -> Fraction | None:
        price = self.fzcp if self.posted_fzcp is None else self.posted_fzcp
        rate = self.ctr_rate if self.posted_ctr_rate is None else self.posted_ctr_rate
        if price is None or rate is None:
            return None
        return named("net load price", price - rate, "M18 5.9", self.zone)


class Billed(NamedTuple):
    """One item's lines for many accounts. Sums need only the columns, which are far cheaper."""

    item: str
    accounts: Sequence[Account]
    mws: Sequence[Fraction]
    cents: Sequence[int]
    rates: Rates

    def lines(self) -> Iterator[Line]:
        for (party, zone), mw, cents in zip(self.accounts, self.mws, self.cents, strict=True):
            at = Line(party, zone=zone)
            yield line(at, self.item, cents, mw, self.rates[zone])


class Day(NamedTuple):
    """What is worked out afresh each day."""

    day: date
    billed: list[Billed]
    others: list[Line]
    prices: list[ZonePrice]

    @property
    def lines(self) -> list[Line]:
        return [*self.others, *(each for billed in self.billed for each in billed.lines())]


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
        ctrs = _at_rates("ctr_credit", obligations, rates)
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
        billed = [ctrs, *_billed("reliability_charge", obligations, shares, fzcp, posted)]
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
        book, zones = self._book, {zone for _, zone in basis}
        posted = {z: rate for z in zones if (rate := book.posted_rate(item, day, z)) is not None}
        shares, derived = None, {}
        if not book.is_market:
            for zone in zones - posted.keys():
                text = f"{item} in zone {zone} is left out: no rate_posted gives its rate"
                book.findings.add(NOTE, text, Period(day, day))
        elif owed and (whole_mw := named("total MW", total(basis.values()))):
            pot = named_cents("pot", opposite(owed), ITEMS[item].source, item)
            shares = share(pot, list(basis.values()), whole_mw)
            derived = dict.fromkeys(
                zones, Fraction(owed if is_charge(item) else -owed, 100) / whole_mw
            )
        return _billed(item, basis, shares, derived, posted)


_BILLED_AT = {"price": "reliability_charge", "ctr_rate": "ctr_credit"}


def _right_lines(rights: list[PaidRight]) -> Iterator[Line]:
    for (party, lda), own in grouped(rights, lambda right: right[:2]).items():
        parts = [(right.mw, right.adder) for right in own]
        yield summed(Line(party, lda=lda), "ictr_credit", parts)


def _at_rates(item: str, basis: Mapping[Account, Fraction], rates: Rates) -> Billed:
    signed = {zone: -rate if is_charge(item) else rate for zone, rate in rates.items()}
    accounts = [account for account in basis if account[1] in rates]
    mws = [basis[account] for account in accounts]
    cents = [to_cents(mw * signed[zone]) for (_, zone), mw in zip(accounts, mws, strict=True)]
    return Billed(item, accounts, mws, cents, rates)


def _billed(
    item: str,
    basis: Mapping[Account, Fraction],
    shares: list[int] | None,
    derived: Rates,
    posted: Rates,
) -> list[Billed]:
    """A posted rate wins for billing. Elsewhere, each account has its share of the pot."""
    billed = [_at_rates(item, basis, posted)] if posted else []
    if shares is not None:
        unposted = [zone not in posted for _, zone in basis]
        accounts, mws = list(compress(basis, unposted)), list(compress(basis.values(), unposted))
        billed.append(Billed(item, accounts, mws, list(compress(shares, unposted)), derived))
    return billed
