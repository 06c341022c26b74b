"""The rows of `performance`, from settlements."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from events.calendar import Period
from ledger.reports.cells import PLACES, figure, millionths_text, money
from ledger.reports.model import ReportRow
from ledger.results.columns import TOTAL_COLUMNS
from ledger.results.source import Filters, Rows
from projections.core.exact import to_cents
from projections.core.working import ZERO, total
from projections.performance.columns.results import (
    UnitTotal,
    Wanted,
    frr_added_mw,
    interval_rows,
    unit_totals,
)
from projections.performance.columns.vectors import Vector
from projections.performance.emergencies import Emergencies
from projections.performance.units import Unit
from projections.settlement import Settlement

Settled = list[tuple[Settlement, Emergencies]]


def performance_rows(settlements: Sequence[Settlement], filters: Filters, by: str) -> Rows | None:
    """None if no interval is recorded on their days."""
    settled = [(s, e) for s in settlements if (e := s.emergencies) and e.days]
    if not settled:
        return None
    if by != "interval":
        return (_resource_rows if by == "resource" else _party_rows)(filters, settled).__iter__
    sources = [(emergencies, _units_asked_for(filters, s)) for s, emergencies in settled]
    return lambda: (_interval_row(x) for each in sources for x in interval_rows(*each, _figures))


def _units_asked_for(filters: Filters, settlement: Settlement) -> Wanted:
    return {unit for unit in units_of(settlement) if filters.keeps(settlement, unit)}.__contains__


def units_of(settlement: Settlement) -> set[Unit]:
    """All that can have a row, with the buyers of a bonus."""
    if (emergencies := settlement.emergencies) is None:
        return set()
    units = set(emergencies.roster.units)
    for settled in emergencies.days.values():
        for number, claims in settled.claims.items():
            units.update(Unit(emergencies.roster.units[number].resource, p) for p in claims.shares)
    return units


def figure_texts(vector: Vector) -> list[str]:
    """As `figure_text` gives them."""
    values, places = np.unique(vector.rounded(PLACES).num, return_inverse=True)
    texts = list(map(millionths_text, values.tolist()))
    return list(map(texts.__getitem__, places.tolist()))


def _figures(vector: Vector) -> list[Decimal]:
    return list(map(Decimal, figure_texts(vector)))


def _interval_row(row: Any) -> ReportRow:
    """From an IntervalRow whose MW are cells already."""
    mws = row.expected_mw, row.actual_mw, row.excused_mw, row.shortfall_mw, row.bonus_mw
    amounts = row.charge, row.credit, row.over_stop_loss, row.waived
    return (
        *(row.start, row.unit.resource or None, row.unit.party, figure(row.ratio)),
        *(*mws, *map(money, amounts)),
        *(figure(row.derived_ratio), row.area, row.minutes),
        *(row.frr_shortfall_mw, row.frr_bonus_mw, row.unit.zone or None),
    )


def _resource_rows(filters: Filters, settled: Settled) -> list[ReportRow]:
    return [
        (unit.resource or None, unit.party, *cells, unit.zone or None)
        for unit, cells in _summed(filters, settled, lambda unit: unit)
    ]


def _party_rows(filters: Filters, settled: Settled) -> list[ReportRow]:
    """The MW added are netted over a whole party, so a resource or a zone has no part of them."""
    is_whole = filters.resource is None and filters.zone is None
    by_year = [frr_added_mw(e, s.units, s.window) for s, e in settled]
    return [
        (party, *cells, figure(total(y.get(party, ZERO) for y in by_year)) if is_whole else None)
        for party, cells in _summed(filters, settled, lambda unit: unit.party)
    ]


def _summed(
    filters: Filters, settled: Settled, key_of: Callable[[Unit], Any]
) -> Iterator[tuple[Any, list[Any]]]:
    groups: dict[Any, list[list[Any]]] = defaultdict(list)
    for settlement, emergencies in settled:
        for unit, values in unit_figures(filters, settlement, emergencies):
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
    filters: Filters, settlement: Settlement, emergencies: Emergencies
) -> Iterator[tuple[Unit, list[Any]]]:
    """Each unit's values for TOTAL_COLUMNS."""
    cents: dict[tuple[Unit, str], int] = defaultdict(int)
    for day in emergencies.days:
        for line in emergencies.lines(day):
            cents[Unit(line.resource or "", line.party, line.zone or ""), line.item] += line.cents
    for unit, period, daily in deficiencies_waived(settlement):
        cents[unit, "waived"] += daily * period.day_count
    wanted = _units_asked_for(filters, settlement)
    for unit, sums in unit_totals(emergencies, wanted).items():
        charge = None if sums.unpriced else cents[unit, "non_performance_charge"]
        credit = None if sums.unpaid else cents[unit, "bonus_credit"]
        relief = sums.over_stop_loss, sums.waived, cents[unit, "waived"]
        rpm_mwh = sums.shortfall_mwh, sums.bonus_mwh
        frr_mwh = sums.frr_shortfall_mwh, sums.frr_bonus_mwh
        yield unit, [*rpm_mwh, charge, credit, *_stop_loss(sums), *relief, *frr_mwh]


def deficiencies_waived(settlement: Settlement) -> Iterator[tuple[Unit, Period, int]]:
    """In cents a day."""
    for (period, line), contest in settlement.waivers:
        if line.item == "deficiency_charge":
            yield contest.unit, period, -line.cents


def _stop_loss(sums: UnitTotal) -> tuple[int | None, int | None]:
    if sums.stop_loss is None:
        return None, None
    return to_cents(sums.stop_loss.used), to_cents(sums.stop_loss.left)
