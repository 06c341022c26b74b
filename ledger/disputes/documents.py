"""A dispute's evidence as one page, or as a workbook."""

from calendar import month_name
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path
from typing import Any

from events.calendar import Month
from ledger.disputes.evidence import Evidence, Source, evidence_for
from ledger.disputes.listing import day_of
from ledger.errors import UsageError
from ledger.files import replacing
from ledger.queries import explain
from ledger.queries.invoices.matching import cents_of
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.question import Question
from ledger.reports import tree
from ledger.reports.cells import figure, money
from ledger.reports.model import Column, Report, ReportRow
from projections.core import steps
from projections.core.exact import to_cents
from projections.core.facts import grouped
from projections.items import ITEMS

_FORMATS = {".html": "html", ".htm": "html", ".xlsx": "xlsx"}


def write_evidence(question: Question, id: str, path: Path, *, notes: bool = True) -> Report:
    """Returns the claim. The file's name chooses its format."""
    if (format := _FORMATS.get(path.suffix.lower())) is None:
        raise UsageError(f"cannot tell a format from the name {path}; end it in .html or .xlsx")
    evidence = evidence_for(question, id)
    sheets = _sheets(evidence, notes)
    claim = sheets["Claim"]
    with replacing(path) as scratch:
        if format == "html":
            scratch.write_bytes(page_of(evidence, notes=notes).encode())
        else:
            from ledger.reports.workbook import write_workbook

            write_workbook(claim, scratch, sheets)
    if notes and (count := len(evidence.dispute.remarks)):
        claim.summary.append(("Notes", f"{count:,} included; --no-notes leaves them out"))
    return claim


def page_of(evidence: Evidence, *, notes: bool = True) -> str:
    from ledger.pack.rendering import render_page

    dispute = evidence.dispute
    return render_page(
        "evidence.html.jinja",
        ["pack.css", "evidence.css"],
        e=evidence,
        dispute=dispute,
        key=dispute.key,
        item=ITEMS.get(dispute.key.item),
        month=_month_in_words(dispute.key.month),
        claim=claim_in_words(evidence),
        seal=_seal(evidence),
        remarks=dispute.remarks if notes else [],
        tree=tree,
        steps_by_parent=lambda result: grouped(tree.fitting_steps(result), attrgetter("parent")),
        step_value=_step_value,
        figure=steps.figure,
        cents_of=cents_of,
        day_of=day_of,
        dollars=in_dollars,
    )


def claim_in_words(evidence: Evidence) -> str:
    dispute = evidence.dispute
    (party, month, item), size = dispute.key, in_dollars(abs(dispute.claimed))
    is_charge = (dispute.computed or dispute.invoiced) < 0
    verb, more = ("charges", dispute.claimed < 0) if is_charge else ("credits", dispute.claimed > 0)
    return (
        f"The invoice for {_month_in_words(month)} {verb} {party} {size} "
        f"{'more' if more else 'less'} for {item} than the ledger computes."
    )


def _month_in_words(month: Month) -> str:
    return f"{month_name[month.month]} {month.year}"


def _step_value(step: steps.Step) -> str:
    return f"{money(to_cents(step.value)):,}" if tree.is_money(step) else steps.figure(step.value)


def _seal(evidence: Evidence) -> list[tuple[str, str]]:
    seal = [
        ("Log when opened", f"{evidence.head.seq:,} events, chain checked"),
        ("Head hash", evidence.head.hash),
        ("Rules version", str(evidence.dispute.opened.event.rules_version)),
    ]
    return [*seal, ("Latest head", f"{evidence.latest.hash} (event {evidence.latest.seq:,})")]


def _sheets(evidence: Evidence, notes: bool) -> dict[str, Report]:
    dispute, (party, month, item) = evidence.dispute, evidence.dispute.key
    amounts = dispute.computed, dispute.invoiced, dispute.claimed, evidence.now.difference
    claim = _sheet(
        "id party month item opened:day computed:money invoiced:money claimed:money "
        "outstanding:money state hint",
        [
            (
                *(dispute.id, party, str(month), item, day_of(dispute.opened.posted_at)),
                *(*map(money, amounts), dispute.state, evidence.hint),
            )
        ],
    )
    claim.title = f"Evidence for dispute {dispute.id}"
    claim.summary = [("Claim", claim_in_words(evidence)), *_seal(evidence)]
    claim.warnings = evidence.warnings
    sheets = {
        "Claim": claim,
        "Invoice": _sheet(
            "month invoice item amount:money event_id source_file source_row:count",
            [
                (str(x.event.month), x.event.invoice, x.event.item, x.event.amount, x.id, *x[-2:])
                for x in evidence.invoice_lines
            ],
        ),
        "Instalments": _sheet(
            "month accrued_in accrued:money amount:money",
            [
                (
                    str(month),
                    str(x.accrued_in),
                    *map(money, (evidence.accrued_in(x.accrued_in), x.cents)),
                )
                for x in evidence.instalments
            ],
        ),
        "Daily lines": _sheet(
            "day:day party item resource zone lda mw:mw rate:price amount:money",
            [
                (day, *line[:5], figure(line.mw), figure(line.rate), money(line.cents))
                for day, line in evidence.daily_lines()
            ],
        ),
        "Working": Report(
            "",
            [Column("first_day", "day"), Column("last_day", "day"), *explain.COLUMNS],
            lambda: _steps(evidence),
        ),
        "Source rows": _sheet(
            "seq:count event_id event_type posted:day source_file source_row:count values",
            list(map(_source_row, evidence.sources)),
        ),
        "Notes": _sheet(
            "day:day note", [(day_of(at), text) for at, text in dispute.remarks if notes]
        ),
    }
    return {name: sheet for name, sheet in sheets.items() if any(sheet.rows())}


def _sheet(columns: str, rows: list[ReportRow]) -> Report:
    """Each column is a name, with its unit after a colon unless it is text."""
    specs: list[list[Any]] = [word.split(":") for word in columns.split()]
    return Report("", [Column(*spec) for spec in specs], lambda: rows)


def _steps(evidence: Evidence) -> Iterator[ReportRow]:
    for working in evidence.workings:
        yield from ((*working.days, *row) for row in explain.step_rows([working.result]))


def _source_row(source: Source) -> ReportRow:
    posted_at, seq, id, event, file, row = source.entry
    values = "; ".join(f"{name} {value}" for name, value in source.values.items())
    return seq, id, event.TYPE, day_of(posted_at), file, row, values
