"""What cleared in a results workbook, as annual awards to one stand-in resource per LDA."""

from decimal import Decimal

from events.auctions import AuctionCleared
from events.definitions import RTO, ResourceRegistered
from events.supply import CapacityRated
from ledger.pjm_import.draft import Draft, denoised, require, require_total
from ledger.pjm_import.market import PostedMarket, by_area
from ledger.pjm_import.tables import Book, Layout, SheetRow

SELLER = "SUPPLY"

_EQUIVALENT_MW = "total annual equivalent resources cleared"
_MAKE_WHOLE_MW = "annual resources make ?whole"
_NESTED = Layout(
    "Cleared & Make-Whole MWs", "lda$", {"mw": _EQUIVALENT_MW, "make_whole_mw": _MAKE_WHOLE_MW}
)
_CREDITS = Layout(
    "Resource Credits",
    "lda$",
    {"mw": _EQUIVALENT_MW, "credit": "resource credits at clearing price"},
)
_MAKE_WHOLE = Layout(
    "Make-Whole MW & Credits",
    "lda$",
    {
        "mw": _MAKE_WHOLE_MW,
        "annual": "make ?whole credits for annual resources",
        "equivalent": "equivalent annual make ?whole credits",
    },
)
_QTUS = Layout(
    "Qualifying Transmission Upgrade (QTU) MWs & Credits",
    "sink lda$",
    {"mw": "qtu import capability", "credit": "qtu credits"},
)


def cleared_mw(book: Book, market: PostedMarket) -> dict[str, Decimal]:
    """The MW cleared in each LDA and in none of its descendants."""
    table = book.table(_CREDITS)
    cleared = {lda: line["mw"] for lda, line in by_area(table, market.priced).items()}
    require_total(table, "mw")
    for lda, zone in market.split_zones.items():
        if lda not in market.priced:
            cleared[lda] = zone.rest["mw"]
            cleared[market.modelled(lda)] -= cleared[lda]
    cleared = {lda: denoised(mw) for lda, mw in cleared.items()}
    for lda, line in by_area(book.table(_NESTED), market.priced).items():
        require(line, "mw", market.inside(lda, cleared), f"the MW cleared inside {lda} come to")
    return cleared


def add_awards(draft: Draft, book: Book, market: PostedMarket, cleared: dict[str, Decimal]) -> None:
    credits = by_area(book.table(_CREDITS), market.priced)
    make_whole = book.table(_MAKE_WHOLE)
    extras = by_area(make_whole, market.priced)
    for column in _MAKE_WHOLE.columns:
        require_total(make_whole, column)
    for lda, mw in cleared.items():
        if lda not in market.priced:
            _add_award(draft, market.split_zones[lda].rest.row, lda, "generation", mw)
            continue
        line, extra, price = credits[lda], extras[lda], market.price(lda)
        draft.compare(line, "credit", line["mw"] * price, "MW x price is")
        draft.compare(extra, "annual", extra["mw"] * price, "MW x price is")
        # What is left is the seasonal make-whole, spread over the year, and new entry pricing.
        amount = denoised(extra["equivalent"] - extra["annual"])
        _add_award(draft, line.row, lda, "generation", mw, denoised(extra["mw"]), amount)


def add_qtus(draft: Draft, book: Book, market: PostedMarket) -> None:
    sinks = [lda for lda in market.priced if lda != RTO]
    for lda, line in by_area(book.table(_QTUS), sinks).items():
        draft.compare(line, "credit", line["mw"] * market.adder(lda), "MW x adder is")
        if line["mw"]:
            _add_award(draft, line.row, lda, "qtu", line["mw"])


def _add_award(
    draft: Draft,
    row: SheetRow,
    lda: str,
    kind: str,
    mw: Decimal,
    make_whole_mw: Decimal = Decimal(0),
    make_whole_amount: Decimal = Decimal(0),
) -> None:
    name = f"{'QTU' if kind == 'qtu' else SELLER}-{lda}"
    holder = {"resource": name, "party": SELLER}
    note = "A stand-in for all that cleared in this LDA and in none within it"
    draft.add(row, f"resource:{name}", ResourceRegistered, **holder, kind=kind, lda=lda, note=note)
    # With no price of its own, the award follows the LDA's posted price if that is corrected.
    draft.add(
        row,
        f"award:{name}",
        AuctionCleared,
        **holder,
        mw=mw,
        make_whole_mw=make_whole_mw or None,
        make_whole_amount=make_whole_amount or None,
    )
    rating = {"icap_mw": mw + make_whole_mw, "ucap_factor": 1}
    draft.add(row, f"rating:{name}", CapacityRated, **holder, **rating)
