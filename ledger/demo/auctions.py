"""The year's LDAs, its auctions' prices, and awards in them."""

from datetime import date
from decimal import Decimal

from events.definitions import RTO
from ledger.demo.geography import PARENTS, ldas_of
from ledger.demo.market import ZERO, Market, Resource

INCREMENTAL = ("IA1", "IA2", "IA3")
_DAYS_AHEAD = {"planning": 1200, "BRA": 1110, "IA1": 610, "IA2": 310, "IA3": 85}
_OTHER_REVENUES, _POINT_1_MULTIPLE = 120, Decimal("1.5")  # over, and of, Net CONE
_UNCONSTRAINED = ("SWMAAC", "PEPCO", "DPL", "PL")


def posted_with(market: Market, stage: str) -> date:
    """The day on which the planning parameters, or an auction's results, come out."""
    return market.before_year(_DAYS_AHEAD[stage])


def define_ldas(market: Market) -> None:
    for lda in ldas_of(market.zones):
        net_cone = market.dice.between("300.00", "330")
        market.add_for_year(
            "lda_defined",
            posted_with(market, "planning"),
            lda=lda,
            parent=PARENTS.get(lda),
            net_cone=net_cone,
            cone=net_cone + _OTHER_REVENUES,
            vrr_point_1=net_cone * _POINT_1_MULTIPLE,
        )


def post_prices(market: Market) -> None:
    """Prices are under a third of Net CONE, so one long storm can reach a stop-loss."""
    dice, prices = market.dice, market.prices
    for auction in ("BRA", *INCREMENTAL):
        system, adder = (("80.00", "100"), "35") if auction == "BRA" else (("25.00", "70"), "15")
        for lda in ldas_of(market.zones):
            if lda == RTO:
                price = dice.between(*system)
            else:
                own = ZERO if lda in _UNCONSTRAINED else dice.between("5.00", adder)
                price = prices[auction, PARENTS[lda]] + own
            prices[auction, lda] = price
            posted = posted_with(market, auction)
            market.add_for_year("price_posted", posted, auction=auction, lda=lda, price=price)


def award(market: Market, resource: Resource, mw: Decimal, **fields: object) -> None:
    fields = {"resource": resource.name, "party": resource.party, "mw": mw, **fields}
    market.add_for_year("auction_cleared", posted_with(market, "BRA"), **fields)
    resource.cleared_mw += mw
    # Seasonal awards come in matched pairs, which count once.
    if resource.kind != "qtu" and fields.get("season") != "winter":
        market.net_mw[resource.zone] += mw


def sell(market: Market, resource: Resource, auction: str, mw: Decimal, **fields: object) -> None:
    _clear(
        market, auction, side="sell", resource=resource.name, party=resource.party, mw=mw, **fields
    )
    market.net_mw[resource.zone] += mw


def buy(market: Market, resource: Resource, auction: str, mw: Decimal) -> None:
    """A buy bid of the resource's owner, in the resource's LDA."""
    bid_price = market.prices[auction, resource.lda] + market.dice.between("0.00", "25")
    bid = {"party": resource.party, "lda": resource.lda, "mw": mw, "bid_price": bid_price}
    _clear(market, auction, side="buy", **bid)
    market.net_mw[resource.zone] -= mw


def _clear(market: Market, auction: str, **fields: object) -> None:
    market.add_for_year("ia_cleared", posted_with(market, auction), auction=auction, **fields)
