"""Writes a dispute's evidence to a file."""

from pathlib import Path

from ledger.disputes.evidence import evidence_for
from ledger.disputes.sheets import sheets_of
from ledger.errors import UsageError
from ledger.files import replacing
from ledger.queries.question import Question
from ledger.reports.model import Report

_FORMATS = {".html": "html", ".htm": "html", ".xlsx": "xlsx"}


def write_evidence(question: Question, id: str, path: Path, *, notes: bool = True) -> Report:
    """Returns the claim. The file's name chooses its format."""
    if (format := _FORMATS.get(path.suffix.lower())) is None:
        raise UsageError(f"cannot tell a format from the name {path}; end it in .html or .xlsx")
    evidence = evidence_for(question, id)
    sheets = sheets_of(evidence, notes)
    claim = sheets["Claim"]
    with replacing(path) as scratch:
        if format == "html":
            from ledger.disputes.page import page_of

            scratch.write_bytes(page_of(evidence, notes=notes).encode())
        else:
            from ledger.reports.workbook import write_workbook

            write_workbook(claim, scratch, sheets)
    if notes and (count := len(evidence.dispute.remarks)):
        claim.summary.append(("Notes", f"{count:,} included; --no-notes leaves them out"))
    return claim
