"""Mapping, templates and schemas through the command line, and tables of other records."""

import gzip
import io
import json
from decimal import Decimal

import openpyxl
import pytest
from attrs import frozen
from jsonschema import Draft202012Validator

from events.kinds import Mw, Name, Price
from ledger.errors import InputError, LedgerError
from ledger.feeds import FeedOptions, read_table
from ledger.feeds.mapping import options_from, with_maps
from ledger.feeds.tables.columns import FEED_TYPES
from ledger.feeds.templates.examples import EXAMPLES
from tests.support import FIXTURES, run

INVOICE = 'Line,Description,Net Charge\n1600,Reliability,"(7,500)"\nCTR  Credit,CTRs,$20\n'
CLEAN_INVOICE = (
    "type,party,month,item,amount\n"
    "invoice_received,A,2029-06,reliability_charge,-7500\n"
    "invoice_received,A,2029-06,ctr_credit,20\n"
)
TOML = """
type = "invoice_received"
ignore = ["Description"]
[columns]
Line = "item"
"Net Charge" = "amount"
[constants]
party = "A"
month = "2029-06"
[values.item]
1600 = "reliability_charge"
"ctr credit" = "ctr_credit"
"""


@pytest.mark.parametrize("saved", [False, True])
def test_a_mapped_invoice_is_a_duplicate_of_the_clean_one(tmp_path, saved):
    db, mapping = tmp_path / "ledger.db", tmp_path / "map.toml"
    mapping.write_text(TOML, encoding="utf-16")
    words = [
        *("--type", "invoice_received", "--set", "party=A", "--set", "month=Jun 2029"),
        *("--map", "line=item,Net Charge=amount", "--map", "Description="),
        *("--map", "item:1600=reliability_charge", "--map", "item:CTR Credit=ctr_credit"),
    ]
    assert "Added 2" in run("append", "-", db=db, input=CLEAN_INVOICE).stdout
    packed = gzip.compress(INVOICE.encode())
    result = run("append", "-", *(["--map", mapping] if saved else words), db=db, input=packed)
    assert "Added 0 events, skipped 2" in result.stdout, result.stderr


def test_a_json_mapping_may_be_only_renames(tmp_path):
    path = tmp_path / "map.json"
    path.write_text('{"Their MW": "mw", "day_first": true}')
    expected = FeedOptions(renames={"Their MW": "mw"}, day_first=True)
    assert with_maps(FeedOptions(), [str(path)]) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[colums]\na = 'b'", "did you mean 'columns'"),
        ("a = b", "not valid TOML"),
        ("day_first = 'yes'", "true or false"),
        ("[values]\nitem = 1", "values.item must be a section"),
        ('{"columns": {"a": "b", "a": "c"}}', "duplicate key"),
    ],
)
def test_a_bad_mapping_file_is_refused(tmp_path, text, cause):
    (tmp_path / "map").write_text(text)
    with pytest.raises(LedgerError, match=cause):
        with_maps(FeedOptions(), [str(tmp_path / "map")])


def test_options_that_name_no_field_or_no_value_are_refused(read):
    assert "did you mean 'amount'" in read(CLEAN_INVOICE, renames={"x": "amont"}).messages
    assert "not a field" in read(CLEAN_INVOICE, constants={"colour": "red"}).messages
    assert "constant for for_month" in read(CLEAN_INVOICE, constants={"for_month": "x"}).messages
    assert "not an encoding" in read(CLEAN_INVOICE, encoding="zlib").messages


def test_a_constant_fills_only_blanks(read):
    result = read(CLEAN_INVOICE.replace(",A,", ",,", 1), constants={"party": "B", "zone": "Z"})
    assert result.column("party") == ["B", "A"]
    assert "'zone' was not used" in result.notes


def test_the_templates_examples_are_accepted_and_equal_in_both_formats(tmp_path):
    for suffix, outcome in ((".csv", "Added {} events"), (".xlsx", "skipped {} duplicates")):
        folder = tmp_path / f"as{suffix}"
        folder.mkdir()
        for name in FEED_TYPES:
            assert run("template", name, "-o", folder / f"{name}{suffix}").exit_code == 0
        result = run("append", folder, db=tmp_path / "ledger.db")
        assert outcome.format(len(FEED_TYPES) + 1) in result.stdout, result.stderr


def test_a_template_goes_to_standard_output():
    assert run("template", "ctr_posted").stdout == (
        "type,delivery_year,lda,mw,id,posted_at,supersedes,note\nctr_posted,2029/2030,RTO,0,,,,\n"
    )
    data = run("template", "invoice_received", "--format", "xlsx").stdout_bytes
    month = openpyxl.load_workbook(io.BytesIO(data))["invoice_received"]["C2"]
    assert (month.value, month.number_format) == ("2029-06", "@")
    assert run("template", "month_closed").exit_code == 2


def test_the_schema_accepts_the_examples_and_refuses_faults():
    schema = json.loads(run("schema").stdout)
    Draft202012Validator.check_schema(schema)
    valid = Draft202012Validator(schema).is_valid
    for name in ("performance-summer", "ia-replacement-option-1", "backstop-5a"):
        lines = (FIXTURES / "examples" / f"{name}.jsonl").read_text().splitlines()
        assert all(valid(json.loads(line)) for line in lines)
    assert all(valid({"type": n} | row) for n, row in EXAMPLES.items() if n != "pai_recorded")
    load = {"type": "obligation_set"} | EXAMPLES["obligation_set"]
    one_type = Draft202012Validator(json.loads(run("schema", "obligation_set").stdout)).is_valid
    assert one_type(load | {"ucap_mw": 90.5})
    for fault in ({"ucap_mw": "-1"}, {"ucap_mw": -1}, {"mv": 1}, {"peak_load_mw": 1}, {"end": "x"}):
        assert not valid(load | fault)
        assert not one_type(load | fault)


@frozen(kw_only=True)
class Offer:
    offer: Name
    mw: Mw
    price: Price
    lda: Name | None = None


def test_a_table_of_any_record(tmp_path):
    path = tmp_path / "offers"
    path.write_text("Price ($/MW-day),Offer,MW\n$50,S1,1.5\n,Total,1.5\n")
    table = read_table(path, Offer)
    assert [each.record for each in table.records] == [
        Offer(offer="S1", mw=Decimal("1.5"), price=50)
    ]
    assert table.columns == ["price", "offer", "mw"]
    for text, cause in (("offer,mw,price\nS1,-1,5\n", "row 2, mw"), ("", "is empty")):
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            read_table(path, Offer)


def test_a_table_is_the_one_sheet_that_fits(tmp_path):
    path, book = tmp_path / "book.xlsx", openpyxl.Workbook()
    book.active.append(["lda", "mw", "price"])
    for name in ("June", "July"):
        sheet = book.create_sheet(name)
        sheet.append(["offer", "mw", "price"])
        sheet.append([name, 1, 2])
        book.save(path)
        assert read_table(path, Offer, FeedOptions(sheets=(name,))).records[0].record.offer == name
        if name == "June":
            assert len(read_table(path, Offer).records) == 1
    with pytest.raises(InputError, match="pick one with --sheet"):
        read_table(path, Offer)


def test_a_rename_of_a_column_that_is_called_like_a_setting_may_be_loosely_spelt(tmp_path):
    (tmp_path / "map.toml").write_text('unit = "Resource"\nsource = "Ignore"\n')
    assert options_from(map=tmp_path / "map.toml").renames == {"unit": "Resource", "source": None}
