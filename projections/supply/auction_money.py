"""What sellers are paid for their awards, and what they pass on (M18 9.3)."""

from collections.abc import Iterator

from events.calendar import Period, in_season
from projections.core.exact import add_cents
from projections.core.facts import grouped
from projections.core.working import Fraction, total
from projections.lines import Line, Run, line, summed
from projections.supply.awards import Awards
from projections.supply.lots import Lot
from projections.supply.positions import ResourceState


def award_lines(awards: Awards, name: str, period: Period, state: ResourceState) -> Iterator[Run]:
    stated = [each for each in awards.stated_amounts(name) if in_season(each.season, period.start)]
    for party in sorted({*state.positions, *(each.party for each in stated)}):
        at = Line(party, resource=name)
        lots = state.positions[party].lots if party in state.positions else []
        if parts := _priced(lots, make_whole=False):
            yield period, summed(at, "auction_credit", parts)
        amounts = [each.amount for each in stated if each.party == party]
        if (parts := _priced(lots, make_whole=True)) or amounts:
            yield period, summed(at, "make_whole_credit", parts, amounts)


def _priced(lots: list[Lot], *, make_whole: bool) -> list[tuple[Fraction, Fraction]]:
    return [(x.mw, x.price) for x in lots if x.make_whole == make_whole and x.price is not None]


def transfer_lines(name: str, period: Period, state: ResourceState) -> Iterator[Run]:
    """Each side of a seller and buyer's sales gets the same cents, so the pool always closes."""
    sides: dict[tuple[str, str], list[Line]] = {}
    for (seller, buyer), sales in grouped(state.money_sales, lambda sale: sale[:2]).items():
        if parts := [(sale.mw, sale.price) for sale in sales if sale.price is not None]:
            for party, item in (seller, "transfer_charge"), (buyer, "transfer_credit"):
                side = summed(Line(party, resource=name), item, parts)
                sides.setdefault((party, item), []).append(side)
    for (_, item), lines in sides.items():
        if len(lines) == 1:
            yield period, lines[0]
        else:
            cents, mw = add_cents([x.cents for x in lines]), total(x.mw for x in lines if x.mw)
            rate = total(x.mw * x.rate for x in lines if x.mw and x.rate) / mw if mw else None
            yield period, line(lines[0], item, cents, mw, rate)
