"""Disputes as a report, each with what is still outstanding."""

from collections.abc import Sequence
from datetime import date, datetime
from textwrap import shorten

from events.billing.disputes import OUTCOMES
from events.clock import operating_day
from events.kinds import choice
from ledger.disputes.register import OPEN, Dispute, disputes_in
from ledger.queries.invoices.billed import Bills
from ledger.queries.invoices.matching import Pair, invoice_lines, item_named, pair_of
from ledger.queries.question import LedgerView, Question, asking, check_item
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from ledger.selection import parsed
from projections.items import ITEMS

STATES = (OPEN, *OUTCOMES)

COLUMNS = [
    *map(Column, ("id", "party", "month", "item")),
    Column("opened", "day"),
    *money_columns("claimed", "outstanding"),
    Column("state"),
    Column("closed", "day", minor=True),
    Column("last_note", minor=True, brief=lambda text: shorten(text, 40, placeholder="...")),
]


def dispute_list(question: Question, state: str | None = None) -> Report:
    """The period chooses by the month in dispute."""
    state = state and parsed("--state", state, choice(*STATES).parse)
    item, period = question.item and item_named(question.item), question.period
    with asking(question._replace(item=None)) as view:
        every = disputes_in(view.in_force)
        check_item(item, dict.fromkeys([*ITEMS, *(each.key.item for each in every)]))
        disputes = [
            each
            for each in every
            if question.party in (None, each.key.party)
            and item in (None, each.key.item)
            and state in (None, each.state)
            and (period is None or period.overlap(each.key.month.period))
        ]
        if not disputes:
            view.explain_emptiness()
        # With no days named, the title has none either.
        title = view.title("Disputes", period) if period else _title(view)
        return report_of(view, title, disputes)


def _title(view: LedgerView) -> str:
    party = view.question.party
    return ", ".join([f"Disputes for {party}" if party else "Disputes", *view.standpoint()])


def report_of(view: LedgerView, title: str, disputes: Sequence[Dispute]) -> Report:
    pairs = standing_of(view, disputes)
    rows = [_row(dispute, pair) for dispute, pair in zip(disputes, pairs, strict=True)]
    return Report(title, COLUMNS, lambda: rows, view.warnings())


def standing_of(view: LedgerView, disputes: Sequence[Dispute]) -> list[Pair]:
    """Both sides of each dispute's line, as the view has them."""
    bills, invoiced = Bills(view, (each.key.month for each in disputes)), invoice_lines(view, None)
    return [pair_of(each.key, bills, invoiced) for each in disputes]


def day_of(posted_at: str) -> date:
    return operating_day(datetime.fromisoformat(posted_at))


def _row(dispute: Dispute, now: Pair) -> ReportRow:
    party, month, item = dispute.key
    return (
        *(dispute.id, party, str(month), item, day_of(dispute.opened.posted_at)),
        *(money(dispute.claimed), money(now.difference), dispute.state),
        day_of(dispute.closed.posted_at) if dispute.closed else None,
        dispute.remarks[-1][1] if dispute.remarks else None,
    )
