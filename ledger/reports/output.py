"""Writes a report in the format asked for."""

import shutil
from pathlib import Path
from typing import TextIO

from ledger.errors import LedgerError
from ledger.files import replacing
from ledger.reports.model import Report

FORMATS = ("table", "csv", "json", "xlsx")


def format_of(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in (*FORMATS, "txt"):
        raise LedgerError(f"cannot tell a format from the name {path}; add --format")
    return "table" if suffix == "txt" else suffix


def write_text(report: Report, format: str, out: TextIO, *, bom: bool = False) -> None:
    """`bom` starts a CSV with the byte order mark by which Excel knows UTF-8."""
    if bom and format == "csv" and not out.isatty():
        out.write("\ufeff")
    if format == "table":
        from ledger.reports.table import table_lines

        width = shutil.get_terminal_size((120, 24)).columns
        lines = report.drawn() if report.drawn else table_lines(report.compact or report, width)
        out.writelines(line + "\n" for line in lines)
    else:
        from ledger.reports.text_formats import write_csv, write_json

        (write_csv if format == "csv" else write_json)(report, out)


def save(report: Report, path: Path, format: str | None = None, *, bom: bool = False) -> None:
    format = format or format_of(path)
    with replacing(path) as scratch:
        if format == "xlsx":
            from ledger.reports.workbook import write_workbook

            write_workbook(report, scratch)
        else:
            with scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as out:
                write_text(report, format, out, bom=bom)
