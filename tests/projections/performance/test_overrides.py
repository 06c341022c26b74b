"""A scaled charge, and a set number of instalments. A MW short costs $4,380 an hour."""

from decimal import Decimal

import pytest

from tests.projections.market import DAY, WINTER_DAY, interval, on, pick, plant, rating

G, H = plant("G", "A", 1), plant("H", "B", 0, icap_mw=10)


def outage(hours, day=DAY, **more):
    return [
        interval({"G": 0, "H": 2}, f"{day}T{hour:02}:00", minutes=60, **more)
        for hour in range(hours)
    ]


def test_the_unscaled_charge_uses_up_the_stop_loss(market):
    market.open(G, H, *outage(14), performance_charge_scale="0.5")
    (row,) = market.performance(day=DAY, by="resource", party="A")
    # The limit is 1.5 x 365 x $100, which is 12.5 of the 14 hours.
    figures = "charge stop_loss_used stop_loss_left over_stop_loss"
    assert pick(row, figures) == (-27375, 54750, 0, Decimal("1.5") * 2190)
    assert market.paid("bonus_credit") == {"B": 27375}


def test_a_posted_bonus_rate_is_not_scaled(market):
    market.open(G, H, *outage(1, bonus_rate=100), performance_charge_scale="0.5")
    assert market.paid("non_performance_charge") == {"A": -2190}
    assert market.paid("bonus_credit") == {"B": 200}


@pytest.mark.parametrize(("scale", "charge", "deficiency"), [(1, -4380, 0), ("0.5", 0, -2400)])
def test_greater_of_compares_the_scaled_charge(market, scale, charge, deficiency):
    derate = rating("G", "A", 0, **on("2029-07-01", "2029-07-20"))  # 20 days at $120
    market.open(G, H, derate, *outage(1), performance_charge_scale=scale)
    assert market.paid("non_performance_charge", month="2029-07").get("A", 0) == charge
    assert market.paid("deficiency_charge", month="2029-07").get("A", 0) == deficiency


def test_instalments_run_past_may(market):
    market.open(G, H, *outage(1, WINTER_DAY), billing_instalments=7)
    billed = [(row["month"], str(row["amount"])) for row in market.billing(party="A")]
    amounts = ["-625.72"] * 3 + ["-625.71"] * 4
    assert billed == [(f"2030-{4 + n:02}", amount) for n, amount in enumerate(amounts)]
    (row,) = market.billing(month="2030-10", party="B")
    assert row["amount"] == Decimal("625.71")
