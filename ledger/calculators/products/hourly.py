"""Hourly MW by resource, and their average over a window."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from attrs import frozen

from events.calendar import DeliveryYear
from events.clock import eastern_text, operating_day
from events.kinds import Name, Signed
from events.problems import quoted
from ledger.calculators.clock_time import ClockTime, in_doubt
from ledger.calculators.products.windows import Window
from ledger.calculators.sheet import MW, Sheet
from ledger.errors import InputError
from ledger.sourced import Sourced
from projections.core.working import Fraction, given

Series = dict[datetime, Decimal]


@frozen(kw_only=True)
class HourlyRow:
    resource: Name
    start: ClockTime
    mw: Signed


class Average(NamedTuple):
    mw: Fraction
    window_hours: Fraction  # in the delivery years of the readings, read or not


def series_by_resource(rows: Sequence[Sourced[HourlyRow]]) -> dict[str, Series]:
    series: dict[str, Series] = defaultdict(dict)
    problems = []
    for row in rows:
        name, start = row.record.resource, row.record.start
        if in_doubt(start):  # the clocks change at night, outside every window averaged
            continue
        if start.minute:
            fix = "give one row an hour, with the hour's start"
            problems.append(row.problem("start", f"is not on the hour; {fix}"))
        elif start in series[name]:
            twice = f"{quoted(name)} has two rows for {eastern_text(start)}; keep one"
            problems.append(row.problem("start", twice))
        series[name][start] = row.record.mw
    if problems:
        raise InputError(problems)
    return dict(series)


def window_average(
    sheet: Sheet, season: str, series: Series, window: Window, source: str
) -> Average | None:
    """Over the window's hours that have a reading. None if none has."""
    read = {hour: mw for hour, mw in series.items() if not window.why_outside(hour)}
    if not read:
        return None
    years = {DeliveryYear.of(operating_day(hour)) for hour in read}
    hours = sum(len(window.hours_in(year)) for year in years)
    if len(read) < hours:
        sheet.warnings.append(
            f"{quoted(sheet.subject)} has readings for {len(read):,} of the {hours:,} {season} "
            "hours; the rest are left out of its average"
        )
    energy = given("MWh in the window", sum(map(Fraction, read.values()), Fraction(0)))
    average = sheet.show(f"{season} average", energy / given("hours read", len(read)), MW, source)
    return Average(average, given(f"{season} hours", hours))


def no_readings(resource: str, season: str, window: Window) -> str:
    hours = f"{window.months.name}, {window.days.name}, {window.hours_text} Eastern"
    return f"{quoted(resource)} has no reading in the {season} hours ({hours})"
