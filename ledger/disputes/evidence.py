"""Gathers the evidence for a dispute, from the log as it stood when the dispute was opened."""

from collections.abc import Iterator, Sequence
from datetime import date
from operator import itemgetter
from typing import Any, NamedTuple

from events.base import Entry, Event
from events.billing import InvoiceReceived
from events.calendar import ONE_DAY, DeliveryYear, Month, Period
from events.performance import PaiRecorded
from ledger.disputes.listing import standing_of
from ledger.disputes.register import Dispute, dispute_named
from ledger.queries.billing import Instalment
from ledger.queries.causes.changes import values_of
from ledger.queries.explain import finish_working, working_of
from ledger.queries.invoices.billed import BillKey, Bills, daily_lines
from ledger.queries.invoices.hints import hints_for
from ledger.queries.invoices.matching import Pair, invoice_lines, pairs_of
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.performance import performance
from ledger.queries.question import LedgerView, Question, asking
from ledger.store import Head, check_chain
from projections import parameters
from projections.core.facts import grouped
from projections.core.in_force import Horizon
from projections.core.steps import nodes_of
from projections.core.working import Fraction, plain
from projections.items import ITEMS, is_charge
from projections.lines import Line
from projections.totals import line_order


class Working(NamedTuple):
    """A run of days with the same lines, and how the first day's were worked out."""

    days: Period
    lines: list[Line]
    result: Fraction  # traced

    @property
    def cents(self) -> int:
        return sum(line.cents for line in self.lines) * self.days.day_count


class Source(NamedTuple):
    """An event that the working rests on, or one reading of it."""

    entry: Entry[Any]
    values: dict[str, str]


class Evidence(NamedTuple):
    dispute: Dispute
    head: Head  # when the dispute was opened
    computed: int  # from the log at that head, under today's rules
    hint: str | None
    invoice_lines: list[Entry[InvoiceReceived]]
    instalments: list[Instalment]
    intervals: list[dict[str, Any]]  # rows of `performance`
    workings: list[Working]
    sources: list[Source]
    now: Pair
    latest: Head
    warnings: list[str]

    def daily_lines(self) -> Iterator[tuple[date, Line]]:
        for working in self.workings:
            yield from ((day, line) for day in working.days.days() for line in working.lines)

    def accrued_in(self, month: Month) -> int:
        return sum(line.cents for day, line in self.daily_lines() if month.period.covers(day))


def evidence_for(question: Question, id: str) -> Evidence:
    """The question's horizon chooses the notes and what is outstanding; the claim is pinned."""
    with asking(question) as view:
        dispute = dispute_named(view.in_force, id)
        key, seq = dispute.key, dispute.opened.event.through_seq
        about = question._replace(period=key.month.period, party=key.party)
        (now,) = standing_of(LedgerView(about, view.log), [dispute])
        then = LedgerView(about._replace(horizon=Horizon(seq=seq)), view.log)
        invoiced, bills = invoice_lines(then, key.month.period), Bills(then, [key.month])
        pairs = pairs_of(bills, invoiced)
        months, computed = bills.months_behind(key), bills.amount(key) or 0
        for year in {DeliveryYear.of(month.period.start) for month in (key.month, *months)}:
            check_chain(question.db, year)
        warnings = [*_rules_change(dispute, computed), *_bearing_on(key.item, then.warnings())]
        hints = hints_for([pair for pair in pairs if pair.key == key], pairs, bills, invoiced)
        workings, sources = _traced(then, key, months)
        last = view.log.head.seq if question.horizon.seq is None else question.horizon.seq
        return Evidence(
            dispute,
            Head(seq, view.log.hash_at(seq)),
            computed,
            hints.get(key),
            invoiced.get(key, []),
            bills.instalments.get(key, []),
            list(_intervals(then.question, key, months)),
            workings,
            sources,
            now,
            Head(last, view.log.hash_at(last)),
            warnings,
        )


def _bearing_on(item: str, warnings: list[str]) -> list[str]:
    """No other figure rests on a share of a pot, so the lack of one is no part of the case."""
    shares = (name for name, each in ITEMS.items() if each.shared_by and name != item)
    openings = tuple(f"{name} is left out" for name in shares)
    return [warning for warning in warnings if not warning.startswith(openings)]


def _rules_change(dispute: Dispute, computed: int) -> Iterator[str]:
    if computed != dispute.computed:
        yield (
            f"the claim pinned {in_dollars(dispute.computed)} under rules version "
            f"{dispute.opened.event.rules_version}, but the same events give "
            f"{in_dollars(computed)} under version {parameters.RULES_VERSION}, which the lines "
            "and working show; withdraw the dispute and open another before sending this"
        )


def _intervals(
    question: Question, key: BillKey, months: Sequence[Month]
) -> Iterator[dict[str, Any]]:
    """Those in which the party fell short, for a charge, or earned a bonus, for a credit."""
    if months and ITEMS[key.item].pool == "performance":
        mw = "shortfall_mw" if is_charge(key.item) else "bonus_mw"
        for month in months:
            yield from (x for x in performance(question._replace(period=month.period)) if x[mw])


def _traced(
    view: LedgerView, key: BillKey, months: Sequence[Month]
) -> tuple[list[Working], list[Source]]:
    question = view.question._replace(item=key.item)
    workings: list[Working] = []
    cited: dict[tuple[int, str], Entry[Event]] = {}
    for month in months:
        settlement = view.settle(month.period, traced=True)
        for day, traced in daily_lines(settlement, {(key.party, key.item)}):
            if not traced:
                continue
            result = working_of(question, traced)
            finish_working(view.log, [result])
            for node in nodes_of(result):
                for entry in node.entries:
                    is_reading = isinstance(entry.event, PaiRecorded) and len(node.entries) == 1
                    cited[entry.seq, node.subject if is_reading else ""] = entry
            lines = [_untraced(line) for line in sorted(traced, key=line_order)]
            if workings and _continues(workings[-1], day, lines):
                workings[-1] = workings[-1]._replace(days=Period(workings[-1].days.start, day))
            else:
                workings.append(Working(Period(day, day), lines, result))
    return workings, list(_sources(cited, key.party))


def _untraced(line: Line) -> Line:
    mw, rate = (None if value is None else plain(value) for value in (line.mw, line.rate))
    return line._replace(cents=int(line.cents), mw=mw, rate=rate)


def _continues(working: Working, day: date, lines: list[Line]) -> bool:
    """Lines with no MW, such as an emergency's, may agree in amount and in nothing else."""
    has_figures = all(line.mw is not None for line in lines)
    return has_figures and working.days.end + ONE_DAY == day and working.lines == lines


def _sources(cited: dict[tuple[int, str], Entry[Event]], party: str) -> Iterator[Source]:
    """An interval has a row for each reading that the working uses, and shows no others."""
    for alike in grouped(sorted(cited), itemgetter(0)).values():
        event = cited[alike[0]].event
        read = event.performance.resources() if isinstance(event, PaiRecorded) else ()
        for key in [key for key in alike if key[1] in read] or alike[:1]:
            yield Source(cited[key], values_of(event, readings_of=[key[1], party]))
