"""Opens, annotates and closes a dispute. Each is checked and written under the log's lock."""

from collections.abc import Callable
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any

from events.base import Entry
from events.billing.disputes import (
    OUTCOME,
    DisputeClosed,
    DisputeEvent,
    DisputeNoted,
    DisputeOpened,
)
from events.calendar import DeliveryYear, Month
from events.clock import stamp
from events.codec import payload_of
from events.kinds import MAX_WHOLE_DIGITS, NAME
from events.problems import quoted
from events.records import fields_of
from ledger.disputes.listing import day_of, report_of
from ledger.disputes.register import Dispute, dispute_named, ids_ever_used, open_disputes
from ledger.errors import LedgerError
from ledger.queries.invoices.billed import BillKey, Bills, is_open
from ledger.queries.invoices.matching import Pair, invoice_lines, item_named, pair_of
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.question import LedgerView, Question, asking, check_item
from ledger.reports.cells import money
from ledger.reports.model import Report
from ledger.selection import parsed
from ledger.store import check_chain, open_log
from ledger.store.writing import write, writing
from projections import parameters
from projections.core.in_force import EventsInForce
from projections.items import ITEMS

_NOTE = fields_of(DisputeNoted)["text"].kind


def open_dispute(
    db: Path, party: str, month: str, item: str, id: str | None = None, note: str | None = None
) -> Report:
    key = BillKey(party, parsed("--month", str(month), Month.parse), item_named(item))
    id = None if id is None else parsed("--id", id, NAME.parse)
    note = _optional_note(note)
    with asking(Question(db, key.month.period, party=party)) as view:
        pair, through_seq = _differing_line(view, key), view.log.head.seq

    def opening(in_force: EventsInForce) -> DisputeOpened:
        for rival in open_disputes(in_force):
            if rival.key == key:
                raise LedgerError(
                    f"{key} is already in dispute {quoted(rival.id)}; add a note to that one, "
                    "or close it and open another"
                )
        return DisputeOpened(
            dispute=_unused(id, ids_ever_used(in_force)),
            party=party,
            month=key.month,
            item=key.item,
            computed=money(pair.computed or 0),
            invoiced=money(pair.invoiced or 0),
            through_seq=through_seq,
            rules_version=parameters.RULES_VERSION,
            note=note,
        )

    return _record(db, "Opened", opening)


def note_dispute(db: Path, id: str, text: str) -> Report:
    """A closed dispute takes notes too, as its refund may come months later."""
    text = parsed("the note", text, _NOTE.parse)

    def noting(in_force: EventsInForce) -> DisputeNoted:
        return DisputeNoted(**_about(dispute_named(in_force, id)), text=text)

    return _record(db, "Noted on", noting)


def close_dispute(db: Path, id: str, outcome: str, note: str | None = None) -> Report:
    outcome, note = parsed("--outcome", outcome, OUTCOME.parse), _optional_note(note)

    def closing(in_force: EventsInForce) -> DisputeClosed:
        dispute = dispute_named(in_force, id)
        if closed := dispute.closed:
            raise LedgerError(
                f"dispute {quoted(dispute.id)} was already closed as {dispute.state}, on "
                f"{day_of(closed.posted_at)}. To reopen it, void {closed.id}"
            )
        return DisputeClosed(**_about(dispute), outcome=outcome, note=note)

    return _record(db, "Closed", closing)


def _optional_note(note: str | None) -> str | None:
    return parsed("--note", note, _NOTE.parse) if note and note.strip() else None


def _about(dispute: Dispute) -> dict[str, Any]:
    return {"dispute": dispute.id, "party": dispute.key.party, "month": dispute.key.month}


def _differing_line(view: LedgerView, key: BillKey) -> Pair:
    invoiced = invoice_lines(view, key.month.period)
    if not invoiced:
        view.explain_emptiness()
        raise LedgerError(
            f"no invoice for {key.party} in {key.month} is in the ledger, so there is nothing to "
            "dispute; append its invoice_received lines"
        )
    check_item(key.item, dict.fromkeys([*ITEMS, *(each.item for each in invoiced)]))
    bills = Bills(view, [key.month])
    pair = pair_of(key, bills, invoiced)
    months = [key.month, *bills.months_behind(key)]
    for year in {DeliveryYear.of(month.period.start) for month in months}:
        check_chain(view.question.db, year)  # an altered figure must not be pinned
    if pair.is_matched and pair.computed is None and not is_open(view, key.month):
        raise view.unopened(DeliveryYear.of(key.month.period.start))
    if not pair.difference:
        raise LedgerError(
            f"nothing differs: {key} is {in_dollars(pair.invoiced or 0)} both on the invoice and "
            "in the ledger. `compare` lists the lines that differ"
        )
    if max(abs(pair.computed or 0), abs(pair.invoiced or 0)) >= 100 * 10**MAX_WHOLE_DIGITS:
        raise LedgerError(
            f"{key} is too large to pin, as the limit is {MAX_WHOLE_DIGITS} digits before the "
            "point. Find the mistyped figure with `explain`, and supersede its event"
        )
    return pair


def _unused(id: str | None, used: set[str]) -> str:
    if id is None:
        return next(f"D{number}" for number in count(1) if f"d{number}" not in used)
    if id.casefold() in used:
        raise LedgerError(
            f"the id {quoted(id)} has been used for another dispute; choose another, "
            "or leave --id out"
        )
    return id


def _record(db: Path, done: str, event_for: Callable[[EventsInForce], DisputeEvent]) -> Report:
    with open_log(db):
        pass  # refuses a ledger that is not there, which writing would create
    with writing(db) as log:
        event, seq = event_for(EventsInForce(log)), log.head.seq + 1
        id, now = f"{event.TYPE}-at-{seq}".replace("_", "-"), stamp(datetime.now(UTC))
        while log.headers_by_id([id]):
            id += "+"
        head = write(log, [Entry(now, seq, id, event)], [payload_of(event)], now)
    with asking(Question(db, party=event.party)) as view:
        dispute = dispute_named(view.in_force, event.dispute)
        report = report_of(view, f"{done} dispute {dispute.id}", [dispute])
    if report.warnings and not isinstance(event, DisputeOpened):
        # They were given when it was opened, and recording a text changes none of them.
        report.summary.append(("Warnings", f"{len(report.warnings)}, which `dispute list` gives"))
        report.warnings = []
    report.summary += [("Event", id), ("Head hash", head.hash)]
    return report
