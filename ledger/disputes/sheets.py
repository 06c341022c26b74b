"""A dispute's evidence as the sheets of a workbook."""

from collections.abc import Iterator
from typing import Any

from ledger.disputes.evidence import Evidence, Source
from ledger.disputes.listing import day_of
from ledger.disputes.wording import claim_in_words, seal_of
from ledger.queries import explain
from ledger.reports.cells import figure, money
from ledger.reports.model import Column, Report, ReportRow
from ledger.results.columns import INTERVAL_COLUMNS


def sheets_of(evidence: Evidence, notes: bool) -> dict[str, Report]:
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
    claim.summary = [("Claim", claim_in_words(evidence)), *seal_of(evidence)]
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
        "Intervals": Report(
            "", INTERVAL_COLUMNS, lambda: (tuple(row.values()) for row in evidence.intervals)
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
