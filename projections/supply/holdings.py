"""Who holds a resource's ICAP and awards during one run of days (M18 4.6, 4.7)."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from events.base import Entry
from events.calendar import Period, in_season, season_of
from events.supply import BilateralTransfer
from projections.book import Resource
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, greatest, least, named
from projections.supply.awards import Awards
from projections.supply.factors import Factors, Rating
from projections.supply.lots import Lot, as_covered, mean_price, take, total_mw
from projections.supply.violations import Violation, below_zero

Transfer = Entry[BilateralTransfer]
_NO_UNOFFERED_MW = ("demand", "efficiency", "qtu")  # M18 4.7.2 to 4.7.4


class MoneySale(NamedTuple):
    """An auction-specific transfer, which moves money and no MW."""

    seller: str
    buyer: str
    mw: Fraction
    price: Fraction | None


class Holdings:
    def __init__(
        self,
        awards: Awards,
        factors: Factors,
        resource: Resource,
        period: Period,
        ratings: Sequence[Rating],
        transfers: Sequence[Transfer],
    ) -> None:
        self._awards, self._book, self._resource = awards, awards.book, resource
        self._day, self._transfers = period.start, transfers
        self._factors = factors
        self._counts_unoffered = resource.kind not in _NO_UNOFFERED_MW
        self.violations: list[Violation] = []
        self.icap_mw: defaultdict[str, Fraction] = defaultdict(Fraction)
        self._withheld_mw: defaultdict[str, Fraction] = defaultdict(Fraction)  # FRR and unoffered
        self.frr_mw: dict[str, Fraction] = {}
        self._lots = defaultdict(list, awards.lots(resource.name))
        self.factor = factors.standing(resource, ratings) if ratings else None
        self.money_sales: list[MoneySale] = []
        if self.factor is not None:
            self._rate(ratings, self.factor)
        if transfers:
            self._trade(grouped(transfers, lambda entry: entry.event.kind))
        if ratings:
            factors.check_default(resource, ratings, period, self.icap_mw)

    @property
    def parties(self) -> set[str]:
        return {*self.icap_mw, *(party for party in self._lots if self.lots(party))}

    def lots(self, party: str) -> list[Lot]:
        return [lot for lot in self._lots.get(party, ()) if in_season(lot.season, self._day)]

    def sales(self, kind: str, party: str) -> list[Transfer]:
        return [t for t in self._transfers if (t.event.kind, t.event.seller) == (kind, party)]

    def owned_mw(self, party: str) -> Fraction:
        if self.factor is None or party not in self.icap_mw:
            return ZERO
        net_mw = self.icap_mw[party] - self._withheld_mw[party]
        if net_mw < 0:
            if self.icap_mw[party] >= 0:
                what = f"ICAP on {self._resource.name}, less its FRR and unoffered MW,"
                self.violations.append(
                    below_zero(party, what, -net_mw, [])._replace(refusable=False)
                )
            net_mw = greatest(ZERO, net_mw)
        return named("owned MW", net_mw * self.factor, "M18 4.7", (self._resource.name, party))

    def _rate(self, ratings: Sequence[Rating], factor: Fraction) -> None:
        for party, fact in grouped(ratings, lambda entry: entry.event.party).items():
            self.icap_mw[party] = self._book.number(fact[-1], "icap_mw")
            if fact[-1].event.imported:
                self._add_incremental_awards(party, factor)
            if (mw := self._book.stated(fact, "frr_mw")) is not None:
                self.frr_mw[party] = self._withheld_mw[party] = mw
            if self._counts_unoffered and (mw := self._book.stated(fact, "unoffered_mw")):
                self._withheld_mw[party] += mw

    def _add_incremental_awards(self, party: str, factor: Fraction) -> None:
        """An imported rating covers the BRA's awards alone."""
        awarded = (lot for winner in self._lots for lot in self.lots(winner))
        if later := [lot for lot in awarded if lot.auction not in ("BRA", "CPT")]:
            icap_mw = self.icap_mw[party] + total_mw(later) / factor
            subject = self._resource.name, party
            self.icap_mw[party] = named("ICAP with IA awards", icap_mw, "ours", subject)

    def _trade(self, by_kind: dict[str, list[Transfer]]) -> None:
        icap_sales = by_kind.get("available", []) + by_kind.get("unoffered", [])
        for entry in icap_sales:
            mw = self._book.number(entry, "mw")
            _move(self.icap_mw, entry.event, mw)
            if entry.event.kind == "unoffered" and self._counts_unoffered:
                _move(self._withheld_mw, entry.event, mw)
        self._sell_cleared(by_kind.get("cleared", []))
        self._sell_money(by_kind.get("auction_specific", []))
        name = self._resource.name
        for party, sales in grouped(icap_sales, lambda entry: entry.event.seller).items():
            if self.icap_mw[party] < 0:
                self.violations.append(
                    below_zero(party, f"ICAP on {name}", -self.icap_mw[party], sales)
                )
            elif self._withheld_mw[party] < 0:
                text = f"{party} sells more unoffered MW of {name} than its rating states"
                self.violations.append(Violation(text, "", sales, refusable=False))

    def _sell_cleared(self, transfers: Sequence[Transfer]) -> None:
        for entry in as_covered(transfers, self._is_covered):
            if (fits := self._holding(entry)) is None:
                continue
            sale, mw = entry.event, self._book.number(entry, "mw")
            held = [lot for lot in self._lots[sale.seller] if fits(lot)]
            taken, self._lots[sale.seller], excess_mw = take(self._lots[sale.seller], mw, fits)
            if excess_mw:
                rivals = [t for t in transfers if _same_source(t.event, sale)]
                what = f"{sale.auction} cleared MW on {self._resource.name}"
                self.violations.append(below_zero(sale.seller, what, excess_mw, rivals))
                taken.append(self._unbacked_lot(sale, held, excess_mw))
            self._lots[sale.buyer] = self._lots[sale.buyer] + taken
            if self.factor is not None:
                own_mw = greatest(ZERO, self.icap_mw[sale.seller] - self._withheld_mw[sale.seller])
                icap_mw = self._icap_sold(entry, mw)
                _move(self.icap_mw, sale, least(icap_mw, own_mw))
                if own_mw < icap_mw:
                    self._check_icap_sold_again(entry)

    def _icap_sold(self, cleared: Transfer, mw: Fraction) -> Fraction:
        """It is fixed when the transfer is made, and a later factor does not change it."""
        factor = self._book.stated([cleared], "ucap_factor")
        if factor is None:
            factor = self._factors.known_at([cleared], self._resource, self._day)
        factor = named("UCAP factor when sold", factor, of=self._resource.name)
        return named("ICAP of cleared MW", mw / factor, "M18 4.6.2", cleared.event.buyer)

    def _check_icap_sold_again(self, cleared: Transfer) -> None:
        """ICAP sales are settled first, so a later one takes ICAP from a cleared sale's buyer."""
        sale = cleared.event
        own = self.sales("available", sale.seller)
        if later := [entry for entry in own if entry[:2] > cleared[:2]]:
            text = (
                f"{sale.seller}'s ICAP on {self._resource.name} would be below zero, as it went to "
                f"{sale.buyer} with cleared MW before being sold again"
            )
            self.violations.append(Violation(text, "", later))

    def _sell_money(self, transfers: Sequence[Transfer]) -> None:
        sold_mw: defaultdict[tuple[Any, ...], Fraction] = defaultdict(Fraction)
        for entry in transfers:
            if (fits := self._holding(entry)) is None:
                continue
            sale, mw = entry.event, self._book.number(entry, "mw")
            held = [lot for lot in self._lots[sale.seller] if fits(lot)]
            self.money_sales.append(MoneySale(sale.seller, sale.buyer, mw, self._price(sale, held)))
            source = sale.seller, sale.auction, *{(lot.product, lot.season) for lot in held}
            sold_mw[source] += mw
            # A participant's ledger need not hold the award of a company that it bought from.
            if sold_mw[source] > total_mw(held) and (held or self._book.is_market):
                text = (
                    f"{sale.seller} sells the {sale.auction} credit of more MW than it has "
                    f"cleared on {self._resource.name}, which PJM would reject"
                )
                self.violations.append(Violation(text, "", [entry], refusable=False))

    def _candidates(self, sale: BilateralTransfer) -> list[Lot]:
        seasons = self._seasons_of(sale)
        return [
            lot
            for lot in self._lots[sale.seller]
            if lot.auction == sale.auction
            and sale.product in (None, lot.product)
            and (lot.season == sale.season if sale.season else lot.season in seasons)
        ]

    def _is_covered(self, entry: Transfer) -> bool:
        lots = [lot for lot in self._candidates(entry.event) if in_season(lot.season, self._day)]
        return total_mw(lots) >= Fraction(entry.event.mw)

    def _holding(self, entry: Transfer) -> Callable[[Lot], bool] | None:
        """Picks out the seller's lots that a transfer means. None while they are out of season."""
        sale = entry.event
        holdings = sorted({(lot.product, lot.season) for lot in self._candidates(sale)})
        if len(holdings) > 1:
            field = "season" if len({season for _, season in holdings}) > 1 else "product"
            text = (
                f"{sale.seller} has more than one {sale.auction} holding on {self._resource.name} "
                f"({', '.join(map(' '.join, holdings))}), so its transfer must name a {field}"
            )
            self.violations.append(Violation(text, "", [entry], field))
        current = [holding for holding in holdings if in_season(holding[1], self._day)]
        if not in_season(sale.season or "annual", self._day) or (holdings and not current):
            return None
        if not holdings and self._is_idle_resale(sale):
            return None
        return lambda lot: lot.auction == sale.auction and (lot.product, lot.season) in current

    def _is_idle_resale(self, sale: BilateralTransfer) -> bool:
        """Out of season a buyer holds nothing, so the award itself must say what it resells."""
        awarded = self._awards.by_resource.get(self._resource.name, ())
        seasons = {entry.event.season for entry in awarded if entry.event.auction == sale.auction}
        if len(seasons) != 1 or in_season(season := seasons.pop(), self._day):
            return False
        return season in self._seasons_of(sale)

    def _seasons_of(self, sale: BilateralTransfer) -> set[str]:
        term = sale.period.overlap(self._book.period) or sale.period
        return {"annual", *(season_of(month.period.start) for month in term.months())}

    def _price(self, sale: BilateralTransfer, held: Sequence[Lot]) -> Fraction | None:
        if held:
            return mean_price(held)
        auction, product = str(sale.auction), sale.product or "cp"
        price = self._awards.default_price(self._resource, auction, product)
        if price is None:
            self._awards.report_no_price(auction, self._resource.lda, product)
        return price

    def _unbacked_lot(self, sale: BilateralTransfer, held: Sequence[Lot], mw: Fraction) -> Lot:
        """The buyer keeps what it bought, even after the seller's award is corrected down."""
        product, season = held[0][1:3] if held else (sale.product or "cp", sale.season or "annual")
        return Lot(str(sale.auction), product, season, False, mw, self._price(sale, held))


def _move(mw_by_party: defaultdict[str, Fraction], sale: BilateralTransfer, mw: Fraction) -> None:
    mw_by_party[sale.seller] -= mw
    mw_by_party[sale.buyer] += mw


def _same_source(one: BilateralTransfer, other: BilateralTransfer) -> bool:
    return (one.seller, one.auction) == (other.seller, other.auction)
