"""Workbooks, xlsx or xls, as sheets of exact cells."""

from pathlib import Path
from typing import IO

from ledger.errors import InputError, Problem
from ledger.feeds.formats.cells import Cell, Grid, Sheet
from ledger.feeds.formats.sources import head_of, name_of, opened, size_of
from ledger.feeds.limits import MAX_WORKBOOK, Refusal, check_unpacked, is_sparse, too_sparse

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(file: IO[bytes]) -> bool:
    return head_of(file, 4) in (_ZIP, _OLE)


def sheets_of(file: IO[bytes]) -> list[Sheet]:
    size = size_of(file)
    check_unpacked(size, size, MAX_WORKBOOK)
    data = head_of(file, size)
    if data.startswith(_OLE):
        from ledger.feeds.formats import xls

        return xls.sheets_of(data)
    from ledger.feeds.formats import xlsx

    return xlsx.sheets_of(data)


def read_sheets(path: Path) -> dict[str, list[list[Cell]]]:
    """Every sheet from cell A1, hidden ones too. An error cell is its text; a blank is None."""
    path = Path(path)
    try:
        with opened(path) as file:
            if not is_workbook(file):
                raise Refusal("is not an Excel workbook; give an xlsx or xls file")
            return {sheet.name: _from_a1(sheet.load()) for sheet in sheets_of(file)}
    except (Refusal, OSError) as error:
        raise InputError([problem_of(error, name_of(path))]) from None


def _from_a1(grid: Grid) -> list[list[Cell]]:
    """The empty rows are held too, so a sheet that is nearly all empty is refused."""
    rows: list[list[Cell]] = []
    filled = 0
    for row, cells in grid.rows:
        filled += len(cells) - cells.count(None)
        if is_sparse(row + 1, len(cells), filled):
            raise too_sparse(row + 1, len(cells))
        rows += [[None] * len(cells) for _ in range(len(rows), row)]
        rows.append(cells)
    return rows


def problem_of(error: Refusal | OSError, name: str) -> Problem:
    if isinstance(error, Refusal):
        return Problem(name, error.row, None, str(error))
    if isinstance(error, FileNotFoundError):
        return Problem(name, None, None, "does not exist; check the path")
    return Problem(name, None, None, f"cannot be read: {error.strerror or error}")
