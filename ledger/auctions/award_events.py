"""An auction's results as events, with the definitions that an empty ledger would lack."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from events.auctions import AuctionCleared, IaCleared, PricePosted
from events.base import Event
from events.calendar import DeliveryYear
from events.definitions import RTO, LdaDefined, ResourceRegistered, YearOpened
from ledger.auctions.event_file import award_id, stand_in_time
from ledger.auctions.report import products_of
from ledger.auctions.results import Auction, Award, annual_tenths
from ledger.auctions.solving.market import SEASONS, Good
from ledger.auctions.stand_ins import StandIns
from ledger.auctions.units import as_mw, as_price
from ledger.auctions.years import TRANSITION_AUCTION
from ledger.errors import LedgerError
from projections.core.exact import to_decimal

# PJM's own net purchase is what load pays for, so its bids and offers are not events.
OPERATOR = "PJM"
_DEMAND_PRODUCTS = ("base_dr", "extended_summer", "limited")


def auction_events(auction: Auction, *, awards_only: bool, stand_ins: bool) -> list[Event]:
    year = auction.year
    if year is None:
        raise LedgerError(
            "--events needs the auction's delivery year; add --year, like --year 2029/2030, "
            "or give the offers a delivery_year column"
        )
    awards = [a for a in auction.awards if a.lots and a.offer.party != OPERATOR]
    sells = [award for award in awards if award.offer.sign > 0]
    return [
        *(() if awards_only else _definitions(auction, year, sells)),
        *(_stand_ins(auction, year, awards) if stand_ins else ()),
        *(_prices(auction, year) if auction.priced else ()),
        *(event for award in awards for event in _awarded(auction.name, year, award)),
    ]


def _definitions(auction: Auction, year: DeliveryYear, sells: list[Award]) -> Iterator[Event]:
    common: dict[str, Any] = {"delivery_year": year, "posted_at": stand_in_time(auction.name)}
    yield YearOpened(scope="market", **common)
    areas = auction.clearing.market.areas
    if RTO not in areas:  # one LDA was cleared alone
        yield LdaDefined(lda=RTO, **common)
    for area in areas.values():
        parent = None if area.name == RTO else area.parent or RTO
        yield LdaDefined(lda=area.name, parent=parent, net_cone=area.net_cone_icap, **common)
    for resource, award in {a.offer.resource_name: a for a in reversed(sells)}.items():
        guess = "demand" if award.good.product in _DEMAND_PRODUCTS else "generation"
        kind, party = award.offer.kind or guess, award.offer.party_name
        yield ResourceRegistered(
            resource=resource, kind=kind, lda=award.good.lda, party=party, **common
        )


def _stand_ins(auction: Auction, year: DeliveryYear, awards: list[Award]) -> Iterator[Event]:
    """Ratings that cover the awards, and one load that pays for them."""
    clearing, stand_in = auction.clearing, StandIns(auction.name, year)
    sells = [award for award in awards if award.offer.sign > 0]
    committed: dict[tuple[str, str], Counter[str]] = {}
    for award in sells:
        owner = award.offer.resource_name, award.offer.party_name
        committed.setdefault(owner, Counter())[award.good.season] += award.committed_tenths
    for owner, held in committed.items():
        yield stand_in.rating(*owner, as_mw(held["annual"] + max(held[s] for s in SEASONS)))
    sold = annual_tenths((award.good, award.cleared_tenths) for award in sells)
    bought = sum(award.cleared_tenths for award in awards if award.offer.sign < 0)
    # Load shares a cost in proportion to its price, so it must be where there is one.
    areas = clearing.market.areas
    home = next(filter(clearing.area_cents, areas), clearing.market.root.name)
    yield from stand_in.load(home, as_mw(max(sold, bought)))
    if auction.name not in ("BRA", TRANSITION_AUCTION):
        for lda in areas:
            yield stand_in.bra_price(as_price(clearing.area_cents(lda)), lda)


def _prices(auction: Auction, year: DeliveryYear) -> Iterator[Event]:
    clearing, products = auction.clearing, products_of(auction)
    for lda in clearing.market.areas:
        prices = {p: clearing.price_cents(Good(lda, p)) for p in products}
        common: dict[str, Any] = {"delivery_year": year, "auction": auction.name, "lda": lda}
        yield PricePosted(price=as_price(clearing.area_cents(lda)), **common)
        for product, price in prices.items():
            if price != clearing.area_cents(lda):
                yield PricePosted(price=as_price(price), product=product, **common)


def _awarded(auction: str, year: DeliveryYear, award: Award) -> Iterator[Event]:
    offer = award.offer
    for number, lot in enumerate(award.lots, 1):
        fields: dict[str, Any] = {
            "id": award_id(year, auction, offer.offer, f"{offer.key[1]}.{number}"),
            "delivery_year": year,
            "party": offer.party_name,
            "mw": as_mw(lot.mw_tenths),
            "price": as_price(lot.price_cents),
            "product": award.good.product,
        }
        if offer.sign < 0:
            bid = {"lda": award.good.lda, "bid_price": offer.price, **fields}
            yield IaCleared(auction=auction, side="buy", **bid)
            continue
        fields |= {
            "resource": offer.resource_name,
            "season": award.good.season,
            "make_whole_mw": as_mw(award.make_whole_tenths) or None,
            "make_whole_amount": to_decimal(award.top_up(lot), 3) or None,
        }
        if auction == "BRA":
            yield AuctionCleared(**fields)
        else:
            yield IaCleared(auction=auction, side="sell", **fields)
