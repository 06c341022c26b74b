"""The audit pack: tables, a page that works offline, and the hashes of both."""

from collections.abc import Sequence
from pathlib import Path

from ledger.pack.facts import YearFacts
from ledger.pack.folder import check_folder, filling
from ledger.pack.manifest import PAGE, write_manifest
from ledger.pack.page import render
from ledger.pack.tables import TABLES
from ledger.reports.output import write_text
from ledger.store import Head

__all__ = ["check_folder", "write_pack"]


def write_pack(
    out: Path,
    title: str,
    summary: Sequence[tuple[str, str]],
    years: Sequence[YearFacts],
    head: Head,
    *,
    bom: bool = False,
) -> None:
    """Nothing in a pack depends on when or where it is written."""
    with filling(out) as scratch:
        for table in TABLES:
            with (scratch / table.name).open("w", encoding="utf-8", newline="") as file:
                write_text(table.report(years), "csv", file, bom=bom)
        (scratch / PAGE).write_bytes(render(title, summary, years, head).encode())
        write_manifest(scratch, title, years, head)
