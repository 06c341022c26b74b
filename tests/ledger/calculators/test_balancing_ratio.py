from datetime import datetime, timedelta

import pytest

HEADER = "start,minutes,pai,area,load_mw,balancing_ratio\n"


def hours(year, count, ratio, *, pai="false", month=8, load=1000):
    starts = (
        datetime.fromisoformat(f"{year}-{month:02}-01") + timedelta(hours=h) for h in range(count)
    )
    return "".join(f"{start},60,{pai},,{load},{ratio}\n" for start in starts)


CALM = hours(2015, 30, "0.8") + hours(2016, 30, "0.8")


def test_a_year_with_more_than_360_intervals_keeps_them_all(calc):
    table = HEADER + hours(2014, 60, "0.9", pai="true") + hours(2014, 5, "0.1", month=9) + CALM
    values = calc("balancing-ratio a.csv", a=table).values
    assert values["2014/2015", "peak intervals"] == "0"
    assert values["expected balancing ratio"] == "0.85"


@pytest.mark.parametrize(
    ("area", "actual", "average"), [("RTO", "1", "0.514444"), ("DOM", "0", "0.513889")]
)
def test_peaks_that_overlap_any_emergency_are_left_out(calc, area, actual, average):
    # The emergency touches two of the peak hour's intervals, which leaves ten at 1.0.
    peak = f"2014-07-01 16:00,60,false,,2000,1\n2014-07-01 16:02,5,true,{area},,0.7\n"
    values = calc("balancing-ratio a.csv", a=HEADER + peak + hours(2014, 30, "0.5") + CALM).values
    assert values["2014/2015", "emergency intervals"] == actual
    assert values["2014/2015", "average ratio"] == average


def test_through_picks_three_years_of_many(calc):
    table = HEADER + hours(2014, 30, "0.5") + CALM + hours(2017, 30, "0.2")
    assert "--through" in calc("balancing-ratio a.csv", a=table).stderr
    assert calc("balancing-ratio a.csv --through 16/17").values["expected balancing ratio"] == "0.7"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no row is in 2014/2015"),
        (hours(2014, 29, "0.5"), "348 outside emergencies, short of 360"),
        (hours(2014, 30, "0.5") + hours(2014, 1, "0.5"), "overlaps an earlier row"),
        (hours(2014, 30, "0.5", load=""), "load_mw: is missing"),
        (hours(2014, 30, ""), "balancing_ratio: is missing"),
        ("2014-07-01 16:00,7,true,,,1\n", "multiple of 5"),
    ],
    ids=["no year", "too few", "twice", "no load", "no ratio", "minutes"],
)
def test_refusals(calc, rows, message):
    result = calc("balancing-ratio a.csv", a=HEADER + rows + CALM)
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("pai", "load_mw", "refused"), [("no", 99, False), ("no", 100, True), ("yes", 99, True)]
)
def test_an_hour_of_a_clock_change_needs_an_offset_only_if_it_may_count(
    calc, pai, load_mw, refused
):
    peaks = [
        f"{y}-07-{day:02} 16:00,60,no,100,0.9" for y in (2011, 2012, 2013) for day in range(1, 31)
    ]
    twice = [f"2012-11-04 01:00,60,{pai},{load_mw},0.5"] * 2
    table = "\n".join(["start,minutes,pai,load_mw,balancing_ratio", *peaks, *twice])
    result = calc("balancing-ratio b.csv", b=table)
    assert ("add its offset" in result.stderr) == refused
    assert result.values.get("expected balancing ratio") == (None if refused else "0.9")


def test_an_emergency_is_rto_wide_under_any_of_the_rtos_names(calc):
    rows = "2013-07-18 14:00,true,RTO,0.9\n2014-01-07 06:00,true,PJM RTO,0.7\n"
    table = "start,pai,area,balancing_ratio\n" + rows
    result = calc("balancing-ratio t.csv --auction-year 2015", t=table)
    assert result.values["expected balancing ratio"] == "0.8"
