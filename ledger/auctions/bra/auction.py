"""The base residual auction: offers against the sloped demand curves."""

from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from events.calendar import DeliveryYear
from events.wording import first_names
from ledger.auctions.bra.credit_limit import credit_limits
from ledger.auctions.bra.new_entry import check_new_entry, first_year_verdicts
from ledger.auctions.bra.self_supply import self_supplies
from ledger.auctions.bra.upgrades import check_upgrades, remark_on_upgrades
from ledger.auctions.inputs.areas import Tree, locate
from ledger.auctions.inputs.blanks import fill_blanks
from ledger.auctions.inputs.offer_rules import OfferChecks, check_offers
from ledger.auctions.inputs.offer_warnings import offer_warnings
from ledger.auctions.inputs.offers import BraOffer, Offer
from ledger.auctions.results import Auction, Award, annual_tenths, awards_of, delivery_year
from ledger.auctions.solving.clearing import Clearing, clear
from ledger.auctions.solving.commitment import Infeasible
from ledger.auctions.solving.market import LIMITS, Market, Segment
from ledger.auctions.units import as_mw, tenths
from ledger.errors import LedgerError
from ledger.sourced import Sourced

_NAMES_SHOWN = 5


def clear_bra(
    rows: Sequence[Sourced[BraOffer]],
    tree: Tree,
    limits: Mapping[str, Decimal] | None = None,
    year: DeliveryYear | None = None,
) -> Auction:
    """`limits` are the whole region's product limits in MW, by the names in market.LIMITS."""
    root, *ldas = tree.areas
    given = {kind: tenths(mw) for kind, mw in (limits or {}).items()}
    areas = [evolve(root, limits={**root.limits, **given}), *ldas]
    return _Bra(OfferChecks(rows), tree._replace(areas=areas), year).run()


class _Bra:
    def __init__(
        self, checks: OfferChecks[BraOffer], tree: Tree, year: DeliveryYear | None
    ) -> None:
        fill_blanks(checks)
        self._tree, self._ldas = tree, locate(checks, tree)
        areas = {area.name: area for area in tree.areas}
        check_offers(checks, lambda offer: self._ldas.get(offer.lda))
        check_upgrades(checks, areas, self._ldas)
        check_new_entry(checks, areas, self._ldas)
        self._supplies = self_supplies(checks)
        self._credit_limits = credit_limits(checks, areas, self._ldas)
        self._year = delivery_year(checks, year, tree.year)
        checks.conclude()
        self._offers = sorted((row.record for row in checks.rows), key=lambda offer: offer.key)

    def run(self) -> Auction:
        """What must clear can depend on what did, so the auction repeats until it stops growing."""
        forced = self._self_supplied(0)
        while True:
            clearing, awards = self._within_credit(forced)
            needed = self._self_supplied(annual_tenths((a.good, a.cleared_tenths) for a in awards))
            for offer, award in zip(self._offers, awards, strict=True):
                if offer.returning_entrant and award.cleared_tenths < tenths(offer.mw):
                    needed[offer] = tenths(offer.mw)
            more = {offer: mw for offer, mw in needed.items() if mw > forced.get(offer, 0)}
            if not more:
                break
            forced |= more
        for offer, award in zip(self._offers, awards, strict=True):
            if mw := forced.get(offer):
                why = "self-scheduled" if offer.self_scheduled else "repriced as a new entrant"
                award.remarks.append(f"{as_mw(mw):,} MW {why}")
        remark_on_upgrades(awards, clearing.market.areas)
        verdicts = list(first_year_verdicts(clearing.market, awards))
        warnings = offer_warnings(self._offers, "BRA", self._year)
        return Auction("BRA", self._year, clearing, awards, True, verdicts, warnings)

    def _self_supplied(self, system_tenths: int) -> dict[Offer, int]:
        return {o: mw for supply in self._supplies for o, mw in supply.needed(system_tenths)}

    def _within_credit(self, forced: Mapping[Offer, int]) -> tuple[Clearing, list[Award]]:
        caps: dict[Offer, int] = {}
        while True:
            segments = [self._segment(o, forced.get(o, 0), caps.get(o)) for o in self._offers]
            market = Market(self._tree.areas, segments, self._year)
            try:
                clearing = clear(market)
            except Infeasible:
                raise LedgerError(_why_infeasible(market, self._offers)) from None
            awards = awards_of(self._offers, clearing)
            by_offer, cuts = {award.offer: award for award in awards}, {}
            for limit in self._credit_limits:
                cuts.update(limit.cuts(market, by_offer, caps))
            if not cuts:
                break
            caps |= cuts
        for offer, cap in caps.items():
            if cap < tenths(offer.mw):
                by_offer[offer].remarks.append(f"credit-limited to {as_mw(cap):,} MW")
        return clearing, awards

    def _segment(self, offer: BraOffer, forced: int, cap: int | None) -> Segment:
        segment = offer.as_segment(self._ldas[offer.lda])
        size = (segment.max_tenths if cap is None else cap) - forced
        least = min(size, max(0, segment.min_tenths - forced))
        return segment._replace(max_tenths=size, min_tenths=least, forced_tenths=forced)


def _why_infeasible(market: Market, offers: Sequence[Offer]) -> str:
    limits = []
    for (kind, lda), row in market.rows.items():
        if kind not in LIMITS:
            continue
        limit = f"{kind.replace('_', '-')} of {as_mw(market.areas[lda].limits[kind]):,} MW in {lda}"
        limits.append(limit)
        counted = [
            (offer, segment)
            for offer, segment in zip(offers, market.segments, strict=True)
            if row in market.terms(segment.good)
        ]
        if LIMITS[kind][0] < 0 and market.floors[row] > 0:
            names = _named([offer for offer, segment in counted if segment.forced_tenths])
            must = f"{as_mw(-market.forced[row]):,} MW must clear from {names}"
            return f"the {limit} cannot be kept: {must}; raise it, or schedule less"
        most = _most_tenths(market, lda, [segment for _, segment in counted])
        if LIMITS[kind][0] > 0 and most < market.areas[lda].limits[kind]:
            names = _named([offer for offer, _ in counted])
            can = f"at most {as_mw(most):,} MW can clear toward it, from {names}"
            return f"the {limit} cannot be met: {can}; lower it, or add offers"
    return f"no choice of offers meets these together: the {', the '.join(limits)}; ease one"


def _most_tenths(market: Market, lda: str, segments: Sequence[Segment]) -> int:
    seasonal = [
        s
        for s in market.segments
        if s.good.season != "annual" and lda in market.lineage(s.good.lda)
    ]
    largest: dict[Hashable, Segment] = {}
    for index, segment in enumerate(sorted([*segments, *seasonal], key=lambda s: s.max_tenths)):
        largest[index if segment.couple is None else segment.couple] = segment
    return annual_tenths((s.good, s.max_tenths + s.forced_tenths) for s in largest.values())


def _named(offers: Sequence[Offer]) -> str:
    return first_names([offer.label for offer in offers], _NAMES_SHOWN) or "no offer"
