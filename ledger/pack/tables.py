"""The pack's CSV files. Each holds every year of the replay."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ledger.pack.facts import SUMMED_FIGURES, YearFacts, summed_runs
from ledger.queries.invoices import matching
from ledger.reports.cells import figure, money
from ledger.reports.model import Column, Report, ReportRow, Unit
from ledger.results.columns import (
    BALANCE_COLUMNS,
    CTR_FIGURES,
    DAY,
    POSITION_FIGURES,
    PRICE_FACTORS,
    PRICE_FIGURES,
    RESOURCE_COLUMNS,
    TOTAL_COLUMNS,
)
from ledger.results.findings import FINDING_COLUMNS, finding_row
from ledger.results.settled import balance_rows, price_row
from projections.lines import Line
from projections.totals import (
    LineKey,
    PartyItem,
    by_party_and_item,
    line_order,
    statement_order,
)


class Table(NamedTuple):
    name: str
    about: str
    columns: list[Column]
    rows: Callable[[YearFacts], Iterator[ReportRow]]

    def report(self, years: Sequence[YearFacts]) -> Report:
        def rows() -> Iterator[ReportRow]:
            for facts in years:
                year = str(facts.year)
                yield from ((*row, year) for row in self.rows(facts))

        return Report(self.about, [*self.columns, Column("delivery_year")], rows)


def key_order(key: LineKey) -> tuple[Any, ...]:
    return line_order(Line(*key))


def _statement(facts: YearFacts) -> Iterator[ReportRow]:
    totals = Counter[PartyItem]()
    for amounts in facts.amounts.values():
        totals.update(by_party_and_item(amounts))
    for party, item in sorted(totals, key=statement_order):
        yield party, item, money(totals[party, item])


def _amounts(facts: YearFacts) -> Iterator[ReportRow]:
    keys = sorted(set().union(*facts.amounts.values()), key=key_order)
    for month, amounts in facts.amounts.items():
        label = str(month)
        yield from ((label, *key, money(amounts[key])) for key in keys if key in amounts)


def _pools(facts: YearFacts) -> Iterator[ReportRow]:
    for day, pools in facts.balances.items():
        yield from balance_rows(day, pools)


def _prices(facts: YearFacts) -> Iterator[ReportRow]:
    for day, price in facts.prices:
        yield price_row(day, price)


def _positions(facts: YearFacts) -> Iterator[ReportRow]:
    for run in facts.positions:
        yield *run.period, run.resource, run.party, *map(figure, run.figures.values())


def _position_totals(facts: YearFacts) -> Iterator[ReportRow]:
    for period, totals in summed_runs(facts.positions, facts.window):
        yield *period, *map(figure, totals)


def _stop_loss(facts: YearFacts) -> Iterator[ReportRow]:
    for unit, values in facts.units.items():
        cells = ((money if c.unit == "money" else figure)(values[c.name]) for c in TOTAL_COLUMNS)
        yield unit.resource or None, unit.party, *cells, unit.zone or None


def _frr_added(facts: YearFacts) -> Iterator[ReportRow]:
    return ((party, figure(mw)) for party, mw in sorted(facts.frr_added_mw.items()))


def _columns(names: str | Sequence[str], unit: Unit = "text") -> list[Column]:
    return [Column(name, unit) for name in (names.split() if isinstance(names, str) else names)]


_RUN, _AMOUNT = _columns("first_day last_day", "day"), Column("amount", "money")

TABLES = [
    Table(
        "statement.csv",
        "Money by party and item",
        [*_columns("party item"), _AMOUNT],
        _statement,
    ),
    Table(
        "amounts.csv",
        "Money by month, party, item, and resource, zone or LDA",
        [*_columns("month party item resource zone lda"), _AMOUNT],
        _amounts,
    ),
    Table("pools.csv", "Each pool's credits and charges, by day", BALANCE_COLUMNS, _pools),
    Table(
        "prices.csv",
        "Zonal prices by day",
        [
            DAY,
            Column("zone"),
            *_columns(PRICE_FIGURES, "number"),
            Column("stage"),
            *_columns((*PRICE_FACTORS, *CTR_FIGURES), "number"),
        ],
        _prices,
    ),
    Table(
        "positions.csv",
        "Positions by resource, party and run of days",
        [*_RUN, *_columns("resource party"), *_columns(POSITION_FIGURES, "number")],
        _positions,
    ),
    Table(
        "position_totals.csv",
        "Owned, committed and deficient MW in all, by run of days",
        [*_RUN, *_columns(SUMMED_FIGURES, "mw")],
        _position_totals,
    ),
    Table(
        "stop_loss.csv",
        "Performance charges, bonuses and stop-loss by resource and party",
        RESOURCE_COLUMNS,
        _stop_loss,
    ),
    Table(
        "frr_added.csv",
        "The MW that physical non-performance adds to next year's FRR plans",
        [Column("party"), Column("frr_added_mw", "mw")],
        _frr_added,
    ),
    Table(
        "invoices.csv",
        "Invoice lines against the ledger",
        [*matching.COLUMNS, Column("dispute")],
        lambda facts: ((*pair.row(), facts.disputes.get(pair.key)) for pair in facts.invoices),
    ),
    Table(
        "findings.csv",
        "Every finding and note",
        FINDING_COLUMNS,
        lambda facts: map(finding_row, facts.findings),
    ),
]
