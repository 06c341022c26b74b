"""Preliminary zonal prices and CTR rates, in a market year (M18 5.9)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from events.definitions import RTO
from projections import formulas
from projections.book import Book
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, named, total
from projections.load.areas import LoadAreas
from projections.load.rights.allocation import LoadCtrs, PaidRight, allocate
from projections.load.rights.holders import Right


class DerivedPrices(NamedTuple):
    # By zone. A zone is absent if an auction price that it needs is missing.
    preliminary: dict[str, Fraction]
    ctr_rate: dict[str, Fraction]
    ctrs: dict[str, list[LoadCtrs]]  # of the LDAs that the zone is inside
    paid_rights: list[PaidRight]


def derive_prices(
    book: Book, areas: LoadAreas, zone_mw: Mapping[str, Fraction], rights: Sequence[Right]
) -> DerivedPrices:
    """From one day's obligation by zone, and the rights held that day."""
    derived = DerivedPrices({}, {}, {}, [])
    if not book.is_market:
        return derived
    rights_into = grouped(rights, lambda right: right.lda)
    prices, rates, ctrs = {}, {}, {}
    for area in areas.priced:
        lda = area.lda
        inside = [zone_mw[zone] for zone in areas.zones_inside[lda] if zone in zone_mw]
        obligation_mw = named("obligation inside", total(inside), of=lda)
        prices[lda], rates[lda] = area.adder, ZERO
        if obligation_mw and area.make_whole:
            prices[lda] += area.make_whole / obligation_mw
        if obligation_mw and lda != RTO:
            held = [right for each in area.own_adders for right in rights_into.get(each, ())]
            ctrs[lda], paid = allocate(area, held, obligation_mw)
            rates[lda] = formulas.ctr_credit_rate(ctrs[lda].mw, area.adder, obligation_mw)
            derived.paid_rights.extend(paid)
    for name, zone in book.zones.items():
        chain = book.chain(zone.lda)[::-1]
        if all(lda in prices for lda in chain):
            price, rate = total(prices[lda] for lda in chain), total(rates[lda] for lda in chain)
            derived.preliminary[name] = named("preliminary price", price, "M18 5.9.1", name)
            derived.ctr_rate[name] = named("CTR rate", rate, "M18 5.9.2", name)
            derived.ctrs[name] = [ctrs[lda] for lda in chain if lda in ctrs]
    return derived
