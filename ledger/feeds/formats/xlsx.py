"""xlsx files: calamine reads the values, after a survey has found what it would hide."""

import io
import posixpath
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import IO, Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from ledger.feeds.formats.cells import (
    EPOCH_1900,
    EPOCH_1904,
    Cell,
    Grid,
    Sheet,
    SheetRow,
    from_float,
    is_blank,
    padded,
    spread_out,
)
from ledger.feeds.formats.xlsx_parts import elements, string_lengths, telling_styles
from ledger.feeds.formats.xlsx_sparse import filled_cells
from ledger.feeds.formats.xlsx_survey import SheetSurvey
from ledger.feeds.limits import (
    MAX_SCATTERED_CELLS,
    MAX_WORKBOOK,
    Refusal,
    check_span,
    check_unpacked,
    damaged,
    is_sparse,
    is_wordy,
)

_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_STRINGS, _STYLES = "xl/sharedstrings.xml", "xl/styles.xml"
_SHARED_PARTS = ("_rels/.rels", _BOOK, _LINKS, _STRINGS, _STYLES)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (Refusal, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise damaged(error) from None


def sheets_of(data: bytes) -> list[Sheet]:
    with _refusing_damage():
        return _Book(data).sheets()


class _Book:
    def __init__(self, data: bytes) -> None:
        self._archive = archive = ZipFile(io.BytesIO(data))
        check_unpacked(sum(part.file_size for part in archive.infolist()), len(data), MAX_WORKBOOK)
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if _BOOK not in self._parts:
            raise Refusal("is a zip file, but not an xlsx workbook; unpack it, or save it as xlsx")
        # This also catches a part that is larger than it claims to be.
        if len(self._parts) < len(archive.infolist()) or archive.testzip():
            raise ValueError("a part is corrupt")
        strings = self._parts.get(_STRINGS)
        self._string_lengths = string_lengths(archive.open(strings)) if strings else []
        styles = self._parts.get(_STYLES)
        self._styles = telling_styles(archive.open(styles)) if styles else {}
        self._elements = elements(self._open(_BOOK))
        self._values = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def _open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._parts[part.lower()])

    def _says(self, element: str, flag: str) -> bool:
        return any(each.get(flag) in ("1", "true") for each in self._elements[element])

    def sheets(self) -> list[Sheet]:
        links = elements(self._open(_LINKS))["Relationship"]
        parts = {link["Id"]: posixpath.join("/xl", link["Target"])[1:] for link in links}
        epoch = EPOCH_1904 if self._says("workbookPr", "date1904") else EPOCH_1900
        return [
            Sheet(
                sheet["name"],
                sheet.get("state", "visible") != "visible",
                epoch,
                partial(self._grid, sheet["name"], parts[sheet["id"]].replace("xl/xl/", "xl/")),
            )
            for sheet in self._elements["sheet"]
        ]

    def _grid(self, name: str, part: str) -> Grid:
        with _refusing_damage():
            survey = SheetSurvey(
                self._string_lengths, self._says("calcPr", "fullCalcOnLoad"), self._styles
            )
            survey.read(self._open(part))
        is_costly = is_sparse(survey.height, survey.width, survey.filled)
        is_costly |= is_wordy(survey.text_size, survey.filled)
        if is_costly and survey.filled <= MAX_SCATTERED_CELLS:
            rows = self._scattered_rows(name, part, survey)
        else:
            rows = self._whole_rows(name, survey)
        return Grid(_as_shown(rows, survey), survey.merges)

    def _whole_rows(self, name: str, survey: SheetSurvey) -> Iterator[SheetRow]:
        check_span(survey.height, survey.width, survey.height)
        values = self._values.get_sheet_by_name(name) if survey.height else None
        # calamine gives the empty rows above the data, but not the columns to its left.
        left = values.start[1] if values and values.start else 0
        found = values.iter_rows() if values and values.start else iter(())
        for row in range(survey.height):
            yield row, padded([*[None] * left, *map(_cell, next(found, ()))], survey.width)

    def _scattered_rows(self, name: str, part: str, survey: SheetSurvey) -> Iterator[SheetRow]:
        rows = filled_cells(self._open(part), partial(self._rows_in_place_of, name, part))
        for row, errors in survey.error_cells.items():
            rows.setdefault(row, {}).update(errors)
        yield from spread_out(rows)

    def _rows_in_place_of(self, name: str, part: str, xml: str) -> Iterable[list[Cell]]:
        """Reads another sheet's XML with this workbook's strings, styles and date system."""
        data = io.BytesIO()
        with ZipFile(data, "w") as copy:
            copy.writestr(self._parts[part.lower()], xml)
            for key, own in self._parts.items():
                if key in _SHARED_PARTS:
                    copy.writestr(own, self._archive.read(own))
        data.seek(0)
        sheet = CalamineWorkbook.from_filelike(data).get_sheet_by_name(name)
        return (list(map(_cell, row)) for row in sheet.iter_rows())


def _as_shown(rows: Iterator[SheetRow], survey: SheetSurvey) -> Iterator[SheetRow]:
    with _refusing_damage():
        for row, cells in rows:
            for column, shown in survey.error_cells.get(row, ()):
                cells[column] = shown
            for column, show in survey.styled_cells.get(row, ()):
                if column < len(cells) and isinstance(number := cells[column], Decimal):
                    cells[column] = show(number)
            yield row, cells


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return None if is_blank(value) else value
    if type(value) in (float, int):
        return from_float(value)
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).replace(microsecond=0)
    cell: Cell = str(value) if isinstance(value, timedelta) else value
    return cell
