"""What each auction awarded, and at what price."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from events.auctions import AuctionCleared, IaCleared, PricePosted
from events.base import Entry
from events.definitions import RTO
from projections.book import Book, Resource
from projections.core.facts import grouped
from projections.core.working import ONE, Fraction, named, total, weighted_mean
from projections.parameters import displaced_by_transition
from projections.supply.lots import Lot, from_auction, take, total_mw
from projections.supply.products import product_entries


class StatedAmount(NamedTuple):
    """Make-whole money given in $/day, which stays with the party that won the award."""

    party: str
    auction: str
    season: str
    amount: Fraction


class Awards:
    def __init__(self, book: Book) -> None:
        self.book = book
        incremental = product_entries(book, IaCleared)
        sold: list[Entry[Any]] = [entry for entry in incremental if entry.event.side == "sell"]
        sold += product_entries(book, AuctionCleared)
        self.bids = [entry for entry in incremental if entry.event.side == "buy"]
        self.by_resource = grouped(sorted(sold), lambda entry: entry.event.resource)
        posted = product_entries(book, PricePosted)
        self._posted = {entry.event.subject[1:]: entry for entry in posted}
        self._posted_prices: dict[tuple[str, str, str], Fraction | None] = {}
        self._lots: dict[str, dict[str, list[Lot]]] = {}

    def posted_price(self, auction: str, lda: str, product: str = "cp") -> Fraction | None:
        """The LDA's, else the nearest parent's. In each, the product's own price comes first."""
        key = auction, lda, product
        if key not in self._posted_prices:
            keys = [(auction, area, p) for area in self.book.chain(lda) for p in (product, None)]
            entry = next((self._posted[each] for each in keys if each in self._posted), None)
            self._posted_prices[key] = entry and named(
                f"{auction} price", self.book.number(entry, "price"), of=lda
            )
        return self._posted_prices[key]

    def lda_price(self, auction: str, lda: str, product: str = "cp") -> Fraction | None:
        """The posted price. With none at all, what the awards' own prices say that it was."""
        if (posted := self.posted_price(auction, lda, product)) is not None:
            return posted
        priced = self._own_prices.get((auction, product), [])
        for area in *self.book.chain(lda), None:
            price = weighted_mean((mw, p) for where, mw, p in priced if area in (where, None))
            if price is not None:
                return named(f"{auction} price", price, "ours: from the awards' prices", lda)
        return None

    def adder(
        self, auction: str, lda: str, product: str = "cp", *, posted_only: bool = False
    ) -> Fraction | None:
        """An LDA's price over its parent's."""
        price = self.posted_price if posted_only else self.lda_price
        parent = self.book.chain(lda)[0 if lda == RTO else 1]
        own, above = price(auction, lda, product), price(auction, parent, product)
        if own is None or above is None:
            return None
        return named(f"{auction} adder", own - above, "M18 5.9", lda)

    def weighted_price(
        self, lda: str, weights: Iterable[tuple[str, str, Fraction]], *, adder: bool = False
    ) -> Fraction | None:
        """An LDA's prices or adders, weighted by (auction, product, MW). With none, the BRA's."""
        price_of, pairs = self.adder if adder else self.lda_price, []
        for auction, product, mw in list(weights) or [("BRA", "cp", ONE)]:
            if (price := price_of(auction, lda, product)) is None:
                self.report_no_price(auction, lda, product)
                return None
            pairs.append((mw, price))
        return weighted_mean(pairs)

    @cached_property
    def _own_prices(self) -> dict[tuple[str, str], list[tuple[str, Fraction, Fraction]]]:
        placed = [(entry.event.lda, entry) for entry in self.bids]
        for name, entries in self.by_resource.items():
            if (resource := self.book.resource(name)).kind != "qtu":
                placed += [(resource.lda, entry) for entry in entries]
        prices: dict[tuple[str, str], list[Any]] = {}
        for lda, entry in placed:
            if entry.event.price is not None:
                stated = lda, self.book.number(entry, "mw"), self.book.number(entry, "price")
                prices.setdefault((entry.event.auction, entry.event.product), []).append(stated)
        return prices

    def default_price(self, resource: Resource, auction: str, product: str) -> Fraction | None:
        """What an award with no price of its own is paid. A QTU gets its sink LDA's adder."""
        if resource.kind == "qtu":
            return self.adder(auction, resource.lda, product, posted_only=True)
        return self.posted_price(auction, resource.lda, product)

    def lots(self, resource: str) -> dict[str, list[Lot]]:
        """Each party's awards on a resource, before any transfer."""
        if resource not in self._lots:
            by_party = grouped(self.by_resource.get(resource, ()), lambda entry: entry.event.party)
            self._lots[resource] = {
                party: self._after_transition(list(self._lots_of(resource, entries)))
                for party, entries in by_party.items()
            }
        return self._lots[resource]

    def every_lot(self) -> Iterator[tuple[Resource, Lot]]:
        for name in self.by_resource:
            resource = self.book.resource(name)
            for lots in self.lots(name).values():
                yield from ((resource, lot) for lot in lots)

    def stated_amounts(self, resource: str) -> list[StatedAmount]:
        return [
            StatedAmount(e.party, e.auction, e.season, self.book.number(entry, "make_whole_amount"))
            for entry in self.by_resource.get(resource, ())
            if (e := entry.event).make_whole_amount
        ]

    def _lots_of(self, name: str, entries: Iterable[Entry[Any]]) -> Iterator[Lot]:
        resource = self.book.resource(name)
        for entry in entries:
            award = entry.event
            price = self.book.stated([entry], "price")
            if price is None:
                price = self.default_price(resource, award.auction, award.product)
            for field in "mw", "make_whole_mw":
                if getattr(award, field):
                    if price is None:
                        self.report_no_price(award.auction, resource.lda, award.product)
                    mw = self.book.number(entry, field)
                    lot = Lot(award.auction, award.product, award.season, field != "mw", mw, price)
                    if award.make_whole_amount and award.season != "annual":
                        lot = lot._replace(make_whole_price=self._make_whole_price(entry))
                    yield lot

    def _make_whole_price(self, entry: Entry[Any]) -> Fraction:
        mws = [self.book.stated([entry], field) for field in ("mw", "make_whole_mw")]
        price = self.book.number(entry, "make_whole_amount") / total(filter(None, mws))
        return named("seasonal make-whole price", price, "M18 4.10, 9.3.3", entry.event.resource)

    def report_no_price(self, auction: str, lda: str, product: str = "cp") -> None:
        self.book.missing(
            f"no {auction} price for {product} in {lda} is posted for {self.book.year}, so the "
            "figures that need it are left out; append a price_posted"
        )

    def _after_transition(self, lots: list[Lot]) -> list[Lot]:
        if len(lots) < 2:
            return lots
        mw = total_mw([lot for lot in lots if lot.auction == "CPT" and not lot.make_whole])
        for auction in displaced_by_transition(self.book.year) if mw else ():
            _, lots, mw = take(lots, mw, from_auction(auction))
        return lots
