"""Reports as xlsx workbooks, with real numbers and dates."""

from collections.abc import Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from events.clock import EASTERN
from events.kinds import decimal_text
from ledger.reports.model import Cell, Column, Report, ReportRow

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header
_CELL_LENGTH = 32_767  # in UTF-16, where a character may count twice
_EXCEL_DIGITS = 15
_NUMBER_FORMATS = {
    "money": "#,##0.00",
    "mw": "#,##0.0#####",
    "price": "#,##0.00####",
    "ratio": "0.00####",
    "day": "yyyy-mm-dd",
    "time": "yyyy-mm-dd hh:mm",
}


def write_workbook(report: Report, path: Path, sheets: Mapping[str, Report] | None = None) -> None:
    """`sheets`, by name, take the place of the report's own rows."""
    # After a failure the sheets' files are still open, and Windows will not remove them.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(
            path, {"constant_memory": True, "use_zip64": True, "tmpdir": scratch}
        )
        for name, each in (sheets or {"Report": report}).items():
            _write_rows(book, name, each)
        _write_about(book, report)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _write_rows(book: Any, name: str, report: Report) -> None:
    # Excel has no time zones, and an Eastern hour repeats each autumn: so each time has its UTC.
    times = [index for index, column in enumerate(report.columns) if column.unit == "time"]
    columns = [*report.columns, *(Column(f"{report.columns[i].name}_utc", "time") for i in times)]
    styles = [book.add_format({"num_format": _NUMBER_FORMATS.get(c.unit, 0)}) for c in columns]
    sheet = _new_sheet(book, name, columns)
    for count, row in enumerate(report.rows()):
        if count and count % ROWS_PER_SHEET == 0:
            sheet = _new_sheet(book, f"{name} {count // ROWS_PER_SHEET + 1}", columns)
        for index, cell in enumerate(_without_zones(row, times)):
            _write_cell(sheet, count % ROWS_PER_SHEET + 1, index, cell, styles[index])


def _without_zones(row: ReportRow, times: list[int]) -> list[Cell]:
    cells = [*row, *(None for _ in times)]
    for twin, index in enumerate(times, len(row)):
        if isinstance(moment := row[index], datetime):
            cells[index] = moment.astimezone(EASTERN).replace(tzinfo=None)
            cells[twin] = moment.astimezone(UTC).replace(tzinfo=None)
    return cells


def _new_sheet(book: Any, name: str, columns: list[Column]) -> Any:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True})
    for index, column in enumerate(columns):
        sheet.set_column(
            index, index, max(len(column.name) + 2, 24 if column.unit == "text" else 17)
        )
        sheet.write_string(0, index, column.name, bold)
    sheet.freeze_panes(1, 0)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell)
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, date):
        sheet.write_datetime(row, column, cell, style)
    elif isinstance(cell, Decimal) and _excel_would_round(cell):
        sheet.write_string(row, column, decimal_text(cell))
    elif cell is not None:
        sheet.write_number(row, column, cell, style)


def _excel_would_round(number: Decimal) -> bool:
    if len(str(number)) <= _EXCEL_DIGITS:
        return False
    return len(decimal_text(number).replace(".", "").strip("-0")) > _EXCEL_DIGITS


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if not text.isascii():
        text = text.encode(errors="backslashreplace").decode()  # a file's name may be broken
    if 2 * len(text) > _CELL_LENGTH and len(units := text.encode("utf-16-le")) > 2 * _CELL_LENGTH:
        text = units[: 2 * (_CELL_LENGTH - 20)].decode("utf-16-le", "ignore") + " ... (cut to fit)"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the sheet as markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)


def _write_about(book: Any, report: Report) -> None:
    sheet = book.add_worksheet("About")
    sheet.set_column(0, 0, 24)
    facts = [("Report", report.title), *report.summary, *(("Warning", w) for w in report.warnings)]
    for row, (label, text) in enumerate(facts):
        _write_text(sheet, row, 0, label)
        _write_text(sheet, row, 1, text)
