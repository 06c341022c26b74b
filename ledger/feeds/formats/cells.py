"""The values that a table's cells can hold, whatever the file's format."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple, Self

from ledger.feeds.limits import check_span

Cell = str | bool | Decimal | date | datetime | time | None
# A row's number as the user sees it, and its cells. A JSON row's cells may be any JSON value.
NumberedRow = tuple[int, Sequence[Any]]
# A row of a sheet, counted from 0, and its cells from column A.
SheetRow = tuple[int, list[Cell]]

EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)
EXCEL_DIGITS = 15
EXCEL_ERROR = "is a spreadsheet error; correct the cell and save it again"


class Unreadable(str):
    """A cell that holds no value, yet must not pass for a blank."""

    cause: str

    def __new__(cls, text: str, cause: str) -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


class Percent(Decimal):
    """A number that a workbook shows with a % sign. It is a fraction already."""


class Thousands(Decimal):
    """A number that a workbook shows in thousands. It is the whole figure already."""


def error_cell(text: str) -> Unreadable:
    return Unreadable(text, EXCEL_ERROR)


def is_blank(cell: object) -> bool:
    return cell is None or (type(cell) is str and not trimmed(cell))


def trimmed(text: str) -> str:
    """Without the spaces around it, those of no width included."""
    return text.strip() if text.isascii() else text.strip().strip("\ufeff\u200b\u2060").strip()


def from_float(number: float) -> Decimal:
    """The number that Excel shows: the digits past its fifteenth are noise."""
    return Decimal(f"{number:.{EXCEL_DIGITS}g}")


def from_serial(days: Decimal, epoch: date) -> date | datetime:
    """A spreadsheet's count of days, to the nearest second."""
    whole_days, seconds = divmod(round(days * 86_400), 86_400)
    day = epoch + timedelta(days=whole_days)
    return datetime.combine(day, time()) + timedelta(seconds=seconds) if seconds else day


def padded(cells: Sequence[Any], width: int) -> list[Any]:
    return [*cells, *[None] * (width - len(cells))]


def spread_out(filled: Mapping[int, Mapping[int, Cell]]) -> Iterator[SheetRow]:
    """The rows of a sheet whose filled cells are given by row and column."""
    width = max(map(max, filled.values()), default=-1) + 1
    check_span(max(filled, default=-1) + 1, width, len(filled))
    for row in sorted(filled):
        cells: list[Cell] = [None] * width
        for column, cell in filled[row].items():
            cells[column] = cell
        yield row, cells


class Merge(NamedTuple):
    """Cells merged down a column. Rows and columns count from 0."""

    first_row: int
    last_row: int
    column: int


class Grid(NamedTuple):
    rows: Iterator[SheetRow]  # of one width; empty ones may be left out
    merges: list[Merge]


class Sheet(NamedTuple):
    name: str
    hidden: bool
    epoch: date  # day 0 of the workbook's date system
    load: Callable[[], Grid]
