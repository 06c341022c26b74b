"""Settles a window's months side by side, as no day rests on another once the runs are known."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Any, TypeVar

from events.calendar import Period
from projections.core.spreading import spread_noting
from projections.load.accounts import Account
from projections.load.day import Day
from projections.settlement import Settlement
from projections.totals import MonthTotals, settled_totals

T = TypeVar("T")
Tracker = Callable[[Iterable[Any], int], Iterable[Any]]  # shows the progress of so many steps

_OBLIGATIONS_WORTH_SPREADING = 20_000


def untracked(steps: Iterable[T], _: int) -> Iterable[T]:
    return steps


def month_by_month(
    settlement: Settlement, summarize: Callable[[Iterator[Day]], T], track: Tracker = untracked
) -> list[T]:
    """`summarize` must take every day, and may have no side effect but to add findings."""
    window, findings = settlement.window, settlement.book.findings
    months = list(window.by_month().values())
    if len(months) == 1:
        return [summarize(settlement.days())]
    # One day works out what all the months share, and shows how large the market is.
    next(settlement.days(months[0]))
    by_day = settlement.load.obligations.accounts.by_day
    obligations = len(by_day[window.start]) * window.day_count
    worthwhile = obligations >= _OBLIGATIONS_WORTH_SPREADING and not settlement.book.traced

    def settle(month: Period) -> tuple[T, dict[date, set[Account]]]:
        return summarize(settlement.days(month)), {day: by_day[day] for day in month.days()}

    if worthwhile and settlement.emergencies:
        settlement.emergencies.share_bonuses()  # or one month would take far the longest
    summaries, settled = [], spread_noting(findings, settle, months, worthwhile=worthwhile)
    for summary, accounts in track(settled, len(months)):
        summaries.append(summary)
        by_day.update(accounts)
    settlement.check_accounts()
    return summaries


def month_totals(settlement: Settlement, track: Tracker = untracked) -> MonthTotals:
    months = month_by_month(settlement, lambda days: settled_totals((), days), track)
    return summed_months(settlement, months)


def summed_months(settlement: Settlement, months: Iterable[MonthTotals]) -> MonthTotals:
    """The totals of each month's days, with the runs."""
    totals = MonthTotals()
    for month in months:
        totals.add(month.by_month)
    totals.add_runs(settlement.runs)
    return totals
