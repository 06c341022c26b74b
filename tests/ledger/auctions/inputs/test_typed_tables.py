"""Tables as people type them."""

import pytest
from openpyxl import Workbook

from tests.support import rows, run

CURVE = "lda,mw,price\nRTO,100,300\n"
ONE_OFFER = "offer,mw,price\nA,2000,60\n"


@pytest.mark.parametrize(
    ("typed", "product"),
    [
        ("Limited DR", "limited"),
        ("Extended Summer DR", "extended_summer"),
        ("ExtendedSummer", "extended_summer"),
        ("Summer Ext", "extended_summer"),
        ("Annual Resource", "annual"),
        ("Capacity Performance", "cp"),
        ("Base Capacity", "base"),
        ("base-DR", "base_dr"),
    ],
)
def test_products_as_the_decks_spell_them(table, typed, product):
    offers = table(f"offer,product,mw,price\nA,{typed},10,5\n")
    [row] = rows("clear", "bra", offers, "--demand", table(CURVE))
    assert (row["product"], row["cleared_mw"]) == (product, "10")


def test_sides_as_the_deck_spells_them(table):
    offers = table("offer,side,mw,price\nS,Sell Offer,50,20\nB,Buy Bid,30,90\n")
    found = [(row["side"], row["cleared_mw"]) for row in rows("clear", "ia", offers)]
    assert found == [("sell", "30"), ("buy", "30")]


def test_schedules_as_the_deck_spells_them(table):
    offers = table("""
        offer,party,mw,price,schedule,self_schedule_factor,zonal_obligation_mw
        A,LSE,10,0,Self Schedule,.01,1500
        B,LSE,10,9,Flex,,
        C,GEN,500,1,Regular,,
    """)
    found = rows("clear", "bra", offers, "--demand", table(CURVE))
    assert [row["cleared_mw"] for row in found] == ["10", "5", "85"]


def test_a_gate_may_be_yes_or_no(table):
    offers = table("offer,delivery_year,mw,price,gate\nA,29/30,5,1,No\nB,29/30,5,2,Passed\n")
    assert [row["cleared_mw"] for row in rows("clear", "rbp", offers, "--target", 5)] == ["0", "5"]


def test_auctions_as_the_deck_spells_them(table):
    auctions = table("""
        auction,icap_mw,eford,eford_1yr,eford_5yr,offer_icap_mw,offer_eford,cleared_mw
        BRA,100,,.2,.1,100,.15,85
        1st IA,100,.12,,,1,.05,1
    """)
    found = [r["value"] for r in rows("calc", "available-icap", auctions) if r["subject"] == "IA1"]
    assert found[:3] == ["3.4", "-6.3", "15"]


def test_a_blank_product_among_others_is_pointed_out(table):
    offers = table("offer,product,mw,price\nA,,10,5\nB,limited,10,5\n")
    assert "'A' has no product" in run("clear", "bra", offers, "--demand", table(CURVE)).stderr
    assert not run("clear", "bra", table(ONE_OFFER), "--demand", table(CURVE)).stderr


def test_the_decimal_mark_applies_to_the_curve(table):
    curve = table("lda,mw,price\nRTO,1.125,70\nRTO,1.150,50\n")
    [row] = rows("clear", "bra", table(ONE_OFFER), "--demand", curve, "--decimal-comma")
    assert row["cleared_mw"] == "1137.5"


def test_the_decimal_mark_applies_to_the_edcs(table):
    offers = table("offer,delivery_year,mw,price\nA,2029/2030,30,1\n")
    options = "--edcs", table("edc,mw\nA,1.000\nB,500\n"), "--by", "edc", "--decimal-comma"
    found = rows("clear", "rbp", offers, "--target", 30, *options)
    assert [row["allocated_mw"] for row in found] == ["20", "10"]


def test_a_map_reaches_the_curve_but_spares_its_own_columns(table):
    offers = table("offer,lda,mw,price\nA,MARS,2000,60\n")
    curve = table("lda,Level,price,Remarks\nRTO,100,300,x\n")
    maps = "--map", "Level=mw", "--map", "Remarks=", "--map", "lda="
    assert rows("clear", "bra", offers, "--demand", curve, *maps)[0]["cleared_mw"] == "100"


def test_a_results_workbook_is_not_a_curve(table, tmp_path):
    book = Workbook()
    book.active.append(["2026/2027 BRA Resource Clearing Results"])
    book.save(path := tmp_path / "results.xlsx")
    result = run("clear", "bra", table(ONE_OFFER), "--demand", path)
    [line] = result.stderr.splitlines()
    assert result.exit_code == 1 and "planning-parameter workbook" in line


def test_an_incremental_price_that_nobody_pays_is_pointed_out(table):
    offers = table("offer,side,lda,mw,price\nS,sell,A,10,40\nT,sell,RTO,50,20\nB,buy,A,30,50\n")
    for limit, warned in ((0, True), (5, False)):
        result = run("clear", "ia", offers, "--ldas", table(f"lda,import_limit_mw\nA,{limit}\n"))
        assert ("nothing traded in RTO" in result.stderr) == warned
        assert "nothing traded in A" not in result.stderr


def test_a_bid_met_by_another_product_is_pointed_out(table):
    offers = table("offer,side,product,mw,price\nS,sell,base,10,40\nB,buy,cp,30,50\n")
    assert "cp and base share one price" in run("clear", "ia", offers).stderr
