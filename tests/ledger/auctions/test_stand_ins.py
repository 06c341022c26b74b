"""With --stand-ins, any auction's events settle alone: pools balance, and nobody is short."""

from collections import Counter
from decimal import Decimal

import pytest

from tests.support import FIXTURES, rows, run

YEAR = "--year", "2029/2030"


@pytest.fixture
def settled(tmp_path):
    """Clears and appends, and gives each party's net on some days."""

    def settle(*words, days=("2029-06-01",)):
        events, db = tmp_path / "awards.jsonl", tmp_path / "ledger.db"
        assert run("clear", *words, "--events", events, "--stand-ins").exit_code == 0
        appended = run("append", events, db=db)
        assert appended.exit_code == 0 and not appended.stderr, appended.stderr
        nets = Counter()
        for day in days:
            result = run("reconcile", "--day", day, db=db)
            assert result.exit_code == 0 and not result.stderr, result.output
            for line in rows("lines", "--day", day, db=db):
                assert line["item"] not in ("deficiency_charge", "shortfall_charge")
                nets[line["party"]] += Decimal(line["amount"])
        assert sum(nets.values()) == 0
        return {party: net for party, net in nets.items() if net}

    return settle


@pytest.mark.parametrize(
    ("offers", "nets"),
    [
        (["S,sell,,80,20,", "B,buy,,50,90,"], {"S": 1000, "B": -1000}),
        (["S,sell,,80,20,", "B,buy,PJM,50,90,"], {"S": 1000, "LOAD": -1000}),
        (["S,sell,PJM,80,20,", "B,buy,,50,90,"], {"B": -1000, "LOAD": 1000}),
        (["S,sell,,80,20,80", "B,buy,,50,90,"], {"S": 1600, "B": -1600}),
        (["S,sell,,80,95,", "B,buy,,50,90,"], {}),
    ],
)
def test_an_incremental_auction(settled, table, offers, nets):
    path = table("\n".join(["offer,side,party,mw,price,min_mw", *offers]))
    assert settled("ia", path, *YEAR) == nets


@pytest.mark.parametrize("west", [20, 0])
def test_load_is_credited_what_an_import_limit_leaves_over(settled, table, west):
    offers = table(
        f"offer,side,lda,mw,price\nW,sell,RTO,80,{west}\nE,sell,EAST,80,60\nB,buy,EAST,50,90\n"
    )
    nets = settled("ia", offers, "--ldas", table("lda,import_limit_mw\nEAST,10\n"), *YEAR)
    assert (nets["E"], nets["B"], nets["LOAD"]) == (2400, -3000, 10 * (60 - west))


def test_upgrades_are_paid_their_differences_and_their_make_whole(settled, table):
    curve = table("lda,import_limit_mw,mw,price\nRTO,,1000,400\nEAST,50,200,400\n")
    offers = table(
        """
        offer,kind,lda,mw,price,min_mw
        West,,RTO,2000,50,
        East 1,,EAST,120,60,
        East 2,,EAST,90,200,
        Line,qtu,EAST,40,110,40
        """
    )
    nets = settled("bra", offers, "--demand", curve, *YEAR)
    assert nets == {"West": 880 * 50, "East 1": 120 * 160, "Line": 40 * 110, "LOAD": -67600}


def test_backstop_sellers_net_their_bids_in_each_year(settled, table):
    offers = table(
        """
        offer,resource,party,lda,delivery_year,mw,price
        A1,A,P,EAST,2029/2030,10,300
        A1,A,P,EAST,2030/2031,20,310
        A2,A,P,EAST,2030/2031,5,400
        B,,,,2030/2031,7.5,0.01
        """
    )
    nets = settled("rbp", offers, "--target", 99, days=("2029-06-01", "2031-05-31"))
    assert nets == {"P": 11200, "B": Decimal("0.08"), "LOAD": Decimal("-11200.08")}


def test_edcs_pay_the_decks_shares(settled):
    offers, edcs = (FIXTURES / "backstop" / f"three-zones{end}.csv" for end in ("", "-edcs"))
    nets = settled("rbp", offers, "--target", 5000, "--edcs", edcs)
    assert (nets["A"], nets["B"], nets["C"]) == (-180000, -360000, -360000)


@pytest.mark.parametrize("words", [("ia",), ("rbp", "--target", 1)])
def test_stand_ins_need_events(words):
    result = run("clear", *words, "offers.csv", "--stand-ins")
    assert result.exit_code == 2 and "needs --events" in result.stderr


def test_an_event_that_append_could_not_read_replaces_no_file(table, tmp_path):
    most = "9" * 15
    offers = table(
        f"offer,resource,party,delivery_year,mw,price\nA,R,P,2032/33,{most},1\nB,R,P,2032/33,1,1\n"
    )
    events = tmp_path / "awards.jsonl"
    events.write_text("kept")
    result = run("clear", "rbp", offers, "--target", 1, "--events", events, "--stand-ins")
    assert result.exit_code == 1 and "icap_mw" in result.stderr and "too large" in result.stderr
    assert events.read_text() == "kept"
