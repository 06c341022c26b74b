"""xlsx and xls files."""

import io
import struct
import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter
import xlwt

from ledger.errors import InputError
from ledger.feeds.formats.sheets import read_sheets

HEADER = ["Resource", "Party", "Start", "End", "ICAP MW", "EFORd"]
ROW = ["R", "A", date(2029, 6, 1), date(2030, 5, 31), 100, 0.05]


def xlsx(sheets, edit=lambda book: None, date_1904=False):
    data = io.BytesIO()
    options = {"date_1904": date_1904, "default_date_format": "m/d/yy", "in_memory": True}
    with xlsxwriter.Workbook(data, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        edit(book)
    return data.getvalue()


def xls(sheets, edit=lambda book: None, date_1904=False):
    book, data = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = date_1904
    styles = xlwt.easyxf(), xlwt.easyxf(num_format_str="m/d/yy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(index, column, value, styles[isinstance(value, date)])
    edit(book)
    book.save(data)
    return data.getvalue()


both_formats = pytest.mark.parametrize("save", [xlsx, xls])


@both_formats
@pytest.mark.parametrize(("date_1904", "serial"), [(False, 47270), (True, 45808)])
def test_a_sheet_gives_what_clean_text_does(read, save, date_1904, serial):
    rows = [
        ["Ratings"],
        [],
        [None, *HEADER],
        [None, 90001, "A", date(2029, 6, 1), "5/31/2030", 0.1 + 0.2, 0.05],
        [None, "R", "A", serial, date(2030, 5, 31), 100.1 - 100, "5%"],
        [None, "Total", None, None, None, 0.4],
    ]
    sheets = {"Notes": [["Party", "is the owner"], ["Start"]], "Capacity Rated": rows, "Empty": []}
    result = read(save(sheets, date_1904=date_1904))
    clean = (
        "resource,party,start,end,icap_mw,eford\n"
        "90001,A,2029-06-01,2030-05-31,0.3,0.05\nR,A,2029-06-01,2030-05-31,0.1,0.05\n"
    )
    assert result.events == read(clean, "capacity_rated").events
    assert result.rows == [4, 5]
    assert result.feed.records[0].file.endswith("feed[Capacity Rated]")
    assert "[Notes]: has no header row" in result.notes


@both_formats
def test_times_are_read_to_the_second_and_midnight_is_a_time(read, save):
    day = date(2029, 7, 18)
    times = [datetime.combine(day, clock) for clock in (time(), time(16, 5))]
    rows = [["start", "resource", "actual_mw"], *[[t, "A", 1] for t in (*times, 47317.6736111)]]
    assert read(save({"pai_recorded": rows})).column("start") == [
        f"2029-07-18T{clock}:00Z" for clock in ("04:00", "20:05", "20:10")
    ]


def test_a_month_or_a_name_that_excel_turned_into_a_date(read):
    def invoice(party, month):
        rows = [["party", "month", "item", "amount"], [party, month, 1600, -5]]
        return read(xlsx({"invoice_received": rows}))

    assert invoice("A", date(2029, 6, 1)).column("month") == ["2029-06"]
    assert invoice("A", date(2026, 6, 29)).places == [(2, "month")]
    assert invoice(date(2026, 3, 1), "2029-06").places == [(2, "party")]
    assert "lost digits" in invoice(12345678901234567, "2029-06").messages


def with_openpyxl(value):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(HEADER)
    book.active.append([*ROW[:-1], value])
    book.save(data)
    return data.getvalue()


def last_cell(save, edit):
    return save({"Sheet1": [HEADER, ROW[:-1]]}, edit)


def formula(*result):
    return last_cell(xlsx, lambda b: b.worksheets()[0].write_formula("F2", "=1/20", None, *result))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: with_openpyxl("#REF!"), "'#REF!' is a spreadsheet error"),
        (lambda: formula("#DIV/0!"), "'#DIV/0!' is a spreadsheet error"),
        (lambda: last_cell(xls, lambda b: b.get_sheet(0).row(1).set_cell_error(5, 23)), "#REF!"),
        (lambda: with_openpyxl("=1/20"), "no saved result"),
        (formula, "no saved result"),
    ],
)
def test_a_cell_with_no_value_is_not_a_blank(read, make, cause):
    result = read(make(), "capacity_rated")
    assert result.places == [(2, "EFORd (eford)")]
    assert cause in result.messages


def test_a_formula_gives_its_saved_result(read):
    assert read(formula(0.05), "capacity_rated").column("eford") == ["0.05"]


def test_a_merged_name_covers_its_rows_but_a_merged_figure_is_refused(read):
    def merged(cells, value):
        sheets = {"capacity_rated": [HEADER, ROW, ROW]}
        return read(xlsx(sheets, lambda book: book.worksheets()[0].merge_range(cells, value)))

    assert merged("B2:B3", "Z").column("party") == ["Z", "Z"]
    assert merged("F2:F3", 0.1).places == [(3, "EFORd (eford)")]


def test_a_hidden_sheet_is_read_only_when_named(read):
    sheets = {"capacity_rated": [HEADER, ROW], "Old": [HEADER, ["OLD", *ROW[1:]]]}
    data = xlsx(sheets, lambda book: book.worksheets()[1].hide())
    assert read(data).column("resource") == ["R"]
    assert "hidden sheet 'Old' was skipped" in read(data).notes
    assert read(data, "capacity_rated", sheets=("old",)).column("resource") == ["OLD"]
    assert "has no sheet 'New'" in read(data, sheets=("New",)).messages


def test_a_table_with_no_type_or_two_is_refused(read):
    assert read(xlsx({"capacity_rated": [HEADER, ROW], "More": [HEADER, ROW]})).places == [
        (1, "type")
    ]
    assert "--type says" in read(xlsx({"deficiency": [HEADER, ROW]}), "shortfall").messages


def test_a_far_cell_is_refused_but_far_formatting_is_not(read):
    def far(value):
        book, data = openpyxl.load_workbook(io.BytesIO(with_openpyxl(0.05))), io.BytesIO()
        book.active.cell(1_048_576, 16_384, value).number_format = "0.00"
        book.save(data)
        return read(data.getvalue(), "capacity_rated")

    assert far(None).column("resource") == ["R"]
    assert far(" ").column("resource") == ["R"]
    assert far("x").places == [(1_048_576, None)]


def test_zips_that_are_bombs_or_not_workbooks(read):
    def zipped(name, content):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)
        return data.getvalue()

    assert "unpacks to more than" in read(zipped("xl/workbook.xml", b" " * 40_000_000)).messages
    assert "not an xlsx workbook" in read(zipped("a.csv", "x")).messages
    assert (
        "damaged" in read(zipped("xl/workbook.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>')).messages
    )
    assert "damaged" in read(xlsx({"A": [HEADER]})[:-50]).messages


def test_an_xls_file_whose_sectors_loop(read):
    def sector(*numbers):
        return struct.pack(f"<{len(numbers)}i", *numbers).ljust(512, b"\xff")

    def entry(name, kind, child, first_sector):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBx3i36x2i4x", name, len(name), kind, -1, -1, child, first_sector, 64
        )

    # The sectors after the header: allocation table, directory, small table, small sectors.
    header = xls({"A": []})[:44] + sector(1, 1, 0, 4096, 2, 1, -2, 0, 0)[:468]
    directory = (entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, -1, 0)).ljust(512, b"\0")
    data = header + sector(-3, -2, -2, -2) + directory + sector(1, 0) + bytes(512)
    assert "form a loop" in read(data).messages


@both_formats
def test_read_sheets(tmp_path, save):
    path = tmp_path / "book"
    path.write_bytes(save({"A": [[], [None, 0.1 + 0.2, "x"], [None, True]], "B": []}))
    assert read_sheets(path) == {
        "A": [[None] * 3, [None, Decimal("0.3"), "x"], [None, True, None]],
        "B": [],
    }
    path.write_text("a,b")
    with pytest.raises(InputError, match="not an Excel workbook"):
        read_sheets(path)
