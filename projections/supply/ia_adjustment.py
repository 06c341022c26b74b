"""The IA deck's two settlement adjustments, and the chains that escape the second."""

from collections.abc import Iterator
from datetime import date

from events.base import Entry
from events.calendar import Period
from events.supply import Replacement
from projections.core.facts import grouped
from projections.core.timeline import split
from projections.core.working import ZERO, Fraction, greatest
from projections.lines import Line, Run, summed
from projections.supply.buy_bids import Bid, BuyBids
from projections.supply.positions import Positions

ITEM = "ia_adjustment_charge"


def adjustment_lines(positions: Positions, bids: BuyBids, window: Period) -> Iterator[Run]:
    if positions.book.rules.ia_adjustment == "conditional":
        yield from _conditional_lines(bids, window)
    elif positions.book.rules.ia_adjustment == "replaced_resource":
        yield from _replaced_resource_lines(positions, bids, window)


def _conditional_lines(bids: BuyBids, window: Period) -> Iterator[Run]:
    for (lda, party), period, held in bids.holdings(window):
        rates = [(bid.mw, _conditional_rate(bids, party, lda, bid)) for bid in held]
        if parts := [(mw, rate) for mw, rate in rates if rate]:
            yield period, summed(Line(party, lda=lda), ITEM, parts)


def _conditional_rate(bids: BuyBids, party: str, lda: str, bid: Bid) -> Fraction | None:
    bra_price = bids.awards.lda_price("BRA", lda, bid.product)
    if bra_price is None:
        bids.awards.report_no_price("BRA", lda, bid.product)
    elif bid.price is not None and bid.price < bra_price:
        if bid.bid_price is None:
            bids.book.missing(
                f"{party}'s {bid.auction} buy bid in {lda} has no bid_price, so its conditional "
                "adjustment is left out; correct the ia_cleared"
            )
        elif bid.bid_price < bra_price:
            return bra_price - bid.price
    return None


def _replaced_resource_lines(positions: Positions, bids: BuyBids, window: Period) -> Iterator[Run]:
    by_holder = grouped(bids.replacements, lambda entry: (entry.event.resource, entry.event.party))
    for (resource, party), uses in by_holder.items():
        breaks = [day for use in uses for day in bids.timeline_of(use).starts]
        for period in split(window, [*breaks, *positions.of(resource).starts]):
            day = period.start
            active = [use for use in uses if use.event.period.covers(day)]
            rates = [(use, _gain(positions, bids, use, resource, day)) for use in active]
            if parts := [(bids.book.number(use, "mw"), rate) for use, rate in rates if rate]:
                yield period, summed(Line(party, resource=resource), ITEM, parts)


def _gain(
    positions: Positions, bids: BuyBids, use: Entry[Replacement], resource: str, day: date
) -> Fraction:
    """What each MW of a resource's commitment gains by being replaced with this buy bid."""
    position = positions.on(resource, use.event.party, day)
    price = bids.price_used(use, day)
    if position is None or position.warcp is None or price is None:
        return ZERO
    return greatest(ZERO, position.warcp - price)


def find_chains(positions: Positions, bids: BuyBids, window: Period) -> None:
    """Flags a commitment that reaches a buy bid by way of a resource with a lower WARCP."""
    if positions.book.rules.ia_adjustment != "replaced_resource":
        return
    links = [entry.event for entry in positions.replacements if entry.event.with_resource]
    onto = grouped(links, lambda link: (link.with_resource, link.party))
    for use in bids.replacements:
        last = use.event.resource
        for origin, days in _origins(onto, use.event, use.event.period.overlap(window)):
            for period in split(days, positions.of(origin).starts + positions.of(last).starts):
                gains = [_gain(positions, bids, use, r, period.start) for r in (origin, last)]
                if gains[0] > gains[1]:
                    text = (
                        f"{use.event.party} replaces {origin} by way of {last} with an "
                        f"{use.event.with_buy_bid} buy bid, a chain that avoids the IA adjustment"
                    )
                    positions.book.findings.add("replacement chain", text, period)


def _origins(
    onto: dict[tuple[str | None, str], list[Replacement]], use: Replacement, days: Period | None
) -> Iterator[tuple[str, Period]]:
    """The resources whose commitments flow into a replaced one, and on which days."""
    reached = [(use.resource, days)] if days else []
    for resource, period in reached:
        for link in onto.get((resource, use.party), ()):
            shared = period.overlap(link.period)
            if shared and (link.resource, shared) not in reached:
                reached.append((link.resource, shared))
                yield link.resource, shared
