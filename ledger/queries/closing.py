"""Closes a month, and proves later that it still reproduces."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from events.billing import ClosedTotal, MonthClosed
from events.calendar import DeliveryYear, Month, Period
from events.kinds import MAX_WHOLE_DIGITS
from ledger.errors import InputError, LedgerError
from ledger.queries.question import Question, asking
from ledger.reports.cells import money
from ledger.reports.model import Column, Report
from ledger.results.source import tracked
from ledger.selection import parsed
from ledger.sourced import Sourced
from ledger.store import check_chain
from projections import parameters
from projections.core.exact import to_cents
from projections.core.findings import NOTE, Finding
from projections.core.in_force import EventsInForce, Horizon
from projections.core.working import Fraction
from projections.totals import (
    PartyItem,
    by_party_and_item,
    daily_digest,
    settled_totals,
    statement_order,
)

if TYPE_CHECKING:
    from projections.settlement import Settlement

Closes = dict[Month, MonthClosed]

_DIFFERENCES_SHOWN = 10


class _Pinned(NamedTuple):
    digest: str
    amounts: dict[PartyItem, int]


def closes_in_force(in_force: EventsInForce, period: Period) -> Closes:
    return {entry.event.month: entry.event for entry in in_force.entries(MonthClosed, period)}


def closed_amounts(close: MonthClosed) -> dict[PartyItem, int]:
    return {(each.party, each.item): to_cents(Fraction(each.amount)) for each in close.totals}


def _pin(settlement: Settlement) -> _Pinned:
    days = list(tracked(settlement))
    totals = settled_totals(settlement.runs, days).by_line()
    return _Pinned(
        daily_digest(settlement.runs, settlement.window, days), by_party_and_item(totals)
    )


def close(db: Path, month_text: str) -> Report:
    from ledger.admission import append

    month = parsed("--month", month_text, Month.parse)
    check_chain(db, DeliveryYear.of(month.period.start))  # an altered figure must not be pinned
    with asking(Question(db, month.period)) as view:
        for entry in view.in_force.entries(MonthClosed, month.period):
            raise LedgerError(
                f"{month} is already closed, by event {entry.seq}; what arrived since is shown as "
                f"prior-period adjustments. To reopen it, void {entry.id}"
            )
        pinned, through_seq = _pin(view.settlements()[0]), view.log.head.seq
        warnings = view.warnings()
    amounts = sorted(pinned.amounts.items(), key=lambda each: statement_order(each[0]))
    event = MonthClosed(
        id=f"close-{month}-at-{through_seq}",
        month=month,
        through_seq=through_seq,
        rules_version=parameters.RULES_VERSION,
        digest=pinned.digest,
        totals=tuple(
            ClosedTotal(party=p, item=i, amount=money(cents)) for (p, i), cents in amounts
        ),
    )
    try:
        result = append(db, [Sourced(event)], closing=True)
    except InputError as error:
        raise _not_closed(event, error) from None
    row = str(month), through_seq, event.rules_version, event.digest
    return Report(
        f"Closed {month}",
        [
            Column("month"),
            Column("through_seq", "count"),
            Column("rules_version", "count"),
            Column("digest"),
        ],
        lambda: [row],
        warnings + result.warnings,
        [("Event", str(event.id)), ("Head hash", result.head.hash)],
    )


def _not_closed(event: MonthClosed, error: InputError) -> LedgerError:
    if not any(problem.field == f"{event.TYPE}.totals.amount" for problem in error.problems):
        return error
    largest = max(event.totals, key=lambda total: abs(total.amount))
    return LedgerError(
        f"{event.month} was not closed, and nothing was written: {largest.party}'s {largest.item} "
        f"of {largest.amount:,} is too large, as the limit is {MAX_WHOLE_DIGITS} digits before the "
        "point. Find the mistyped figure with `explain`, supersede its event, and close again"
    )


def check_closes(in_force: EventsInForce, window: Period) -> Iterator[tuple[Month, Finding | None]]:
    """Settles each closed month again at its pinned position. None: it reproduces."""
    from projections.settlement import Settlement  # late, as `statement` imports this module

    for month, close in sorted(closes_in_force(in_force, window).items()):
        gc.collect(0)  # the last month's settlement is full of cycles
        then = EventsInForce(in_force.log, Horizon(seq=close.through_seq))
        pinned, version = _pin(Settlement(then, month.period)), parameters.RULES_VERSION
        same = pinned.digest == close.digest
        if close.rules_version != version:
            # A note is printed without its kind.
            kind, label = (NOTE, "rules change: ") if same else ("rules change", "")
            text = (
                f"{label}{month} was closed under rules version {close.rules_version}, "
                f"and is replayed under version {version}"
            )
        else:
            kind, text = "closed month", f"{month} does not reproduce as it was closed"
        detail = "no line differs" if same else _differences(closed_amounts(close), pinned.amounts)
        reproduces = same and close.rules_version == version
        yield month, None if reproduces else Finding(kind, text, (month.period,), detail)


def _differences(closed: dict[PartyItem, int], now: dict[PartyItem, int]) -> str:
    changes = [(key, now.get(key, 0) - closed.get(key, 0)) for key in sorted({*closed, *now})]
    changes = sorted((each for each in changes if each[1]), key=lambda each: -abs(each[1]))
    texts = [f"{party} {item} {money(cents):+,}" for (party, item), cents in changes]
    if len(texts) > _DIFFERENCES_SHOWN:
        texts[_DIFFERENCES_SHOWN:] = [f"and {len(texts) - _DIFFERENCES_SHOWN:,} smaller changes"]
    return "; ".join(texts) or "the lines differ, but no party's totals do"
