"""Preliminary zonal prices and capacity transfer rights, in a market year (M18 5.9, 6)."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from events.definitions import RTO
from events.load import CtrPosted, IctrGranted
from projections import formulas
from projections.book import Book
from projections.core.facts import grouped
from projections.core.findings import NOTE
from projections.core.working import ZERO, Fraction, greatest, least, named, total
from projections.load.net_mw import NetMw


class Right(NamedTuple):
    party: str
    lda: str  # as granted
    grandfathered: bool
    mw: Fraction  # in terms of the load area's adder


class LoadArea(NamedTuple):
    """An LDA as load sees it: a zone's own LDA and its sub-zone are one. Fixed for the year."""

    adder: Fraction  # for the RTO, the system price
    make_whole: Fraction
    net_mw: Fraction
    qtu_mw: Fraction
    rights: list[Right]
    posted_ctr_mw: Fraction | None


class PaidRight(NamedTuple):
    party: str
    lda: str
    mw: Fraction
    adder: Fraction


class DerivedPrices(NamedTuple):
    # By zone. A zone is absent if an auction price that it needs is missing.
    preliminary: dict[str, Fraction]
    ctr_rate: dict[str, Fraction]
    paid_rights: list[PaidRight]


class ZonalPrices:
    def __init__(self, book: Book, net_mw: NetMw) -> None:
        self._book, self._net_mw = book, net_mw

    @cached_property
    def _zones_inside(self) -> dict[str, list[str]]:
        inside: dict[str, list[str]] = {}
        for zone in self._book.zones.values():
            for lda in self._book.chain(zone.lda):
                inside.setdefault(lda, []).append(zone.name)
        return inside

    @cached_property
    def _areas(self) -> dict[str, LoadArea | None]:
        book = self._book
        subs = {zone.lda: zone.sub_lda for zone in book.zones.values() if zone.sub_lda}
        for lda, sub in subs.items():
            if len(self._zones_inside[lda]) > 1:
                book.missing(
                    f"the zone with sub-zone {sub} needs an LDA of its own, but shares {lda}, "
                    "so the other zones there bear the sub-zone's adder too"
                )
        self._grants = book.entries(IctrGranted)
        self._posted = grouped(book.entries(CtrPosted), lambda entry: entry.event.lda)
        self._report_unused(subs)
        return {lda: self._area(lda, subs.get(lda)) for lda in self._zones_inside}

    def _report_unused(self, subs: Mapping[str, str]) -> None:
        with_load = self._zones_inside.keys() - {RTO}
        for lda in self._posted.keys() - with_load:
            own = [parent for parent, sub in subs.items() if sub == lda]
            why = f"load's CTR MW are {own[0]}'s" if own else "load has no CTRs there"
            self._book.findings.add(NOTE, f"the ctr_posted for {lda} is not used: {why}")
        for lda in {entry.event.lda for entry in self._grants} - with_load - set(subs.values()):
            self._book.findings.add(NOTE, f"rights into {lda} earn nothing: load has no CTRs there")

    def _area(self, lda: str, sub: str | None) -> LoadArea | None:
        net, ldas = self._net_mw, (lda, sub) if sub else (lda,)
        own_adders = {each: own for each in ldas if (own := net.weighted(each)) is not None}
        if len(own_adders) < len(ldas):
            return None
        adder, net_mw = own_adders[lda], net.inside(lda)
        if sub and net_mw:
            weighted = adder + own_adders[sub] * net.inside(sub) / net_mw
            adder = named("weighted adder", weighted, "PJM's workbooks", ldas)
        rights = []
        for entry in self._grants:
            if (grant := entry.event).lda in ldas:
                mw = self._book.number(entry, "mw")
                if sub:
                    mw = mw * own_adders[grant.lda] / adder if adder else ZERO
                rights.append(Right(grant.party, grant.lda, grant.grandfathered, mw))
        qtu_mw = named("QTU MW", net.qtu_credit(ldas) / adder, "M18 6.2", lda) if adder else ZERO
        posted_mw = self._book.stated(self._posted.get(lda, ()), "mw")
        return LoadArea(adder, net.load_make_whole(ldas), net_mw, qtu_mw, rights, posted_mw)

    def derive(self, zone_mw: Mapping[str, Fraction]) -> DerivedPrices:
        """From one day's obligation by zone."""
        derived = DerivedPrices({}, {}, [])
        prices, rates = {}, {}
        for lda, area in self._areas.items():
            if area is None:
                continue
            inside = [zone_mw[zone] for zone in self._zones_inside[lda] if zone in zone_mw]
            obligation_mw = named("obligation inside", total(inside), of=lda)
            prices[lda], rates[lda] = area.adder, ZERO
            if obligation_mw and area.make_whole:
                prices[lda] += area.make_whole / obligation_mw
            if obligation_mw and lda != RTO:
                ctr_mw, paid = _ctrs(lda, area, obligation_mw)
                rates[lda] = formulas.ctr_credit_rate(ctr_mw, area.adder, obligation_mw)
                derived.paid_rights.extend(paid)
        for name, zone in self._book.zones.items():
            chain = self._book.chain(zone.lda)[::-1]
            if all(lda in prices for lda in chain):
                price, rate = (
                    total(prices[lda] for lda in chain),
                    total(rates[lda] for lda in chain),
                )
                derived.preliminary[name] = named("preliminary price", price, "M18 5.9.1", name)
                derived.ctr_rate[name] = named("CTR rate", rate, "M18 5.9.2", name)
        return derived


def _ctrs(lda: str, area: LoadArea, obligation_mw: Fraction) -> tuple[Fraction, list[PaidRight]]:
    """The CTR MW left for load, and the rights that come before it."""
    paid = [(right, right.mw) for right in area.rights if right.grandfathered]
    left_mw = obligation_mw - area.net_mw - total(mw for _, mw in paid) - area.qtu_mw
    # A right counts as negative MW where its own area's adder is negative.
    incremental = [right for right in area.rights if not right.grandfathered and right.mw >= 0]
    if area.adder > 0 and (granted_mw := total(right.mw for right in incremental)) > 0:
        left_mw = named("CTR MW before ICTRs", left_mw, "M18 6.2", lda)
        honoured_mw = named("ICTR MW", least(granted_mw, greatest(ZERO, left_mw)), "M18 6.2", lda)
        paid += [(right, right.mw * honoured_mw / granted_mw) for right in incremental]
        left_mw -= honoured_mw
    ctr_mw = left_mw if area.posted_ctr_mw is None else area.posted_ctr_mw
    rights = [PaidRight(right.party, right.lda, mw, area.adder) for right, mw in paid]
    return named("load's CTR MW", ctr_mw, "M18 6.2", lda), rights
