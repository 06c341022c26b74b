"""Findings as the rows of a report."""

from ledger.reports.model import Column, ReportRow
from projections.core.findings import Finding

FINDING_COLUMNS = [
    Column("kind"),
    Column("first_day", "day"),
    Column("last_day", "day"),
    Column("days", "count"),
    Column("finding"),
]


def finding_row(finding: Finding) -> ReportRow:
    periods, text = finding.periods, ": ".join(filter(None, (finding.text, finding.detail)))
    return finding.kind, periods[0].start, periods[-1].end, sum(p.day_count for p in periods), text
