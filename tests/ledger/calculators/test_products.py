"""Product windows, and the averages taken over them."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

HOURLY = "resource,start,mw\n"


@pytest.mark.parametrize(
    ("product", "moment", "reason"),
    [
        ("limited", "2015-07-03 12:00", None),  # NERC leaves a Saturday holiday where it is
        ("base_ee", "2015-07-03 15:00", "holiday"),
        ("limited", "2021-07-05 12:00", "holiday"),
        ("limited", "2018-09-03 12:00", "holiday"),
        ("limited", "2018-09-08 12:00", "weekend"),
        ("limited", "2018-09-04 20:00", "outside the hours"),
        ("extended_summer", "2019-05-31 21:59", None),
        ("base_dr", "2018-10-01 12:00", "out of season"),
        ("annual", "2019-01-01 06:00", None),
        ("annual", "2019-04-30 21:00", "outside the hours"),
        ("cp_dr", "2027-05-31 23:00", "outside the hours"),
        ("cp_dr", "2027-06-01 00:00", None),
        ("base_ee", "2020-06-19 14:00", None),
        ("base_ee", "2023-06-19 14:00", "holiday"),
        ("base_ee", "2023-06-20T22:00Z", "outside the hours"),
        ("cp_ee", "2024-02-28 07:00", None),
        ("cp_ee", "2024-02-29 07:00", "out of season"),
        ("cp_ee", "2024-01-15 18:00", "holiday"),
        ("cp_ee", "2024-02-19 18:00", "holiday"),
    ],
)
def test_a_moment_against_a_window(calc, product, moment, reason):
    (row,) = calc(f"windows --product {product} --at '{moment}'").rows
    assert (row["inside"], row["reason"]) == (reason is None, reason)


@pytest.mark.parametrize(
    ("product", "year", "hours"),
    [
        ("cp_dr", "27/28", 366 * 24),
        ("annual", "18/19", 184 * 12 + 181 * 15),
        ("limited", "18/19", 84 * 8),
    ],
)
def test_hours_in_a_year(calc, product, year, hours):
    rows = calc(f"windows --product {product} --year {year}").rows
    assert sum(int(row["hour_count"]) for row in rows) == hours


def test_a_year_of_output_counts_only_the_peak_hours(calc):
    def output(moment):
        local = moment.astimezone(ZoneInfo("America/New_York"))
        ending = local.hour + 1
        if local.month in (6, 7, 8) and 15 <= ending <= 20:
            return 32
        if local.month in (1, 2) and ending in (6, 7, 8, 9, 18, 19, 20, 21):
            return 0
        return 99

    year = [datetime(2018, 6, 1, 4, tzinfo=UTC) + timedelta(hours=h) for h in range(8760)]
    result = calc(
        "cp-eligible r.csv h.csv",
        r="resource,ucap_mw,average_mw,aggregate\nSun,38,,Both\nWind,13,26,Both\n",
        h=HOURLY + "".join(f"Sun,{hour.isoformat()},{output(hour)}\n" for hour in year),
    )
    assert result.values["Sun", "average output"] == "17.25"  # 32 x 552 / (552 + 472)
    assert result.values["Sun", "CP-eligible"] == "17.2"
    assert result.values["Both", "CP-eligible"] == "43.2"
    assert "Warning" not in result.stderr


SAMPLE = HOURLY + "Sun,2018-07-01 15:00,32\nSun,2019-01-01 06:00,0\n"


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%m/%d/%Y %I:%M %p"])
def test_a_year_in_clock_time_passes_through_both_clock_changes(calc, form):
    changes = map(datetime.fromisoformat, ["2018-11-04 01:00"] * 2 + ["2019-03-10 02:00"])
    hourly = SAMPLE + "".join(f"Sun,{hour:{form}},99\n" for hour in changes)
    result = calc("cp-eligible r.csv h.csv", r="resource,ucap_mw\nSun,38\n", h=hourly)
    assert result.values["Sun", "average output"] == "17.25"
    assert calc("ee-value h.csv", h=f"{hourly}Sun,2018-07-02 15:00,4\n").exit_code == 0


def test_missing_hours_are_not_zeros_and_do_not_tilt_the_seasons(calc):
    result = calc("cp-eligible r.csv h.csv", r="resource,ucap_mw\nSun,38\n", h=SAMPLE)
    assert result.values["Sun", "average output"] == "17.25"
    assert "1 of the 552 summer hours" in result.stderr


@pytest.mark.parametrize(
    ("resources", "hourly", "message"),
    [
        ("Sun,38,,,\n", HOURLY + "Sun,2018-07-01 15:00,32\n", "no reading in the winter hours"),
        ("Sun,38,,,\n", SAMPLE + "Sun,2018-07-01T19:00Z,1\n", "two rows for 2018-07-01T15:00"),
        ("Sun,38,,,\n", SAMPLE + "Sun,2018-07-01 15:05,1\n", "not on the hour"),
        ("Sunn,38,,,\n", SAMPLE, "did you mean 'Sun'"),
        ("Sun,38,20,,\n", SAMPLE, "also has hourly output"),
        ("Sun,38,,Both,A\nWind,13,26,Both,B\n", SAMPLE, "share one seller"),
    ],
    ids=["no winter", "twice", "minutes", "misspelt", "both", "two sellers"],
)
def test_refusals(calc, resources, hourly, message):
    table = "resource,ucap_mw,average_mw,aggregate,party\n" + resources
    result = calc("cp-eligible r.csv h.csv", r=table, h=hourly)
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


def test_an_aggregate_may_span_ldas(calc):
    table = "resource,ucap_mw,average_mw,aggregate,lda\nSun,38,20,Both,PS\nWind,13,26,Both,BGE\n"
    result = calc("cp-eligible r.csv", r=table)
    assert result.values["Both", "CP-eligible"] == "46"
    assert "smallest modelled LDA that holds BGE and PS" in result.stderr


def test_cp_efficiency_is_the_lesser_season(calc):
    summer = "".join(f"{name},2018-07-05 14:00,5\n{name},2018-07-04 14:00,50\n" for name in "ABC")
    winter = "A,2019-01-02 07:00,3\nB,2019-01-02 19:00,8\n"
    result = calc("ee-value h.csv", h=HOURLY + summer + winter)
    assert [result.values[name, "Base value"] for name in "ABC"] == ["5", "5", "5"]
    assert [result.values.get((name, "CP value")) for name in "ABC"] == ["3", "5", None]
    assert "so no CP value" in result.stderr
