import io
import json

import pytest
from openpyxl import Workbook

from ledger.feeds import read_events
from ledger.feeds.mapping import options_from

LOAD = "obligation_set"
ACCOUNTS = (
    "Account,Status,Party,Zone,Date,PLC (kW)\n"
    "1,Active,A,PS,6/1/2029,1000\n2,ACTIVE,A,PSEG,6/1/2029,1000\n"
    "3,Inactive,A,PS,6/1/2029,oops\n4,Pending,A,PL,6/2/2029,500\n"
)
NAMES = ["PLC (kW)=peak_load_mw", "Account="]


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(file)
    return file.getvalue()


def as_json(text):
    header, *rows = (line.split(",") for line in text.splitlines())
    return json.dumps({"links": [], "data": [dict(zip(header, row, strict=True)) for row in rows]})


@pytest.mark.parametrize("form", [str, as_json, lambda text: workbook(Loads=text)])
def test_where_units_and_sum_in_each_format(feed, form):
    where = ["Status=active", "status=Pending"]
    summed = feed(form(ACCOUNTS), LOAD, map=NAMES, where=where, sum=True)
    assert (summed.column("peak_load_mw"), summed.feed.warnings) == (["2", "0.5"], [])
    [warning] = feed(form(ACCOUNTS), LOAD, map=NAMES, where=where).feed.warnings
    assert "--sum" in warning


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        (["Status!=inactive", "Status!=Pending"], [2, 3]),
        (["Status=active", "Account=2"], [3]),
        (["Status=Act"], []),
        (["Status!=x", "day=2029-06-02"], [5]),
    ],
)
def test_conditions(feed, where, rows):
    found = feed(ACCOUNTS, LOAD, map=NAMES, where=where)
    assert (found.rows, found.places) == (rows, [])
    assert ("kept none" in found.notes) == (not rows)


@pytest.mark.parametrize("where", ["State=x", "State!=x"])
def test_a_condition_on_no_column_is_refused(feed, where):
    assert (
        "no column 'State'" in feed(ACCOUNTS, LOAD, map=[*NAMES, "Status="], where=where).messages
    )


def test_a_mapping_file_gives_the_options(feed, tmp_path):
    (tmp_path / "map.toml").write_text(
        'sum = true\nwide = "zone=peak_load_mw"\nwhere = ["Status!=old"]\n'
        '[unit]\npeak_load_mw = "kW"\n[constants]\nparty = "A"\n'
    )
    text = "Date,Status,PS,DAY\n2029-06-01,,100,200\n2029-06-01,,300,NULL\n2029-06-01,old,1,1\n"
    found = feed(text, LOAD, map=tmp_path / "map.toml")
    assert (found.column("zone"), found.column("peak_load_mw")) == (["PS", "DAY"], ["0.4", "0.2"])


def test_a_file_of_renames_may_have_a_column_named_like_an_option(tmp_path):
    (tmp_path / "map.toml").write_text('unit = "resource"\nsource = "note"\n')
    assert options_from(map=tmp_path / "map.toml").renames == {"unit": "resource", "source": "note"}


def test_a_wide_fault_names_its_column(feed):
    found = feed("Date,Party,PS,PL\n2029-06-01,A,1,x\n", LOAD, wide="zone=ucap_mw")
    assert found.places == [(2, "PL (ucap_mw)")]


def test_a_wide_column_that_may_be_a_total_is_never_read_unasked(feed):
    text = "Date,Zone,A,{}\n2029-06-01,PS,1,1\nAverage,,1,1\n"
    given = {"type": LOAD, "wide": "party=ucap_mw"}
    assert feed(text.format("Total Load (kW)"), **given).column("party") == ["A"]
    company = text.format("Total Energy")
    assert "may be a total" in feed(company, **given).messages
    named = feed(company, **given, map="party:Total Energy=Total Energy")
    assert named.column("party") == ["A", "Total Energy"]


def test_joined_exports_may_repeat_their_row_of_units(feed):
    part = "party,zone,day,ucap_mw\n,,,{}\nA,{},2029-06-01,500\n"
    joined = part.format("kW", "PS") + part.format("kW", "PL")
    assert feed(joined, LOAD).column("ucap_mw") == ["0.5", "0.5"]
    assert feed(part.format("kW", "PS") + part.format("MW", "PL"), LOAD).places == [(5, "ucap_mw")]


def test_sum_refuses_what_it_cannot_add(feed):
    text = "resource,party,day,icap_mw,eford\nG,A,2029-06-01,5,0.1\nG,A,2029-06-01,5,0.2\n"
    assert feed(text, "capacity_rated", sum=True).places == [(3, "eford")]


def test_parts_of_a_fact_and_dated_corrections_are_no_repeats(feed):
    text = "delivery_year,zone,price,ctr_rate,posted_at\n29/30,PS,1,,\n29/30,PS,,2,\n"
    assert feed(f"{text}29/30,PS,3,,2029-01-01\n", "zonal_price_posted").feed.warnings == []


def test_one_page_of_a_list_warns_and_all_its_pages_do_not(tmp_path):
    pages = [tmp_path / "1.json", tmp_path / "2.json"]
    for n, page in enumerate(pages):
        items = [{"start": f"2029-07-18 16:0{5 * n}"}]
        page.write_text(json.dumps({"items": items, "startRow": n + 1, "totalRows": 2}))
    options = options_from(type="pai_recorded")
    assert "one page" in read_events(pages[:1], options).warnings[0]
    assert read_events(pages, options).warnings == []


AWARDS = "delivery_year,resource,party,mw\n"
EAST, WEST = f"{AWARDS}29/30,G,A,60\n29/30,G,A,45", f"{AWARDS}29/30,H,A,20"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sheet1": f"{AWARDS}29/30,G,A,105\n29/30,H,A,20", "East": EAST, "West": WEST},
        {"East": EAST, "West": WEST, "Summary": WEST},
        {"East": EAST, "West": WEST, "Summary": "party,mw\nA,125"},
        {"East": EAST, "West": WEST, "Totals": f"{AWARDS}29/30,All,A,125"},
    ],
)
def test_a_sheet_that_adds_up_others_is_not_counted(feed, sheets):
    assert feed(workbook(**sheets), "auction_cleared").column("mw") == ["60", "45", "20"]


def test_a_summary_that_is_out_of_date_is_skipped_with_a_warning(feed):
    found = feed(workbook(East=EAST, Summary=f"{AWARDS}29/30,G,A,100"), "auction_cleared")
    assert found.column("mw") == ["60", "45"]
    assert "--sheet" in found.feed.warnings[0]


@pytest.mark.parametrize(
    ("lines", "amounts"),
    [
        ("G,1|H,2|Total A|K,4", ["1", "2", "4"]),
        ("Subtotal,3|G,1|H,2", ["1", "2"]),
        ("G,5|G Total,5|H,1|H,2|H Total,3|Grand Total,8", ["5", "1", "2"]),
        ("G,1|H,2|Total Energy,4", ["1", "2", "4"]),
        ("G,2|Total Energy,2", ["2", "2"]),
        ("Monthly total,2|Monthly total,2", ["2", "2"]),
    ],
)
def test_subtotals_in_a_column_that_is_not_read(feed, lines, amounts):
    rows = "".join(f"A,2029-06,x,{line}\n" for line in lines.replace("l A", "l A,3").split("|"))
    found = feed(f"party,month,item,Unit,amount\n{rows}", "invoice_received", map="Unit=")
    assert found.column("amount") == amounts


@pytest.mark.parametrize(
    ("last", "is_footer"),
    [
        ("(2 rows affected)", True),
        ("Generated on,2029-07-01", True),
        ("Rows:,2", True),
        ("All figures are in MW, and unaudited", True),
        ("Acme Power LLC", True),
        ("29/30,G", False),
        ("30/31", False),
        ("Next year,K,B,5", False),
        ("Some text\n29/30,K,A,5", False),
    ],
)
def test_a_footer_is_told_from_a_bad_row(feed, last, is_footer):
    found = feed(f"{EAST}\n{last}\n", "auction_cleared")
    assert ("is a footer" in found.notes) == is_footer == (not found.places)
