"""PRD's readings in a long interval table."""

import json

PAI = "pai_recorded"
START = "2029-07-18 16:00"
HEADER = "start,resource,party,zone,actual_mw,unmeasured_mw,frr"
OWN = {"party": "J", "zone": "A"}


def table(*rows, header=HEADER):
    return "\n".join([header, *(f"{START},{row}" for row in rows)])


def test_rows_of_prd_and_of_resources_equal_the_nested_event(read):
    nested = {
        "start": START,
        "performance": [{"resource": "UNIT", "actual_mw": 9}],
        "prd": [OWN | {"actual_mw": 5, "unmeasured_mw": 2}, OWN | {"actual_mw": 1, "frr": True}],
    }
    rows = table(",J,A,1.0,,yes", "UNIT,,,9,,", ",J,A,5,2,no")
    assert read(rows, PAI).events == read(json.dumps(nested), PAI).events


def test_a_constant_party_is_for_prd_alone(read):
    rows = table("UNIT,,9", ",A,5", header="start,resource,zone,actual_mw")
    feed = read(rows, PAI, constants={"party": "J"})
    assert feed.column("prd") == [[OWN | {"actual_mw": "5"}]]
    assert feed.events[0].performance.resources() == ("UNIT",)


def test_meters_in_kwh_are_converted_and_added(read):
    rows = table("30,J,A,500", "30,J,A,250", header="start,minutes,party,zone,Actual (kWh)")
    feed = read(rows, PAI, sum=True, renames={"Actual (kWh)": "actual_mw"})
    assert feed.column("prd") == [[OWN | {"actual_mw": "1.5"}]]


def test_lists_for_one_interval_stay_apart_when_their_lines_are_rewritten(read):
    lists = [[{"party": party, "zone": "A", "actual_mw": "1"}] for party in "JK"]
    lines = "\n".join(json.dumps({"start": START, "prd": each}) for each in lists)
    assert read(lines, PAI, constants={"minutes": "60"}).column("prd") == lists


def test_each_bad_row_is_named(read):
    feed = read(table(",J,A,1,,", ",J,A,2,,", "UNIT,J,,3,,", ",K,,4,,", ",L,A,5,-1,"), PAI)
    assert feed.places == [(3, "party"), (4, "party"), (5, "zone"), (6, "unmeasured_mw")]
    assert "--sum" in feed.messages
