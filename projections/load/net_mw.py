"""The year's market totals: net MW, system price, adders and the make-whole that load funds."""

from functools import cached_property
from typing import NamedTuple

from events.definitions import RTO
from projections.book import Resource
from projections.core.facts import grouped
from projections.core.working import ONE, ZERO, Fraction, greatest, named, total
from projections.supply.awards import Awards

Market = tuple[str, str]  # an auction and a product


class MakeWhole(NamedTuple):
    resource: Resource
    party: str
    auction: str
    season: str
    amount: Fraction  # on each day of its season


class NetMw:
    def __init__(self, awards: Awards) -> None:
        self._awards, self._book = awards, awards.book
        self._by_market: dict[str, dict[Market, Fraction]] = {}
        self._inside: dict[str, Fraction] = {}

    @cached_property
    def _placed(self) -> dict[str, dict[Market, dict[str, Fraction]]]:
        """By the very LDA, then market: MW sold for each season, and MW bought."""
        parts: dict[tuple[str, Market, str], list[Fraction]] = {}
        for resource, lot in self._awards.every_lot():
            if resource.kind != "qtu" and not lot.make_whole:
                key = resource.lda, (lot.auction, lot.product), lot.season
                parts.setdefault(key, []).append(lot.mw)
        for entry in self._awards.bids:
            key = str(entry.event.lda), (entry.event.auction, entry.event.product), "bought"
            parts.setdefault(key, []).append(self._book.number(entry, "mw"))
        placed: dict[str, dict[Market, dict[str, Fraction]]] = {}
        for (lda, market, part), mws in parts.items():
            name = "MW bought" if part == "bought" else f"{part} MW sold"
            mw = named(name, total(mws), of=(*market, f"in {lda} itself"))
            placed.setdefault(lda, {}).setdefault(market, {})[part] = mw
        return placed

    def _part(self, lda: str, market: Market, part: str) -> Fraction:
        return total(
            markets[market][part]
            for area, markets in self._placed.items()
            if part in markets.get(market, ()) and lda in self._book.chain(area)
        )

    @cached_property
    def _markets(self) -> list[Market]:
        return sorted({market for each in self._placed.values() for market in each})

    def _net(self, lda: str, markets: list[Market]) -> dict[Market, Fraction]:
        """MW sold less MW bought. Of these markets' seasonal MW, the scarcer season's count."""
        scarcer = min(
            ("summer", "winter"),
            key=lambda season: sum(self._part(lda, market, season) for market in markets),
        )
        net = {}
        for market in markets:
            sold_mw = self._part(lda, market, "annual") + self._part(lda, market, scarcer)
            if mw := sold_mw - self._part(lda, market, "bought"):
                net[market] = named(f"net MW in {market[0]}", mw, "M18 5.9", (lda, market[1]))
        return net

    def by_market(self, lda: str) -> dict[Market, Fraction]:
        """Inside an LDA, with each auction taken alone."""
        if lda not in self._by_market:
            auctions = grouped(self._markets, lambda market: market[0]).values()
            self._by_market[lda] = {
                market: mw for each in auctions for market, mw in self._net(lda, each).items()
            }
        return self._by_market[lda]

    def inside(self, lda: str) -> Fraction:
        """With all auctions together, so that one's summer MW can match another's winter."""
        if lda not in self._inside:
            net_mw = total(self._net(lda, self._markets).values())
            self._inside[lda] = named("net MW", net_mw, "M18 5.9", lda)
        return self._inside[lda]

    def weighted(self, lda: str) -> Fraction | None:
        """The system price for the RTO, and the adder for any other LDA."""
        markets = self.by_market(lda) if sum(self.by_market(lda).values()) else {}
        weights = ((auction, product, mw) for (auction, product), mw in markets.items())
        mean = self._awards.weighted_price(lda, weights, adder=lda != RTO)
        name = "system price" if lda == RTO else "adder"
        return None if mean is None else named(name, mean, "M18 5.9; ours", lda)

    def pjm_purchase_mw(self, auction: str) -> Fraction:
        net_mw = total(mw for market, mw in self.by_market(RTO).items() if market[0] == auction)
        return named("PJM's net purchase", greatest(ZERO, net_mw), "M18 9.3.3", auction)

    @cached_property
    def make_whole(self) -> list[MakeWhole]:
        owed = []
        for name in self._awards.by_resource:
            resource = self._book.resource(name)
            for party, lots in self._awards.lots(name).items():
                owed += [
                    MakeWhole(resource, party, lot.auction, lot.season, lot.mw * lot.price)
                    for lot in lots
                    if lot.make_whole and lot.price is not None
                ]
            owed += [MakeWhole(resource, *stated) for stated in self._awards.stated_amounts(name)]
        return owed

    def load_make_whole(self, ldas: tuple[str, ...]) -> Fraction:
        """The annual equivalent, in $/day, of what load funds for resources of these very LDAs."""
        year = self._book.year
        amounts = []
        for each in self.make_whole:
            if each.resource.lda in ldas:
                amount = each.amount * self._load_shares.get(each.auction, ONE)
                if each.season != "annual":
                    amount = amount * year.season_days(each.season) / year.period.day_count
                amounts.append(amount)
        return named("make-whole funded by load", total(amounts), "M18 9.3.3", ldas)

    @cached_property
    def _load_shares(self) -> dict[str, Fraction]:
        """Of the make-whole of each auction that has buyers to bear the rest."""
        shares = {}
        for auction, bids in grouped(self._awards.bids, lambda entry: entry.event.auction).items():
            if bought_mw := self._book.total_mw(bids):
                pjm_mw = self.pjm_purchase_mw(auction)
                share = pjm_mw / (pjm_mw + bought_mw)
                shares[auction] = named("load's share", share, "M18 9.3.3", auction)
        return shares

    @cached_property
    def _qtus(self) -> list[Resource]:
        awarded = map(self._book.resource, self._awards.by_resource)
        return [resource for resource in awarded if resource.kind == "qtu"]

    def qtu_credit(self, ldas: tuple[str, ...]) -> Fraction:
        credits = [
            lot.mw * lot.price
            for resource in self._qtus
            if resource.lda in ldas
            for lots in self._awards.lots(resource.name).values()
            for lot in lots
            if lot.price is not None and not lot.make_whole
        ]
        return named("QTU credits", total(credits), "M18 9.3.1", ldas)
