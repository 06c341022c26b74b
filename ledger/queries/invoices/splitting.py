"""A statement split by month, day, resource or zone, or put in the months that bill it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from events.calendar import Month, Period
from events.problems import quoted
from ledger.errors import UsageError
from ledger.queries.billing import billed_in
from ledger.queries.invoices.billed import Bills, is_billed_as_accrued, is_open
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.question import LedgerView, Question, asking
from ledger.reports.cells import money
from ledger.reports.model import Cell, Column, Report, ReportRow
from projections.core.exact import Fraction, apportion, to_cents
from projections.totals import LineKey, statement_order

SPLITS = ("month", "day", "resource", "zone")
BASES = ("accrued", "billed")
_LONGEST_DELAY_MONTHS = 36

# The first day of a month stands for all of it, unless the split is by day.
Part = tuple[date, LineKey, int]


def split_statement(
    question: Question, by: Sequence[str], basis: str, columns: Sequence[Column]
) -> Report:
    """`columns` are the plain statement's: party, item, amount, and some that stay empty."""
    _check(question, by, basis)
    with asking(question, warm=True) as view:
        warnings: list[str] = []
        parts = _billed(view, by, warnings) if basis == "billed" else _accrued(view, "day" in by)
        totals, later, last_day = Counter[tuple[Any, ...]](), list[int](), view.period.end
        for day, key, cents in parts:
            if not view.filters.wants(key):
                continue
            if day > last_day:
                later.append(cents)
            else:
                totals[*key[:2], *(_label(name, day, key) for name in by)] += cents
        if not totals:
            view.explain_emptiness()
        keys = sorted(totals, key=lambda k: (statement_order(k), [str(x or "") for x in k[2:]]))
        empty = [None] * len(columns[3:])
        rows: list[ReportRow] = [(*k[:2], money(totals[k]), *empty, *k[2:]) for k in keys]
        splits = [Column(name, "day" if name == "day" else "text") for name in by]
        title = view.title("Statement as billed" if basis == "billed" else "Statement")
        left = f"{in_dollars(sum(later))} accrued in this period is on later invoices"
        summary = [("Not shown", left)] if later else []
        compact = Report(
            title,
            [*columns[:2], *splits, columns[2]],
            lambda: ((*key, money(totals[key])) for key in keys),
            summary=summary,
        )
        warnings = list(dict.fromkeys(warnings + view.warnings()))
        return Report(title, [*columns, *splits], lambda: rows, warnings, summary, compact=compact)


def _check(question: Question, by: Sequence[str], basis: str) -> None:
    for name in by:
        if name not in SPLITS:
            raise UsageError(f"a statement is split by {', '.join(SPLITS)}, not by {quoted(name)}")
    if basis not in BASES:
        raise UsageError(f"the basis is {' or '.join(BASES)}, not {quoted(basis)}")
    if basis == "billed":
        if "day" in by:
            raise UsageError("a bill is for a month, so --basis billed cannot be split by day")
        if (period := question.period) and period != _whole_months(period):
            raise UsageError(
                f"a bill is for a month, so --basis billed needs whole months, which {period} "
                "is not; give --month or --year"
            )


def _whole_months(period: Period) -> Period:
    return Period(Month.of(period.start).period.start, Month.of(period.end).period.end)


def _label(name: str, day: date, key: LineKey) -> Cell:
    if name in ("resource", "zone"):
        return key[2] if name == "resource" else key[3]
    return day if name == "day" else str(Month.of(day))


def _accrued(view: LedgerView, by_day: bool) -> Iterator[Part]:
    if by_day:
        for rows in view.each_year(lambda results: results.lines()):
            lines: Iterable[Any] = rows()
            yield from ((row[0], row[1:6], to_cents(Fraction(row[-1]))) for row in lines)
    else:
        for totals in view.each_year(lambda results: results.totals()):
            for month, amounts in totals.items():
                yield from ((month.period.start, *each) for each in amounts.items())


def _billed(view: LedgerView, by: Sequence[str], warnings: list[str]) -> Iterator[Part]:
    """What the period bills, and what accrued in it to be billed later."""
    question, months = view.question, list(view.period.months())
    # Instalments are a party's, so they are found whole and then shared among its lines.
    whole = LedgerView(question._replace(resource=None, zone=None), view.log, view.file)
    bills = Bills(view, months)
    following = [months[-1].plus(step) for step in range(1, _LONGEST_DELAY_MONTHS + 1)]
    later = [
        each
        for each in billed_in(whole, [*months, *following])
        if each.month in months or each.accrued_in in months
    ]
    if unopened := [month for month in months if not is_open(view, month)]:
        if not later:
            view.windows()  # which refuses them
        span = " to ".join(dict.fromkeys(map(str, (unopened[0], unopened[-1]))))
        warnings.append(
            f"no delivery year is open for {span}, so only what it bills of earlier months is shown"
        )
    for month in months:
        for key, cents in bills.accrued_in(month).items():
            if is_billed_as_accrued(key[1]):
                yield month.period.start, key, cents
    by_line = question.resource or question.zone or {"resource", "zone"} & {*by}
    for each in later:
        lines: dict[LineKey, int] = {(each.party, each.item, None, None, None): 1}
        if by_line:
            accrued = bills.accrued_in(each.accrued_in).items()
            lines = {key: cents for key, cents in accrued if key[:2] == (each.party, each.item)}
        shares = apportion(each.cents, list(lines.values())) or [0] * len(lines)
        for key, cents in zip(lines, shares, strict=True):
            yield each.month.period.start, key, cents
    warnings += whole.warnings()
