"""Where a ledger stands, and what it lacks."""

import gc
from collections.abc import Iterator

from events.billing import InvoiceReceived, MonthClosed
from events.calendar import ALL_TIME, DeliveryYear, Period
from events.wording import counted, first_names
from ledger.disputes.listing import standing_of
from ledger.disputes.register import open_disputes
from ledger.queries.invoices.matching import Pair, differing, invoice_pairs
from ledger.queries.question import LedgerView, Question, described
from ledger.queries.status import rows as section
from ledger.queries.status.fixes import fix_for
from ledger.queries.status.rows import COLUMNS, SECTIONS, Row, drawn
from ledger.reports.cells import money
from ledger.reports.model import Report
from ledger.store import open_or_empty
from ledger.store.database import exists
from ledger.terminal import shell_word
from projections.core import findings
from projections.core.exact import Fraction, to_cents
from projections.core.facts import grouped
from projections.core.findings import Finding
from projections.totals import by_line

_NAMES_SHOWN = 5
_OWN_DATA = "obligation_set, resource_registered, capacity_rated, auction_cleared"
_SECTION_OF_KIND = {findings.DOUBTFUL: section.DOUBTFUL, findings.NOTE: section.NOTE}


def status(question: Question) -> Report:
    """It fails only where there is no file, as that may be a mistyped name."""
    is_absent = not question.supposed and not exists(question.db)
    opening = question.open_log() if question.supposed else open_or_empty(question.db)
    with opening as log, question.results_file(log) as file:
        view = LedgerView(question, log, file)
        if is_absent:
            text = f"there is no ledger at {question.db}; start one, or name another with --db"
            rows = [Row(section.MISSING, findings.MISSING, text, "capledger init YEAR")]
        else:
            rows = sorted(_rows(view), key=lambda row: SECTIONS.index(row.section))
        whose = f" for {question.party}" if question.party else ""
        days = [described(question.period)] if question.period else []
        title = ", ".join([f"Status of {question.db}{whose}", *days, *view.standpoint()])
        report = Report(title, COLUMNS, lambda: rows, view.what_if_warnings(), failed=is_absent)
    report.drawn = lambda: drawn(title, rows)
    return report


def _rows(view: LedgerView) -> Iterator[Row]:
    question, parties = view.question, set[str]()
    period = question.period or ALL_TIME
    if not view.years:
        text = "no delivery year is open; `init` opens a real one, and a year_opened any other"
        yield Row(section.MISSING, findings.MISSING, text, "capledger init YEAR")
    for window in view.windows() if question.period else [year.period for year in view.years]:
        yield from _year_rows(view, window, parties)
    invoices = [entry.event for entry in view.in_force.entries(InvoiceReceived, period)]
    invoices = [line for line in invoices if question.party in (None, line.party)]
    parties.update(line.party for line in invoices)
    if not parties:
        view.explain_emptiness()
    yield from (Row(section.PARTY, name, name, party=name) for name in sorted(parties))
    yield from _last_invoices(invoices)
    if parties and not invoices:
        text = "there is no invoice yet, so `compare` has nothing to check"
        yield Row(section.NOTE, findings.NOTE, text, InvoiceReceived.TYPE)
    for month in sorted({e.event.month for e in view.in_force.entries(MonthClosed, period)}):
        yield Row(section.CLOSED, str(month), str(month), month=str(month))
    yield from _disputes(view, period)
    yield from _differences(view, invoice_pairs(view, question.period))
    seq = view.log.head.seq if question.horizon.seq is None else question.horizon.seq
    hash = view.log.hash_at(seq)
    yield Row(section.HEAD, hash, f"event {seq:,}, hash {hash}", seq=seq)


def _year_rows(view: LedgerView, window: Period, parties: set[str]) -> Iterator[Row]:
    """Settles the days, as only that finds what they lack. Adds their parties to `parties`."""
    gc.collect(0)  # the last year's settlement is full of cycles
    asked = view.question.party
    totals, (served, rated), found = LedgerView(view.question, view.log, view.file).results(
        window, lambda results: (results.totals(), results.named(), results.findings())
    )
    book = view.book(window)
    name, active = str(book.year), served.union(key[0] for key in by_line([totals]))
    named = active | rated
    named.update(book.resource(resource).party for resource in book.registrations)
    parties.update(party for party in named if asked in (None, party))
    scope = "market" if book.is_market else "participant"
    year = Row(section.YEAR, name, f"{name} ({scope})", scope=scope)
    yield year._replace(first_day=book.period.start, last_day=book.period.end)
    if not active and not found and asked is None:
        text = (
            f"{described(window)} has no load and no awards yet; give a load's obligations, or a "
            "resource with its rating and awards. `template TYPE` writes a table to fill in"
        )
        row = Row(section.MISSING, findings.MISSING, text, _OWN_DATA)
        yield row._replace(first_day=window.start, last_day=window.end)
    yield from map(_finding_row, found)


def _finding_row(finding: Finding) -> Row:
    place = _SECTION_OF_KIND.get(finding.kind, section.MISSING)
    row = Row(place, finding.kind, str(finding), fix_for(finding))
    return row._replace(first_day=finding.periods[0].start, last_day=finding.periods[-1].end)


def _last_invoices(lines: list[InvoiceReceived]) -> Iterator[Row]:
    for party, own in sorted(grouped(lines, lambda line: line.party).items()):
        month = max(line.month for line in own)
        amounts = [line.amount for line in own if line.month == month]
        total = money(sum(to_cents(Fraction(amount)) for amount in amounts))
        text = f"{party} {month}, {counted(len(amounts), 'line')}, {total:,} in all"
        yield Row(section.LAST_INVOICE, party, text, None, party, str(month), total)


def _disputes(view: LedgerView, period: Period) -> Iterator[Row]:
    disputes = [
        each
        for each in open_disputes(view.in_force)
        if view.question.party in (None, each.key.party) and period.overlap(each.key.month.period)
    ]
    for dispute, now in zip(disputes, standing_of(view, disputes) if disputes else (), strict=True):
        (party, month, item), outstanding = dispute.key, money(now.difference)
        text = f"{dispute.id}: {party} {month} {item}, {outstanding:,} outstanding"
        step = "evidence {} -o FILE.html" if outstanding else "close {} --outcome accepted"
        fix = f"capledger dispute {step.format(shell_word(dispute.id))}"
        yield Row(section.DISPUTE, dispute.id, text, fix, party, str(month), outstanding)


def _differences(view: LedgerView, pairs: list[Pair]) -> Iterator[Row]:
    for pair in differing(pairs):
        (party, month, item), difference = pair.key, money(pair.difference)
        text = f"{party} {month} {item}, invoiced less computed {difference:+,}"
        fix = f"capledger compare --party {shell_word(party)} --month {month}"
        yield Row(section.DIFFERENCE, item, text, fix, party, str(month), difference)
    for year in sorted({DeliveryYear.of(pair.key.month.period.start) for pair in pairs}):
        if year not in view.years:
            text = f"there are invoices for {year}, which is not open"
            yield Row(section.MISSING, findings.MISSING, text, f"capledger init {year}")
    if unmatched := sorted({pair.key.item for pair in pairs if not pair.is_matched}):
        text = (
            "these invoice lines match no item, so they are not checked; map any that is a "
            f"capacity charge or credit: {first_names(unmatched, _NAMES_SHOWN)}"
        )
        fix = 'capledger append FILE --replace --map "item:THEIR NAME=ITEM"'
        yield Row(section.NOTE, findings.NOTE, text, fix)
