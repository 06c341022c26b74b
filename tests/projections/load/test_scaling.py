"""Daily factors, load adjustments, and imported figures that follow later auctions."""

from decimal import Decimal

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    bid,
    dollars,
    event,
    load,
    on,
    plant,
    rating,
    resource,
)


def zone(name="WEST", lda="RTO", **figures):
    return event("zone_defined", zone=name, lda=lda, **figures)


def peak(party, mw, **more):
    return load(party, peak_load_mw=mw, **more)


def daily(factor, **more):
    return event("daily_scaling_posted", zone="WEST", factor=factor, **more)


def obligations(market, day=DAY, **when):
    lines = market.lines(day=day, item="reliability_charge", **when)
    return {line["party"]: line["mw"] for line in lines}


# With an FPR of 0.8, the scaling factor is 198 / (0.8 x 99) = 2.5.
ONE_ZONE = [
    *plant("G", "A", 198),
    *zone(peak_forecast_mw=120, summer_peak_mw=99),
    *zone("COAST", "EAST", peak_forecast_mw=0),
]


@pytest.mark.parametrize(
    ("other", "factor", "warns"),
    [
        (peak("M", 40), "1.1", False),
        (peak("M", 60), "0.9", False),
        (peak("M", "39.9"), "1", True),
        (peak("M", "60.1"), "1", True),
        (load("M", 40), "1", False),
    ],
)
def test_peak_loads_are_scaled_to_the_summer_peak_within_a_tenth(market, other, factor, warns):
    market.open(ONE_ZONE, peak("L", 50), other, fpr="0.8")
    assert market.zonal("daily_factor") == {"WEST": Decimal(factor), "COAST": None}
    assert obligations(market)["L"] == 100 * Decimal(factor)
    assert ("daily_scaling_posted" in market.warned()) == warns
    assert not market.statement(day=DAY, party="A").warnings
    assert not market.unbalanced()


def test_a_posted_daily_factor_wins_on_its_days_and_once_it_is_known(market):
    posted = daily("1.02", **on(DAY), posted_at="2099-01-01")
    market.open(ONE_ZONE, peak("L", 90), posted, fpr="0.8")
    assert obligations(market) == {"L": Decimal("183.6")}
    assert obligations(market, WINTER_DAY) == obligations(market, as_of="2098-01-01") == {"L": 198}
    steps = market.explain(day=WINTER_DAY, zone="WEST", item="daily_factor")
    assert next((s["value"], s["source"]) for s in steps) == (Decimal("1.1"), "M18 7.5")


def test_a_participant_has_a_daily_factor_only_if_it_is_posted(market):
    figures = event("zonal_price_posted", zone="WEST", price=10, ctr_rate=0, scaling_factor="1.5")
    market.open(ONE_ZONE, figures, peak("L", 100), load("M", 7), scope="participant", fpr="0.8")
    assert obligations(market) == {"L": 120, "M": 7}
    market.add(daily("0.5"), daily("0.99", **on(DAY)))
    assert obligations(market) == {"L": Decimal("118.8"), "M": 7}
    assert market.zonal("scaling_factor") == {"WEST": Decimal("1.5"), "COAST": None}


def test_a_load_adjustment_lowers_the_factor_and_raises_the_peak(market):
    market.open(ONE_ZONE, zone(load_adjustment_mw=30), peak("L", 100), peak("M", 25), fpr="0.8")
    # k = 198 / (0.8 x 120), and the loads are scaled to 99 x 120 / 90 = 132.
    assert market.zonal("scaling_factor")["WEST"] == Decimal("1.875")  # k x 90 / 99
    assert obligations(market) == {"L": Decimal("158.4"), "M": Decimal("39.6")}


def test_an_adjustment_as_large_as_the_forecast_gives_no_figure(market):
    market.open(ONE_ZONE, peak("L", 99), fpr="0.8")
    assert "must be below" in market.refusal(zone(peak_forecast_mw=5, load_adjustment_mw=5))
    market.add(zone(load_adjustment_mw=120))
    assert obligations(market) == {}
    assert "load_adjustment_mw is below" in market.warned()


IMPORTED = [
    *resource("S", "SUPPLY"),
    *rating("S", "SUPPLY", 200, ucap_factor=1, imported=True),
    *award("S", "SUPPLY", 200, imported=True),
    *load("LOAD", 150, imported=True),
    *load("LOAD", 50, "COAST", imported=True),
]


def test_imported_figures_follow_an_incremental_auction_and_appended_ones_stand(market):
    later = {"price": 50, "posted_at": "2099-01-01"}
    market.open(IMPORTED, award("S", "SUPPLY", 30, "IA1", make_whole_mw=4, **later))
    market.add(bid("SUPPLY", 10, **later), award("S", "SUPPLY", 6, "IA2", season="winter", **later))
    assert market.zonal("obligation_mw") == {"WEST": 165, "COAST": 55}  # x 220 / 200
    assert market.held("owned_mw") == {"S SUPPLY": 234}
    assert market.held("owned_mw", WINTER_DAY) == {"S SUPPLY": 240}
    assert market.held("owned_mw", as_of="2098-01-01") == {"S SUPPLY": 200}
    market.add(rating("S", "SUPPLY", 230, **on(DAY)), load("LOAD", 160, **on(DAY)))
    assert market.zonal("obligation_mw") == {"WEST": 160, "COAST": 55}
    assert market.held("deficiency_mw") == {"S SUPPLY": 4}
    assert "count twice" not in market.warned()


def test_ones_own_mw_in_an_imported_market_get_one_warning(market):
    market.open(IMPORTED, plant("G", "A", 5), load("L", 5))
    [warning] = market.statement(month="2029-07").warnings
    assert "count twice" in warning
    assert warning.endswith(": A, L")
    assert not market.statement(day=DAY, party="SUPPLY").warnings
    assert market.paid("auction_credit") == dollars(A=500, SUPPLY=20000)
