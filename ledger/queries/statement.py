"""A period's money by party and item, and what changed after a month was closed."""

import gc
from collections.abc import Sequence
from datetime import date

from events.calendar import DeliveryYear, Month, Period
from ledger.queries.closing import Closes, closed_amounts, closes_in_force
from ledger.queries.question import LedgerView, Question, asking
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from ledger.results.source import Totals
from projections.core.in_force import EventsInForce, Horizon
from projections.totals import PartyItem, by_line, by_party_and_item, statement_order

Amounts = dict[PartyItem, int]

_AMOUNTS = ("amount", "as_closed", "after_close", "prior_period_adjustment", "billed")
COLUMNS = [Column("party"), Column("item"), *money_columns(*_AMOUNTS)]


def statement(question: Question, by: str | Sequence[str] = (), basis: str = "accrued") -> Report:
    """`by` names the columns that split each amount. A close pins no such parts."""
    by = tuple(dict.fromkeys([by] if isinstance(by, str) else by or ()))
    if by or basis != "accrued":
        from ledger.queries.invoices.splitting import split_statement

        return split_statement(question, by, basis, COLUMNS)
    with asking(question, warm=True) as view:
        amounts = _amounts(view, view.each_year(lambda results: results.totals()))
        warnings = view.warnings()
        month = Month.of(view.period.start)
        closed = prior = None
        if month.period == view.period:
            closes = _closes_known(view, month, warnings)
            if question.resource is None and question.zone is None:
                if month in closes:
                    closed = _wanted(view, closed_amounts(closes[month]))
                prior = _prior_period(view, month, closes, warnings)
            elif closes.keys() & {month, month.plus(-1)}:
                warnings.append(
                    "a close pins totals by party, so closed amounts and prior-period adjustments "
                    "are left out; ask without --resource or --zone to see them"
                )
        keys = {*amounts, *(closed or ()), *(prior or ())}
        if not keys:
            view.explain_emptiness()
        rows = [_row(key, amounts, closed, prior) for key in sorted(keys, key=statement_order)]
        return Report(view.title("Statement"), COLUMNS, lambda: rows, warnings)


def _closes_known(view: LedgerView, through: Month, warnings: list[str]) -> Closes:
    """A close pins events that are posted in the future too, which --as-of must not see."""
    closes = closes_in_force(view.in_force, Period(date.min, through.period.end))
    if (as_of := view.question.horizon.as_of) is None:
        return closes
    known, first_unseen = {}, view.log.head.seq + 1
    for month, close in sorted(closes.items()):
        unseen = (each.seq for each in view.log.headers(month.period) if each.posted_at > as_of)
        first_unseen = min(first_unseen, next(unseen, first_unseen))
        if close.through_seq < first_unseen:
            known[month] = close
        else:
            warnings.append(f"{month} counts as open: its close pins events that were posted later")
    return known


def _row(
    key: PartyItem, amounts: Amounts, closed: Amounts | None, prior: Amounts | None
) -> ReportRow:
    amount = amounts.get(key, 0)
    as_closed = None if closed is None else closed.get(key, 0)
    adjustment = None if prior is None else prior.get(key, 0)
    after_close = billed = None
    if as_closed is not None:
        after_close, billed = amount - as_closed, as_closed + (adjustment or 0)
    elif adjustment is not None:
        billed = amount + adjustment
    return *key, *map(money, (amount, as_closed, after_close, adjustment, billed))


def _amounts(view: LedgerView, years: list[Totals]) -> Amounts:
    totals = by_line(years)
    return by_party_and_item({k: v for k, v in totals.items() if view.filters.wants(k)})


def _wanted(view: LedgerView, amounts: Amounts) -> Amounts:
    return {k: v for k, v in amounts.items() if view.filters.wants((*k, None, None, None))}


def _prior_period(
    view: LedgerView, month: Month, closes: Closes, warnings: list[str]
) -> Amounts | None:
    """What earlier closed months gained between the last month's close and this one's.

    Each change is carried by one statement only: that of the month after a closed one.
    """
    earlier = [each for each in closes if each < month]
    if not earlier:
        return None
    if (last := max(earlier)) != month.plus(-1):
        warnings.append(
            f"changes to closed months are shown on the statement for {last.plus(1)}, "
            "the month after the last close"
        )
        return None
    own = closes.get(month)
    now = own.through_seq if own else view.question.horizon.seq
    adjustments: Amounts = {}
    each, since = month, 0
    # An open month in between carries the closed months before it, so the run stops there.
    while (each := each.plus(-1)) in closes:
        # The closes that followed have each carried this month forward to their own position.
        since = max(since, closes[each].through_seq)
        if since >= (view.log.head.seq if now is None else now):
            continue
        before = _wanted(view, closed_amounts(closes[each]))
        if since != closes[each].through_seq:
            before = _as_known(view, each, Horizon(seq=since))
        after = _as_known(view, each, Horizon(seq=now) if own else view.question.horizon)
        for key in {*before, *after}:
            adjustments[key] = adjustments.get(key, 0) + after.get(key, 0) - before.get(key, 0)
    return {key: cents for key, cents in adjustments.items() if cents}


def _as_known(view: LedgerView, month: Month, horizon: Horizon) -> Amounts:
    gc.collect(0)  # the last settlement is full of cycles
    file = view.file if view.file and _is_unchanged_since(view, month, horizon.seq) else None
    then = LedgerView(view.question, view.log, file)  # its warnings are not ours
    in_force = EventsInForce(view.log, horizon)
    return _amounts(view, [then.results(month.period, lambda results: results.totals(), in_force)])


def _is_unchanged_since(view: LedgerView, month: Month, seq: int | None) -> bool:
    if seq is None:
        return True
    from ledger.results.changes import changes_since
    from projections.reach import reach_of

    year = DeliveryYear.of(month.period.start)
    reach = reach_of(view.in_force, year, changes_since(view.log, seq))
    return not any(map(month.period.overlap, reach.days))
