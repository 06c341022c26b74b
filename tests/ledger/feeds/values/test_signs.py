"""Invoices that sign their amounts in another way."""

from decimal import Decimal

import pytest

from ledger.feeds import FeedOptions, read_events
from tests.support import run

HEADER = "type,party,month,item,amount\n"


def invoice(tmp_path, *lines):
    path = tmp_path / "invoice.csv"
    path.write_text(HEADER + "".join(f"invoice_received,A,2029-06,{line}\n" for line in lines))
    return path


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        ("credits-positive", ["10.5", "3", "-2"]),
        ("charges-positive", ["-10.5", "-3", "2"]),
        ("by-item", ["-10.5", "3", "2"]),
    ],
)
def test_amounts_are_turned_to_the_partys_side(tmp_path, signs, expected):
    path = invoice(tmp_path, "reliability_charge,10.50", "ctr_credit,3", "cfd_charge,-2")
    feed = read_events([path], FeedOptions(signs=signs))
    assert [each.record.amount for each in feed.records] == list(map(Decimal, expected))


def test_an_item_with_no_direction_is_refused(tmp_path):
    path = invoice(tmp_path, "ctr_credit,3", "Admin fee,7")
    result = run("append", path, "--signs", "by-item", db=tmp_path / "new.db")
    assert result.exit_code == 1
    assert "row 3, item: 'Admin fee' does not say whether" in result.stderr


def test_a_mapping_file_can_give_the_signs(tmp_path):
    (tmp_path / "map.toml").write_text('signs = "charges-positive"\n')
    path, db = invoice(tmp_path, "reliability_charge,10.50"), tmp_path / "new.db"
    assert run("append", path, "--map", tmp_path / "map.toml", db=db).exit_code == 0
    assert '"amount":"-10.5"' in run("log", "--payload", db=db).stdout


def amounts(read, columns, *cells, **options):
    lines = "".join(f"A,2029-06,item {n},{each}\n" for n, each in enumerate(cells))
    return read(f"party,month,item,{columns}\n{lines}", "invoice_received", **options)


def test_cr_and_dr_give_the_side_whatever_the_signs(read):
    cells = '"$1,200.50 CR"', "30DR", "5 Cr."
    for signs in (None, "charges-positive"):
        assert amounts(read, "amount", *cells, signs=signs).column("amount") == [
            "1200.5",
            "-30",
            "5",
        ]


def test_amounts_beside_cr_need_their_side_stated(read):
    assert "--signs charges-positive" in amounts(read, "amount", "5 CR", "7").messages
    feed = amounts(read, "amount", "5 CR", "7", signs="charges-positive")
    assert feed.column("amount") == ["5", "-7"]


def test_charges_and_credits_in_two_columns(read):
    feed = amounts(read, "Charges ($),Credits ($)", "10,", ",4", "(1),0", "3,1")
    assert feed.column("amount") == ["-10", "4", "1", "-2"]
    assert "--signs" in amounts(read, "Debit,Credit", "(10),", ",4").messages
    feed = amounts(read, "Debit,Credit", "(10),", ",4", signs="credits-positive")
    assert feed.column("amount") == ["-10", "4"]


def test_cr_and_dr_in_a_column_of_their_own(read):
    assert amounts(read, "Amount,DR/CR", "5,CR", "7,Debit").column("amount") == ["5", "-7"]
    assert amounts(read, "Amount,DR/CR", "-5,DR").places == [(2, "Amount (amount)")]
    assert amounts(read, "Charges,Credits", "-,5").column("amount") == ["5"]
