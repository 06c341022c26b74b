"""The transition auctions' terms, and the offer caps up to 2021/2022."""

from decimal import Decimal

import pytest

HEADER = "start,minutes,pai,area,balancing_ratio\n"


def test_transition_gives_only_the_figures_that_have_inputs(calc):
    values = calc("transition --year 2017/18 --requirement-mw 1000 --net-cone 350").values
    assert {name: Decimal(v) for name, v in values.items()} == {"target": 700, "price cap": 210}


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("transition --year 2018/19 --net-cone 1", 1, "2016/2017 and 2017/2018"),
        ("transition --year 2016/17", 2, "--requirement-mw"),
        ("offer-cap --net-cone 1 --year 2022/23", 2, "--balancing-ratio"),
        ("offer-cap --net-cone 1", 2, "--balancing-ratio"),
        ("balancing-ratio x.csv --auction-year 2015 --through 2013/14", 2, "either"),
    ],
)
def test_refusals(calc, command, status, words):
    result = calc(command)
    assert result.exit_code == status and words in result.stderr


@pytest.mark.parametrize(
    ("options", "cap"),
    [
        ("--year 2018/19", 170),
        ("--year 2019/20", 162),
        ("--year 2020/21", 157),
        ("--year 2018/19 --balancing-ratio 0%", 0),
        ("--year 2018/19 --balancing-ratio '88.3 %'", Decimal("176.6")),
    ],
)
def test_the_ratio_that_pjm_used_is_the_default(calc, options, cap):
    assert Decimal(calc(f"offer-cap --net-cone 200 {options}").values["default offer cap"]) == cap


def test_calendar_years_begin_at_midnight_eastern(calc):
    intervals = HEADER + (
        "2011-12-31 23:45,30,true,RTO,0.9\n"  # three intervals in 2012
        "2015-01-01T04:55Z,10,true,RTO,0.5\n"  # one in 2014
        "2013-06-01 12:00,60,true,ATSI,\n"
        "2013-06-02 12:00,60,false,RTO,\n"
        "2010-06-01 12:00,60,true,RTO,\n"
    )
    result = calc("balancing-ratio intervals.csv --auction-year 2015", intervals=intervals)
    assert Decimal(result.values["expected balancing ratio"]) == Decimal("0.8")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2013-06-01 12:00,5,true,RTO,", "balancing_ratio: is missing"),
        ("2013-11-03 01:30,5,true,RTO,0.9", "add its offset"),
        ("2013-06-01 12:00,5,true,ATSI,0.9", "no RTO-wide emergency"),
    ],
)
def test_a_calendar_ratio_guesses_nothing(calc, row, words):
    result = calc("balancing-ratio intervals.csv --auction-year 2015", intervals=HEADER + row)
    assert result.exit_code == 1 and words in result.stderr
