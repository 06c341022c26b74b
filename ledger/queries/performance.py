"""Emergencies: each interval's assessment, or totals by resource or party."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from ledger.errors import UsageError
from ledger.queries.question import LedgerView, Question, asking
from ledger.reports.cells import figure, money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from projections.core.exact import to_cents
from projections.core.working import ZERO, total
from projections.performance.columns.results import (
    IntervalRow,
    UnitTotal,
    Wanted,
    frr_added_mw,
    interval_rows,
    unit_totals,
)
from projections.performance.emergencies import Emergencies
from projections.performance.units import Unit
from projections.settlement import Settlement

GROUPINGS = ("interval", "resource", "party")

INTERVAL_COLUMNS = [
    Column("start", "time", groups=True),
    Column("resource"),
    Column("party"),
    Column("balancing_ratio", "ratio", groups=True),
    *(Column(f"{name}_mw", "mw", minor=True) for name in ("expected", "actual", "excused")),
    *(Column(f"{name}_mw", "mw") for name in ("shortfall", "bonus")),
    *money_columns("charge", "credit"),
    *money_columns("over_stop_loss", "waived", minor=True),
    Column("derived_ratio", "ratio", groups=True),
    Column("area", groups=True),
    Column("minutes", "count", groups=True),
    *(Column(f"frr_{name}_mw", "mw", minor=True) for name in ("shortfall", "bonus")),
    Column("zone", minor=True),
]
TOTAL_COLUMNS = [
    Column("shortfall_mwh", "number", True, minor=True),
    Column("bonus_mwh", "number", True, minor=True),
    *money_columns("charge", "credit", "stop_loss_used", "stop_loss_left"),
    *money_columns("over_stop_loss", "waived", "deficiency_waived", minor=True),
    Column("frr_shortfall_mwh", "number", True, minor=True),
    Column("frr_bonus_mwh", "number", True, minor=True),
]
RESOURCE_COLUMNS = [Column("resource"), Column("party"), *TOTAL_COLUMNS, Column("zone", minor=True)]
PARTY_COLUMNS = [Column("party"), *TOTAL_COLUMNS, Column("frr_added_mw", "mw", True, minor=True)]

Settled = list[tuple[Settlement, Emergencies]]


def performance(question: Question, by: str = "interval") -> Report:
    if by not in GROUPINGS:
        raise UsageError(f"performance is shown by {', '.join(GROUPINGS)}, not by {by}")
    with asking(question) as view:
        settled = [(s, e) for s in view.settlements() if (e := s.emergencies) and e.days]
        if by == "interval":
            columns = INTERVAL_COLUMNS
            sources = [(emergencies, _units_asked_for(view, s)) for s, emergencies in settled]

            def rows() -> Iterator[ReportRow]:
                return (_interval_row(row) for each in sources for row in interval_rows(*each))

        elif by == "resource":
            columns, rows = RESOURCE_COLUMNS, _resource_rows(view, settled).__iter__
        else:
            columns, rows = PARTY_COLUMNS, _party_rows(view, settled).__iter__
        warnings = view.warnings()
        if next(rows(), None) is None:
            view.explain_emptiness()
            if not settled:
                warnings.append("no emergency interval is recorded on these days")
        return Report(view.title("Performance"), columns, rows, warnings)


def _units_asked_for(view: LedgerView, settlement: Settlement) -> Wanted:
    """Naming a member of an aggregate asks for the aggregate."""
    question, book, emergencies = view.question, settlement.book, settlement.emergencies
    assert emergencies is not None
    units = set(emergencies.roster.units)
    for settled in emergencies.days.values():
        for number, claims in settled.claims.items():
            units.update(Unit(emergencies.roster.units[number].resource, p) for p in claims.shares)

    def is_asked_for(unit: Unit) -> bool:
        names = [] if unit.is_prd else settlement.units.members(unit.resource)
        return (
            question.party in (None, unit.party)
            and question.resource in (None, unit.resource, *names)
            and question.zone in (None, unit.zone, *(book.resource(name).zone for name in names))
        )

    return set(filter(is_asked_for, units)).__contains__


def _interval_row(row: IntervalRow) -> ReportRow:
    mws = row.expected_mw, row.actual_mw, row.excused_mw, row.shortfall_mw, row.bonus_mw
    amounts = row.charge, row.credit, row.over_stop_loss, row.waived
    return (
        *(row.start, row.unit.resource or None, row.unit.party, figure(row.ratio)),
        *(*map(figure, mws), *map(money, amounts)),
        *(figure(row.derived_ratio), row.area, row.minutes),
        *(figure(row.frr_shortfall_mw), figure(row.frr_bonus_mw), row.unit.zone or None),
    )


def _resource_rows(view: LedgerView, settled: Settled) -> list[ReportRow]:
    return [
        (unit.resource or None, unit.party, *cells, unit.zone or None)
        for unit, cells in _summed(view, settled, lambda unit: unit)
    ]


def _party_rows(view: LedgerView, settled: Settled) -> list[ReportRow]:
    """The MW added are netted over a whole party, so a resource or a zone has no part of them."""
    is_whole = view.question.resource is None and view.question.zone is None
    by_year = [frr_added_mw(e, s.units, s.window) for s, e in settled]
    return [
        (party, *cells, figure(total(y.get(party, ZERO) for y in by_year)) if is_whole else None)
        for party, cells in _summed(view, settled, lambda unit: unit.party)
    ]


def _summed(
    view: LedgerView, settled: Settled, key_of: Callable[[Unit], Any]
) -> Iterator[tuple[Any, list[Any]]]:
    groups: dict[Any, list[list[Any]]] = defaultdict(list)
    for settlement, emergencies in settled:
        for unit, values in unit_figures(view, settlement, emergencies):
            groups[key_of(unit)].append(values)
    for key, members in sorted(groups.items()):
        # One unknown part makes the sum unknown.
        sums: list[Any] = [
            None if None in values else sum(values) for values in zip(*members, strict=True)
        ]
        cells = [
            money(value) if column.unit == "money" else figure(value)
            for column, value in zip(TOTAL_COLUMNS, sums, strict=True)
        ]
        yield key, cells


def unit_figures(
    view: LedgerView, settlement: Settlement, emergencies: Emergencies
) -> Iterator[tuple[Unit, list[Any]]]:
    """Each unit's values for TOTAL_COLUMNS."""
    cents: dict[tuple[Unit, str], int] = defaultdict(int)
    for day in emergencies.days:
        for line in emergencies.lines(day):
            cents[Unit(line.resource or "", line.party, line.zone or ""), line.item] += line.cents
    for (period, line), run in settlement.waivers:
        if line.item == "deficiency_charge":
            cents[run.unit, "waived"] -= line.cents * period.day_count
    wanted = _units_asked_for(view, settlement)
    for unit, sums in unit_totals(emergencies, wanted).items():
        charge = None if sums.unpriced else cents[unit, "non_performance_charge"]
        credit = None if sums.unpaid else cents[unit, "bonus_credit"]
        relief = sums.over_stop_loss, sums.waived, cents[unit, "waived"]
        rpm_mwh = sums.shortfall_mwh, sums.bonus_mwh
        frr_mwh = sums.frr_shortfall_mwh, sums.frr_bonus_mwh
        yield unit, [*rpm_mwh, charge, credit, *_stop_loss(sums), *relief, *frr_mwh]


def _stop_loss(sums: UnitTotal) -> tuple[int | None, int | None]:
    if sums.stop_loss is None:
        return None, None
    return to_cents(sums.stop_loss.used), to_cents(sums.stop_loss.left)
