import json
import random
from decimal import Decimal

import pytest

from tests.support import FIXTURES, rows, run, write_feed

DECK = FIXTURES / "backstop"
HEADER = "offer,delivery_year,mw,price\n"
THREE_ZONES = (DECK / "three-zones.csv", "--target", 5000, "--edcs", DECK / "three-zones-edcs.csv")


def clear(*args):
    return rows("clear", "rbp", *args)


def pick(result, *names):
    return [tuple(row[name] for name in names) for row in result]


def selected(result):
    return {row["offer"] for row in result if Decimal(row["cleared_mw"])}


@pytest.fixture
def table(tmp_path):
    def write(text, name="offers.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_supply_6_does_not_clear():
    result = clear(DECK / "selection.csv", "--target", 8000)
    assert len(result) == 15
    assert list(result[0])[:6] == [*HEADER.strip().split(","), "cleared_mw", "clearing_price"]
    for row in result:
        award = ("0", None) if row["offer"] == "Supply 6" else (row["mw"], row["price"])
        assert (row["cleared_mw"], row["clearing_price"]) == award


@pytest.mark.parametrize(
    ("file", "totals"),
    [
        ("selection.csv", [("5350", "286.36"), ("7450", "285.1"), ("8000", "286.81")]),
        (
            "offer-cost.csv",
            [("55", "190"), ("2200", "278.18"), ("2200", "278.18"), ("2249", "249.13")],
        ),
    ],
)
def test_the_decks_yearly_totals(file, totals):
    result = clear(DECK / file, "--target", 8000, "--by", "year")
    assert pick(result, "cleared_mw", "average_price") == totals


def test_the_decks_weighted_costs():
    result = clear(DECK / "offer-cost.csv", "--target", 8000)
    costs = {("Supply 1", "199.71"), ("Supply 2", "269.85")}
    assert set(pick(result, "offer", "weighted_cost")) == costs


def test_the_decks_edc_shares():
    result = clear(*THREE_ZONES, "--by", "edc")
    assert pick(result, "edc", "share", "allocated_mw", "average_price", "daily_cost") == [
        ("A", "0.2", "400", "450", "180000.00"),
        ("B", "0.4", "800", "450", "360000.00"),
        ("C", "0.4", "800", "450", "360000.00"),
    ]


def test_shares_add_up_and_follow_the_year(table):
    offers = table(HEADER + "A,29/30,10,10\nA,30/31,10,10\n")
    edcs = table("edc,mw,delivery_year\nZ,1,\nX,1,\nY,1,\nZ,2,30/31\n", "edcs.csv")
    result = clear(offers, "--target", 10, "--edcs", edcs, "--by", "edc")
    assert pick(result, "allocated_mw", "daily_cost") == [
        *[("3.4", "33.34"), ("3.3", "33.33"), ("3.3", "33.33")],
        *[("2.5", "25.00"), ("2.5", "25.00"), ("5", "50.00")],
    ]


def test_whole_offers_are_taken_and_ties_go_by_name_in_any_row_order(table):
    lines = ["B,29/30,60,10\n", "C,29/30,60,10\n", "A,29/30,60,10\n", "D,30/31,99,9\n"]
    for seed in range(4):
        random.Random(seed).shuffle(lines)
        result = clear(table(HEADER + "".join(lines)), "--target", 100)
        assert pick(result, "offer") == [(line[0],) for line in lines]
        cleared = dict(pick(result, "offer", "cleared_mw"))
        assert cleared == {"A": "60", "B": "60", "C": "0", "D": "99"}


def test_ranking_uses_the_unrounded_cost(table):
    offers = table(HEADER + "A,29/30,1000,10\nA,30/31,1,10.01\nB,29/30,1000,10\n")
    assert selected(clear(offers, "--target", 1)) == {"B"}


def test_one_row_fails_a_whole_offer(table):
    text = "offer,delivery_year,mw,price,gate\nA,29/30,5,1,\nA,30/31,5,1,FAIL\nB,29/30,5,9,\n"
    result = run("clear", "rbp", table(text), "--target", 5, "--format", "json")
    reasons = [("failed gating", None), ("failed gating", None), ("selected", "9")]
    assert pick(json.loads(result.stdout), "reason", "clearing_price") == reasons
    assert "'B' has no gate result" in result.stderr


def test_fercs_order_levelises_cost(table):
    # A: (100 x 1.095 + 300) / 2.095 = 195.465. Undiscounted, it is dearer than B.
    offers = table(HEADER + "A,29/30,10,100\nA,30/31,10,300\nB,29/30,10,198\n")
    result = clear(offers, "--target", 10, "--order", "ferc")
    assert (selected(result), result[0]["levelised_cost"]) == ({"A"}, "195.47")
    assert selected(clear(offers, "--target", 10)) == {"B"}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--target 200", {"Peaker", "Battery"}),  # Battery makes room, and Peaker precedes Turbine
        ("--target 100", {"Battery"}),
        ("--target 100 --price-cap 600", {"Peaker"}),
        ("--target 200 --price-cap 549.99", {"Battery", "Turbine"}),
        ("--target 200 --price-cap 199", set()),
    ],
)
def test_the_cap_skips_an_offer_until_there_is_room(options, expected):
    result = clear(DECK / "synthetic-ferc.csv", "--order", "ferc", *options.split())
    assert selected(result) == expected


def test_fercs_order_limits_the_years(table):
    result = clear(table(HEADER + "A,33/34,1,1\nB,32/33,1,556\n"), "--target", 5, "--order", "ferc")
    assert pick(result, "reason") == [("starts after 2032/2033",), ("average would pass $555.00",)]
    result = run("clear", "rbp", table(HEADER + "A,43/44,1,1\n"), "--target", 5, "--order", "ferc")
    assert result.exit_code == 1 and "offer 'A' is outside the term" in result.stderr


def test_every_invalid_offer_is_named_and_nothing_is_written(table, tmp_path):
    offers = table(
        "offer,delivery_year,mw,price,party\nA,29/30,1,1,\nA,2029/2030,2,1,\nB,29/30,-1,1,\n"
        "C,29/30,1.25,1,\nD,29/30,1,1.001,\nE,29/30,1,1,X\nE,30/31,1,1,Y\n"
    )
    result = run("clear", "rbp", offers, "--target", 5, "--events", tmp_path / "events.jsonl")
    assert (result.exit_code, result.stdout) == (1, "")
    for message in (
        "row 3, delivery_year: offer 'A' gives 2029/2030 twice",
        "offer 'B' gives -1; it must be 0 or more",
        "offer 'C' gives 1.25; it must be in steps of 0.1",
        "offer 'D' gives 1.001; it must be in steps of 0.01",
        "offer 'E' gives both 'X' and 'Y'",
    ):
        assert message in result.stderr
    assert not (tmp_path / "events.jsonl").exists()


@pytest.mark.parametrize(
    ("edcs", "message"), [("A,0\n", "no EDC has any MW"), ("A,1\nA,2\n", "'A' is given twice")]
)
def test_bad_edcs(table, edcs, message):
    result = run("clear", "rbp", *THREE_ZONES, "--edcs", table("edc,mw\n" + edcs))
    assert result.exit_code == 1 and message in result.stderr


def test_the_offers_are_not_written_over(table):
    offers = table(HEADER + "A,29/30,1,1\n")
    assert run("clear", "rbp", offers, "--target", 1, "--events", offers).exit_code == 2
    assert offers.read_text().startswith(HEADER)


@pytest.mark.parametrize("options", [(), ("--awards-only",)])
def test_awards_settle_as_the_deck_does_under_the_ledgers_own_definitions(table, tmp_path, options):
    db, events = tmp_path / "ledger.db", tmp_path / "events.jsonl"
    lines = (FIXTURES / "examples" / "backstop-three-zones.jsonl").read_text().splitlines()
    market = [each for each in map(json.loads, lines) if not each["type"].startswith("rbp_")]
    assert run("append", write_feed(tmp_path / "market.jsonl", market), db=db).exit_code == 0
    offers = table(
        "offer,delivery_year,mw,price,party\nUNIT-1,29/30,1000,300,SELLER-1\n"
        "UNIT-2,29/30,1000,600,SELLER-2\n"
    )
    edcs = table("edc,zone,mw\nEDC-A,A,1000\nEDC-B,B,2000\nEDC-C,C,2000\n", "edcs.csv")
    clear(offers, "--target", 5000, "--edcs", edcs, "--events", events, *options)
    assert run("append", events, db=db).exit_code == 0
    statement = rows("statement", "--day", "2029-06-01", db=db)
    amounts = {(row["party"], row["item"]): row["amount"] for row in statement}
    assert [amounts[f"SELLER-{n}", "cfd_credit"] for n in "12"] == ["-50000.00", "100000.00"]
    charges = [amounts[f"EDC-{zone}", "cfd_charge"] for zone in "ABC"]
    assert charges == ["-10000.00", "-20000.00", "-20000.00"]
    assert amounts["EDC-B", "ctr_credit"] == "270000.00"
    assert set(pick(rows("reconcile", "--day", "2029-06-01", db=db), "difference")) == {("0.00",)}


@pytest.mark.parametrize("args", [THREE_ZONES, (DECK / "selection.csv", "--target", 8000)])
def test_a_new_ledger_takes_the_events_once(tmp_path, args):
    db, events = tmp_path / "ledger.db", tmp_path / "events.jsonl"
    awards = sum(row["clearing_price"] is not None for row in clear(*args, "--events", events))
    for _ in range(2):
        assert run("append", events, db=db).exit_code == 0
    assert pick(rows("log", db=db), "type").count(("rbp_cleared",)) == awards


@pytest.mark.parametrize("name", ["A", "A" * 200], ids=["short", "long"])
def test_a_changed_award_is_not_counted_twice(table, tmp_path, name):
    db, events = tmp_path / "ledger.db", tmp_path / "events.jsonl"
    for price, status in ((10, 0), (11, 1)):
        clear(table(f"{HEADER}{name},29/30,5,{price}\n"), "--target", 5, "--events", events)
        assert run("append", events, db=db).exit_code == status


def test_the_optional_columns_of_the_other_auctions(table, tmp_path):
    header = "offer,delivery_year,mw,price,min_mw,zone,kind,note\n"
    events = tmp_path / "awards.jsonl"
    offers = table(f"{header}A,2029/2030,50,200,50,PS,storage,late\n")
    result = clear(offers, "--target", 10, "--events", events)
    assert pick(result, "min_mw", "zone", "note", "cleared_mw") == [("50", "PS", "late", "50")]
    assert '"kind": "storage"' in events.read_text()
    refused = run("clear", "rbp", table(f"{header}A,2029/2030,50,200,51,,,\n"), "--target", 10)
    assert "offer 'A' gives 51, above its maximum of 50" in refused.stderr
