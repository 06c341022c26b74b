"""The clocks go back on 2029-11-04, whose midnight is 04:00 UTC, and forward on 2030-03-10."""

import io
from datetime import UTC, date, datetime, time, timedelta

import pytest
from openpyxl import Workbook

from ledger.feeds.options import Condition

PAI = "pai_recorded"
NOVEMBER, MARCH = "2029-11-04", "2030-03-10"
MIDNIGHT = {
    NOVEMBER: datetime(2029, 11, 4, 4, tzinfo=UTC),
    MARCH: datetime(2030, 3, 10, 5, tzinfo=UTC),
}


def meter(day, hours, label="HE"):
    """Each row's MW is its place in the file."""
    rows = "".join(f"{day},{hour},A,{n}\n" for n, hour in enumerate(hours))
    return f"Date,{label},Resource,Actual MW\n{rows}"


def by_hour(feed, day, resource="A"):
    """Hours after midnight -> MW."""
    return {
        (event.start - MIDNIGHT[day]) // timedelta(hours=1): int(reading.actual_mw)
        for event in feed.events
        for reading in event.performance.stored()
        if reading.resource == resource
    }


@pytest.mark.parametrize(
    ("day", "label", "hours"),
    [
        (NOVEMBER, "HE", range(1, 26)),
        (NOVEMBER, "HE", [1, 2, *range(2, 25)]),
        (NOVEMBER, "HE", [1, 2, 25, *range(3, 25)]),
        (NOVEMBER, "Hour Beginning", range(25)),
        (NOVEMBER, "HB", [0, 1, *range(1, 24)]),
        (MARCH, "HE", [1, 2, *range(4, 25)]),
        (MARCH, "HE", [1, *range(3, 25)]),
        (MARCH, "Hour Ending (EPT)", range(1, 24)),
        (MARCH, "HB", [0, 1, *range(3, 24)]),
        (MARCH, "HE (EST)", range(1, 25)),
    ],
)
def test_a_whole_day_is_taken_in_order(read, day, label, hours):
    feed = read(meter(day, hours, label), PAI)
    assert by_hour(feed, day) == {n: n for n in range(len(hours))}
    assert set(feed.column("minutes")) == {60}
    assert ("numbered 1 to 23" in feed.notes) == (hours == range(1, 24))


def test_a_day_that_runs_backwards(read):
    feed = read(meter(NOVEMBER, [*range(24, 1, -1), 2, 1]), PAI)
    assert by_hour(feed, NOVEMBER) == {24 - n: n for n in range(25)}


def test_a_few_hours_are_read_by_the_clock(read):
    assert by_hour(read(meter(NOVEMBER, [17]), PAI), NOVEMBER) == {17: 0}
    assert by_hour(read(meter(MARCH, [17]), PAI), MARCH) == {15: 0}
    assert by_hour(read(meter(NOVEMBER, [17], "HE (CPT)"), PAI), NOVEMBER) == {18: 0}


def test_rows_that_are_left_out_still_show_the_numbering(read):
    feed = read(meter(NOVEMBER, range(1, 26)), PAI, where=(Condition("HE", "17", True),))
    assert by_hour(feed, NOVEMBER) == {16: 16}


@pytest.mark.parametrize(
    ("day", "hours", "row", "cause"),
    [
        (NOVEMBER, range(1, 25), 3, "comes twice"),
        (MARCH, range(1, 25), 4, "has 23"),
        ("2029-07-18", [24, 25], 3, "no hour of 2029-07-18"),
        ("2029-07-18", [0], 2, "1 to 24"),
        ("2029-07-18", ["7:30"], 2, "not a whole hour"),
    ],
)
def test_an_hour_that_cannot_be_placed_is_refused(read, day, hours, row, cause):
    feed = read(meter(day, hours), PAI)
    assert [place[0] for place in feed.places] == [row]
    assert cause in feed.messages


def test_wide_hourly_energy_with_a_blank_in_the_hour_that_repeats(read):
    text = (
        "Meter report\nDate,HE,Status,A (kWh),B,Total\n,,,,MWh,\n"
        f"{NOVEMBER},1,ok,1000,5,6\n{NOVEMBER},2,ok,,6,6\n{NOVEMBER},2,ok,3000,7,10\n"
        f"{NOVEMBER},3,bad,9,9,9\n{NOVEMBER},Total,,4009,27,31\nEnd of report\n"
    )
    feed = read(
        text, PAI, wide=("resource", "actual_mw"), where=(Condition("status", "BAD", False),)
    )
    assert by_hour(feed, NOVEMBER) == {0: 1, 2: 3}
    assert by_hour(feed, NOVEMBER, "B") == {0: 5, 1: 6, 2: 7}


@pytest.mark.parametrize("label", ["HE{}", "{}", "HE {:02}"])
def test_a_column_for_each_hour(read, label):
    labels, figures = (",".join(map(form.format, range(1, 26))) for form in (label, "{}"))
    text = f"Date,Resource,{labels},Total\n{NOVEMBER},A,{figures},325\n"
    feed = read(text, PAI, wide=("hour_end", "actual_mw"))
    assert by_hour(feed, NOVEMBER) == {n: n + 1 for n in range(25)}


def test_two_meters_of_a_resource_add_up_over_the_hour_that_repeats(read):
    text = meter(NOVEMBER, [1, 2, 2, 3] * 2)
    assert "--sum" in read(text, PAI).messages
    assert by_hour(read(text, PAI, sum=True), NOVEMBER) == {0: 4, 1: 6, 2: 8, 3: 10}


def test_hours_as_excel_holds_them(read):
    book, file = Workbook(), io.BytesIO()
    book.active.append(["Date", "Hour Ending", "Resource", "Actual MW"])
    for hour in (100, time(7), timedelta(hours=24)):
        book.active.append([date(2029, 7, 18), hour, "A", 1])
    book.save(file)
    starts = ["2029-07-18T04:00:00Z", "2029-07-18T10:00:00Z", "2029-07-19T03:00:00Z"]
    assert read(file.getvalue(), PAI).column("start") == starts


@pytest.mark.parametrize(
    ("header", "cells", "start"),
    [
        ("Date,Interval Ending", "7/18/2029,16:05", "20:00"),
        ("Start (UTC-05:00)", "2029-07-18 16:00", "21:00"),
        ("start_time_ct", "2029-07-18 16:00", "21:00"),
        ("Start (GMT+1)", "2029-07-18 16:00", "15:00"),
        ("Start (Eastern Standard Time)", "2029-07-18 16:00", "21:00"),
        ("Date (UTC),HE", "2029-07-18,17", "16:00"),
        ("Start", "UTC\n2029-07-18 16:00", "16:00"),
    ],
)
def test_times_and_zones(read, header, cells, start):
    feed = read(f"{header},Resource,Actual MW\n{cells},A,1\n", PAI)
    assert feed.column("start") == [f"2029-07-18T{start}:00Z"]


@pytest.mark.parametrize(("channels", "mw"), [("Total Total", "3"), ("Main Total", "1")])
def test_a_total_in_a_column_that_is_not_read_is_data_if_every_row_has_it(read, channels, mw):
    rows = "".join(f"2029-07-18 16:00,A,{n},{each}\n" for n, each in enumerate(channels.split(), 1))
    feed = read(
        f"start,resource,actual_mw,Channel\n{rows}", PAI, renames={"Channel": None}, sum=True
    )
    assert [event.performance.stored()[0].actual_mw for event in feed.events] == [mw]
