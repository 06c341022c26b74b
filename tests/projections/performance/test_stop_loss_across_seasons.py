"""A season draws on the annual stop-loss only past its own, and leaves no other season more."""

from datetime import datetime, timedelta

import pytest

from tests.projections.market import DAY, WINTER_DAY, award, interval, plant

# At $4,380 an hour for each MW, against limits of 1.5 x $100 x the days.
ANNUAL, SUMMER, WINTER = (150 * days for days in (365, 184, 181))
HOURLY = 4380


def outage(start, hours):
    starts = (datetime.fromisoformat(start) + timedelta(hours=hour) for hour in range(hours))
    return [interval({"G": 0}, at, minutes=60, balancing_ratio=1)[0] for at in starts]


def charged(market, month):
    return -sum(row["charge"] for row in market.performance(month=month[:7], resource="G"))


def test_summers_unused_limit_does_not_raise_winters(market):
    market.open(
        plant("G", "A", 1, icap_mw=2),
        award("G", "A", 1, season="summer"),
        outage(DAY, 1),
        outage(WINTER_DAY, 24),
    )
    assert charged(market, DAY) == 2 * HOURLY < SUMMER
    assert charged(market, WINTER_DAY) == ANNUAL


def test_summer_past_its_own_limit_draws_on_the_annual_one(market):
    market.open(
        plant("G", "A", 1, icap_mw=2),
        award("G", "A", 1, season="summer"),
        outage(DAY, 5),
        outage(WINTER_DAY, 24),
    )
    assert charged(market, DAY) == 10 * HOURLY
    assert charged(market, WINTER_DAY) == ANNUAL - (10 * HOURLY - SUMMER)


def test_nothing_is_left_once_both_seasons_have_used_all(market):
    market.open(
        plant("G", "A", 1, season="summer"),
        award("G", "A", 1, season="winter"),
        outage(DAY, 1),
        outage(WINTER_DAY, 24),
        outage("2030-05-10", 24),
    )
    assert charged(market, WINTER_DAY) == WINTER
    assert charged(market, "2030-05") == SUMMER - HOURLY
    [total] = market.performance(by="resource")
    assert (total["stop_loss_used"], total["stop_loss_left"]) == (SUMMER + WINTER, 0)


@pytest.mark.parametrize("later", ["2029-08-01", WINTER_DAY, "2030-05-10"])
def test_a_resource_that_performs_later_gets_none_of_its_charges_back(market, later):
    market.open(
        plant("G", "A", 1),
        plant("H", "B", 1),
        outage(DAY, 24),
        interval({"G": 1, "H": 0}, f"{later}T12:00", minutes=60, balancing_ratio=1),
    )
    assert market.assessed("charge", later) == {"G A": (0,), "H B": (-HOURLY,)}
    assert charged(market, DAY) == ANNUAL
