"""Rebuilds delivery years from the log alone, with every check."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from events.calendar import DeliveryYear, Month, Period
from ledger.queries.closing import check_closes
from ledger.queries.invoices.matching import Pair
from ledger.queries.invoices.replayed import invoice_summary, invoice_warnings, replayed_pairs
from ledger.queries.question import LedgerView, Question, asking, described
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow
from ledger.results.checking import disagreement
from ledger.results.findings import FINDING_COLUMNS, finding_row
from ledger.results.source import tracker
from ledger.store import BrokenChain, Head, check_chain
from projections import parameters
from projections.audit import Audit
from projections.core.findings import NOTE, Finding, count_failing
from projections.core.in_force import Horizon
from projections.core.spreading import spread
from projections.settlement import Settlement
from projections.totals import item_order

if TYPE_CHECKING:
    from ledger.pack.facts import YearFacts

# Below this, starting a process costs more than it saves.
_EVENTS_WORTH_A_PROCESS = 20_000

COLUMNS = [Column("item"), Column("amount", "money", True), Column("delivery_year")]


class Replayed(NamedTuple):
    """One year's results, small enough to pass between processes."""

    window: Period
    by_item: dict[str, int]
    digest: str
    findings: list[Finding]
    closed: list[Month]  # those that reproduce
    facts: YearFacts | None
    invoices: list[Pair]
    disagreement: str | None  # that of the results database


def replay(
    question: Question,
    periods: Sequence[Period] = (),
    *,
    strict: bool = False,
    list_findings: bool = False,
    out: Path | None = None,
    bom: bool = False,
) -> Report:
    """`periods` stands in for the question's one."""
    with _checked_first(question.db), asking(question) as view:
        windows = sorted({w for p in periods or [view.period] for w in view.windows(p)})
        head, question = view.log.head, view.question
        if (seq := question.horizon.seq) is not None:
            head = Head(seq, view.log.hash_at(seq))  # so that this answer never changes
        title, what_if_warnings = view.title("Replay", *windows), view.what_if_warnings()
    if out is not None:
        from ledger.pack import check_folder

        check_folder(out)
    years = _replay_all(question, windows, head, for_pack=out is not None)
    report = _report(title, years, head, strict=strict, list_findings=list_findings)
    report.warnings[:0] = what_if_warnings
    if out is not None:
        from ledger.pack import write_pack

        facts = [year.facts for year in years if year.facts]
        write_pack(out, title, report.summary, facts, head, bom=bom)
        report.summary.append(("Audit pack", str(out / "index.html")))
    return report


@contextmanager
def _checked_first(db: Path) -> Iterator[None]:
    """A broken chain explains whatever else went wrong, so it is the error to give."""
    try:
        yield
    except BrokenChain:
        raise
    except Exception:
        check_chain(db)
        raise


def _replay_all(
    question: Question, windows: list[Period], head: Head, *, for_pack: bool
) -> list[Replayed]:
    def check(window: Period) -> None:
        if stored := min(head.seq, question.supposed.after if question.supposed else head.seq):
            check_chain(question.db, DeliveryYear.of(window.start), stored)

    def settle(window: Period) -> Replayed:
        gc.collect()  # the last year's settlement is full of cycles
        return _replay_year(question, window, head, for_pack)

    def check_and_settle(window: Period) -> Replayed:
        check(window)
        return settle(window)

    large = head.seq >= _EVENTS_WORTH_A_PROCESS
    with _checked_first(question.db):
        if len(windows) > 1:
            return list(spread(check_and_settle, windows, worthwhile=large))
        # One year leaves a core free for its chain.
        jobs: list[Callable[[Period], Replayed | None]] = (
            [settle, check] if large else [check, settle]
        )
        return list(filter(None, spread(lambda job: job(windows[0]), jobs, worthwhile=large)))


def _replay_year(question: Question, window: Period, head: Head, for_pack: bool) -> Replayed:
    with question.open_log() as log:
        log.head = head  # every year is replayed from the same events
        view = LedgerView(question, log)
        settlement: Settlement = view.settle(window, whole=True)
        audit = Audit(settlement, tracker(settlement), keep_prices=for_pack)
        by_item: dict[str, int] = {}
        for key, cents in audit.totals.by_line().items():
            if view.filters.wants(key):
                by_item[key[1]] = by_item.get(key[1], 0) + cents
        if not by_item:
            view.explain_emptiness()
        closes = list(check_closes(view.in_force, window))
        findings = [*(finding for _, finding in closes if finding), *settlement.findings()]
        invoices = replayed_pairs(view, window, audit)
        facts = None
        if for_pack:
            from ledger.pack.facts import facts_of

            facts = facts_of(view, settlement, audit, findings, invoices)
        closed = [month for month, finding in closes if finding is None]
        differs = None
        if question.horizon == Horizon() and not question.supposed:
            differs = disagreement(question.db, head, window, audit.totals.by_month)
        digest = audit.totals.digest()
        return Replayed(window, by_item, digest, findings, closed, facts, invoices, differs)


def _report(
    title: str, years: list[Replayed], head: Head, *, strict: bool, list_findings: bool
) -> Report:
    findings = [finding for year in years for finding in year.findings]
    count = count_failing(findings)
    summary = [
        ("Log", f"{head.seq:,} events, chain checked"),
        ("Head hash", head.hash),
        ("Rules version", str(parameters.RULES_VERSION)),
        *(
            (
                "Results digest" + (f" {described(year.window)}" if len(years) > 1 else ""),
                year.digest,
            )
            for year in years
        ),
    ]
    if closed := [str(month) for year in years for month in year.closed]:
        summary.append(("Closed months", f"{', '.join(closed)} (reproduced)"))
    if invoices := [pair for year in years for pair in year.invoices]:
        summary.append(("Invoices", invoice_summary(invoices)))
    summary.append(("Findings", f"{count:,}" if count else "none"))
    # No finding, as the file is no part of the record, and replay's output must not depend on it.
    differences = list(dict.fromkeys(year.disagreement for year in years if year.disagreement))
    failed = strict and bool(count or differences)
    if list_findings:
        return Report(
            title, FINDING_COLUMNS, lambda: map(finding_row, findings), differences, summary, failed
        )
    rows: list[ReportRow] = [
        (item, money(year.by_item[item]), str(DeliveryYear.of(year.window.start)))
        for year in years
        for item in sorted(year.by_item, key=item_order)
    ]
    warnings = [str(each) if each.kind == NOTE else f"[{each.kind}] {each}" for each in findings]
    warnings = [*differences, *warnings, *invoice_warnings(invoices)]
    return Report(title, COLUMNS, lambda: rows, warnings, summary, failed)
