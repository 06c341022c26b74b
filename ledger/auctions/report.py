"""An auction's results as a report: a row for each offer, or for each LDA and product."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from events.kinds import PRODUCTS
from ledger.auctions.inputs.offers import Offer
from ledger.auctions.results import Auction, Award, annual_tenths, upgraded_tenths
from ledger.auctions.solving.market import BALANCE, LIMITS, Constraint, Good
from ledger.auctions.units import as_mw, as_price
from ledger.reports.model import Cell, Column, Report, ReportRow, Unit
from projections.core.exact import to_decimal

_UNITS: dict[str, Unit] = {
    "segment": "count",
    "new_entry_year": "count",
    "price": "price",
    "first_year_price": "price",
    "first_year_net_cone": "price",
    "mpce": "money",
    "available_credit": "money",
    "self_schedule_factor": "ratio",
    "zone_share": "ratio",
}
# For each limit: its name, and the two products whose prices it sets apart.
_SEPARATIONS = {
    "min_extended_summer": ("extended summer adder", "extended_summer", "limited"),
    "min_annual": ("annual adder", "annual", "extended_summer"),
    "max_base": ("Base decrement", "cp", "base"),
    "max_base_dr": ("Base DR decrement", "base", "base_dr"),
}
_PRICE_COLUMNS = (
    Column("lda"),
    Column("product"),
    Column("cleared_mw", "mw"),
    Column("make_whole_mw", "mw"),
    Column("bought_mw", "mw"),
    Column("system_price", "price"),
    Column("lda_adder", "price"),
    Column("product_adder", "price"),
    Column("clearing_price", "price"),
)


class _Volume(NamedTuple):
    """Tenths inside an LDA, those of the LDAs within it included."""

    cleared: int
    make_whole: int
    bought: int


def offer_report(auction: Auction, offers: Sequence[Offer], given: Sequence[str]) -> Report:
    """A row for each of `offers`, in their order, with the columns that their table gave."""
    by_key = {award.offer.key: award for award in auction.awards}
    extras = list(dict.fromkeys(name for award in auction.awards for name in award.extras))
    adds_up = all(o.sign > 0 and o.season_name == "annual" and not o.is_upgrade for o in offers)
    columns = [
        *(
            Column(name, "mw" if name.endswith("mw") else _UNITS.get(name, "text"))
            for name in given
        ),
        Column("cleared_mw", "mw", adds_up),
        Column("clearing_price", "price"),
        Column("make_whole_mw", "mw"),
        Column("make_whole_credit", "money"),
        *(Column(name, "money") for name in extras),
        Column("remark"),
    ]
    rows = [_offer_row(by_key[offer.key], given, extras) for offer in offers]
    if auction.name == "BRA" and any(offer.couple for offer in offers):
        columns.append(Column("profit", "money"))
        profits = (to_decimal(by_key[o.key].profit, 2) if o.couple else None for o in offers)
        rows = [(*row, profit) for row, profit in zip(rows, profits, strict=True)]
    return _report(auction, columns, rows)


def _offer_row(award: Award, given: Sequence[str], extras: Sequence[str]) -> ReportRow:
    def cell(value: object) -> Cell:
        return value if value is None or isinstance(value, int | Decimal) else str(value)

    return (
        *(cell(getattr(award.offer, name)) for name in given),
        as_mw(award.cleared_tenths),
        None if award.price_cents is None else as_price(award.price_cents),
        as_mw(award.make_whole_tenths),
        to_decimal(award.make_whole_credit, 2),
        *(award.extras.get(name) for name in extras),
        "; ".join(award.remarks) or None,
    )


def price_report(auction: Auction) -> Report:
    clearing, rows = auction.clearing, list[ReportRow]()
    system = clearing.area_cents(clearing.market.root.name)
    has_bids = any(award.offer.sign < 0 for award in auction.awards)
    for lda in clearing.market.areas:
        for product in products_of(auction):
            volume = _volume(auction, lda, product)
            area, price = clearing.area_cents(lda), clearing.price_cents(Good(lda, product))
            parts = system, area - system, price - area, price
            prices = (as_price(part) if auction.priced else None for part in parts)
            sold = as_mw(volume.cleared), as_mw(volume.make_whole)
            rows.append((lda, product, *sold, as_mw(volume.bought) if has_bids else None, *prices))
    return _report(auction, _PRICE_COLUMNS, rows)


def products_of(auction: Auction) -> list[str]:
    offered = {award.good.product for award in auction.awards if not award.good.upgrade}
    return [product for product in PRODUCTS if product in offered] or ["cp"]


def _volume(auction: Auction, lda: str, product: str | None = None) -> _Volume:
    market = auction.clearing.market
    within = {name for name in market.areas if lda in market.lineage(name)}
    capacity = (award for award in auction.awards if not award.good.upgrade)
    inside = [a for a in capacity if a.good.lda in within and product in (None, a.good.product)]
    return _Volume(
        annual_tenths((a.good, a.cleared_tenths) for a in inside if a.offer.sign > 0),
        sum(award.make_whole_tenths for award in inside),
        sum(award.cleared_tenths for award in inside if award.offer.sign < 0),
    )


def _report(auction: Auction, columns: Sequence[Column], rows: Sequence[ReportRow]) -> Report:
    kinds = {"BRA": "Base residual auction", "CPT": "Transition auction"}
    title = kinds.get(auction.name, f"Incremental auction {auction.name}")
    title += f", {auction.year}" if auction.year else ""
    summary = [*(_summary(auction) if auction.priced else ()), *auction.conclusions]
    return Report(title, columns, lambda: rows, auction.warnings, summary)


def _summary(auction: Auction) -> Iterator[tuple[str, str]]:
    clearing, market = auction.clearing, auction.clearing.market
    root, products = market.root.name, products_of(auction)
    yield "Cleared", f"{as_mw(_volume(auction, root).cleared):,} MW"
    system, floor = clearing.area_cents(root), market.root.curve and market.root.curve.price_floor
    yield "System price", _dollars(system) + (", the floor" if as_price(system) == floor else "")
    for area in market.areas.values():
        if area.parent and Constraint(BALANCE, area.name) in market.rows:
            price = clearing.area_cents(area.name)
            adder = f"{_dollars(clearing.adder_cents(area.name))} over {area.parent}"
            cleared = as_mw(_volume(auction, area.name).cleared)
            yield area.name, f"{cleared:,} MW at {_dollars(price)} ({adder})"
        if upgraded := upgraded_tenths(auction.awards, area.name):
            yield f"{area.name} upgrades", f"{as_mw(upgraded):,} MW added to its import limit"
        for kind in filter(area.limits.__contains__, LIMITS):
            name, dearer, cheaper = _SEPARATIONS[kind]
            high, low = (clearing.price_cents(Good(area.name, p)) for p in (dearer, cheaper))
            yield f"{area.name} {name}", _dollars(high - low)
    for product in products if len(products) > 1 else ():
        cleared = as_mw(_volume(auction, root, product).cleared)
        price = clearing.price_cents(Good(root, product))
        yield f"Product {product}", f"{cleared:,} MW; {_dollars(price)} in the {root}"
    if credit := sum(to_decimal(award.make_whole_credit, 2) for award in auction.awards):
        made_whole = as_mw(sum(award.make_whole_tenths for award in auction.awards))
        yield "Make-whole", f"{made_whole:,} MW; ${credit:,} a day"


def _dollars(price_cents: int) -> str:
    return f"${as_price(price_cents):,}"
