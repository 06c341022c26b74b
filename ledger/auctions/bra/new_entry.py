"""New entry pricing (Supplement; Manual 18, 5.4.3)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from events.problems import quoted
from ledger.auctions.inputs.offer_rules import BrokenRule, OfferChecks
from ledger.auctions.inputs.offers import BraOffer
from ledger.auctions.results import Award, annual_tenths, upgraded_tenths
from ledger.auctions.solving.market import Area, Market
from ledger.auctions.units import as_mw, cents
from projections.core.exact import Fraction, rounded_down, to_decimal
from projections.core.facts import grouped

_QUALIFYING_SHARE = Fraction(4, 10)  # of Net CONE
_LATER_SHARE = Fraction(9, 10)


def later_price(first_price: Decimal, net_cone_ucap: Decimal) -> Decimal:
    """What a new entrant must ask in its second and third auctions."""
    ceiling = rounded_down(Fraction(net_cone_ucap) * _LATER_SHARE, 2)
    return to_decimal(min(Fraction(first_price), ceiling), 2)


def check_new_entry(
    checks: OfferChecks[BraOffer], areas: Mapping[str, Area], ldas: Mapping[str | None, str]
) -> None:
    def problems(offer: BraOffer) -> Iterator[BrokenRule]:
        if offer.new_entry_year and offer.lda in ldas:
            yield from _problems(offer, areas[ldas[offer.lda]])

    checks.each(problems)


def _problems(offer: BraOffer, area: Area) -> Iterator[BrokenRule]:
    if offer.couple or offer.self_scheduled or offer.season_name != "annual":
        yield "new_entry_year", "a new entrant cannot be coupled, self-scheduled or seasonal"
    if not offer.returning_entrant:
        if None in (area.curve, area.reliability_requirement_mw, area.net_cone_ucap):
            needs = "a curve, reliability_requirement_mw and net_cone_ucap"
            yield "new_entry_year", f"the first year's test needs {needs} for {area.name}"
        return
    net_cone = offer.first_year_net_cone or area.net_cone_ucap
    if offer.first_year_price is None:
        yield "first_year_price", "is missing; it limits a new entrant's later offers"
    elif net_cone is None:
        yield "first_year_net_cone", "is missing; give it, or net_cone_ucap in the curve file"
    elif offer.price != (price := later_price(offer.first_year_price, net_cone)):
        rule = "the lesser of its first price and 90% of Net CONE"
        yield "price", f"a new entrant must ask {rule}, which is ${price}"


def first_year_verdicts(market: Market, awards: Sequence[Award]) -> Iterator[tuple[str, str]]:
    """Whether each resource that elected new entry pricing has qualified for it."""
    elected = (award for award in awards if getattr(award.offer, "new_entry_year", None) == 1)
    for resource, own in grouped(elected, lambda award: award.offer.resource_name).items():
        yield f"New entry {quoted(resource)}", _verdict(market, own, awards)


def _verdict(market: Market, own: Sequence[Award], awards: Sequence[Award]) -> str:
    area = market.areas[own[0].good.lda]
    assert area.curve and area.net_cone_ucap is not None
    assert area.reliability_requirement_mw is not None
    inside = (award for award in awards if area.name in market.lineage(award.good.lda))
    after = annual_tenths((award.good, award.committed_tenths) for award in inside)
    before = after - sum(award.committed_tenths for award in own)
    move = f"{area.name} goes from {as_mw(before):,} to {as_mw(after):,} MW"
    if before == after:
        return "does not qualify: it did not clear"
    upgraded = upgraded_tenths(awards, area.name)
    if as_mw(before + upgraded) >= area.reliability_requirement_mw:
        return f"does not qualify: {move}, and meets its requirement without it"
    if area.curve.price(after + upgraded) > cents(area.net_cone_ucap) * _QUALIFYING_SHARE:
        return f"does not qualify: {move}, where its curve is above 40% of Net CONE"
    price = later_price(max(a.offer.price for a in own if a.lots), area.net_cone_ucap)
    return f"qualifies: {move}; it must ask ${price:,} in the next two auctions"
