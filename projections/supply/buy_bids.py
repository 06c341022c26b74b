"""Cleared buy bids: who holds them, what they cost, and what they replace (M18 4.6.7, 9.3)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from events.auctions import IaCleared
from events.base import Entry
from events.calendar import Period
from events.supply import BilateralTransfer, Replacement
from projections.core.facts import grouped
from projections.core.timeline import Timeline
from projections.core.working import Fraction, least, weighted_mean
from projections.lines import Line, Run, summed
from projections.supply import violations
from projections.supply.lots import as_covered, pro_rata, total_mw
from projections.supply.positions import Positions

Holder = tuple[str, str]  # an LDA and a party


class Bid(NamedTuple):
    auction: str
    product: str
    mw: Fraction
    price: Fraction | None
    bid_price: Fraction | None  # only where a rule needs it, so that more bids pool


class BidState(NamedTuple):
    bids: dict[str, list[Bid]]  # by party
    violations: list[violations.Violation]

    def held(self, party: str, auction: str | None) -> list[Bid]:
        return [bid for bid in self.bids.get(party, ()) if bid.auction == auction]


class BuyBids:
    """A timeline for each LDA and each group of parties that trade its bids with one another."""

    def __init__(self, positions: Positions) -> None:
        self.awards, self.book = positions.awards, positions.book
        transfers = [entry for entry in positions.transfers if entry.event.kind == "buy_bid"]
        purchases: list[Entry[Any]] = [*self.awards.bids, *transfers]
        self._purchases = grouped(purchases, _purchaser)
        self.replacements = [entry for entry in positions.replacements if entry.event.with_buy_bid]
        self.transfers = transfers
        self._leaders: dict[Holder, Holder] = {}
        for entry in transfers:
            lda, sale = str(entry.event.lda), entry.event
            self._leaders[self._leader((lda, sale.buyer))] = self._leader((lda, sale.seller))
        cleared = grouped(
            self.awards.bids, lambda e: self._leader((str(e.event.lda), e.event.party))
        )
        trades: list[Entry[Any]] = [*transfers, *self.replacements]
        dated = grouped(trades, self._group_of)
        self._timelines = {
            group: Timeline(
                self.book.period,
                dated.get(group, []),
                partial(
                    self._state, group[0], self._opening_bids(group[0], cleared.get(group, []))
                ),
            )
            for group in sorted({*cleared, *dated})
        }

    def _leader(self, holder: Holder) -> Holder:
        while (leader := self._leaders.get(holder, holder)) != holder:
            holder = leader
        return holder

    def _group_of(self, entry: Entry[Any]) -> Holder:
        return self._leader((self._lda_of(entry), _spender(entry)[0]))

    def timeline_of(self, use: Entry[Replacement]) -> Timeline[BidState]:
        return self._timelines[self._group_of(use)]

    def runs(self, window: Period) -> Iterator[tuple[str, Period, BidState]]:
        for (lda, _), timeline in self._timelines.items():
            for period, state in timeline.runs(window):
                yield lda, period, state

    def _lda_of(self, entry: Entry[Any]) -> str:
        """The LDA of the bid that a transfer or a replacement draws on."""
        if type(entry.event) is BilateralTransfer:
            return str(entry.event.lda)
        fitting = self._fitting_ldas(entry.event)
        return fitting[0] if fitting else self.book.resource(entry.event.resource).lda

    def _fitting_ldas(self, replacement: Replacement) -> list[str]:
        if replacement.with_lda:
            return [replacement.with_lda]
        purchases = self._purchases.get((replacement.party, replacement.with_buy_bid), ())
        return sorted(
            {e.event.lda for e in purchases if e.event.period.overlap(replacement.period)}
        )

    def _opening_bids(self, lda: str, cleared: list[Entry[IaCleared]]) -> dict[str, list[Bid]]:
        by_party = grouped(cleared, lambda entry: entry.event.party)
        return {
            party: _pooled([self._bid(lda, entry) for entry in entries if entry.event.mw])
            for party, entries in by_party.items()
        }

    def _bid(self, lda: str, entry: Entry[IaCleared]) -> Bid:
        auction, product = entry.event.auction, entry.event.product
        price = self.book.stated([entry], "price")
        conditional = self.book.rules.ia_adjustment == "conditional"
        return Bid(
            auction,
            product,
            self.book.number(entry, "mw"),
            self._posted_price(auction, lda, product) if price is None else price,
            self.book.stated([entry], "bid_price") if conditional else None,
        )

    def _posted_price(self, auction: str, lda: str, product: str) -> Fraction | None:
        price = self.awards.posted_price(auction, lda, product)
        if price is None:
            self.awards.report_no_price(auction, lda, product)
        return price

    def _state(
        self, lda: str, opening: dict[str, list[Bid]], period: Period, entries: list[Entry[Any]]
    ) -> BidState:
        state = BidState(defaultdict(list, opening), [])
        sales = [entry for entry in entries if type(entry.event) is BilateralTransfer]
        for entry in as_covered(sales, partial(_is_covered, state)):
            self._sell(state, lda, entry, entries)
        uses = [entry for entry in entries if type(entry.event) is Replacement]
        for (party, auction), own in grouped(uses, _spender).items():
            state.violations.extend(self._check_uses(lda, own))
            used_mw = self.book.total_mw(own)
            if (short_mw := used_mw - total_mw(state.held(party, auction))) > 0:
                state.violations.append(_overdrawn(party, auction, lda, short_mw, entries))
        violations.report(state.violations, period, self.book.findings)
        return state

    def _sell(
        self, state: BidState, lda: str, entry: Entry[Any], entries: list[Entry[Any]]
    ) -> None:
        sale, mw = entry.event, self.book.number(entry, "mw")
        held = _for_sale(state, sale)
        held_mw = total_mw(held)
        sold, left = pro_rata(held, least(mw, held_mw), held_mw)
        if mw > held_mw:
            state.violations.append(
                _overdrawn(sale.seller, sale.auction, lda, mw - held_mw, entries)
            )
            product = sale.product or "cp"
            price = held[0].price if held else self._posted_price(sale.auction, lda, product)
            sold.append(
                Bid(sale.auction, product, mw - held_mw, price, held[0].bid_price if held else None)
            )
        state.bids[sale.seller] = [bid for bid in state.bids[sale.seller] if bid not in held] + left
        state.bids[sale.buyer] = _pooled(state.bids[sale.buyer] + sold)

    def _check_uses(
        self, lda: str, uses: list[Entry[Replacement]]
    ) -> Iterator[violations.Violation]:
        for entry in uses:
            use = entry.event
            if len(ldas := self._fitting_ldas(use)) > 1:
                text = (
                    f"{use.party} holds {use.with_buy_bid} buy bids in {' and '.join(ldas)}, "
                    f"so its replacement of {use.resource} must name one in with_lda"
                )
                yield violations.Violation(text, "", [entry], "with_lda")
            if (replaced_lda := self.book.resource(use.resource).lda) not in self.book.chain(lda):
                yield violations.outside_lda(entry, lda, replaced_lda)

    def holdings(self, window: Period) -> Iterator[tuple[Holder, Period, list[Bid]]]:
        """Each holder's bids, in runs that other parties' trades do not break."""
        current: dict[Holder, tuple[Period, list[Bid]]] = {}
        for lda, period, state in self.runs(window):
            for party, bids in state.bids.items():
                days, before = current.get((lda, party), (period, bids))
                if bids != before or (period.start - days.end).days > 1:
                    yield (lda, party), days, before
                    days = period
                current[lda, party] = Period(days.start, period.end), bids
        yield from ((holder, days, bids) for holder, (days, bids) in current.items())

    def lines(self, window: Period) -> Iterator[Run]:
        for (lda, party), period, bids in self.holdings(window):
            if parts := [(bid.mw, bid.price) for bid in bids if bid.price is not None]:
                yield period, summed(Line(party, lda=lda), "buy_bid_charge", parts)

    def price_used(self, entry: Entry[Replacement], day: date) -> Fraction | None:
        """The price of the bids that a replacement draws on."""
        state = self.timeline_of(entry).on(day)
        bids = state.held(entry.event.party, entry.event.with_buy_bid)
        return weighted_mean((bid.mw, bid.price) for bid in bids if bid.price is not None)


def _pooled(bids: list[Bid]) -> list[Bid]:
    """Bids on the same terms as one, or each sale would split them into more and more pieces."""
    if len(bids) < 2:
        return bids
    alike = grouped(bids, lambda bid: (bid.auction, bid.product, bid.price, bid.bid_price))
    return [same[0]._replace(mw=total_mw(same)) for same in alike.values()]


def _for_sale(state: BidState, sale: BilateralTransfer) -> list[Bid]:
    return [b for b in state.held(sale.seller, sale.auction) if sale.product in (None, b.product)]


def _is_covered(state: BidState, entry: Entry[BilateralTransfer]) -> bool:
    return total_mw(_for_sale(state, entry.event)) >= Fraction(entry.event.mw)


def _purchaser(entry: Entry[Any]) -> tuple[str, str | None]:
    event = entry.event
    return event.party if type(event) is IaCleared else event.buyer, event.auction


def _spender(entry: Entry[Any]) -> tuple[str, str]:
    event = entry.event
    is_use = type(event) is Replacement
    return (event.party, event.with_buy_bid) if is_use else (event.seller, event.auction)


def _overdrawn(
    party: str, auction: str, lda: str, mw: Fraction, entries: list[Entry[Any]]
) -> violations.Violation:
    culprits = [entry for entry in entries if _spender(entry) == (party, auction)]
    return violations.below_zero(party, f"{auction} buy-bid MW in {lda}", mw, culprits)
