"""The old Excel format, through xlrd: calamine would turn its error cells into blanks."""

import io
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from ledger.feeds.formats.cells import (
    EPOCH_1900,
    EPOCH_1904,
    Cell,
    Grid,
    Merge,
    Sheet,
    SheetRow,
    error_cell,
    from_float,
    from_serial,
    is_blank,
    padded,
)
from ledger.feeds.formats.number_formats import showing
from ledger.feeds.limits import Refusal, damaged, is_sparse


def sheets_of(data: bytes) -> list[Sheet]:
    try:
        _refuse_loops(CompDoc(data, logfile=io.StringIO()).SSAT)
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
    except Exception as error:  # xlrd meets damage with errors of every class
        # An xlsx file with a password is wrapped in the old format's container.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise Refusal("has a password; save a copy without one") from None
        raise damaged(error) from None
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    return [
        Sheet(sheet.name, bool(sheet.visibility), epoch, partial(_grid, sheet, epoch))
        for sheet in book.sheets()
    ]


def _refuse_loops(next_sector: list[int]) -> None:
    """xlrd would follow a loop of small sectors until memory ran out."""
    reached_from: dict[int, int] = {}
    for start in range(len(next_sector)):
        sector = start
        while 0 <= sector < len(next_sector) and sector not in reached_from:
            reached_from[sector] = start
            sector = next_sector[sector]
        if reached_from.get(sector) == start:
            raise ValueError("its sectors form a loop")


def _grid(sheet: Any, epoch: date) -> Grid:
    formats = {key: showing(each.format_str or "") for key, each in sheet.book.format_map.items()}
    styles = {n: formats.get(style.format_key) for n, style in enumerate(sheet.book.xf_list)}

    def cells_of(row: int, width: int | None) -> list[Cell]:
        pairs = zip(sheet.row_types(row), sheet.row_values(row, 0, width), strict=False)
        cells = [_cell(kind, value, epoch) for kind, value in pairs]
        for column, cell in enumerate(cells):
            if isinstance(cell, Decimal) and (show := styles.get(sheet.cell_xf_index(row, column))):
                cells[column] = show(cell)
        return cells

    rows: Iterator[SheetRow]
    if is_sparse(sheet.nrows, sheet.ncols, 0):
        rows = _filled_rows(sheet, cells_of)
    else:
        rows = ((row, padded(cells_of(row, None), sheet.ncols)) for row in range(sheet.nrows))
    return Grid(rows, [Merge(top, end - 1, left) for top, end, left, _ in sheet.merged_cells])


def _filled_rows(sheet: Any, cells_of: Callable[[int, int], list[Cell]]) -> Iterator[SheetRow]:
    """Far cells that are only formatted, or hold only spaces, are left out."""
    blank = bytes([xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK])
    widths = {}
    for row in range(sheet.nrows):
        kinds = bytes(sheet.row_types(row)).rstrip(blank)
        while kinds and is_blank(sheet.cell_value(row, len(kinds) - 1)):
            kinds = kinds[:-1].rstrip(blank)
        if kinds:
            widths[row] = len(kinds)
    widest = max(widths.values(), default=0)
    return ((row, padded(cells_of(row, width), widest)) for row, width in widths.items())


def _cell(kind: int, value: Any, epoch: date) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(value, "#VALUE!"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE and 0 < value < 2_000_000:
        moment = from_serial(from_float(value), epoch)
        return moment.time() if value < 1 and isinstance(moment, datetime) else moment
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return from_float(value)
    return None if is_blank(value) else str(value)
