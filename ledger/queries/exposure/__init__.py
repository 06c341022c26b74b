"""What an emergency would cost those who deliver nothing in it."""

from datetime import date
from decimal import Decimal

from events.calendar import DeliveryYear, Period
from events.definitions import RTO
from events.kinds import decimal_text, number, or_percentage, parse_day
from events.problems import quoted, suggestion
from events.wording import first_names
from ledger.errors import LedgerError, UsageError
from ledger.feeds.values.spellings import match_area
from ledger.queries.exposure.costs import Cost, costs
from ledger.queries.exposure.intervals import HOUR, idle_intervals, with_intervals
from ledger.queries.question import Question, asking
from ledger.reports.cells import figure, money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from ledger.selection import parsed
from projections.book import Book
from projections.core.findings import NOTE, Finding
from projections.performance.concerns import IN_TWO_AREAS
from projections.performance.units import Unit
from projections.settlement import Settlement

_NAMES_SHOWN = 5

COLUMNS = [
    *map(Column, ("resource", "party")),
    Column("committed_mw", "mw", totalled=True),
    *money_columns("charge_per_hour", "charge", "stop_loss_left"),
    Column("hours_to_stop_loss", "number"),
    *money_columns("year_change", minor=True),
    Column("zone"),  # of PRD, which has no resource
]


def exposure(
    question: Question,
    day: date | str,
    hours: Decimal | int | str,
    ratio: Decimal | int | str,
    area: str = RTO,
) -> Report:
    on: date = parsed("--day", day, parse_day)
    length: Decimal = parsed("--hours", hours, number(0, never=0).parse)
    balancing_ratio: Decimal = parsed("--ratio", ratio, or_percentage(number(0, 1)))
    minutes, seconds = divmod(length * HOUR, 1)
    if seconds:
        raise UsageError(f"--hours {hours} is not a whole number of minutes; give one like 2.25")
    year = DeliveryYear.of(on)
    with asking(question._replace(period=Period(on, on))) as view:
        view.windows()  # refuses a year that is not open
        before = view.settle(year.period)
        area = _defined_area(before.book, area)
        intervals = idle_intervals(before, on, int(minutes), balancing_ratio, area)
        supposing = view.question._replace(
            supposed=with_intervals(view, intervals), horizon=question.horizon._replace(seq=None)
        )
        with asking(supposing) as supposed:
            after = supposed.settle(year.period)
            found = costs(before, after, on, {each.start for each in intervals})
            found = {unit: cost for unit, cost in found.items() if view.filters.keeps(after, unit)}
            noticed = _noticed(before, after, Period(year.period.start, on), question.party)
        _check_enough_intervals(found, length, len(intervals))
        warnings = view.what_if_warnings() + [str(each) for each in noticed]
        if not found:
            view.explain_emptiness()
            warnings.append(f"no commitment would be assessed in {area} on {on}")
        what = (
            f"Exposure to {decimal_text(length)} {'hour' if length == 1 else 'hours'} of emergency "
            f"in {area} at a balancing ratio of {decimal_text(balancing_ratio)}"
        )
        rows = [_row(*each) for each in sorted(found.items())]
        return Report(view.title(what), COLUMNS, lambda: rows, warnings, _remarks(found))


def _noticed(
    before: Settlement, after: Settlement, period: Period, party: str | None
) -> list[Finding]:
    """The made-up intervals overlap by design, so only the real ones are warned of for that."""
    overlap = IN_TWO_AREAS.kind
    real, supposed = (each.book.findings.within(period, party) for each in (before, after))
    return [
        *(each for each in supposed if each.kind not in (NOTE, overlap)),
        *(each for each in real if each.kind == overlap),
    ]


def _defined_area(book: Book, area: str) -> str:
    if defined := area if area in book.ldas else match_area(area, book.ldas):
        return defined
    hint = suggestion(area, book.ldas) or f"; its LDAs are {', '.join(book.ldas)}"
    raise LedgerError(f"--area {quoted(area)} is not an LDA of {book.year}{hint}")


def _check_enough_intervals(found: dict[Unit, Cost], hours: Decimal, assessed: int) -> None:
    """The hours that were not assessed change nothing, if every stop-loss is reached before."""
    if hours > assessed and any(
        (cost.hours_to_stop_loss or 0) > assessed for cost in found.values()
    ):
        raise UsageError(f"at this ratio, --hours can be at most {assessed:,}")


def _row(unit: Unit, cost: Cost) -> ReportRow:
    amounts = map(money, (cost.per_hour, cost.charge, cost.stop_loss_left))
    hours = figure(cost.hours_to_stop_loss)
    who, mw = (unit.resource or None, unit.party), figure(cost.committed_mw)
    return *who, mw, *amounts, hours, money(cost.year_change), unit.zone or None


def _remarks(found: dict[Unit, Cost]) -> list[tuple[str, str]]:
    cut = [unit for unit, cost in found.items() if cost.year_change != cost.charge]
    names = sorted({unit.resource or f"{unit.party}'s PRD" for unit in cut})
    text = (
        f"the year's charges change by less than the charge for {first_names(names, _NAMES_SHOWN)}"
        ", as the stop-loss or the greater-of rule cuts others; see year_change"
    )
    return [("Note", text)] if names else []
