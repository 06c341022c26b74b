"""How numbers, dates and the other kinds of value may be written."""

import pytest

from ledger.feeds.values.spellings import match_area

ROWS = {
    "invoice_received": {"party": "A", "month": "2029-06", "item": "x", "amount": "1"},
    "capacity_rated": {
        "resource": "R",
        "party": "A",
        "icap_mw": "1",
        "start": "2029-01-01",
        "end": "2030-05-31",
    },
    "ictr_granted": {"delivery_year": "2029/2030", "lda": "L", "party": "A", "mw": "1"},
    "resource_registered": {"resource": "R", "kind": "qtu", "lda": "L", "party": "A"},
}
TYPE_WITH = {
    **dict.fromkeys(("amount", "month", "posted_at"), "invoice_received"),
    **dict.fromkeys(("start", "icap_mw", "eford", "ucap_factor"), "capacity_rated"),
    **dict.fromkeys(("delivery_year", "grandfathered"), "ictr_granted"),
    "kind": "resource_registered",
}


@pytest.fixture
def cells(read):
    def cells(field, *texts, delimiter=",", **options):
        rows = [ROWS[TYPE_WITH[field]] | {field: f'"{text}"'} for text in texts]
        lines = [delimiter.join(row) for row in (rows[0], *map(dict.values, rows))]
        return read("\n".join(lines), TYPE_WITH[field], **options)

    return cells


@pytest.mark.parametrize(
    ("field", "text", "stored"),
    [
        ("amount", "$1,234.50", "1234.5"),
        ("amount", "(7,500)", "-7500"),
        ("amount", "($7,500.25)", "-7500.25"),
        ("amount", "$ (7,500.25)", "-7500.25"),
        ("amount", "-$5", "-5"),
        ("amount", "5.25-", "-5.25"),
        ("amount", "\u22125", "-5"),
        ("amount", "1\u202f234\u202f567.8", "1234567.8"),
        ("amount", " $ -   ", "0"),
        ("amount", "1.5E+3", "1500"),
        ("amount", "0.30000000000000004", "0.3"),
        ("icap_mw", "125.49999999999999", "125.5"),
        ("icap_mw", "0.3333333333333333", "0.3333333333333333"),
        ("icap_mw", "1.00000000000000001", "1.00000000000000001"),
        ("icap_mw", "125 MW", "125"),
        ("eford", "5.25%", "0.0525"),
        ("start", "6/1/2029", "2029-06-01"),
        ("start", "6/1/29", "2029-06-01"),
        ("start", "01-Jun-2029", "2029-06-01"),
        ("start", "1-JUN-29", "2029-06-01"),
        ("start", "Friday, June 1, 2029", "2029-06-01"),
        ("start", "2029/6/1", "2029-06-01"),
        ("start", "20290601", "2029-06-01"),
        ("start", "6/1/2029 12:00:00 AM", "2029-06-01"),
        ("start", "47270", "2029-06-01"),
        ("posted_at", "6/1/2029 4:05 PM", "2029-06-01T20:05:00Z"),
        ("posted_at", "2029-11-04 01:30 EST", "2029-11-04T06:30:00Z"),
        ("posted_at", "2029-06-01 16:05:00.25 +0530", "2029-06-01T10:35:00.250000Z"),
        ("posted_at", "6/1/2029", "2029-06-01T04:00:00Z"),
        ("month", "Jun-29", "2029-06"),
        ("month", "June 2029", "2029-06"),
        ("month", "6/2029", "2029-06"),
        ("month", "6/1/2029", "2029-06"),
        ("delivery_year", "DY 2029-30", "2029/2030"),
        ("grandfathered", "Yes", True),
        ("grandfathered", "0", False),
        ("kind", "Energy Only", "energy_only"),
    ],
)
def test_tolerated(cells, field, text, stored):
    assert cells(field, text).column(field) == [stored]


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        *[
            ("amount", text, "not a number")
            for text in ("NaN", "inf", "1_0", "12,34,5", "(5", "(-5)", "--5", "5\u00b2", "\u20ac5")
        ],
        ("amount", "1e999999", "too large"),
        ("amount", "9" * 500, "too many digits"),
        ("amount", "#REF!", "spreadsheet error"),
        ("amount", "12,5", "--decimal-comma"),
        ("amount", "1,234E+2", "--decimal-comma"),
        ("amount", "-", "zero or blank"),
        ("amount", "5%", "not a ratio"),
        ("icap_mw", "(5)", "negative"),
        ("icap_mw", "$5", "in dollars"),
        ("icap_mw", "5 kW", "--unit icap_mw"),
        ("eford", "5", "too large"),
        ("start", "2/30/2029", "not a real date"),
        ("start", "13/6/2029", "--day-first"),
        ("start", "01.06.2029", "ambiguous"),
        ("start", "29-06-01", "not a date"),
        ("start", "6/1/2029 16:00", "time of day"),
        ("start", "6/1/2029 24:00", "time of day"),
        ("start", "2029-06-01T00:00:00Z", "time of day"),
        ("posted_at", "11/4/2029 1:30", "ambiguous"),
        ("posted_at", "6/1/2029 13:00 PM", "not a real time"),
        ("month", "6/29/2026", "not a month"),
        ("delivery_year", "2029", "not a delivery year"),
        ("delivery_year", "2029-31", "not a delivery year"),
        ("grandfathered", "maybe", "not true or false"),
    ],
)
def test_refused(cells, field, text, cause):
    result = cells(field, text)
    assert result.places == [(2, field)]
    assert cause in result.messages


def test_one_order_of_dates_holds_for_a_file(cells):
    assert cells("start", "1/6/2029", day_first=True).column("start") == ["2029-06-01"]
    assert "month first" in cells("start", "1/6/2029").notes
    assert cells("start", "1/6/2029", "1/13/2029").notes == ""
    assert "mixes date orders" in cells("start", "6/13/2029", "13/6/2029").messages
    assert cells("start", "6/13/2029", "13/6/2029", day_first=True).places == [(2, "start")]


@pytest.mark.parametrize(
    ("delimiter", "texts", "stored"),
    [
        (";", ["1,234", "2,5"], ["1.234", "2.5"]),
        (";", ["1.234", "1.234,5"], ["1234", "1234.5"]),
        (";", ["1,234", "2.5"], ["1234", "2.5"]),
        (";", ["1,234", "0,125"], ["1.234", "0.125"]),
        ("\t", ["1,234", "1.234"], ["1234", "1.234"]),
        ("\t", ["1,234", "2,5"], ["1.234", "2.5"]),
    ],
)
def test_the_decimal_mark_is_decided_by_the_whole_file(cells, delimiter, texts, stored):
    assert cells("icap_mw", *texts, delimiter=delimiter).column("icap_mw") == stored


def test_an_ambiguous_mark_is_refused_until_told(cells):
    assert "--decimal-comma or --decimal-point" in cells("icap_mw", "1,234", delimiter=";").messages
    for comma, stored in ((True, "1.234"), (False, "1234")):
        told = cells("icap_mw", "1,234", delimiter=";", decimal_comma=comma)
        assert told.column("icap_mw") == [stored]
    assert cells("ucap_factor", "1,095", delimiter=";").column("ucap_factor") == ["1.095"]
    assert cells("icap_mw", "2,5", "2.5", delimiter=";").places == [(3, "icap_mw")]


LINE = '{"type": "ctr_posted", "delivery_year": "29/30", "lda": "L", "mw": %s}'


@pytest.mark.parametrize("wrap", ["{}\n{}", "[{},\n{}]"])
@pytest.mark.parametrize(
    ("number", "cause"),
    [
        ("NaN", "not a number"),
        ("-Infinity", "not a number"),
        ("1e999999", "too large"),
        ("1e" + "9" * 30, "not a number"),
        ("9" * 5000, "too many digits"),
        ("true", "not a number"),
        ('1, "mw": 2', "duplicate key"),
        ('1, "mw" : 2', "duplicate key"),
        ('1, "m\\u0077": 2', "duplicate key"),
    ],
    ids=lambda value: value[:20],
)
def test_json_refusals_leave_the_other_rows_read(read, wrap, number, cause):
    result = read(wrap.format(LINE % number, LINE % 1))
    assert (result.places, result.rows) == ([(1, "mw")], [2])
    assert cause in result.messages


@pytest.mark.parametrize("wrap", ["{}", "[{}]"])
def test_json_numbers_never_pass_through_a_float(read, wrap):
    for digits in ("123456789012345.123456789", "0.30000000000000004"):
        assert read(wrap.format(LINE % digits)).column("mw") == [digits]


def test_two_spellings_of_one_key_are_refused(read):
    assert "given twice" in read(LINE % '1, "MW": 2').messages


def test_an_array_that_is_cut_short_is_refused(read):
    assert read(f"[{LINE % 1}, {LINE % 2}").places == [(2, None)]


@pytest.mark.parametrize(
    ("name", "defined", "meant"),
    [
        ("PSEG", ["PS", "PSNORTH"], "PS"),
        ("PS", ["PSEG", "PS NORTH"], "PSEG"),
        ("ppl", ["PL"], "PL"),
        ("DPL SOUTH", ["DPL", "DPLSOUTH"], "DPLSOUTH"),
        ("DPL SOUTH", ["DPL"], None),
        ("PSE&G", ["PS", "PSEG"], "PSEG"),
        ("AEP ***", ["AEP", "AE"], "AEP"),
        ("Met-Ed", ["METED"], "METED"),
        ("a", ["A", "a"], "a"),
        ("A-1", ["A1", "A 1"], None),
        ("L1.1", ["L11"], None),
        ("L 1-1", ["L11", "L1.1"], "L1.1"),
        ("DP&L", ["DPL", "DAYTON"], None),
    ],
)
def test_spellings_of_an_area(name, defined, meant):
    assert match_area(name, defined) == meant
