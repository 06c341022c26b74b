"""The same rows, saved in many ways, give the same events."""

import codecs
import gzip
import json
from datetime import date
from decimal import Decimal

import pytest

from events.load import ObligationSet
from ledger.feeds import limits

CLEAN = (
    "party,zone,start,end,ucap_mw\n"
    "Café Power,PS,2029-06-01,2030-05-31,1234.5\n"
    "Total Energy,PL,2029-07-02,2029-07-04,12.125\n"
)
EXPECTED = [
    ObligationSet(
        party="Café Power",
        zone="PS",
        start=date(2029, 6, 1),
        end=date(2030, 5, 31),
        ucap_mw=Decimal("1234.5"),
    ),
    ObligationSet(
        party="Total Energy",
        zone="PL",
        start=date(2029, 7, 2),
        end=date(2029, 7, 4),
        ucap_mw=Decimal("12.125"),
    ),
]
HEADER, FIRST, SECOND = CLEAN.splitlines()
OBJECTS = [dict(zip(HEADER.split(","), row.split(","), strict=True)) for row in (FIRST, SECOND)]
LINES = "".join(json.dumps(each) + "\n" for each in OBJECTS)

FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": 'Loads, June\n"Acme" export\nParty:,Acme\n\n' + CLEAN,
    "bracketed title": "[Confidential]\n" + CLEAN,
    "empty rows": f"\n{HEADER}\n\n{FIRST}\n,,,,\n   \n{SECOND}\n,,,,\n",
    "totals": CLEAN + 'Grand Total:,,,,"1,246.625"\n',
    "subtotals": f"{HEADER}\n{FIRST}\nCafé Power Total,,,,1234.5\n{SECOND}\n",
    "a total in words": CLEAN + "Total for June,,,,1246.625\n",
    "a total with dashes": CLEAN + "Total,All,-,-,1246.625\n",
    "a total with its dates": CLEAN + "Total,PS,2029-06-01,2030-05-31,1246.625\n",
    "a total under the dates": CLEAN + ",,,Total obligation,1247\n",
    "subtotals in words": f"{HEADER}\n{FIRST}\nTotal PS,,,,1234.5\n{SECOND}\nTotal PL,,,,12.125\n",
    "units row": CLEAN.replace("ucap_mw\n", "ucap_mw\n,,,,(MW)\n"),
    "joined exports": f"{HEADER}\n{FIRST}\n\ufeff{HEADER}\n{SECOND}",
    "header words": CLEAN.replace(HEADER, " Party ,ZONE,Start Date,End Date,UCAP (MW)"),
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "spaces round quotes": CLEAN.replace(",PS,", ', "PS" ,'),
    "trailing separators": f"{HEADER}\n{FIRST},\n{SECOND},\n",
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "json lines": LINES,
    "json numbers": LINES.replace('"1234.5"', "1.2345e3").replace('"12.125"', "12.1250"),
    "json, loosely": LINES.replace("ucap_mw", "UCAP MW").replace("1234.5", "1,234.50"),
    "json lines in utf-16": LINES.encode("utf-16"),
    "json array": json.dumps(OBJECTS),
    "json array, indented": json.dumps(OBJECTS, indent=2),
    "json objects, indented": "\n".join(json.dumps(each, indent=2) for each in OBJECTS),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_events(read, form):
    assert read(FORMS[form], "obligation_set").events == EXPECTED


def test_rows_are_numbered_by_the_line_they_start_on(read):
    text = f'Title\n\n{HEADER},note\n{FIRST},"two\nlines"\n\n{SECOND},\n'
    assert read(text, "obligation_set").rows == [4, 7]


def test_what_is_skipped_or_inferred_is_noted(read):
    assert "row 4 is a totals row" in read(FORMS["totals"], "obligation_set").notes
    assert "Windows-1252" in read(FORMS["windows-1252"], "obligation_set").notes
    assert "the header is row 5" in read(FORMS["titles"], "obligation_set").notes
    assert "has no rows" in read("", "obligation_set").notes
    assert read(CLEAN, "obligation_set").notes == ""


@pytest.mark.parametrize("party", ["Total", "TOTAL", "Total Energy", "Grand Total"])
def test_a_whole_row_that_is_no_sum_is_data(read, party):
    assert read(CLEAN.replace("Total Energy", party), "obligation_set").column("party")[1] == party


@pytest.mark.parametrize("row", ["Total Energy,,,,5", "Total,,2029-06-01,2029-06-01,5"])
def test_a_broken_row_does_not_pass_for_a_total(read, row):
    assert (4, "zone") in read(CLEAN + row, "obligation_set").places


@pytest.mark.parametrize(
    ("last", "skipped"),
    [(',,,"$1,005.50"', True), (",,,1005.49", False), ("A,,,1005.5", False), (",,,x", False)],
)
def test_a_total_with_no_label_must_be_the_sum(read, last, skipped):
    text = "party,month,item,amount\nA,2029-06,ctr_credit,5.5\nA,2029-06,cfd_credit,1000\n"
    feed = read(text + last, "invoice_received")
    assert feed.rows == [2, 3]
    assert ("row 4 is a totals row" in feed.notes) == skipped == (not feed.places)


@pytest.mark.parametrize(
    ("body", "parties", "note"),
    [
        ("A,1\nB,2\nTotal for June,3", ["A", "B"], "row 4 is a totals row"),
        ("A,1\nB,2\nTotal Energy,4", ["A", "B", "Total Energy"], "row 4 was not taken for"),
        ("A,1\nTotal Energy,1", ["A", "Total Energy"], "row 3 was not taken for"),
    ],
)
def test_constants_do_not_make_a_party_of_a_total(read, body, parties, note):
    constants = {"zone": "PS", "start": "2029-06-01", "end": "2029-06-30"}
    feed = read(f"party,ucap_mw\n{body}", "obligation_set", constants=constants)
    assert feed.column("party") == parties
    assert note in feed.notes


def test_a_companys_row_that_happens_to_be_a_sum_is_data(read):
    feed = read(CLEAN + "Total Energy,PS,2029-06-01,2029-06-02,1246.625", "obligation_set")
    assert feed.rows == [2, 3, 4]


@pytest.mark.parametrize("item", ["Total for June", "Net amount due", "Total capacity charges"])
def test_an_invoices_sum_is_a_total_in_any_words(read, item):
    text = "party,month,item,amount\nA,2029-06,ctr_credit,5\nA,2029-06,cfd_charge,(20)\n"
    assert read(f"{text}A,2029-06,{item},-15", "invoice_received").column("amount") == ["5", "-20"]


def test_a_percent_in_the_row_of_units_is_applied(read):
    text = "resource,party,start,end,icap_mw,eford\n,,,,MW,%\nG,A,2029-06-01,2029-06-30,10,0.5"
    assert read(text, "capacity_rated").column("eford") == ["0.005"]


@pytest.mark.parametrize(
    ("saved", "meant"),
    [
        (repr(0.3 - 0.1 - 0.2), "0"),
        (f"{0.3 - 0.1 - 0.2:.5E}", "0"),
        (f"{100.1 - 100:.14E}", "0.1"),
        ("1.5E-10", "0.00000000015"),
        ("1.23456E-05", "0.0000123456"),
    ],
)
def test_float_noise_with_an_exponent(read, saved, meant):
    assert read(CLEAN.replace("12.125", saved), "obligation_set").column("ucap_mw")[1] == meant


def test_an_invoices_total_is_not_an_item(read):
    text = "party,month,item,amount\nA,2029-06,ctr_credit,5\nA,2029-06,Total Amount Due,5\n"
    assert read(text, "invoice_received").column("item") == ["ctr_credit"]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (CLEAN.replace("ucap_mw", "ucap_mv"), (1, "ucap_mv"), "did you mean 'ucap_mw'"),
        (CLEAN.replace("ucap_mw", "UCAP (kWh)"), (1, "UCAP (kWh)"), "without an assumption"),
        (CLEAN.replace("ucap_mw", "Party"), (1, "party"), "more than one column"),
        (CLEAN.replace("zone", "note"), (1, "zone"), "--set zone="),
        (CLEAN.replace("ucap_mw", "mw"), (2, "mw"), "not a field of obligation_set"),
        (CLEAN.replace("1234.5", "1,234.5"), (2, None), "more cells"),
        (f"{HEADER},note\n{FIRST.replace('1234', '1,234')},\n", (2, None), "more cells"),
        (f"{HEADER},\n{FIRST},x\n", (2, None), "column 6"),
        (f'{HEADER},note\n{FIRST},"open\n{SECOND},\n', (2, None), "quote"),
        (f"{FIRST}\n{HEADER}\n{SECOND}\n", (1, None), "above the header"),
        (f"{FIRST}\n{SECOND}\n", (1, None), "no header row"),
        (CLEAN.replace("2030-05-31", "2029-05-31"), (2, "end"), "before the start"),
        (CLEAN.replace("PS", "#N/A"), (2, "zone"), "spreadsheet error"),
        (CLEAN.encode() + b"\xff", (4, None), "--encoding"),
        (CLEAN.replace("Café", "Завод").encode("cp1251"), (2, None), "--encoding"),
        (gzip.compress(CLEAN.encode())[:-9], (None, None), "damaged gzip"),
        (b"%PDF-1.7", (None, None), "a PDF"),
    ],
)
def test_refusals_name_the_place_and_the_cause(read, text, place, cause):
    result = read(text, "obligation_set")
    assert result.places[0] == place
    assert cause in result.messages


def test_good_rows_and_every_fault_come_back_together(read):
    result = read(CLEAN + "A,PS,13/1/2029,2029-06-01,-1\nB,PS,2029-06-01,,1\n", "obligation_set")
    assert result.rows == [2, 3]
    assert result.places == [(4, "start"), (4, "ucap_mw"), (5, "end")]


def test_a_mixed_table_has_nested_fields_as_json_or_columns(read):
    text = (
        "Type,delivery_year,scope,rules,rules.deficiency_floor,lda\n"
        'year_opened,29/30,market,"{""performance_places"": 1}",0,\n'
        "LDA Defined,2029-30,,,,RTO\n"
    )
    assert read(text).column("rules") == [{"deficiency_floor": "0", "performance_places": 1}, None]
    assert read(text + "lda_defined,29/30,market,,,MAAC\n").places == [(4, "scope")]


def test_the_type_may_come_from_the_files_name(read):
    assert read(CLEAN, name="02 Obligation Set (June).csv").events == EXPECTED
    assert read(CLEAN, name="loads.csv").places == [(1, "type")]


def test_a_folder_is_read_in_name_order(read, tmp_path):
    for name, row in (("b.csv", SECOND), ("a.CSV", FIRST), (".a.csv", "x"), ("~$a.xlsx", "x")):
        (tmp_path / name).write_text(f"{HEADER}\n{row}", encoding="utf-8")
    (tmp_path / "readme.pdf").write_text("x")
    result = read(tmp_path, "obligation_set")
    assert result.events == EXPECTED
    assert result.notes == f"{tmp_path / 'readme.pdf'}: is not named as a feed, and was skipped"


def test_a_missing_file_and_an_empty_folder_are_refused(read, tmp_path):
    assert "does not exist" in read(tmp_path / "none.csv").messages
    assert "holds no feed" in read(tmp_path).messages


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: "{" + " " * limits.MAX_LINE + "}", "too long"),
        (lambda: '[{"note": "' + "x" * (limits.MAX_LINE + 5 * limits.MB) + '"}]', "too long"),
        (lambda: f'{HEADER}\n"' + ("x" * 1000 + "\n") * 17_000, "too long"),
        (lambda: f"{HEADER}\n" + "," * 20_000, "columns"),
        (lambda: '{"rules": ' + "[" * 30 + "]" * 30 + "}", "nested too deeply"),
        (lambda: '{"rules": ' + "[" * 100_000, "nested too deeply"),
        (lambda: "[" * 100_000, "nested too deeply"),
        (lambda: gzip.compress(b"\n" * 40 * limits.MB, 6), "unpacks to more than"),
        (lambda: f"{HEADER}\n" + "x,y\n" * 5000, "no further after 1,000 problems"),
    ],
)
def test_limits(read, make, cause):
    assert cause in read(make(), "obligation_set").messages
