"""Incremental auctions, where offers meet bids, and transition auctions, which have a target."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from attrs import evolve

from events.calendar import DeliveryYear
from ledger.auctions.inputs.areas import Tree, locate, unconstrained
from ledger.auctions.inputs.blanks import fill_blanks
from ledger.auctions.inputs.offer_rules import (
    BrokenRule,
    OfferChecks,
    check_offers,
    word_problems,
)
from ledger.auctions.inputs.offer_warnings import offer_warnings
from ledger.auctions.inputs.offers import IaOffer
from ledger.auctions.report import products_of
from ledger.auctions.results import Auction, annual_tenths, awards_of, delivery_year
from ledger.auctions.solving.clearing import clear
from ledger.auctions.solving.curve import Curve
from ledger.auctions.solving.market import Market
from ledger.auctions.units import as_mw, as_price, tenths
from ledger.auctions.years import TRANSITION_AUCTION, transition_terms
from ledger.sourced import Sourced


class Transition(NamedTuple):
    target_mw: Decimal
    cap: Decimal


def clear_ia(
    rows: Sequence[Sourced[IaOffer]],
    tree: Tree | None = None,
    name: str = "IA1",
    year: DeliveryYear | None = None,
) -> Auction:
    checks = OfferChecks(rows)
    checks.each(_side_problems)
    auction = _cleared(checks, tree or _open_tree(rows), name, year)
    if tree is None and len(auction.clearing.market.areas) > 1:
        auction.warnings.append("the LDAs share one price, as no import limits were given (--ldas)")
    if not any(auction.clearing.cleared_tenths):
        auction.priced = False
        auction.conclusions.append(("No trade", "nothing cleared, so there is no clearing price"))
        for award in auction.awards:
            award.price_cents = None
    else:
        auction.warnings += [*_untraded_prices(auction), *_mixed_products(auction)]
    return auction


def _untraded_prices(auction: Auction) -> Iterator[str]:
    """An import limit can leave an LDA with a price of its own, and no trade at it."""
    clearing = auction.clearing
    traded = {clearing.area_cents(award.good.lda) for award in auction.awards if award.lots}
    for lda in clearing.market.areas:
        if (price := clearing.area_cents(lda)) not in traded:
            yield f"nothing traded in {lda}, so nobody pays its price of ${as_price(price):,}"


def _mixed_products(auction: Auction) -> Iterator[str]:
    if len(products := products_of(auction)) > 1:
        yield f"{' and '.join(products)} share one price, and any of them can meet any bid"


def transition_of(
    rows: Sequence[Sourced[IaOffer]],
    year: DeliveryYear | None,
    target_mw: Decimal | None,
    cap: Decimal | None,
) -> Transition | None:
    """The terms given, and PJM's own for those that are not. None if that needs a year."""
    if target_mw is not None and cap is not None:
        return Transition(target_mw, cap)
    if (year := delivery_year(OfferChecks(rows), year)) is None:
        return None
    terms = transition_terms(year, "check the year, or give both --target and --cap")
    return Transition(
        terms.target_mw if target_mw is None else target_mw, terms.cap if cap is None else cap
    )


def clear_transition(
    rows: Sequence[Sourced[IaOffer]], terms: Transition, year: DeliveryYear | None = None
) -> Auction:
    """PJM buys its target at up to the cap, with no locational limits."""
    checks = OfferChecks(rows)
    checks.each(partial(_transition_problems, cap=terms.cap))
    root, *ldas = _open_tree(rows).areas
    tree = Tree([evolve(root, curve=Curve([terms])), *ldas])
    auction = _cleared(checks, tree, TRANSITION_AUCTION, year)
    bought = annual_tenths((award.good, award.cleared_tenths) for award in auction.awards)
    short = tenths(terms.target_mw) - bought
    outcome = f"{as_mw(short):,} MW short, so the price is the cap" if short else "met"
    auction.conclusions.append(("Target", f"{terms.target_mw:,} MW, {outcome}"))
    return auction


def _open_tree(rows: Sequence[Sourced[IaOffer]]) -> Tree:
    return unconstrained({row.record.lda for row in rows})


def _cleared(
    checks: OfferChecks[IaOffer], tree: Tree, name: str, year: DeliveryYear | None
) -> Auction:
    checks.each(_kind_problems)
    fill_blanks(checks)
    ldas = locate(checks, tree)
    check_offers(checks, lambda offer: ldas.get(offer.lda))
    year = delivery_year(checks, year)
    checks.conclude()
    offers = sorted((row.record for row in checks.rows), key=lambda offer: offer.key)
    clearing = clear(Market(tree.areas, [o.as_segment(ldas[o.lda]) for o in offers], year))
    awards = awards_of(offers, clearing)
    return Auction(name, year, clearing, awards, warnings=offer_warnings(offers, name, year))


def _kind_problems(offer: IaOffer) -> Iterator[BrokenRule]:
    if offer.is_upgrade:
        yield "kind", "a transmission upgrade is offered only in the BRA; use `clear bra`"


def _side_problems(offer: IaOffer) -> Iterator[BrokenRule]:
    yield from word_problems(offer, "side", ("sell", "buy"))
    if offer.side is None:
        yield "side", "is missing; give sell or buy"
    if offer.side == "buy":
        if offer.min_mw:
            yield "min_mw", "a buy bid cannot have a minimum"
        if offer.couple:
            yield "couple", "a buy bid cannot be coupled"
        if offer.season_name != "annual":
            yield "season", "a buy bid is for the whole year"


def _transition_problems(offer: IaOffer, cap: Decimal) -> Iterator[BrokenRule]:
    if offer.side not in (None, "sell"):
        yield "side", "a transition auction takes only sell offers"
    if offer.product_name != "cp":
        yield "product", "a transition auction buys only cp"
    if offer.price > cap:
        yield "price", f"${offer.price} is above the offer cap of ${cap}"
