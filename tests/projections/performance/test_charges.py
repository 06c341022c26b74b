"""Each era's rates, the stop-loss, and the greater-of rule."""

from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    YEAR,
    award,
    event,
    interval,
    load,
    on,
    pick,
    plant,
    rating,
    replace,
    resource,
    sale,
)


def outage(start, hours, actual_mw=0):
    """Hourly intervals in which all of G's commitment is expected."""
    starts = (datetime.fromisoformat(start) + timedelta(hours=hour) for hour in range(hours))
    return [interval({"G": actual_mw}, at, minutes=60, balancing_ratio=1)[0] for at in starts]


def charges(market, **when):
    return [-row["charge"] for row in market.performance(**when)]


@pytest.mark.parametrize(
    ("year", "net_cone", "rate", "monthly", "yearly"),
    [
        (2016, "311.72", "1896.30", "28444.45", "85333.35"),
        (2017, "331.54", "2420.24", "36303.63", "108910.89"),
    ],
)
@pytest.mark.parametrize("by_month", [False, True])
def test_the_decks_transition_years(market, year, net_cone, rate, monthly, yearly, by_month):
    months = [f"{year}-{month:02}" for month in (6, 7, 8, 9)]
    market.open(
        plant("G", "A", 1, lda="EAST"),
        *(outage(f"{month}-10", 16) for month in months),
        year=f"{year}/{year + 1}",
        net_cone=net_cone,
        **({"monthly_stop_loss": "0.5"} if by_month else {}),
    )
    assert charges(market)[0] == Decimal(rate)
    assert sum(charges(market)) == Decimal(yearly)
    first_month = Decimal(monthly) if by_month else 16 * Decimal(rate)
    assert sum(charges(market, month=months[0])) == first_month


@pytest.mark.parametrize(
    ("year", "rate", "limit_price", "days"),
    [
        (2018, 8760, 720, 365),  # EAST's Net CONE for both: 720 x 365 / 30
        (2023, 8784, 720, 366),
        (2024, 8760, 720, 365),
        (2025, 8760, 150, 365),  # the limit moves to EAST's BRA price
        (2026, 4380, 150, 365),  # the rate moves to the RTO's Net CONE
    ],
)
def test_each_eras_rate_and_limit(market, year, rate, limit_price, days):
    east = plant("G", "A", 2, lda="EAST")
    market.open(east, outage(f"{year}-07-01", 1, actual_mw=1), year=f"{year}/{year + 1}")
    (row,) = market.performance(by="resource")
    assert pick(row, "charge stop_loss_used") == (-rate, rate)
    assert row["stop_loss_left"] == Decimal("1.5") * days * 2 * limit_price - rate


def test_an_lda_with_no_net_cone_takes_its_nearest_parents(market):
    city = event("lda_defined", lda="CITY", parent="EAST")
    market.open(city, plant("G", "A", 1, lda="CITY"), outage("2024-07-01", 1), year="24/25")
    assert charges(market) == [8760]


def test_with_no_net_cone_a_charge_is_unknown_and_not_zero(market):
    market.open(plant("G", "A", 1), outage(DAY, 1), net_cone=None)
    assert market.assessed("shortfall_mw charge") == {"G A": (1, None)}
    assert "RTO has no Net CONE" in market.warned()


def test_the_stop_loss_is_crossed_in_mid_interval_and_cuts_the_bonus_too(market):
    market.open(plant("G", "A", 1), resource("W", "B", "energy_only"), outage(DAY, 14))
    market.add(interval({"W": 1}, f"{DAY}T12:00"))
    # The limit is 1.5 x 365 x $100 = $54,750: twelve and a half hours at $4,380.
    assert charges(market, party="A") == [4380] * 12 + [2190, 0]
    assert market.paid("bonus_credit") == {"B": 2190}
    (total,) = market.performance(by="party", party="A")
    assert pick(total, "stop_loss_used stop_loss_left over_stop_loss") == (54_750, 0, 2190 + 4380)


def test_one_day_asked_alone_remembers_the_charges_before_it(market):
    market.open(plant("G", "A", 1), outage(DAY, 12), outage(WINTER_DAY, 2))
    assert market.paid("non_performance_charge", WINTER_DAY) == {"A": -2190}


@pytest.mark.parametrize(
    ("raised_on", "limit_mw"), [("2029-06-05", 2), ("2029-07-31", 2), ("2029-08-01", 1)]
)
def test_the_limit_uses_the_most_mw_committed_up_to_the_months_end(market, raised_on, limit_mw):
    extra = sale("locational_ucap", "A", "B", 1, "G", **on(raised_on))
    market.open(plant("G", "A", 1, icap_mw=2), extra, outage(DAY, 26))
    assert sum(charges(market)) == limit_mw * 54_750


@pytest.mark.parametrize(
    ("season", "day", "days"), [("summer", DAY, 184), ("winter", WINTER_DAY, 181)]
)
def test_a_seasonal_awards_limit_uses_its_seasons_days(market, season, day, days):
    market.open(plant("G", "A", 1, season=season), outage(day, 8))
    assert sum(charges(market)) == 150 * days  # 1.5 x $100


def moved_onto_g(way, days, **terms):
    """A's 1 MW on OLD is replaced with G: its own, or locational UCAP that B sells."""
    seller = "A" if way == "with_resource" else "B"
    return [
        *plant("OLD", "A", 1, **terms),
        *plant("G", seller, 0, icap_mw=1),
        *(sale("locational_ucap", "B", "A", 1, "G", **days) if seller == "B" else ()),
        *replace("OLD", "A", 1, **{way: "G"}, **days),
    ]


WAYS = pytest.mark.parametrize("way", ["with_resource", "with_locational_ucap"])


@WAYS
def test_a_seasonal_commitment_keeps_its_seasons_limit_where_it_lands(market, way):
    summer = on("2029-06-01", "2029-10-31")
    market.open(moved_onto_g(way, summer, season="summer"), outage(DAY, 8))
    assert sum(charges(market)) == 150 * 184


@WAYS
@pytest.mark.parametrize(
    ("product", "charge"), [("cp", 4380), ("base", 0), ("annual", 4380), ("limited", 0)]
)
def test_a_commitment_keeps_its_product_where_it_lands(market, way, product, charge):
    market.open(moved_onto_g(way, {}, product=product), outage(WINTER_DAY, 1))
    assert charges(market) == [charge]  # $360 x 365 / 30


def test_locational_ucap_is_cp_until_it_is_used_unless_its_sale_names_a_product(market):
    market.open(
        moved_onto_g("with_locational_ucap", {}, product="base"),
        sale("locational_ucap", "B", "A", 2, "G"),
        sale("locational_ucap", "B", "C", 4, "G", product="base"),
        rating("G", "B", 7),
        outage(WINTER_DAY, 1),
    )
    assert charges(market) == [2 * 4380]


def test_base_stops_at_the_years_auction_credits(market):
    market.open(plant("G", "A", 1, product="base", price=30), outage(DAY, 31))
    assert charges(market) == [365] * 30 + [0]  # 30 x 365 / 30 an hour, up to 30 x 365


def test_each_joint_owner_has_its_own_limit(market):
    market.open(plant("G", "A", 1), rating("G", "B", 3), award("G", "B", 3), outage(DAY, 13))
    assert market.paid("non_performance_charge") == {"A": -54_750, "B": -3 * 54_750}


def deficient(start, end):
    """One of G's 10 MW is missing, at $120 a day. An hour 2 MW short costs $8,760."""
    derate = rating("G", "A", 9, **on(start, end))
    return plant("G", "A", 10) + derate + load("L", 10) + resource("W", "B", "energy_only")


STORM = interval({"G": 8, "W": 1}, minutes=60, balancing_ratio=1)
ITEMS = "deficiency_charge", "deficiency_credit", "non_performance_charge", "bonus_credit"


@pytest.mark.parametrize(
    ("last_day", "deficiency", "non_performance"),
    [
        ("2029-09-10", 0, 8760),  # 72 days: $8,640 is the smaller
        ("2029-09-11", 0, 8760),  # 73 days: $8,760, and a tie waives the deficiency
        ("2029-09-12", 8880, 0),  # 74 days
    ],
)
def test_only_the_greater_total_is_paid_and_shared(market, last_day, deficiency, non_performance):
    market.open(deficient("2029-07-01", last_day), STORM)
    year = {row["item"]: row["amount"] for row in market.statement()}
    expected = [-deficiency, deficiency, -non_performance, non_performance]
    assert [year.get(item, 0) for item in ITEMS] == expected
    # Days before and after the storm, asked alone, give the same answer.
    for day in "2029-07-01", last_day:
        assert market.paid("deficiency_charge", day) == ({"A": -120} if deficiency else {})
    (total,) = market.performance(by="resource", party="A")
    waived = (8760, 0) if deficiency else (0, 120 * (int(last_day[-2:]) + 62))
    assert pick(total, "waived deficiency_waived") == waived


def test_a_break_in_the_deficiency_starts_a_new_run(market):
    market.open(
        deficient("2029-07-01", "2029-07-31"), rating("G", "A", 10, **on("2029-07-21")), STORM
    )
    assert market.paid("deficiency_charge", month="2029-07") == {"A": -10 * 120}


def test_a_storm_outside_the_run_waives_nothing(market):
    market.open(deficient("2029-07-01", "2029-07-17"), STORM)
    assert market.paid("deficiency_charge", month="2029-07") == {"A": -17 * 120}
    assert market.paid("non_performance_charge") == {"A": -8760}


def test_the_totals_are_compared_after_the_stop_loss(market):
    # $262,800 is cut to the limit of $54,750, below a year's deficiency of $200 x 365.
    market.open(plant("G", "A", 1, icap_mw=0), outage(DAY, 60), deficiency_floor=100)
    assert market.paid("deficiency_charge", year=YEAR) == {"A": -73_000}
    assert market.paid("non_performance_charge", year=YEAR) == {}
