"""The years of the transition auctions, of the Base products and of the backstop's target."""

from decimal import Decimal

import pytest

from tests.support import rows, run

OFFERS = "offer,mw,price\nA,100000,40\nB,20000,150\n"


@pytest.mark.parametrize(
    ("options", "mw", "price"),
    [
        ("--year 2016/2017", 95097, 40),
        ("--year 2017/2018", 112176, 150),
        ("--year 2016/2017 --target 130000", 120000, Decimal("165.27")),
        ("--year 2017/2018 --target 130000", 120000, Decimal("210.83")),
        ("--year 2017/2018 --cap 150", 112176, 150),
        ("--target 130000 --cap 151", 120000, 151),
    ],
)
def test_transition_terms(table, options, mw, price):
    found = rows("clear", "ia", table(OFFERS), "--transition", *options.split())
    assert sum(Decimal(row["cleared_mw"]) for row in found) == mw
    assert Decimal(found[0]["clearing_price"]) == price


def test_the_offers_may_give_the_year(table):
    offers = table("offer,delivery_year,mw,price\nA,2016/17,100000,40\n")
    result = run("clear", "ia", offers, "--transition")
    assert "95,097 MW, met" in result.stdout and not result.stderr


@pytest.mark.parametrize(("options", "status"), [("", 2), ("--year 2018/2019", 1)])
def test_a_transition_auction_with_no_terms_is_refused(table, options, status):
    result = run("clear", "ia", table(OFFERS), "--transition", *options.split())
    assert result.exit_code == status and "2017/2018" in result.stderr


@pytest.mark.parametrize(("year", "warnings"), [(2017, 1), (2018, 0), (2019, 0), (2020, 1)])
def test_base_warns_once_outside_its_years(table, year, warnings):
    offers = table("offer,side,product,mw,price\nS,sell,base_dr,9,1\nB,buy,base_dr,9,5\n")
    result = run("clear", "ia", offers, "--year", f"{year}/{year + 1}")
    assert result.exit_code == 0
    assert result.stderr.count("2018/2019 and 2019/2020") == warnings


@pytest.mark.parametrize(
    ("year", "order", "counts"),
    [
        (2028, "cost", False),
        (2029, "cost", True),
        (2031, "cost", True),
        (2032, "cost", False),
        (2028, "ferc", True),
    ],
)
def test_the_years_that_count_toward_the_backstops_target(table, year, order, counts):
    offers = table(f"offer,delivery_year,mw,price\nA,{year}/{year + 1},10,1\nB,2030/2031,10,2\n")
    first, second = rows("clear", "rbp", offers, "--target", 10, "--order", order)
    assert first["reason"] == "selected"
    assert second["reason"] == ("target already met" if counts else "selected")


def test_a_backstop_with_no_mw_in_its_window_says_so(table):
    offers = table("offer,delivery_year,mw,price\nA,2033/2034,50,1\n")
    result = run("clear", "rbp", offers, "--target", 10)
    assert "not met in any year from 2029/2030 to 2031/2032" in result.stdout
    assert "no offer has any" in result.stderr
