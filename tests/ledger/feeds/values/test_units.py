import io

import pytest
from openpyxl import Workbook

LOAD = "party,zone,day,{}\nA,PS,2029-06-01,{}\n"
AWARD = "delivery_year,resource,party,mw,{}\n29/30,G,A,1,{}\n"


@pytest.mark.parametrize(
    ("label", "cell", "mw"),
    [
        ("PLC (kW)", '"12,500"', "12.5"),
        ("PLC [KW]", "12500 kW", "12.5"),
        ("PLC \uff08k W\uff09", "1", "0.001"),
        ("plc_kw", "1", "0.001"),
        ("PeakLoadKW", "700", "0.7"),
        ("kW Demand", "700", "0.7"),
        ("PLC in kilowatts", "700", "0.7"),
        ("PLC (kW) 2029", "700", "0.7"),
        ("Load MW (kW)", "700", "0.7"),
        ("Load (GW)", "0.04", "40"),
        ("Obligation (MW-day)", "5", "5"),
        ("Backward tag", "5", "5"),
    ],
)
def test_power_under_a_mapped_label(read, label, cell, mw):
    feed = read(LOAD.format(label, cell), "obligation_set", renames={label: "peak_load_mw"})
    assert feed.column("peak_load_mw") == [mw]


@pytest.mark.parametrize("label", ["Peak Load (kW)", "peak_load_kw", "Peak Load MW", "Peak Load"])
def test_a_unit_that_is_also_told_is_applied_once(read, label):
    feed = read(LOAD.format(label, 3000), "obligation_set", units={"peak_load_mw": "kW"})
    assert feed.column("peak_load_mw") == ["3"]


def test_units_that_disagree_are_refused(read):
    text = LOAD.format("Peak Load (kW)", "3")
    assert "both GW and kW" in read(text, "obligation_set", units={"peak_load_mw": "GW"}).messages
    assert "its column is in kW" in read(text.replace(",3", ",3 MW"), "obligation_set").messages


@pytest.mark.parametrize(
    ("label", "price"),
    [
        ("Rate ($/kW-day)", "250"),
        ("Rate $ per kW day", "250"),
        ("price_usd_per_kw_day", "250"),
        ("Rate (USD/MW/day)", "0.25"),
        ("MW Price", "0.25"),
        ("Rate ($)", "0.25"),
    ],
)
def test_prices(read, label, price):
    feed = read(AWARD.format(label, "0.25"), "auction_cleared", renames={label: "price"})
    assert feed.column("price") == [price]


@pytest.mark.parametrize("unit", ["$/kW-month", "$/kW-mo", "$/MW-yr", "$/MWh", "$/kW", "¢/kWh"])
@pytest.mark.parametrize("form", ["Price ({})", "Price {}"])
def test_a_unit_that_needs_an_assumption_is_refused_by_name(read, unit, form):
    feed = read(AWARD.format(form.format(unit), 6), "auction_cleared")
    assert f"is in '{unit}'" in feed.messages


@pytest.mark.parametrize("label", ["Amount ($000)", "Amount ($000s)", "Amount (in thousands)"])
def test_thousands_of_dollars(read, label):
    text = f"party,month,item,{label}\nA,2029-06,x,(1.23456)\nA,2029-06,y,2 DR\n"
    assert read(text, "invoice_received").column("amount") == ["-1234.56", "-2000"]


def test_a_workbooks_percent_cell_is_not_divided_again(read):
    book, file = Workbook(), io.BytesIO()
    book.active.append(["resource", "party", "day", "icap_mw", "EFORd (%)"])
    for name, figure, shown in (("A", 0.04, "0.0%"), ("B", 4, "General"), ("C", 4, '0"%"')):
        book.active.append([name, "P", "2029-06-01", 10, figure])
        book.active.cell(book.active.max_row, 5).number_format = shown
    book.save(file)
    assert read(file.getvalue(), "capacity_rated").column("eford") == ["0.04"] * 3


def test_energy_takes_the_length_that_any_row_of_its_interval_gives(read):
    text = "start,minutes,resource,Actual kWh\n2029-07-18 16:00,,A,500\n2029-07-18 16:00,{},B,0\n"
    [event] = read(text.format(15), "pai_recorded").events
    assert [each.actual_mw for each in event.performance.stored()] == ["2", "0"]
    assert "no exact figure" in read(text.format(7), "pai_recorded").messages


def test_a_unit_is_never_lost_where_it_cannot_be_applied(read):
    line = '{"start": "2029-07-18 16:00", "performance": [{"resource": "A", "%s": 5}]}'
    assert read(line % "actual_kw", "pai_recorded").places
    assert "--unit" in read(line % "actual_mw", "pai_recorded", units={"actual_mw": "kW"}).messages
    feed = read(LOAD.format("ucap_mw", 5), "obligation_set", units={"peak_load_mw": "kW"}).feed
    assert "converted nothing" in feed.warnings[0]


@pytest.mark.parametrize("word", ["NULL", "null", "N/A", "#N/A"])
def test_words_for_no_value_in_json(read, word):
    line = '{"delivery_year": "29/30", "resource": "G", "party": "%s", "mw": "1", "price": "%s"}'
    assert read(line % ("A", word), "auction_cleared").column("price") == [None]
    assert read(line % (word, "1"), "auction_cleared").places == [(1, "party")]


def test_energy_is_taken_only_for_a_reading(read):
    feed = read("type,Actual MWh\ndemand_tested,5\n")
    assert "without an assumption" in feed.messages
