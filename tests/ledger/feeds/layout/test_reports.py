"""Reports, whose totals and units stand in other places than a plain table's."""

import json

import pytest

from tests.ledger.feeds.formats.test_workbooks import xlsx
from tests.ledger.feeds.steps.test_shapes import AWARDS, EAST, as_json, workbook

LOAD, INVOICE, METER = "obligation_set", "invoice_received", "pai_recorded"


def invoice(lines):
    rows = "".join(f"A,2029-06,x,{line}\n" for line in lines.split("|"))
    return f"party,month,item,Unit,amount\n{rows}"


@pytest.mark.parametrize("form", [str, as_json])
@pytest.mark.parametrize(
    "last", ["Total Capacity,150.01", "All units,150", "SUB_TOTAL,150", "GRAND_TOTAL,150"]
)
def test_looser_and_rounded_totals(feed, form, last):
    found = feed(form(invoice(f"G,100|H,50|{last}")), INVOICE, map="Unit=")
    assert (found.column("amount"), found.feed.warnings) == (["100", "50"], [])


@pytest.mark.parametrize("label", ["July Total", "Total for unit 3"])
def test_a_total_s_label_beside_no_sum_counts_with_a_warning(feed, label):
    found = feed(invoice(f"G,100|H,50|{label},70"), INVOICE, map="Unit=")
    assert found.column("amount") == ["100", "50", "70"]
    assert "--where" in found.feed.warnings[0]


def test_an_item_with_total_joined_to_its_name_needs_proof(feed):
    text = "party,month,item,amount\nA,2029-06,x,1\nA,2029-06,y,2\nA,2029-06,test_total,{}"
    assert feed(text.format(7), INVOICE).column("amount") == ["1", "2", "7"]
    assert feed(text.format(3), INVOICE).column("amount") == ["1", "2"]


def test_a_plain_json_array_loses_its_totals(feed):
    line = {"party": "A", "month": "2029-06"}
    rows = [line | {"item": item, "amount": "5"} for item in ("x", "Total")]
    assert feed(json.dumps(rows), INVOICE).column("item") == ["x"]


def test_a_meter_s_subtotal_is_not_added_to_its_parts(feed):
    rows = "".join(f"7/18/2029,1,G,{each}\n" for each in ("a,1", "b,2", "Total G,3"))
    found = feed(f"Date,HE,Resource,Meter,Actual MW\n{rows}", METER, map="Meter=", sum=True)
    assert found.events[0].performance.stored()[0].actual_mw == "3"


@pytest.mark.parametrize(
    ("label", "figures", "parties", "warns"),
    [
        ("Combined", "1,2,3", 2, False),
        ("Total Energy", "1,2,3", 2, False),
        ("Combined", ",2,3|2,2,4|3,4,7", 2, False),
        ("Net", "1,2,4", 3, False),
        ("C", "1,2,3", 3, False),
        ("C", "1,2,3|2,2,4|3,4,7", 3, True),
    ],
)
def test_a_wide_column_that_adds_up_the_others(feed, label, figures, parties, warns):
    rows = "".join(f"2029-06-0{n},PS,{row}\n" for n, row in enumerate(figures.split("|"), 1))
    found = feed(f"Date,Zone,A,B,{label}\n{rows}", LOAD, wide="party=ucap_mw")
    assert (len(set(found.column("party"))), bool(found.feed.warnings)) == (parties, warns)


@pytest.mark.parametrize(("where", "zones"), [("zone=pl", ["PL"]), ("Zone!=PL", ["PS", "AE"])])
def test_a_condition_on_the_key_chooses_columns(feed, where, zones):
    text = "Date,Party,PS,PL,AE\n2029-06-01,A,1,2,4"
    assert feed(text, LOAD, wide=("zone", "ucap_mw"), where=where).column("zone") == zones


@pytest.mark.parametrize(
    ("above", "below", "mw", "warns"),
    [
        (",,,kW\n", "", "0.5", False),
        ("", "(name),n/a,(mm/dd/yyyy),(kW)\n", "0.5", False),
        ("All figures in kW\n", "", "500", True),
        ("Peak loads (MW)\n", "", "500", False),
        ("Peak loads (kW)\n", ",,,kW\n", "0.5", False),
    ],
)
def test_a_unit_outside_the_labels(feed, above, below, mw, warns):
    text = f"{above}Party,Zone,Date,PLC\n{below}A,PS,2029-06-01,500"
    found = feed(text, LOAD, map="PLC=peak_load_mw")
    assert (found.column("peak_load_mw"), bool(found.feed.warnings)) == ([mw], warns)


def test_an_ignored_column_of_units_warns_until_the_unit_is_stated(feed):
    text = "Party,Zone,Date,ucap_mw,UOM\nA,PS,2029-06-01,500,kW"
    assert "--unit" in feed(text, LOAD, map="UOM=").feed.warnings[0]
    assert feed(text, LOAD, map="UOM=", unit="ucap_mw=kW").feed.warnings == []


@pytest.mark.parametrize("unit", ["$1,000", "kUSD", "$ x 1000", "USD, thousands"])
def test_more_ways_to_write_thousands(feed, unit):
    text = f'party,month,item,"Amount ({unit})"\nA,2029-06,x,2.5'
    assert feed(text, INVOICE).column("amount") == ["2500"]


@pytest.mark.parametrize("unit", ["MW x 1000", "000 kW"])
def test_a_multiple_of_mw_is_refused_by_its_name(feed, unit):
    text = f"Party,Zone,Date,PLC ({unit})\nA,PS,2029-06-01,5"
    assert unit in feed(text, LOAD, map=f"PLC ({unit})=ucap_mw").messages


@pytest.mark.parametrize(
    ("label", "number", "code", "amount"),
    [
        ("Amount", 10, '0.00 "DR";0.00 "CR"', "-10"),
        ("Amount", -10, '0.00 "DR";0.00 "CR"', "10"),
        ("Amount ($000)", 2500, "#,##0.0,", "2500"),
        ("Amount ($000)", 2.5, "#,##0.0", "2500"),
    ],
)
def test_a_figure_means_what_its_format_shows(feed, label, number, code, amount):
    def fill(book):
        book.worksheets()[0].write(1, 3, number, book.add_format({"num_format": code}))

    book = xlsx({"A": [["Party", "Month", "Item", label], ["A", "2029-06", "x"]]}, fill)
    assert feed(book, INVOICE).column("amount") == [amount]


@pytest.mark.parametrize(
    "other",
    [{"Parties": "party,mw\nA,105"}, {"Notes": "party,note\nA,sold in May"}],
)
def test_a_sheet_with_too_few_columns_may_be_no_table(feed, other):
    assert feed(workbook(East=EAST, **other), "auction_cleared").column("mw") == ["60", "45"]


def test_a_table_with_no_type_is_told_the_one_that_fits(feed):
    assert (
        "--type invoice_received" in feed("Party,Month,Item,Amount\nA,2029-06,x,1", None).messages
    )


def test_a_sheet_that_only_lacks_a_column_is_refused(feed):
    book = workbook(East=EAST, West="delivery_year,resource,mw\n29/30,H,20")
    assert feed(book, "auction_cleared").places == [(1, "party")]


def test_a_rounded_summary_and_one_over_days(feed):
    book = workbook(
        Blocks=f"{AWARDS}29/30,G,A,10.26\n29/30,G,A,5.01", Year=f"{AWARDS}29/30,G,A,15.3"
    )
    assert feed(book, "auction_cleared").column("mw") == ["10.26", "5.01"]
    daily = "party,zone,day,ucap_mw\nA,PS,6/1/2029,1\nA,PS,6/2/2029,2"
    whole = "party,zone,start,end,ucap_mw\nA,PS,{0}/1/2029,{0}/2/2029,3"
    assert feed(workbook(Days=daily, June=whole.format(6)), LOAD).column("ucap_mw") == ["1", "2"]
    assert len(feed(workbook(Days=daily, July=whole.format(7)), LOAD).events) == 3


@pytest.mark.parametrize("footer", ["Data as of,7/1/2029", "EOF\nTRAILER,2", "Total records,2"])
def test_footers_of_two_cells(feed, footer):
    assert feed(f"{EAST}\n{footer}", "auction_cleared").column("mw") == ["60", "45"]


@pytest.mark.parametrize(
    ("columns", "cells", "map", "starts"),
    [
        ("Trade Date,HE", "7/18/2029,1", "Trade Date=start", ["07-18T04:00"]),
        ("Date,Hour Ending (1-24)", "7/18/2029,24", (), ["07-19T03:00"]),
        ("Date,HE", "11/4/2029,2|11/4/2029,2*", (), ["11-04T05:00", "11-04T06:00"]),
        ("Time (EST/EDT)", "7/18/2029 15:00", "Time (EST/EDT)=start", ["07-18T19:00"]),
        ("Start", "7/18/2029 15:00 CDT", (), ["07-18T20:00"]),
    ],
)
def test_more_ways_to_place_an_interval(feed, columns, cells, map, starts):
    rows = "".join(f"G,5,{each}\n" for each in cells.split("|"))
    found = feed(f"Resource,Actual MW,{columns}\n{rows}", METER, map=map)
    assert found.column("start") == [f"2029-{start}:00Z" for start in starts]
