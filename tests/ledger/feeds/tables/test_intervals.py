"""Long interval tables."""

import json
import random

import pytest

PAI = "pai_recorded"
HEADER = "start,area,balancing_ratio,resource,actual_mw,excused_mw,dispatched"
ROWS = [
    "2029-07-18 16:00,,0.8,B,-4.50,,no",
    "2029-07-18T20:00Z,RTO,,A,95,30,",
    "2029-07-18 16:00,MAAC,,A,1,,",
    "2029-07-18 16:05,,0.9,,,,",
]
NESTED = [
    {
        "start": "2029-07-18T20:00:00Z",
        "balancing_ratio": "0.8",
        "performance": [
            {"resource": "A", "actual_mw": 95, "excused_mw": "30"},
            {"resource": "B", "actual_mw": -4.5, "dispatched": False},
        ],
    },
    {
        "start": "2029-07-18T20:00:00Z",
        "area": "MAAC",
        "performance": [{"resource": "A", "actual_mw": "1"}],
    },
    {"start": "2029-07-18T20:05:00Z", "balancing_ratio": "0.9"},
]


def table(*rows, header=HEADER):
    return "\n".join([header, *rows])


def lines(objects):
    return "\n".join(map(json.dumps, objects))


def test_rows_in_any_order_equal_the_nested_events(read):
    nested = read(lines(NESTED), PAI).events
    assert [len(event.performance.stored()) for event in nested] == [2, 1, 0]
    assert read(table(*ROWS), PAI).events == nested
    assert read(table(*ROWS), PAI).rows == [2, 4, 5]
    for seed in range(5):
        assert set(read(table(*random.Random(seed).sample(ROWS, 4)), PAI).events) == set(nested)
    flat = [dict(zip(HEADER.split(","), row.split(","), strict=True)) for row in ROWS]
    assert read(lines(flat), PAI).events == nested


def test_a_correction_is_an_event_of_its_own(read):
    rows = "2029-07-18 16:00,A,1,", "2029-07-18 16:00,A,2,2029-08-01"
    result = read(table(*rows, header="start,resource,actual_mw,posted_at"), PAI)
    assert [event.performance.stored()[0].actual_mw for event in result.events] == ["1", "2"]
    twice = lines([NESTED[2], NESTED[2] | {"balancing_ratio": "1"}])
    assert read(twice, PAI).column("balancing_ratio") == ["0.9", "1"]


@pytest.mark.parametrize(
    ("row", "field", "cause"),
    [
        ("2029-07-18 16:00,,,A,95,30,", "resource", "duplicate reading"),
        ("2029-07-18 16:00,,0.7,C,1,,", "balancing_ratio", "row 2 gives 0.8"),
        ("2029-07-18 16:00,,,C,,,", "actual_mw", "is missing"),
        ("2029-07-18 16:00,,,,5,,", "resource", "is missing"),
        ("2029-07-18 16:00,,,C,1,-1,", "excused_mw", "negative"),
        ("2029-07-18,,,C,1,,", "start", "not a timestamp"),
        ("2029-11-04 01:30,,,C,1,,", "start", "ambiguous"),
        ("2030-03-10 02:30,,,C,1,,", "start", "does not exist"),
    ],
)
def test_a_fault_is_refused_at_its_own_row(read, row, field, cause):
    result = read(table(*ROWS, row), PAI)
    assert result.places == [(6, field)]
    assert cause in result.messages


def test_a_nested_fault_names_its_reading(read):
    line = '{"start": "2029-07-18 16:00", "performance": [{"resource": "A", "actual_mw": 1}, %s]}'
    for second in ('{"resource": "B", "actual_mw": NaN}', '{"resource": "B", "actual_mw": "x"}'):
        assert read(line % second, PAI).places == [(1, "performance[2].actual_mw")]
    twice = '{"resource": "B", "actual_mw": 1, "actual_mw": 2}'
    assert "duplicate key" in read(line % twice, PAI).messages


@pytest.mark.parametrize(
    ("header", "cells", "start", "minutes"),
    [
        ("datetime_beginning_utc", "7/18/2029 8:00:00 PM", "2029-07-18T20:00", None),
        ("datetime_beginning_ept", "7/18/2029 4:00:00 PM", "2029-07-18T20:00", None),
        ("Interval Ending (EPT)", "07/18/2029 16:05", "2029-07-18T20:00", None),
        ("GMT Interval Ending", "07/18/2029 20:05", "2029-07-18T20:00", None),
        ("EPT Interval Ending", "07/18/2029 24:00", "2029-07-19T03:55", None),
        ("EPT Hour Ending", "07/18/2029 17", "2029-07-18T20:00", 60),
        ("EPT Hour Ending,end_utc", "7/18/2029 17,7/18/2029 20:10", "2029-07-18T20:05", None),
        ("end,minutes", "2029-07-18 17:00,60", "2029-07-18T20:00", 60),
        ("start,end", "2029-07-18 16:00,2029-07-18 17:00", "2029-07-18T20:00", 60),
        ("start,start_utc", "2029-07-18 09:00,2029-07-18 20:00", "2029-07-18T20:00", None),
        ("start,start_utc", "2029-07-18 16:00,", "2029-07-18T20:00", None),
        # The clocks go back on 2029-11-04, and forward on 2030-03-10.
        ("start,start_utc", "2029-11-04 01:30,2029-11-04 05:30", "2029-11-04T05:30", None),
        ("start,start_utc", "2029-11-04 01:30,2029-11-04 06:30", "2029-11-04T06:30", None),
        ("start_utc,end", "2029-11-04 05:00,2029-11-04 02:00", "2029-11-04T05:00", 60),
        ("end", "2029-11-04 01:00 EST", "2029-11-04T05:55", None),
        ("end", "2030-03-10 03:00", "2030-03-10T06:55", None),
    ],
)
def test_time_columns(read, header, cells, start, minutes):
    result = read(table(f"{cells},A,1", header=f"{header},Resource,Actual MW"), PAI)
    assert (result.column("start"), result.column("minutes")) == ([f"{start}:00Z"], [minutes])


def test_a_time_column_must_say_which_end_it_is(read):
    text = table("2029-07-18 20:00,A,1", header="Time (UTC),resource,actual_mw")
    assert "beginning or the end" in read(text, PAI).messages
    mapped = read(text, PAI, renames={"Time (UTC)": "start"})
    assert mapped.column("start") == ["2029-07-18T20:00:00Z"]
    ending = text.replace("Time (UTC)", "Period Ending")
    assert "map it to end" in read(ending, PAI, renames={"Period Ending": "start"}).messages


@pytest.mark.parametrize("zone", ["EST", "CPT", "Central"])
def test_a_column_in_another_zone_is_not_read_as_eastern(read, zone):
    def result(moment):
        text = table(f"{moment},A,1", header=f"Time ({zone}),resource,actual_mw")
        return read(text, PAI, renames={f"Time ({zone})": "start"})

    assert result("2029-07-18 16:00").column("start") == ["2029-07-18T21:00:00Z"]
    assert result("2029-07-18T16:00-07:00").column("start") == ["2029-07-18T23:00:00Z"]


def test_a_length_must_agree_with_the_minutes(read):
    text = table("2029-07-18 16:00,2029-07-18 17:00,5", header="start,end,minutes")
    assert "60 minutes long" in read(text, PAI).messages


def test_a_totals_row_is_skipped(read):
    assert len(read(table(*ROWS, "Total,,,,91.5,30,"), PAI).events) == 3
