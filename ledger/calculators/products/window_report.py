"""The product windows of a delivery year, as a report."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from events.calendar import DeliveryYear
from events.clock import eastern_text, operating_day
from ledger.calculators.products.windows import terms_of
from ledger.reports.model import Column, Report, ReportRow

_WINDOW = (Column("product"), Column("months"), Column("days"), Column("hours"))


def year_windows(products: Sequence[str], year: DeliveryYear) -> Report:
    def rows() -> Iterator[ReportRow]:
        for product in products:
            terms = terms_of(product, year)
            for window in terms.windows:
                hours = window.hours_in(year)
                yield (
                    *(product, window.months.name, window.days.name, window.hours_text),
                    *(len(set(map(operating_day, hours))), len(hours)),
                    *(terms.max_calls, terms.max_call_hours),
                )

    counts = ("day_count", "hour_count", "max_calls", "max_call_hours")
    columns = (*_WINDOW, *(Column(name, "count") for name in counts))
    return Report(f"Product windows in {year}, Eastern time", columns, rows)


def windows_at(products: Sequence[str], moment: datetime) -> Report:
    """A row for each product, showing its window for that month if it has one."""
    day = operating_day(moment)

    def rows() -> Iterator[ReportRow]:
        for product in products:
            windows = terms_of(product, DeliveryYear.of(day)).windows
            window = next((w for w in windows if day.month in w.months.numbers), windows[0])
            why = window.why_outside(moment)
            yield (product, window.months.name, window.days.name, window.hours_text, not why, why)

    columns = (*_WINDOW, Column("inside", "flag"), Column("reason"))
    return Report(f"Product windows at {eastern_text(moment)}", columns, rows)
