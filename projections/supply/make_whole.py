"""An IA's make-whole, shared by its buy bids and by PJM's own net purchase (M18 9.3.3)."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from events.calendar import ONE_DAY, Period, in_season, season_of
from projections.core.exact import add_cents, named_cents, opposite, share, to_cents
from projections.core.facts import grouped
from projections.core.findings import NOTE
from projections.core.timeline import changes_of, season_changes, split
from projections.core.working import Fraction, named, total
from projections.items import ITEMS
from projections.lines import Line, Run, line
from projections.load.net_mw import NetMw
from projections.supply.buy_bids import Bid, BuyBids, Holder

ITEM = "make_whole_charge"

Part = tuple[Period, int, Fraction]  # one auction's cents and MW, on each day of a period


class MakeWholeCharges:
    def __init__(self, bids: BuyBids, net_mw: NetMw) -> None:
        self._bids, self._book, self._net_mw = bids, bids.book, net_mw
        self._pots: dict[tuple[str, str], int] = {}

    def lines(self, window: Period) -> Iterator[Run]:
        book, rates = self._book, self._book.rates_for(ITEM)
        auctions = {entry.event.auction for entry in self._bids.awards.bids}
        if book.is_market:
            funded = {each.auction for each in self._net_mw.make_whole}
            auctions &= funded | {rate.event.auction for rate in rates}
        if not auctions:
            return
        charged: dict[tuple[str, str], list[Part]] = defaultdict(list)
        holdings = list(self._bids.holdings(window))
        for auction in sorted(auctions):
            sales = [entry for entry in self._bids.transfers if entry.event.auction == auction]
            breaks = [*season_changes(book.year), *changes_of([*sales, *rates], book.period)]
            for period, held in self._bought(holdings, auction, split(window, breaks)):
                amounts = self._charges(auction, period, list(held.values()))
                for (holder, mw), cents in zip(held.items(), amounts, strict=False):
                    _extend(charged[holder], period, cents, mw)
        for (party, lda), parts in charged.items():
            yield from _summed(Line(party, lda=lda), parts, window)

    def _bought(
        self, holdings: list[tuple[Holder, Period, list[Bid]]], auction: str, periods: list[Period]
    ) -> Iterator[tuple[Period, dict[tuple[str, str], Fraction]]]:
        """An auction's buy-bid MW in each period, in order of party and LDA."""
        starts = [period.start for period in periods]
        held: list[dict[tuple[str, str], Fraction]] = [{} for _ in periods]
        for (lda, party), run, bids in holdings:
            if mw := total([bid.mw for bid in bids if bid.auction == auction]):
                for each in held[bisect_left(starts, run.start) : bisect_right(starts, run.end)]:
                    each[party, lda] = mw
        return zip(periods, (dict(sorted(each.items())) for each in held), strict=True)

    def _charges(self, auction: str, period: Period, bids_mw: list[Fraction]) -> list[int]:
        if (rate := self._book.posted_rate(ITEM, period.start, auction=auction)) is not None:
            return [to_cents(-(mw * rate)) for mw in bids_mw]
        if not self._book.is_market:
            text = f"{ITEM} is left out: no rate_posted gives its rate for {auction}"
            self._book.findings.add(NOTE, text, period)
            return []
        weights = [*bids_mw, self._net_mw.pjm_purchase_mw(auction)]
        pot = opposite(self._pot(auction, period.start))
        return share(pot, weights, named("MW bought", total(weights))) or []

    def _pot(self, auction: str, day: date) -> int:
        key = auction, season_of(day)
        if key not in self._pots:
            owed = [each for each in self._net_mw.make_whole if each.auction == auction]
            owed = [each for each in owed if in_season(each.season, day)]
            # Rounded as the credits are, so that the buyers pay exactly what the sellers get.
            by_line = grouped(owed, lambda each: (each.resource.name, each.party)).values()
            cents = [to_cents(total(each.amount for each in parts)) for parts in by_line]
            self._pots[key] = named_cents(
                f"{auction} make-whole", add_cents(cents), ITEMS[ITEM].source
            )
        return self._pots[key]


def _extend(parts: list[Part], period: Period, cents: int, mw: Fraction) -> None:
    """Another party's trade seldom changes this one's charge, which then stays one run."""
    if parts and parts[-1][1:] == (cents, mw) and parts[-1][0].end + ONE_DAY == period.start:
        period = Period(parts.pop()[0].start, period.end)
    parts.append((period, cents, mw))


def _summed(at: Line, parts: list[Part], window: Period) -> Iterator[Run]:
    """One line for a holder's bids in every auction."""
    breaks = [day for days, _, _ in parts for day in (days.start, days.end + ONE_DAY)]
    for period in split(window, breaks):
        if current := [part for part in parts if part[0].start <= period.start <= part[0].end]:
            cents, mw = add_cents([c for _, c, _ in current]), total([mw for _, _, mw in current])
            yield period, line(at, ITEM, cents, mw, None)
