"""UCAP values, load reductions and pre-registration, worked by hand."""

from decimal import Decimal

import pytest


@pytest.mark.parametrize(
    ("options", "mw"),
    [
        ("--load-mw 2 --peak-mw 10 --intervals 6", "10"),  # 16, capped at the peak
        # (8.8 - 1) x 1.05 x 12 / 8 is 12.285, and the cap has no loss factor.
        (
            "--load-mw 1 --winter-peak-mw 8 --weather-factor 110% --loss-factor 1.05 --intervals 8",
            "8.8",
        ),
        ("--load-mw 2 --baseline-mw 10 --intervals 6", "16"),
        ("--load-mw 4 --winter-peak-mw 8 --weather-factor 1.1 --baseline-mw 20", "4.8"),
        ("--load-mw 9.6 --peak-mw 10 --baseline-mw 15 --loss-factor 1.05", "0"),
        ("--load-mw -3 --baseline-mw 5", "5"),
        ("--load-mw 0 --peak-mw 0 --baseline-mw 5", "0"),
    ],
)
def test_load_reduction(calc, options, mw):
    result = calc(f"load-reduction {options}")
    assert Decimal(result.values["load reduction"]) == Decimal(mw)
    assert all(row["formula"] and row["source"] for row in result.rows)
    assert "warning" not in result.stderr.lower()


def test_under_half_an_hour_is_not_measured(calc):
    assert "30 minutes" in calc("load-reduction --load-mw 1 --peak-mw 2 --intervals 5").stderr


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("load-reduction --load-mw 1", "--baseline-mw"),
        ("load-reduction --load-mw 1 --winter-peak-mw 5", "--weather-factor"),
        ("load-reduction --load-mw 1 --peak-mw 5 --intervals 0", "--intervals"),
        ("load-reduction --load-mw 1 --peak-mw 5 --intervals 13", "--intervals"),
        ("ucap-value --nominated-mw 1", "--elcc"),
        ("ucap-value --nominated-mw 1 --fpr 1 --elcc 0.9", "--elcc"),
        ("ucap-value --nominated-mw 1 --elcc 0.9 --dr-factor 0.9", "--dr-factor"),
        ("ucap-value --nominated-mw 1 --elcc 76", "too large"),
        ("ucap-value --nominated-mw 1 --elcc 76%%", "not a number"),
        ("ucap-value --nominated-mw 1% --elcc 76%", "--nominated-mw"),
    ],
)
def test_options_that_do_not_fit(calc, command, named):
    result = calc(command)
    assert result.exit_code == 2 and named in result.stderr


def test_each_zone_has_its_own_maximums(calc):
    sites = "zone,mw,annual,limited\nPS,1.5,yes,yes\nBGE,4,,true\nPS,2,no,X\nPS,7,,\n"
    result = calc("pre-registration sites.csv", sites=sites)
    figures = "annual maximum", "extended summer maximum", "limited maximum", "nominated total"
    assert [float(result.values["PS", name]) for name in figures] == [1.5, 0, 3.5, 10.5]
    assert [float(result.values["BGE", name]) for name in figures] == [0, 0, 4, 4]
    assert "no product is flagged in row 5" in result.stderr


@pytest.mark.parametrize(
    ("kind", "status"),
    [("environmentally_limited", 0), ("demand", 0), ("", 0), ("external", 1), ("qtu", 1)],
)
def test_the_kinds_that_an_aggregate_takes(calc, kind, status):
    pool = f"resource,kind,ucap_mw,average_mw,aggregate\nOne,{kind},5,4,Pool\n"
    result = calc("cp-eligible pool.csv", pool=pool)
    assert result.exit_code == status
    assert ("'One'" in result.stderr) == bool(status)


def test_a_zones_registrations_are_summed_however_it_is_spelt(calc):
    result = calc("pre-registration r.csv", r="zone,mw,annual\nPPL,1,x\nppl,2,x\nPL,4,x\n")
    assert result.values["PPL", "annual maximum"] == "7"
