"""The expected balancing ratio, from three years of emergencies."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice
from typing import Annotated, NamedTuple

from attrs import frozen

from events.calendar import DeliveryYear
from events.clock import eastern_text, operating_day
from events.definitions import RTO
from events.kinds import Flag, Mw, Name, Ratio, integer
from ledger.calculators.clock_time import ClockTime, in_doubt
from ledger.calculators.offers.offer_cap import SOURCE
from ledger.calculators.sheet import COUNT, MW, RATIO, Sheet
from ledger.errors import InputError, LedgerError, Problem
from ledger.feeds.values.spellings import area_key
from ledger.sourced import Sourced
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, given, greatest, total

YEARS = 3
INTERVALS_A_YEAR = 360
INTERVAL_MINUTES = 5


@frozen(kw_only=True)
class IntervalRow:
    start: ClockTime
    minutes: Annotated[int, integer(INTERVAL_MINUTES, 60)] = INTERVAL_MINUTES
    pai: Flag
    area: Name = RTO
    load_mw: Mw | None = None
    balancing_ratio: Ratio | None = None

    @property
    def rto_wide(self) -> bool:
        return area_key(self.area) == RTO


class _Interval(NamedTuple):
    """Five minutes of a row."""

    start: datetime
    row: Sourced[IntervalRow]

    @property
    def minutes(self) -> range:
        first = int(self.start.timestamp()) // 60
        return range(first, first + INTERVAL_MINUTES)


def expected_ratio(rows: Sequence[Sourced[IntervalRow]], through: DeliveryYear | None) -> Sheet:
    """By delivery years, each padded with its peak loads."""
    doubtful = [row for row in rows if in_doubt(row.record.start)]
    rows = [row for row in rows if not in_doubt(row.record.start)]
    needed = [row for row in doubtful if row.record.pai or row.record.load_mw is None or not rows]
    if problems := [*_problems(rows), *map(_needs_offset, needed)]:
        raise InputError(problems)
    every = [interval for row in rows for interval in _intervals(row)]
    by_year = grouped(every, lambda each: DeliveryYear.of(operating_day(each.start)))
    emergency = {minute for each in every if each.row.record.pai for minute in each.minutes}
    sheet, sums, counts = Sheet("Expected balancing ratio"), [], []
    for year in _years(sorted(by_year), through):
        sheet.subject = str(year)
        left_out = [row for row in doubtful if DeliveryYear.of(row.record.start.date()) == year]
        ratios, count = _year(sheet, by_year[year], emergency, left_out)
        sums.append(given(f"{year} ratios", ratios))
        counts.append(count)
    return _concluded(sheet, sums, counts)


def calendar_ratio(rows: Sequence[Sourced[IntervalRow]], auction_year: int) -> Sheet:
    """The older rule: the calendar years before the auction, and their emergencies alone."""
    years = range(auction_year - YEARS, auction_year)
    rows = [row for row in rows if row.record.pai and row.record.rto_wide]
    doubtful = [r for r in rows if in_doubt(r.record.start) and r.record.start.year in years]
    rows = [row for row in rows if not in_doubt(row.record.start)]
    if problems := [*_problems(rows), *map(_needs_offset, doubtful)]:
        raise InputError(problems)
    every = (interval for row in rows for interval in _intervals(row))
    by_year = grouped(every, lambda each: operating_day(each.start).year)
    if by_year.keys().isdisjoint(years):
        raise LedgerError(
            f"{years[0]} to {years[-1]} have no RTO-wide emergency, so this rule gives no ratio; "
            "leave out --auction-year to pad delivery years with their peak loads"
        )
    sheet = Sheet(f"Expected balancing ratio for an auction in {auction_year}")
    sums, counts = [], []
    for year in years:
        sheet.subject, intervals = str(year), by_year.get(year, [])
        declared = given("RTO-wide five-minute intervals", len(intervals))
        counts.append(sheet.show("emergency intervals", declared, COUNT, SOURCE))
        sums.append(given(f"{year} ratios", _ratio_sum(intervals)))
    return _concluded(sheet, sums, counts)


def _concluded(sheet: Sheet, sums: Sequence[Fraction], counts: Sequence[Fraction]) -> Sheet:
    sheet.subject = ""
    intervals = given("intervals", total(counts))
    sheet.show("expected balancing ratio", total(sums) / intervals, RATIO, SOURCE)
    return sheet


def _years(present: list[DeliveryYear], through: DeliveryYear | None) -> list[DeliveryYear]:
    last = through or present[-1]
    years = [DeliveryYear(last.start_year - back) for back in reversed(range(YEARS))]
    if missing := [str(year) for year in years if year not in present]:
        raise LedgerError(
            f"the ratio needs the three delivery years {years[0]} to {last}, "
            f"but no row is in {' or '.join(missing)}; add their peak loads"
        )
    if through is None and len(present) > YEARS:
        raise LedgerError(
            f"the rows run from {present[0]} to {last}; "
            "give the last delivery year before the auction with --through"
        )
    return years


def _year(
    sheet: Sheet,
    intervals: Sequence[_Interval],
    emergency: set[int],
    left_out: Sequence[Sourced[IntervalRow]],
) -> tuple[Fraction, Fraction]:
    """The sum of the year's ratios, and their count."""
    actual = [each for each in intervals if each.row.record.pai and each.row.record.rto_wide]
    declared = given("RTO-wide five-minute intervals", len(actual))
    count = sheet.show("emergency intervals", declared, COUNT, SOURCE)
    wanted = sheet.show("peak intervals", greatest(ZERO, INTERVALS_A_YEAR - count), COUNT, SOURCE)
    by_load = sorted(intervals, key=lambda each: (-(each.row.record.load_mw or 0), each.start))
    calm = (each for each in by_load if emergency.isdisjoint(each.minutes))
    peaks = list(islice(calm, int(wanted)))
    if len(peaks) < wanted:
        raise LedgerError(
            f"{sheet.subject} has {len(actual)} RTO-wide emergency intervals and {len(peaks)} "
            f"outside emergencies, short of {INTERVALS_A_YEAR} in all; add more of its peak loads"
        )
    ratios = given("emergency ratios", _ratio_sum(actual)) + given("peak ratios", _ratio_sum(peaks))
    sheet.show("average ratio", ratios / (count + wanted), RATIO, SOURCE)
    if peaks:
        lowest = given("lowest RTO load among them", peaks[-1].row.record.load_mw or 0)
        sheet.show("lowest peak used", lowest, MW, SOURCE)
        if needed := [row for row in left_out if Fraction(row.record.load_mw or 0) >= lowest]:
            raise InputError(map(_needs_offset, needed))
    return ratios, count + wanted


def _needs_offset(row: Sourced[IntervalRow]) -> Problem:
    why = "a clock change repeats or skips this time, and the row may be among those averaged"
    return row.problem("start", f"{why}; add its offset, -04:00 or -05:00")


def _ratio_sum(intervals: Sequence[_Interval]) -> Fraction:
    ratios = [each.row.record.balancing_ratio for each in intervals]
    if None in ratios:
        rows = {each.row: None for each in intervals if each.row.record.balancing_ratio is None}
        why = "is missing; this interval is among those averaged"
        raise InputError(row.problem("balancing_ratio", why) for row in rows)
    return total(Fraction(ratio) for ratio in ratios if ratio is not None)


def _intervals(row: Sourced[IntervalRow]) -> Iterator[_Interval]:
    for offset in range(0, row.record.minutes, INTERVAL_MINUTES):
        yield _Interval(row.record.start + timedelta(minutes=offset), row)


def _problems(rows: Sequence[Sourced[IntervalRow]]) -> Iterator[Problem]:
    # A load row may overlap an emergency's row, as the two often come from different sources.
    ends: dict[tuple[bool, str], datetime] = {}
    for row in sorted(rows, key=lambda row: row.record.start):
        record = row.record
        if record.minutes % INTERVAL_MINUTES:
            yield row.problem("minutes", f"must be a multiple of {INTERVAL_MINUTES}")
        if not record.pai and record.load_mw is None:
            yield row.problem("load_mw", "is missing; rows outside emergencies are ranked by it")
        if not record.pai and not record.rto_wide:
            yield row.problem("area", "applies only to an emergency; give loads for the whole RTO")
        key = (record.pai, area_key(record.area))
        if key in ends and record.start < ends[key]:
            yield row.problem("start", f"{eastern_text(record.start)} overlaps an earlier row")
        end = record.start + timedelta(minutes=record.minutes)
        ends[key] = max(end, ends.get(key, end))
