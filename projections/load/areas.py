"""The LDAs as load sees them, where a zone's own LDA and its sub-zone are one (M18 5.9.1, 6.2)."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import NamedTuple

from events.definitions import RTO
from events.load import CtrPosted
from projections.book import Book
from projections.core.facts import grouped
from projections.core.findings import NOTE
from projections.core.working import ZERO, Fraction, named
from projections.load.net_mw import NetMw


class LoadArea(NamedTuple):
    """Fixed for the year."""

    lda: str
    adder: Fraction  # for the RTO, the system price
    own_adders: Mapping[str, Fraction]  # of the LDA and any sub-zone, before they are weighted
    make_whole: Fraction
    net_mw: Fraction
    qtu_mw: Fraction
    posted_ctr_mw: Fraction | None

    def equivalent_mw(self, lda: str, mw: Fraction) -> Fraction:
        """A right into the LDA or its sub-zone, in terms of the weighted adder."""
        if len(self.own_adders) == 1:
            return mw
        return mw * self.own_adders[lda] / self.adder if self.adder else ZERO


class LoadAreas:
    def __init__(self, book: Book, net_mw: NetMw, with_rights: Collection[str]) -> None:
        """`with_rights` are the LDAs into which rights are granted."""
        self._book, self._net_mw, self._with_rights = book, net_mw, set(with_rights)

    @cached_property
    def zones_inside(self) -> dict[str, list[str]]:
        inside: dict[str, list[str]] = {}
        for zone in self._book.zones.values():
            for lda in self._book.chain(zone.lda):
                inside.setdefault(lda, []).append(zone.name)
        return inside

    @cached_property
    def priced(self) -> list[LoadArea]:
        """An area is absent if an auction price that it needs is missing."""
        book = self._book
        subs = {zone.lda: zone.sub_lda for zone in book.zones.values() if zone.sub_lda}
        for lda, sub in subs.items():
            if len(self.zones_inside[lda]) > 1:
                book.missing(
                    f"the zone with sub-zone {sub} needs an LDA of its own, but shares {lda}, "
                    "so the other zones there bear the sub-zone's adder too"
                )
        self._posted = grouped(book.entries(CtrPosted), lambda entry: entry.event.lda)
        self._report_unused(subs)
        return [area for lda in self.zones_inside if (area := self._area(lda, subs.get(lda)))]

    def _report_unused(self, subs: Mapping[str, str]) -> None:
        with_load = self.zones_inside.keys() - {RTO}
        for lda in self._posted.keys() - with_load:
            own = [parent for parent, sub in subs.items() if sub == lda]
            why = f"load's CTR MW are {own[0]}'s" if own else "load has no CTRs there"
            self._book.findings.add(NOTE, f"the ctr_posted for {lda} is not used: {why}")
        for lda in self._with_rights - with_load - set(subs.values()):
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
        qtu_mw = named("QTU MW", net.qtu_credit(ldas) / adder, "M18 6.2", lda) if adder else ZERO
        posted_mw = self._book.stated(self._posted.get(lda, ()), "mw")
        make_whole = net.load_make_whole(ldas)
        return LoadArea(lda, adder, own_adders, make_whole, net_mw, qtu_mw, posted_mw)
