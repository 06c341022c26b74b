"""Who is assessed, and for how many MW.

In 2029/2030 the rate is $360 x 365 / 30 = $4,380 a MWh, which is $365 a MW in five minutes.
"""

from decimal import Decimal
from itertools import pairwise

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    dollars,
    event,
    interval,
    load,
    plant,
    rating,
    replace,
    resource,
    sale,
)

G = plant("G", "A", 100)
FULL = {"balancing_ratio": 1}
MW = "expected_mw shortfall_mw bonus_mw"


def test_the_short_pay_the_long(market):
    market.open(G, plant("H", "B", 100), interval({"G": 60, "H": 100}))
    assert market.assessed(f"balancing_ratio {MW} charge credit") == {
        "G A": (Decimal("0.8"), 80, 20, 0, -20 * 365, 0),
        "H B": (Decimal("0.8"), 80, 0, 20, 0, 20 * 365),
    }
    assert market.paid("non_performance_charge") == {"A": -7300}
    assert market.paid("bonus_credit") == {"B": 7300}
    assert "performance" not in market.unbalanced()


def test_every_kind_of_resource_in_one_interval(market):
    market.open(
        G,
        plant("S", "A", 100, "storage"),
        plant("D", "A", 11, "demand"),
        rating("D", "A", 10, ucap_factor="1.1"),
        plant("EE", "A", 5, "efficiency"),
        resource("WIND", "B", "energy_only"),
        resource("IN", "B", "import"),
        resource("OUT", "B", "import"),
        interval({"G": 70, "S": -5, "D": 14, "EE": 9, "WIND": 16, "IN": 30, "OUT": -20}),
    )
    # (70 + 0 + 16 + net imports 10 + demand bonus 4) / 200. Efficiency is no part of it.
    assert set(market.assessed("balancing_ratio").values()) == {(Decimal("0.5"),)}
    assert market.assessed(MW) == {
        "G A": (50, 0, 20),
        "S A": (50, 50, 0),
        "D A": (10, 0, 4),
        "EE A": (5, 0, 4),
        "WIND B": (0, 0, 16),
        "IN B": (0, 0, 30),
        "OUT B": (0, 0, 0),
    }


@pytest.mark.parametrize(("readings", "ratio"), [({"G": 130}, 1), ({"G": 50, "X": -30}, 0.5)])
def test_the_ratio_stops_at_one_and_net_exports_do_not_lower_it(market, readings, ratio):
    market.open(G, resource("X", "B", "import"), interval(readings))
    assert market.assessed("balancing_ratio")["G A"] == (ratio,)


def test_an_lda_event_assesses_only_what_is_inside(market):
    market.open(
        G,
        plant("E", "B", 100, lda="EAST"),
        plant("Q", "T", 10, "qtu", "EAST"),
        resource("X", "B", "import", "EAST"),
        interval({"G": 0, "E": 60, "Q": 4, "X": 40}, area="EAST"),
        interval({"G": 100, "E": 100, "Q": 0}, f"{WINTER_DAY}T08:00"),
    )
    assert market.assessed(MW) == {"E B": (60, 0, 0), "Q T": (10, 6, 0)}
    assert set(market.assessed(MW, WINTER_DAY)) == {"E B", "G A"}


def test_demand_that_was_not_dispatched_is_not_assessed(market):
    idle = {"actual_mw": 0, "dispatched": False}
    market.open(G, plant("D", "B", 10, "demand"), interval({"G": idle, "D": idle}, **FULL))
    assert market.assessed("shortfall_mw") == {"G A": (100,)}
    assert "reading" not in market.warned()


@pytest.mark.parametrize(
    ("reading", "shortfall_mw", "bonus_mw"),
    [
        ({"actual_mw": 60, "excused_mw": 30}, 10, 0),
        ({"actual_mw": 90, "excused_mw": 30}, 0, 0),
        ({"actual_mw": 130, "scheduled_mw": 110}, 0, 10),
        ({"actual_mw": 130, "scheduled_mw": 0}, 0, 0),
        ({"actual_mw": 105, "scheduled_mw": 110}, 0, 5),
    ],
)
def test_excused_mw_lessen_a_shortfall_and_the_schedule_caps_a_bonus(
    market, reading, shortfall_mw, bonus_mw
):
    market.open(G, interval({"G": reading}, **FULL))
    assert market.assessed(MW) == {"G A": (100, shortfall_mw, bonus_mw)}


@pytest.mark.parametrize(
    ("rules", "actual_mw", "expected_mw"),
    [({}, "10.051", "36.684"), ({"performance_places": 1}, "10.1", "36.7")],
)
def test_mw_are_rounded_half_up_and_the_ratio_is_not(market, rules, actual_mw, expected_mw):
    market.open(G, plant("H", "B", 200), interval({"G": "10.0505", "H": 100}), **rules)
    # 100 x (100 + the rounded reading) / 300
    assert market.assessed("actual_mw expected_mw")["G A"] == (
        Decimal(actual_mw),
        Decimal(expected_mw),
    )


def test_a_posted_ratio_is_used_and_the_derived_one_shown(market):
    market.open(G, interval({"G": 50}, balancing_ratio="0.75"))
    assert market.assessed("balancing_ratio derived_ratio shortfall_mw") == {"G A": (0.75, 0.5, 25)}


def test_joint_owners_split_a_reading_by_icap(market):
    market.open(
        plant("G", "A", 50, icap_mw=75),
        rating("G", "B", 25),
        award("G", "B", 25),
        interval({"G": {"actual_mw": 80, "excused_mw": 4}}, **FULL),
    )
    assert market.assessed("actual_mw excused_mw shortfall_mw bonus_mw") == {
        "G A": (60, 3, 0, 10),
        "G B": (20, 1, 4, 0),
    }


def test_an_aggregates_members_are_netted_and_cannot_be_traded_singly(market):
    market.open(
        plant("SUN", "A", 40, aggregate="PAIR"),
        plant("WIND", "A", 20, aggregate="PAIR"),
        interval({"SUN": 10, "WIND": 45}, **FULL),
    )
    assert market.assessed(f"{MW} charge") == {"PAIR A": (60, 5, 0, -5 * 365)}
    assert "aggregate" in market.refusal(sale("available", "A", "B", 1, "SUN"))


def pair_with_its_own_award(readings):
    members = [plant(name, "A", 0, icap_mw=30, aggregate="PAIR") for name in ("SUN", "WIND")]
    return *members, plant("PAIR", "A", 60), plant("G", "B", 100), interval(readings)


def test_an_aggregate_that_holds_the_award_is_metered_by_its_members(market):
    market.open(*pair_with_its_own_award({"SUN": 10, "WIND": 10, "G": 60}))
    # The ratio is 80 / 160.
    assert market.assessed(MW) == {"PAIR A": (30, 10, 0), "G B": (50, 0, 10)}
    assert "PAIR" not in market.warned()


def test_such_an_aggregate_earns_no_bonus_from_a_members_missing_reading(market):
    market.open(*pair_with_its_own_award({"SUN": 10, "G": 60}))
    assert market.assessed(MW) == {"G B": (60, 0, 0)}
    assert "WIND is committed, but is left out where it has no reading" in market.warned()


def test_readings_for_both_an_aggregate_and_its_members_get_a_warning(market):
    market.open(*pair_with_its_own_award({"SUN": 10, "WIND": 10, "PAIR": 20, "G": 60}))
    assert "PAIR has a reading of its own, which is added to its members'" in market.warned()


@pytest.mark.parametrize(
    "bad",
    [
        [{"resource": "G", "actual_mw": "n/a"}],
        [{"resource": "G", "actual_mw": 1}, {"resource": "G", "actual_mw": 2}],
    ],
)
def test_a_bad_reading_does_not_hide_unknown_resources_or_overlaps(market, bad):
    refusal = market.open(plant("G", "A", 100)).refusal(
        event("pai_recorded", start=f"{DAY}T15:00", performance=bad),
        interval({"NOBODY": 1}),
        interval({"G": 1}, f"{DAY}T16:02"),
    )
    assert "3 problems" in refusal
    assert "unknown resource 'NOBODY'" in refusal
    assert "overlaps" in refusal


@pytest.mark.parametrize("product", ["extended_summer", "limited"])
def test_the_older_products_bear_no_charge(market, product):
    market.open(plant("G", "A", 100, product=product), interval({"G": 0}, **FULL))
    assert market.paid("non_performance_charge") == {}


@pytest.mark.parametrize(
    ("day", "actual_mw", "charge"),
    [
        (DAY, 70, 30 * 73),
        (DAY, 50, 10 * 365 + 40 * 73),
        ("2029-09-30", 70, 30 * 73),
        ("2029-10-01", 70, 0),
        (WINTER_DAY, 50, 10 * 365),
    ],
)
def test_output_covers_cp_before_base_which_is_charged_only_in_summer(
    market, day, actual_mw, charge
):
    market.open(
        plant("G", "A", 60, icap_mw=100),
        award("G", "A", 40, product="base", price=30),
        interval({"G": actual_mw}, f"{day}T16:00", **FULL),
    )
    # WARCP is (60 x 100 + 40 x 30) / 100 = 72, and 72 x 365 / 30 / 12 = $73 a MW.
    assert market.assessed("charge bonus_mw", day) == {"G A": (-charge, 0)}


def test_in_winter_base_demand_expects_nothing_and_base_efficiency_is_not_assessed(market):
    market.open(
        plant("D", "A", 10, "demand", product="base_dr"),
        plant("EE", "A", 10, "efficiency", product="base_dr"),
        interval({"D": 4, "EE": 15}, f"{WINTER_DAY}T08:00"),
    )
    assert market.assessed(MW, WINTER_DAY) == {"D A": (0, 0, 4)}


def test_a_replacement_carries_its_product_onto_the_other_resource(market):
    market.open(
        plant("G", "A", 10, product="base"),
        plant("H", "A", 0, icap_mw=10),
        replace("G", "A", 10, with_resource="H"),
        interval({"G": 0, "H": 0}, f"{WINTER_DAY}T08:00", **FULL),
    )
    assert market.assessed("expected_mw charge", WINTER_DAY) == {"G A": (0, 0), "H A": (10, 0)}


def test_a_product_lasts_through_any_number_of_replacements(market):
    names = [f"G{number}" for number in range(12)]
    market.open(
        plant("G0", "A", 10, product="base"),
        *(plant(name, "A", 0, icap_mw=10) for name in names[1:]),
        *(replace(old, "A", 10, with_resource=new) for old, new in pairwise(names)),
        interval({"G11": 0}, f"{WINTER_DAY}T08:00", **FULL),
    )
    # Base bears no charge in winter, where CP would.
    assert market.assessed("expected_mw charge", WINTER_DAY) == {"G11 A": (10, 0)}


@pytest.mark.parametrize("mw", [4, 10, 15])
def test_a_product_lasts_through_a_replacement_that_is_undone(market, mw):
    market.open(
        plant("G", "A", 10, product="base"),
        plant("H", "A", 0, icap_mw=20),
        replace("H", "A", mw, with_resource="G"),
        replace("G", "A", mw, with_resource="H"),
        interval({"G": 0}, f"{WINTER_DAY}T08:00", **FULL),
    )
    assert market.assessed("expected_mw charge", WINTER_DAY) == {"G A": (10, 0)}


def test_out_of_its_season_an_award_expects_nothing(market):
    market.open(plant("G", "A", 10, season="winter"), interval({"G": 3}, **FULL))
    assert market.assessed(MW) == {"G A": (0, 0, 3)}


def test_a_missing_reading_is_not_a_zero(market):
    market.open(G, plant("SILENT", "B", 100), load("L", 200), interval({"G": 90}))
    assert market.assessed("balancing_ratio charge") == {"G A": (Decimal("0.9"), 0)}
    assert "SILENT is committed, but is left out where it has no reading" in market.warned()
    assert market.replay(strict=True).failed


def test_a_later_record_changes_only_the_readings_and_fields_that_it_names(market):
    first = {"G": {"actual_mw": 10, "excused_mw": 5}, "H": 70}
    market.open(G, plant("H", "B", 100), interval(first, minutes=60, **FULL))
    market.add(interval({"G": 90}, "2029-07-18T20:00Z"))
    assert market.assessed("actual_mw excused_mw charge") == {
        "G A": (90, 5, -5 * 4380),
        "H B": (70, 0, -30 * 4380),
    }


@pytest.mark.parametrize(
    ("day", "times"),
    [
        ("2029-11-04", ["01:30-04:00", "01:30-05:00", "23:55"]),
        ("2030-03-10", ["01:55", "03:00", "23:55"]),
    ],
)
def test_each_interval_of_a_clock_change_day_counts_once(market, day, times):
    market.open(G, *(interval({"G": 99}, f"{day}T{time}", **FULL) for time in times))
    assert len({row["start"] for row in market.performance(day=day)}) == 3
    assert market.paid("non_performance_charge", day) == {"A": -3 * 365}


def test_an_interval_belongs_to_the_eastern_day_in_which_it_starts(market):
    market.open(G, interval({"G": 99}, "2029-07-19T03:58Z", **FULL))
    assert market.paid("non_performance_charge", DAY) == {"A": -365}


def test_bad_intervals_are_refused(market):
    market.open(G, interval({"G": 1}, minutes=60))
    twice = [{"resource": "G", "actual_mw": 1}] * 2
    assert "overlap" in market.refusal(interval({"G": 1}, f"{DAY}T16:55"))
    assert "overlap" in market.refusal(interval({"G": 1}, area="EAST"))
    assert "NOBODY" in market.refusal(interval({"NOBODY": 1}, f"{DAY}T17:00"))
    assert "duplicate" in market.refusal(
        event("pai_recorded", start=f"{DAY}T17:00", performance=twice)
    )


@pytest.mark.parametrize(("sold_mw", "buyers"), [(25, 1), (100, 4)])
def test_an_auction_specific_buyer_takes_its_share_of_the_bonus(market, sold_mw, buyers):
    market.open(
        G,
        plant("SHORT", "C", 10),
        sale("auction_specific", "A", "B", sold_mw, "G", auction="BRA"),
        interval({"G": 110, "SHORT": 6}, **FULL),
    )
    # The pot is 4 x $365, and the buyer takes a quarter for each 25 MW.
    credits = {"A": (4 - buyers) * 365, "B": buyers * 365}
    assert market.paid("bonus_credit") == {party: usd for party, usd in credits.items() if usd}


def test_an_odd_cent_of_bonus_goes_to_the_first_party_not_the_first_resource(market):
    market.open(
        G,
        resource("W1", "ZED", "energy_only"),
        resource("W2", "BEA", "energy_only"),
        interval({"G": "99.99", "W1": 5, "W2": 5}, **FULL),
    )
    assert market.paid("bonus_credit") == dollars(BEA="1.83", ZED="1.82")  # of $3.65


def test_charges_that_nobody_earns_stay_as_a_difference(market):
    market.open(G, load("L", 100), interval({"G": 99}, **FULL))
    assert market.unbalanced() == {"performance": -365}


def test_a_participant_needs_pjms_ratio_and_bonus_rate(market):
    market.open(G, plant("H", "A", 100), interval({"G": 70, "H": 90}), scope="participant")
    assert market.assessed("charge") == {}
    assert "no balancing ratio is posted" in market.warned()
    market.add(interval({}, balancing_ratio="0.8"))
    assert market.assessed("charge credit") == {"G A": (-3650, 0), "H A": (0, None)}
    assert "no bonus rate is posted" in market.warned()
    market.add(interval({}, bonus_rate="301.25"))
    assert market.paid("bonus_credit") == dollars(A="3012.50")  # 10 MW x 301.25
