"""Price floors, a party's available credit, and the profit of coupled offers."""

from decimal import Decimal

import pytest

from tests.support import FIXTURES, WORKBOOKS, rows, run

AUCTIONS = FIXTURES / "auctions"
SLOPE = "lda,mw,price,price_floor\nRTO,1000,300,{}\nRTO,1200,100,\n"


@pytest.mark.parametrize(
    ("floor", "offer", "mw", "price"),
    [
        (150, "5000,150", 5000, 150),
        (150, "5000,160", 1140, 160),  # the slope above the floor is as it was
        (150, "1175,0", 1175, 150),  # the curve alone would pay $125
        (40, "5000,70", 1200, 70),  # on the drop from the last point to the floor
        (40, "5000,30", 5000, 40),
        (0, "5000,0", 5000, 0),
    ],
)
def test_a_floor(table, floor, offer, mw, price):
    offers, curve = table(f"offer,mw,price\nA,{offer}\n"), table(SLOPE.format(floor))
    (row,) = rows("clear", "bra", offers, "--demand", curve)
    assert (Decimal(row["cleared_mw"]), Decimal(row["clearing_price"])) == (mw, price)


def test_a_block_under_the_floor_needs_no_make_whole(table):
    offers = table("offer,mw,min_mw,price\nA,1100,,0\nBlock,900,900,150\nDear,500,500,151\n")
    found = rows("clear", "bra", offers, "--demand", table(SLOPE.format(150)))
    assert [Decimal(row["cleared_mw"]) for row in found] == [1100, 900, 0]
    assert {Decimal(row["make_whole_mw"]) for row in found} == {0}


def test_a_floor_above_the_curve_is_refused(table):
    offers = table("offer,mw,price\nA,1,1\n")
    result = run("clear", "bra", offers, "--demand", table(SLOPE.format(301)))
    assert result.exit_code == 1 and "price_floor: LDA RTO: is above the top" in result.stderr


@pytest.mark.parametrize(("year", "floor"), [("2026-2027", "177.24"), ("2027-2028", "179.55")])
def test_the_floor_in_a_workbook_holds_in_every_lda(table, year, floor):
    workbook = next(WORKBOOKS.parent.glob(f"*/{year}-planning*"), None)
    if workbook is None:
        pytest.skip("PJM's workbooks are not beside the checkout")
    offers = table(f"offer,lda,mw,price\nA,RTO,90000,0\nB,PSNORTH,90000,{floor}\nC,PS,10,180\n")
    found = rows("clear", "bra", offers, "--demand", workbook)
    assert [Decimal(row["cleared_mw"]) for row in found] == [90000, 90000, 0]
    assert {Decimal(row["clearing_price"]) for row in found} == {Decimal(floor)}


@pytest.mark.parametrize(
    ("credits", "refusal"),
    [
        (("", "", "1500"), None),
        (("1499.99", "", ""), "party 'P' add up to $1,500, over"),
        (("1500", "", "1600"), "has one available_credit"),
    ],
)
def test_each_resource_counts_once_against_its_own_partys_credit(table, credits, refusal):
    offers = """
        offer,segment,party,product,mpce,available_credit,mw,price
        A,1,P,annual,1000,{},1,5
        A,2,,annual,1000,{},1,6
        B,1,P,annual,500,{},1,7
        C,1,Q,annual,9000,,1,8
    """
    curve = AUCTIONS / "vrr-curve.csv"
    result = run("clear", "bra", table(offers.format(*credits)), "--demand", curve)
    assert result.exit_code == bool(refusal)
    assert (refusal or "") in result.stderr


def test_profit_is_the_last_column_and_only_for_coupled_rows(table):
    offers = table(
        """
        offer,product,couple,mw,price
        K,base,K,10.5,20.25
        K,cp,K,10,70
        Rest,cp,,2000,65
        """
    )
    found = rows("clear", "bra", offers, "--demand", table("lda,mw,price\nRTO,1000,300\n"))
    assert [row["profit"] for row in found] == ["469.88", "-50.00", None]
    assert list(found[0])[-2:] == ["remark", "profit"]
