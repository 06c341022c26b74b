"""Incremental auctions, bilateral transfers and replacements. None leaves anybody short."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from events.calendar import Period
from ledger.demo.auctions import INCREMENTAL, buy, sell
from ledger.demo.dice import cut
from ledger.demo.market import FeedRow, Market, Resource

_SMALLEST_MW = Decimal("0.5")
_LARGE_MW = 150


class Trading:
    def __init__(self, market: Market) -> None:
        self.market, self.dice = market, market.dice
        # Replacing a replacement would make a chain, which an audit rightly flags.
        self._replaced: set[Resource] = set()
        self._replacing: set[Resource] = set()
        self._sides: set[str] = set()
        # By LDA and party; under None, every party's.
        self._pools: defaultdict[tuple[str, str | None], list[Resource]] = defaultdict(list)
        for resource in market.traded:
            for party in (resource.party, None):
                self._pools[resource.lda, party].append(resource)

    def run(self) -> None:
        deals = (
            self._replace_with_own,
            self._replace_with_locational_ucap,
            self._replace_with_buy_bid,
            self._sell_in_auction,
            self._sell_available,
            self._sell_unoffered,
            self._sell_cleared,
            self._sell_auction_specific,
            self._sell_buy_bid,
        )
        traded = self.market.traded
        # The first round is among large plants, so that a small market's few deals show.
        large = [resource for resource in traded if resource.icap_mw > _LARGE_MW]
        for round_number in range(self.market.size.trades):
            mistakes = () if round_number % 5 else (self._sell_in_error,)
            for deal in (*deals, *mistakes):
                # Offered to each resource in turn, until one can make it.
                any(map(deal, self.dice.around(traded if round_number else large)))

    def _sell_available(self, resource: Resource) -> bool:
        if resource.spare_mw < _SMALLEST_MW:
            return False
        icap_mw = cut(self._take_spare(resource) / resource.ucap_factor, 2)
        self._transfer("available", resource, icap_mw)
        return True

    def _sell_unoffered(self, resource: Resource) -> bool:
        if resource.unoffered_mw < _SMALLEST_MW:
            return False
        icap_mw = self.dice.part(resource.unoffered_mw, 30, 70)
        resource.unoffered_mw -= icap_mw
        self._transfer("unoffered", resource, icap_mw)
        return True

    def _sell_cleared(self, resource: Resource) -> bool:
        if resource.tradable_mw < _SMALLEST_MW:
            return False
        mw = self._take_cleared(resource)
        self._transfer("cleared", resource, mw, auction="BRA", ucap_factor=resource.ucap_factor)
        return True

    def _sell_auction_specific(self, resource: Resource) -> bool:
        if resource.tradable_mw < _SMALLEST_MW:
            return False
        mw = self._take_cleared(resource)
        row = self._transfer("auction_specific", resource, mw, auction="BRA")
        if self.dice.percent(25):
            right_mw = self.dice.part(mw, 60, 95, places=2)
            self.market.correct(row, self._weeks_into(row), mw=right_mw, note="MW overstated")
        return True

    def _sell_in_error(self, resource: Resource) -> bool:
        if resource.tradable_mw < _SMALLEST_MW:
            return False
        row = self._transfer(
            "auction_specific", resource, self._take_cleared(resource), auction="BRA"
        )
        note = "The buyer never confirmed this sale"
        self.market.add("event_voided", self._weeks_into(row), supersedes=row["id"], note=note)
        return True

    def _sell_in_auction(self, resource: Resource) -> bool:
        if resource.spare_mw < 4 * _SMALLEST_MW:
            return False
        mw = self._take_spare(resource)
        # The first sale is made whole, in the auction of the first buy bid, which helps to pay.
        make_whole_mw = self._take_spare(resource) if self._first("sell") else None
        auction = "IA3" if make_whole_mw else self.dice.pick(INCREMENTAL)
        sell(self.market, resource, auction, mw, make_whole_mw=make_whole_mw)
        return True

    def _sell_buy_bid(self, resource: Resource) -> bool:
        if resource.tradable_mw < _SMALLEST_MW:
            return False
        auction, mw = self.dice.pick(INCREMENTAL), self._take_cleared(resource)
        buy(self.market, resource, auction, mw)
        self._transfer("buy_bid", resource, mw, resource=None, lda=resource.lda, auction=auction)
        return True

    def _replace_with_buy_bid(self, resource: Resource) -> bool:
        if not self._can_be_replaced(resource):
            return False
        auction = "IA3" if self._first("buy") else self.dice.pick(INCREMENTAL)
        mw = self._take_cleared(resource)
        buy(self.market, resource, auction, mw)
        self._replace(resource, mw, self._days(), with_buy_bid=auction, with_lda=resource.lda)
        return True

    def _replace_with_own(self, resource: Resource) -> bool:
        if not (source := self._source_for(resource, same_party=True)):
            return False
        self._replace(
            resource, self._cover(resource, source), self._days(), with_resource=source.name
        )
        return True

    def _replace_with_locational_ucap(self, resource: Resource) -> bool:
        if not (source := self._source_for(resource, same_party=False)):
            return False
        mw, days = self._cover(resource, source), self._days()
        self._transfer("locational_ucap", source, mw, days, buyer=resource.party)
        self._replace(resource, mw, days, with_locational_ucap=source.name)
        return True

    def _can_be_replaced(self, resource: Resource) -> bool:
        return resource.tradable_mw >= _SMALLEST_MW and resource not in self._replacing

    def _source_for(self, resource: Resource, *, same_party: bool) -> Resource | None:
        if not self._can_be_replaced(resource):
            return None
        sources = (
            other
            for other in self.dice.around(
                self._pools[resource.lda, resource.party if same_party else None]
            )
            if (other.party == resource.party) == same_party
            and other.spare_mw >= _SMALLEST_MW
            and other is not resource
            and (other.kind != "efficiency" or resource.kind == "efficiency")
            and other not in self._replaced
        )
        return next(sources, None)

    def _cover(self, resource: Resource, source: Resource) -> Decimal:
        self._replacing.add(source)
        mw = self.dice.part(min(source.spare_mw, resource.tradable_mw), 25, 50)
        source.spare_mw -= mw
        return resource.draw(mw)

    def _take_spare(self, resource: Resource) -> Decimal:
        mw = self.dice.part(resource.spare_mw, 25, 50)
        resource.spare_mw -= mw
        return mw

    def _take_cleared(self, resource: Resource) -> Decimal:
        return resource.draw(self.dice.part(resource.tradable_mw, 20, 40))

    def _transfer(
        self, kind: str, source: Resource, mw: Decimal, days: Period | None = None, **fields: object
    ) -> FeedRow:
        days = days or self._days()
        buyer = self.dice.pick(
            [party for party in self.market.sellers[:-1] if party != source.party]
        )
        terms = {
            "seller": source.party,
            "buyer": buyer,
            "resource": source.name,
            "mw": mw,
            **fields,
        }
        return self.market.add(
            "bilateral_transfer", _notice(days), kind=kind, **terms, **days._asdict()
        )

    def _replace(self, resource: Resource, mw: Decimal, days: Period, **means: object) -> None:
        self._replaced.add(resource)
        terms = {"resource": resource.name, "party": resource.party, "mw": mw, **means}
        self.market.add("replacement", _notice(days), **terms, **days._asdict())

    def _first(self, side: str) -> bool:
        first = side not in self._sides
        self._sides.add(side)
        return first

    def _days(self) -> Period:
        return self.dice.run(self.market.year.period, 7, 180)

    def _weeks_into(self, row: FeedRow) -> date:
        return date.fromisoformat(row["start"]) + timedelta(self.dice.whole(14, 60))


def _notice(days: Period) -> date:
    return days.start - timedelta(3)
