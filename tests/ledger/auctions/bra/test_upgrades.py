"""Transmission upgrades, in auctions small enough to clear by hand."""

import pytest

from tests.support import rows, run

NESTED = """
    lda,parent,import_limit_mw,mw,price
    RTO,,,10000,400
    EAST,RTO,500,2000,400
    CITY,EAST,100,600,900
"""
# With no upgrade, CITY needs 500 MW at $300, EAST 1,000 more at $200, and the RTO pays $50.
FLEET = """
    offer,kind,lda,mw,price,min_mw
    West,,RTO,20000,50,
    East 1,,EAST,700,60,
    East 2,,EAST,900,200,
    City 1,,CITY,400,70,
    City 2,,CITY,300,300,
    """


@pytest.fixture
def cleared(table):
    def clear(*upgrades, curve=NESTED):
        offers = table(FLEET + "\n    ".join(upgrades))
        found = rows("clear", "bra", offers, "--demand", table(curve))
        figures = "cleared_mw", "clearing_price", "make_whole_credit"
        return {row["offer"]: tuple(float(row[name]) for name in figures) for row in found}

    return clear


def test_an_upgrade_into_an_inner_lda_does_not_help_the_outer_one(cleared):
    found = cleared("Line,qtu,CITY,60,30,")
    assert found["Line"] == (60, 100, 0)
    assert (found["City 2"], found["East 2"]) == ((40, 300, 0), (360, 200, 0))
    assert found["West"] == (8500, 50, 0)


def test_upgrades_that_clear_in_part_set_both_differences(cleared):
    found = cleared("Inner,qtu,CITY,250,30,", "Outer,qtu,EAST,900,45,")
    assert (found["Inner"], found["Outer"]) == ((100, 30, 0), (400, 45, 0))
    assert (found["City 1"], found["East 1"]) == ((400, 125, 0), (700, 95, 0))
    assert found["West"] == (8900, 50, 0)


@pytest.mark.parametrize(("price", "mw"), [("150", 100), ("150.01", 0)])
def test_an_upgrade_clears_while_the_difference_covers_its_offer(cleared, price, mw):
    found = cleared(f"Line,qtu,EAST,100,{price},")
    assert (found["Line"], found["East 2"]) == ((mw, 150, 0), (300 - mw, 200, 0))


def test_a_block_is_made_whole_if_it_costs_less_than_it_saves(cleared):
    # It saves 300 x $150 + 100 x $10 = $46,000, and costs $44,000 at $110 or $46,400 at $116.
    assert cleared("Line,qtu,EAST,400,110,400")["Line"] == (300, 110, 11000)
    assert cleared("Line,qtu,EAST,400,116,400")["Line"] == (0, 150, 0)


def test_an_upgrade_moves_its_lda_down_a_sloped_curve(table):
    curve = table("lda,import_limit_mw,mw,price\nRTO,,9000,400\nEAST,500,1500,400\nEAST,,1900,0\n")
    offers = table(
        "offer,kind,lda,mw,price\nW,,RTO,9000,50\nE,,EAST,1100,10\nLine,qtu,EAST,300,100\n"
    )
    # EAST's curve is at 50 + 100 by 1,750 MW, of which 1,600 are there already.
    _, east, line = rows("clear", "bra", offers, "--demand", curve)
    assert (float(line["cleared_mw"]), float(east["clearing_price"])) == (150, 150)


def test_an_upgrade_is_in_no_total_and_meets_no_product_minimum(table):
    offers = table(
        """
        offer,kind,product,lda,mw,price
        Summer,,limited,RTO,20000,10
        Year,,annual,RTO,900,90
        East,,limited,EAST,2000,200
        Line,qtu,,EAST,100,40
        """
    )
    curve = table("lda,import_limit_mw,mw,price\nRTO,,10000,400\nEAST,500,2000,400\n")
    words = "clear", "bra", offers, "--demand", curve, "--min-annual", "300"
    assert [float(row["cleared_mw"]) for row in rows(*words)] == [8300, 300, 1400, 100]
    by_lda = {(r["lda"], r["product"]): float(r["cleared_mw"]) for r in rows(*words, "--by", "lda")}
    assert by_lda == {
        ("RTO", "annual"): 300,
        ("RTO", "limited"): 9700,
        ("EAST", "annual"): 0,
        ("EAST", "limited"): 1400,
    }
    result = run(*words)
    assert "10,000.0 MW" in result.stdout and "10,100" not in result.stdout
    assert not result.stderr


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("product", "base"),
        ("season", "summer"),
        ("couple", "K"),
        ("schedule", "self"),
        ("mpce", "100"),
        ("new_entry_year", "1"),
    ],
)
def test_what_an_upgrade_cannot_be(table, column, value):
    offers = table(f"offer,kind,lda,mw,price,{column}\nLine,qtu,EAST,10,0,{value}\n")
    result = run("clear", "bra", offers, "--demand", table(NESTED))
    assert result.exit_code == 1
    assert f"{column}: offer 'Line': a transmission upgrade cannot be" in result.stderr


def test_only_the_bra_takes_upgrades(table):
    result = run("clear", "ia", table("offer,side,kind,lda,mw,price\nLine,sell,qtu,EAST,10,5\n"))
    assert result.exit_code == 1 and "only in the BRA" in result.stderr
