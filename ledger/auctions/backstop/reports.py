"""A backstop selection as rows: for each input row, each year, or each EDC and year."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from events.calendar import DeliveryYear
from events.problems import quoted
from ledger.auctions.backstop.allocation import Share
from ledger.auctions.backstop.offers import OfferRow
from ledger.auctions.backstop.selection import Selection
from ledger.reports.cells import figure, money
from ledger.reports.model import Cell, Column, Report, ReportRow, Unit
from ledger.sourced import Sourced
from projections.core.exact import Fraction, to_cents, to_decimal

_INPUT_UNITS: dict[str, Unit] = {"mw": "mw", "min_mw": "mw", "price": "price"}


def by_offer(
    selection: Selection,
    shares: Sequence[Share],
    rows: Sequence[Sourced[OfferRow]],
    given_columns: Sequence[str],
) -> Report:
    costs = {
        name: _price(outcome.offer.cost(selection.order.discount_rate))
        for name, outcome in selection.outcomes.items()
        if outcome.offer.term
    }

    def result(row: OfferRow) -> ReportRow:
        outcome = selection.outcomes[row.offer]
        award = (row.mw, row.price) if outcome.selected and row.mw else (Decimal(0), None)
        given = (_cell(getattr(row, name)) for name in given_columns)
        return (*given, *award, costs.get(row.offer), outcome.rank, outcome.reason)

    columns = (
        *(Column(name, _INPUT_UNITS.get(name, "text")) for name in given_columns),
        Column("cleared_mw", "mw"),
        Column("clearing_price", "price"),
        Column(selection.order.cost_column, "price"),
        Column("rank", "count"),
        Column("reason"),
    )
    results = [result(row.record) for row in rows]
    summary = [*_year_summary(selection), *_edc_summary(shares)]
    return _report("offers", selection, columns, results, summary)


def by_year(selection: Selection, shares: Sequence[Share]) -> Report:
    columns = (
        Column("delivery_year"),
        Column("cleared_mw", "mw"),
        Column("average_price", "price"),
        Column("daily_cost", "money"),
    )
    rows = [
        (str(year), figure(total.mw), _price(total.average_price), money(to_cents(total.cost)))
        for year, total in selection.totals.items()
    ]
    return _report("yearly totals", selection, columns, rows, _edc_summary(shares))


def by_edc(selection: Selection, shares: Sequence[Share]) -> Report:
    columns = (
        *map(Column, ("delivery_year", "edc", "zone")),
        Column("target_mw", "mw"),
        Column("share", "ratio"),
        Column("allocated_mw", "mw"),
        Column("average_price", "price"),
        Column("daily_cost", "money"),
    )
    rows = [
        (
            *(str(each.year), each.edc.edc, each.edc.zone, each.edc.mw),
            *(figure(each.ratio), figure(each.mw)),
            *(_price(selection.totals[each.year].average_price), money(each.cost_cents)),
        )
        for each in shares
    ]
    return _report("shares of the EDCs", selection, columns, rows, _year_summary(selection))


def _report(
    subject: str,
    selection: Selection,
    columns: Sequence[Column],
    rows: Sequence[ReportRow],
    details: Iterable[tuple[str, str]],
) -> Report:
    missed = f"not met in any year {_window(selection)}".rstrip()
    outcome = f"met in {selection.met_in}" if selection.met_in else missed
    summary = [("Target", f"{selection.target_mw:,f} MW, {outcome}")]
    if (cap := selection.order.price_cap) is not None and selection.selected:
        summary.append(
            ("Average cost", f"${_price(selection.average_cost):,}, capped at ${cap:,f}")
        )
    title = f"Reliability backstop: {subject}"
    return Report(title, columns, lambda: rows, list(_warnings(selection)), [*summary, *details])


def _window(selection: Selection) -> str:
    return "from {} to {}".format(*window) if (window := selection.order.window) else ""


def _warnings(selection: Selection) -> Iterator[str]:
    offers = [outcome.offer for outcome in selection.outcomes.values()]
    years = {row.delivery_year for offer in offers for row in offer.term}
    if years and not any(map(selection.order.counts, years)):
        yield (
            f"only MW {_window(selection)} count toward the target, and no offer has any; "
            "check the years, or use --order ferc"
        )
    if any(offer.stated("gate") for offer in offers):
        for offer in offers:
            if not offer.stated("gate"):
                yield f"offer {quoted(offer.name)} has no gate result, and is taken to pass"


def _year_summary(selection: Selection) -> Iterator[tuple[str, str]]:
    for year, total in selection.totals.items():
        price = f" at ${_price(total.average_price):,}/MW-day" if total.mw else ""
        yield str(year), f"{to_decimal(total.mw, 1):,} MW{price}"


def _edc_summary(shares: Sequence[Share]) -> Iterator[tuple[str, str]]:
    for each in shares:
        name = " in ".join(dict.fromkeys(each.edc.key))
        mw, percent = to_decimal(each.mw, 1), to_decimal(each.ratio * 100, 2)
        yield f"{each.year}, {name}", f"{mw:,} MW ({percent}%), ${money(each.cost_cents):,} a day"


def _price(value: Fraction | None) -> Decimal | None:
    return None if value is None else to_decimal(value, 2)


def _cell(value: Cell | DeliveryYear) -> Cell:
    return str(value) if isinstance(value, DeliveryYear) else value
