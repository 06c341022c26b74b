"""PRD in emergencies. In 2025/26 a MWh short costs $4,380 in WEST and $8,760 in COAST."""

import csv
from decimal import Decimal

import pytest

from events.performance import PaiRecorded
from events.records import structure, unstructure
from tests.projections.frr_and_prd import frr_load, prd, prd_reading
from tests.projections.market import (
    dollars,
    event,
    interval,
    pick,
    plant,
)

YEAR, DAY = "2025/2026", "2025-07-18"


def hour(*readings, resources=None, day=DAY, at=16, **more):
    start = f"{day}T{at:02}:00"
    return interval(resources or {}, start, minutes=60, prd=list(readings), **more)


def opened(market, *events, **terms):
    return market.open(*events, **{"year": YEAR, "fpr": "0.9"} | terms)


def zones(market, figures, **more):
    rows = market.performance(**{"day": DAY} | more)
    return {f"{row['party']} {row['zone']}": pick(row, figures) for row in rows if row["zone"]}


def test_a_partys_zones_are_netted_and_each_pays_its_own_rate(market):
    opened(
        market,
        event("zone_defined", zone="PLAIN", lda="RTO"),
        *(prd("J", 10, zone) for zone in ("WEST", "COAST", "PLAIN")),
        prd("K", 5),
        hour(
            prd_reading("J", 6),
            prd_reading("J", 5, "COAST", unmeasured_mw=3),
            prd_reading("J", 12, "PLAIN"),
            prd_reading("K", 6),
        ),
    )
    # J is 4 + 2 - 2 = 4 MW short, which go 2.667 and 1.333.
    west, coast = Decimal("11681.46"), Decimal("11677.08")
    assert zones(market, "resource expected_mw shortfall_mw bonus_mw charge credit") == {
        "J COAST": (None, 7, Decimal("1.333"), 0, -coast, 0),
        "J PLAIN": (None, 10, 0, 0, 0, 0),
        "J WEST": (None, 10, Decimal("2.667"), 0, -west, 0),
        "K WEST": (None, 5, 0, 1, 0, west + coast),
    }
    assert list(zones(market, "charge", zone="COAST")) == ["J COAST"]
    root, *steps = market.explain(day=DAY, party="J", zone="COAST", item="non_performance_charge")
    assert root["amount"] == -coast
    assert {"unmeasured_mw", "party's net PRD shortfall MW"} <= {step["name"] for step in steps}
    root, *_ = market.explain(day=DAY, party="K", item="bonus_credit")
    assert root["amount"] == west + coast
    billed = [row for row in market.billing(year=YEAR) if row["item"] == "bonus_credit"]
    assert (len(billed), sum(row["amount"] for row in billed)) == (8, west + coast)


def test_only_zones_inside_the_area_are_assessed(market):
    readings = prd_reading("J", 50), prd_reading("J", 9, "COAST")
    opened(
        market,
        prd("J", 10),
        prd("J", 10, "COAST"),
        hour(*readings, area="EAST"),
        hour(*readings, areas="WEST", day="2025-07-19"),
    )
    assert zones(market, "shortfall_mw") == {"J COAST": (1,)}
    assert zones(market, "bonus_mw", day="2025-07-19") == {"J WEST": (40,)}


@pytest.mark.parametrize(
    ("assessment", "figures"), [("physical", (2, 0, 5)), ("financial", (2, 5, 0))]
)
def test_frr_prd_is_netted_apart_and_always_joins_the_ratio(market, assessment, figures):
    opened(
        market,
        plant("UNIT", "S", 100),
        frr_load("J", 0, assessment=assessment),
        prd("J", 10),
        prd("J", 10, frr=True),
        hour(prd_reading("J", 8), prd_reading("J", 15, frr=True), resources={"UNIT": 80}),
    )
    assert zones(market, "shortfall_mw bonus_mw frr_bonus_mw") == {"J WEST": figures}
    assert zones(market, "balancing_ratio") == {"J WEST": (Decimal("0.85"),)}
    paid = dollars(J=7 * 4380) if assessment == "financial" else {}
    assert market.paid("bonus_credit", DAY) == paid


def test_a_later_reading_replaces_only_what_it_gives(market):
    opened(
        market,
        prd("J", 10),
        prd("K", 10),
        hour(prd_reading("J", 1, unmeasured_mw=4), prd_reading("K", -3)),
    )
    market.add(hour(prd_reading("J", 5)))
    assert market.paid("non_performance_charge", DAY) == dollars(J=-4380, K=-43800)


def test_one_stop_loss_serves_all_of_a_partys_zones(market):
    readings = prd_reading("J", 0), prd_reading("J", 10, "COAST", unmeasured_mw=0)
    both = prd_reading("J", 0), prd_reading("J", 0, "COAST")
    opened(
        market,
        prd("J", 10),
        prd("J", 10, "COAST"),
        *(hour(*readings, at=at) for at in range(24)),
        *(hour(*both, day="2025-07-19", at=at) for at in range(3)),
        scope="participant",
    )
    # The limit is 1.5 x 365 x 9 x (100 + 150) = 1,231,875, and WEST's own part only 492,750.
    assert market.paid("non_performance_charge", DAY) == dollars(J=-24 * 43800)
    # 180,675 are left: an hour of both zones, and then 49,275 for the first by name.
    assert zones(market, "charge stop_loss_used", by="resource", day="2025-07-19") == {
        "J COAST": (-87600 - 49275, 1231875),
        "J WEST": (-43800, 0),
    }
    (party,) = market.performance(by="party", year=YEAR)
    assert pick(party, "charge stop_loss_used stop_loss_left") == (-1231875, 1231875, 0)


def test_a_participants_bonus_is_at_the_posted_rate(market):
    opened(market, prd("J", 10), hour(prd_reading("J", 12), bonus_rate=7), scope="participant")
    assert market.paid("bonus_credit", DAY) == dollars(J=14)


def test_what_is_left_out_is_warned_of(market):
    opened(
        market, prd("J", 10), prd("L", 1), hour(prd_reading("K", 9), prd_reading("L", 0)), fpr=None
    )
    warned = market.warned(DAY)
    assert "J's PRD in zone WEST is committed, but is left out where it has no reading" in warned
    assert "K's PRD in zone WEST has a reading, which is left out" in warned
    assert "give fpr in a year_opened" in warned
    assert zones(market, "shortfall_mw charge") == {"L WEST": (1, None)}


def test_a_reading_in_a_year_with_no_prd_is_warned_of(market):
    opened(market, hour(prd_reading("K", 9)))
    assert "append a prd_committed" in market.warned(DAY)


def test_a_zone_is_read_in_its_defined_spelling(market):
    opened(market, prd("J", 10), hour(prd_reading("J", 9, "West")))
    assert zones(market, "shortfall_mw") == {"J WEST": (1,)}


def test_bad_readings_are_refused(market):
    opened(market)
    assert "second reading" in market.refusal(hour(prd_reading("J", 1), prd_reading("J", 2)))
    assert "NORTH" in market.refusal(hour(prd_reading("J", 1, "NORTH")))
    assert "credit_posted" in market.refusal(hour(prd_reading("J", 1), day="2021-07-01"))


def test_only_what_the_readings_say_is_stored():
    def stored(**fields):
        return unstructure(structure(PaiRecorded, {"start": f"{DAY}T16:00", **fields}))

    one, other = prd_reading("J", 1), prd_reading("K", 2)
    assert "prd" not in stored(prd=[])
    assert stored(prd=[other, one | {"frr": False}])["prd"] == stored(prd=[one, other])["prd"]


def test_the_audit_pack_names_prd_by_its_zone(market, tmp_path):
    opened(market, prd("J", 10), hour(prd_reading("J", 9)))
    market.run("replay", "--day", DAY, "--out", str(tmp_path / "pack"))
    with (tmp_path / "pack" / "stop_loss.csv").open(encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert pick(row, "resource party zone charge") == ("", "J", "WEST", "-4380.00")
    assert "PRD in WEST" in (tmp_path / "pack" / "index.html").read_text(encoding="utf-8")


def test_a_reading_from_a_table_is_cited_at_its_own_row(market, tmp_path):
    opened(market, prd("J", 10), prd("J", 10, "COAST"), plant("G", "S", 10))
    readings = ",J,WEST,7", "G,,,10", ",J,coast,8"
    table = tmp_path / "meters.csv"
    table.write_text(
        "start,resource,party,zone,actual_mw\n" + "".join(f"{DAY}T16:00,{r}\n" for r in readings)
    )
    assert market.run("append", str(table), "--type", "pai_recorded").exit_code == 0
    steps = market.explain(day=DAY, party="J", item="non_performance_charge")
    assert {s["value"]: s["source_row"] for s in steps if s["name"] == "actual_mw"} == {7: 2, 8: 4}


def test_the_template_of_an_interval_ends_with_prds_columns(market):
    header = market.run("template", "pai_recorded").stdout.splitlines()[0]
    assert header.endswith(",dispatched_mw,party,zone,unmeasured_mw,frr")
