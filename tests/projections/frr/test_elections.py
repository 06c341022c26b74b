"""FRR MW in emergencies. A MWh short in the RTO costs 360 x 365 / 30 = $4,380."""

from decimal import Decimal

from tests.projections.frr_and_prd import frr_load, prd, prd_reading
from tests.projections.market import (
    DAY,
    YEAR,
    award,
    dollars,
    interval,
    on,
    pick,
    plant,
    rating,
    resource,
)

NEXT_DAY = "2029-07-19"
MIXED = [*resource("OWN", "H"), *rating("OWN", "H", 100, frr_mw=60), *award("OWN", "H", 40)]


def hour(readings, day=DAY, at=16, **more):
    return interval(readings, f"{day}T{at:02}:00", minutes=60, balancing_ratio=1, **more)


def added(market, **when):
    return {row["party"]: row["frr_added_mw"] for row in market.performance(by="party", **when)}


def test_the_election_holds_day_by_day_and_for_all_a_partys_zones(market):
    market.open(
        MIXED,
        frr_load("H", 60),
        frr_load("H", 0, "COAST", assessment="financial", **on(NEXT_DAY)),
        hour({"OWN": 90}),
        hour({"OWN": 90}, NEXT_DAY),
    )
    figures = "shortfall_mw frr_shortfall_mw charge"
    assert market.assessed(figures) == {"OWN H": (4, 6, -4 * 4380)}
    assert market.assessed(figures, NEXT_DAY) == {"OWN H": (10, 0, -10 * 4380)}
    assert added(market, year=YEAR) == {"H": Decimal("0.1")}
    steps = market.explain(day=NEXT_DAY, party="H", item="non_performance_charge")
    assert "frr_obligation_set" in {step["event_type"] for step in steps}


def test_financial_mw_earn_a_bonus_and_count_in_the_stop_loss(market):
    market.open(MIXED, plant("UNIT", "S", 10), frr_load("H", 60), hour({"OWN": 105, "UNIT": 9}))

    def standing():
        (row,) = market.performance(by="party", party="H", day=DAY)
        return pick(row, "bonus_mwh frr_bonus_mwh credit stop_loss_left")

    per_mw = 150 * 365
    assert standing() == (2, 3, 4380, 40 * per_mw)
    market.add(frr_load("H", 60, assessment="financial"))
    assert standing() == (5, 0, 4380, 100 * per_mw)


def test_physical_shortfalls_are_netted_with_prd_in_each_interval(market):
    market.open(
        MIXED,
        resource("TWO", "H"),
        rating("TWO", "H", 20, frr_mw=20),
        prd("H", 10, frr=True),
        # 30 - 4 + 7 = 33 MW short, and then a net bonus, which offsets nothing.
        hour({"OWN": 50, "TWO": 24}, prd=[prd_reading("H", 3, frr=True)]),
        hour({"OWN": 100, "TWO": 18}, at=17, prd=[prd_reading("H", 19, frr=True)]),
        fpr=1,
    )
    assert added(market, day=DAY) == {"H": Decimal("0.55")}
    assert added(market, day=DAY, resource="TWO") == {"H": None}
    assert market.paid("non_performance_charge") == dollars(H=-20 * 4380)


def test_the_added_mw_stop_at_half_and_the_days_add_up_to_the_year(market):
    market.open(
        resource("OWN", "H"),
        rating("OWN", "H", 60, frr_mw=60),
        rating("OWN", "H", 64, frr_mw=64, **on("2030-03-01")),
        prd("H", 2, "COAST", frr=True),
        *(hour({"OWN": 0}, day, at) for day in (DAY, NEXT_DAY) for at in range(20)),
        fpr=1,
    )
    # Each hour adds 1 MW, up to (64 + 2) / 2.
    assert added(market, year=YEAR) == {"H": 33}
    assert (added(market, day=DAY), added(market, day=NEXT_DAY)) == ({"H": 20}, {"H": 13})


def test_a_later_emergency_adds_nothing_though_the_greater_of_rule_assesses_it(market):
    deficient = plant("UNIT", "S", 10, icap_mw=5)
    market.open(MIXED, deficient, *(hour({"OWN": 0, "UNIT": 0}, day) for day in (DAY, NEXT_DAY)))
    assert added(market, day=DAY) == {"H": 1, "S": 0}


def test_the_added_mw_are_explained(market):
    market.open(MIXED, hour({"OWN": 50}), hour({"OWN": 90}, NEXT_DAY))
    steps = list(market.explain(day=NEXT_DAY, party="H", item="frr_added_mw"))
    values = {step["name"]: step["value"] for step in steps}
    # 60% of 50 MW and of 10 MW are FRR's, and each adds 1/60 of itself.
    assert (steps[0]["name"], steps[0]["value"]) == ("frr_added_mw", Decimal("0.1"))
    assert values["MW added on earlier days"] == Decimal("0.5")
    assert values["limit on the MW added"] == 30
    assert {"pai_recorded", "capacity_rated"} <= {step["event_type"] for step in steps}


def test_the_audit_pack_lists_the_added_mw(market, tmp_path):
    market.open(MIXED, hour({"OWN": 50}), hour({"OWN": 90}, NEXT_DAY))
    market.run("replay", "--month", "2029-07", "--out", str(tmp_path / "pack"))
    rows = (tmp_path / "pack" / "frr_added.csv").read_text(encoding="utf-8").splitlines()
    assert rows == ["party,frr_added_mw,delivery_year", f"H,0.6,{YEAR}"]
