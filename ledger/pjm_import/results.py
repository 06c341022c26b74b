"""A BRA results workbook as events."""

from collections.abc import Mapping
from decimal import Decimal

from events.auctions import PricePosted
from events.definitions import LdaDefined, ZoneDefined
from events.load import CreditPosted, ObligationSet, ZonalPricePosted
from ledger.pjm_import import rights, supply
from ledger.pjm_import.draft import Draft, require_total
from ledger.pjm_import.market import PostedMarket, area_of, by_area
from ledger.pjm_import.tables import Book, Layout
from ledger.sourced import Sourced

TITLE = r"(dy )?(rpm )?bra (resource clearing results|load pricing results|i?ctrs)"
LOAD, PRD = "LOAD", "PRD"
POSTED_FIGURES = "zonal-figures"  # in the ids of those events

CTR_RATES = Layout(
    "Allocation of LSE CTRs",
    "zone$",
    {"rate": "base zonal ctr credit rate", "value": "total preliminary economic value"},
)
_PRD_CREDITS = Layout("PRD Credit", "zone$", {"credit": "prd credit"})


def read_fpr(book: Book) -> Sourced[Decimal]:
    return book.figure_beside("fpr$", "FPR")


def add_results(draft: Draft, book: Book, market: PostedMarket, scope: str) -> None:
    _add_ldas(draft, market)
    _add_zones(draft, market)
    if scope == "participant":
        return
    cleared = supply.cleared_mw(book, market)
    supply.add_awards(draft, book, market, cleared)
    supply.add_qtus(draft, book, market)
    _add_load(draft, market, cleared)
    _add_prd_credits(draft, book)
    rights.add_grandfathered(draft, book, market, cleared)
    rights.add_ictrs(draft, book, market)


def _add_ldas(draft: Draft, market: PostedMarket) -> None:
    for lda, line in market.ldas.items():
        draft.add(line.row, f"lda:{lda}", LdaDefined, lda=lda, parent=market.parents.get(lda))
    for lda in market.ldas:
        line = market.priced[market.modelled(lda)]
        draft.add(
            line.row, f"price:{lda}", PricePosted, auction="BRA", lda=lda, price=line["price"]
        )
    for lda, line in market.priced.items():
        draft.compare(line, "adder", market.adder(lda), "the price over its parent's is")


def _add_zones(draft: Draft, market: PostedMarket) -> None:
    for line in market.zones.lines():
        split = market.split_zones.get(area_of(line))
        draft.add(
            line.row,
            f"zone:{line.name}",
            ZoneDefined,
            zone=line.name,
            lda=market.chain(line)[-1],
            sub_lda=split and area_of(split.sub),
            peak_forecast_mw=line["forecast"],
            summer_peak_mw=line["summer_peak"],
            load_adjustment_mw=line.optional("load_adjustment") or None,
        )


def add_posted_figures(draft: Draft, book: Book, market: PostedMarket) -> None:
    zones = by_area(market.zones)
    rates = by_area(book.table(CTR_RATES), zones)
    for area, line in zones.items():
        draft.add(
            line.row,
            f"{POSTED_FIGURES}:{line.name}",
            ZonalPricePosted,
            zone=line.name,
            price=line["adjusted_price"],
            ctr_rate=rates[area]["rate"],
            scaling_factor=line["scaling_factor"],
            stage="preliminary",
        )


def _add_load(draft: Draft, market: PostedMarket, cleared: Mapping[str, Decimal]) -> None:
    """Posts the adjusted price alone, so that the ledger derives the other zonal figures."""
    require_total(market.zones, "obligation")
    if total := market.zones.total():
        draft.compare(total, "obligation", sum(cleared.values(), Decimal(0)), "the RTO cleared")
    for line in market.zones.lines():
        zone, mw, price = line.name, line["obligation"], line["adjusted_price"]
        draft.add(line.row, f"obligation:{zone}", ObligationSet, party=LOAD, zone=zone, ucap_mw=mw)
        posted = {"zone": zone, "price": price, "stage": "preliminary"}
        draft.add(line.row, f"zonal-price:{zone}", ZonalPricePosted, **posted)


def _add_prd_credits(draft: Draft, book: Book) -> None:
    table = book.table(_PRD_CREDITS)
    require_total(table, "credit")
    for line in by_area(table).values() if table.lines() else ():
        if amount := line["credit"]:
            credit = {"party": PRD, "label": PRD, "amount": amount, "note": f"In {line.name}"}
            draft.add(line.row, f"prd:{line.name}", CreditPosted, **credit)
