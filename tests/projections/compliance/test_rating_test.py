"""The RPM rate is $120 in the RTO and $180 in EAST, and so is the FRR rate."""

from decimal import Decimal

import pytest

from tests.projections.compliance.results import daily, failed, rated_at
from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    dollars,
    event,
    load,
    on,
    plant,
    rating,
    replace,
    resource,
    sale,
)

RATING, OPERATIONAL = "rating_test_charge", "operational_test_charge"
OLD = "2024/2025"
UNIT = plant("G", "A", 100)
# A has 40 MW of RPM cover at $240. B has 24 MW at $70, and 16 MW of FRR cover.
JOINT = [
    *resource("G", "A"),
    *rating("G", "A", 50, ucap_factor="0.8"),
    *rating("G", "B", 50, frr_mw=20),
    *award("G", "A", 40, price=200),
    *award("G", "B", 24, price=50),
]


def test_owners_share_the_shortfall_by_cover_and_load_gets_the_money(market):
    market.open(JOINT, rated_at("G", "summer", 90), load("L", 30), load("M", 10, "COAST"))
    # 80 - 72 = 8 MW, a tenth of each cover.
    assert market.paid(RATING) == dollars(A=-4 * 240, B=-(168 + 192))
    assert market.paid("rating_test_credit") == dollars(L=990, M=330)
    assert not market.unbalanced()
    assert not market.warned()


def test_frr_mw_pay_the_rate_of_the_zone_with_the_largest_obligation(market):
    market.open(JOINT, rated_at("G", "summer", 90))
    market.add(
        event("frr_obligation_set", party="B", zone="WEST", ucap_mw=5),
        event("frr_obligation_set", party="B", zone="COAST", ucap_mw=6, **on(DAY)),
    )
    assert daily(market, RATING, "B", DAY, "2029-07-19") == [-(168 + 288), -(168 + 192)]
    assert market.paid(RATING, month="2029-07")["B"] == -(30 * 360 + 456)


def test_each_season_has_its_result_and_an_annual_one_stands_in(market):
    market.open(UNIT, rated_at("G", "summer", 90))
    days = "2029-10-31", "2029-11-01", "2030-04-30", "2030-05-01"
    assert daily(market, RATING, "A", *days) == [-1200, 0, 0, -1200]
    market.add(rated_at("G", "annual", 95))
    assert daily(market, RATING, "A", *days) == [-1200, -600, -600, -1200]


def test_a_retest_counts_from_its_day_and_a_correction_replaces_its_own(market):
    market.open(UNIT, rated_at("G", "summer", 98, start="2029-09-10"), rated_at("G", "summer", 90))
    days = "2029-09-09", "2029-09-10", "2030-05-31"
    assert daily(market, RATING, "A", *days) == [-1200, -240, -240]
    market.add(rated_at("G", "summer", 91, start="2029-06-01"))
    assert daily(market, RATING, "A", *days) == [-1080, -240, -240]


def test_deficient_mw_do_not_pay_twice(market):
    market.open(UNIT, rating("G", "A", 94, **on(DAY)), rated_at("G", "summer", 90))
    assert market.paid("deficiency_charge") == dollars(A=-6 * 120)
    assert market.paid(RATING) == dollars(A=-4 * 120)


def test_a_replacing_unit_pays_its_ldas_rate(market):
    spare = plant("H", "A", 0, lda="EAST", icap_mw=30)
    market.open(UNIT, spare, replace("G", "A", 30, with_resource="H"), rated_at("H", "summer", 25))
    assert market.paid(RATING) == dollars(A=-5 * 180)


@pytest.mark.parametrize("year", [OLD, "2029/2030"])
def test_a_whole_units_result_is_cut_to_the_ledgers_share(market, year):
    day = f"{year[:4]}-07-01"
    market.open(plant("G", "A", 25), rated_at("G", "summer", 80), year=year, scope="participant")
    assert "unit_icap_mw" in market.warned(day)
    market.add(rating("G", "A", 25, unit_icap_mw=100))
    assert market.paid(RATING, day) == dollars(A=-5 * 120)
    assert not market.warned(day)


def test_the_old_rule_takes_the_mean_commitment_and_the_worse_season(market):
    spare = plant("H", "A", 0, icap_mw=50)
    market.open(
        UNIT, spare, rated_at("G", "summer", 80), rated_at("G", "winter", 70), year=OLD
    )  # fmt: skip
    days = "2024-11-30", "2024-12-01", "2025-05-31"
    assert daily(market, RATING, "A", *days) == [-2400, -3600, -3600]
    # 50 MW for 73 days take 10 MW off the mean, on every day.
    market.add(replace("G", "A", 50, with_resource="H", **on("2025-03-20", "2025-05-31")))
    assert daily(market, RATING, "A", *days) == [-1200, -2400, -2400]
    market.add(rated_at("G", "winter", 70, winter_rating_mw=85))
    assert daily(market, RATING, "A", *days) == [-1200, -1800, -1800]
    market.add(rated_at("G", "winter", 84, start="2025-02-01"))
    assert daily(market, RATING, "A", *days) == [-1200, -1800, -1200]


def test_the_old_rule_shares_by_the_whole_year(market):
    sold = sale("cleared", "A", "B", 40, "G", auction="BRA", **on("2025-03-20", "2025-05-31"))
    market.open(JOINT, sold, rated_at("G", "summer", 90), year=OLD)
    # TUICA is 100 and 10 MW short, or 8 of UCAP. Of its 80 RPM MW, A has 32 / 64 and B the rest.
    assert market.paid(RATING, "2024-07-01") == dollars(A="-768", B=-(224 + 192))
    # In May, A holds nothing and pays the LDA's rate. B's is 1.2 x 9,200 / 64, or $172.50.
    assert market.paid(RATING, "2025-05-01") == dollars(A="-384", B=-(552 + 192))


def test_the_old_rule_allows_for_a_retirement_and_keeps_the_last_factor(market):
    owned = rating("G", "A", 100, eford="0.1", **on("2024-06-01", "2025-03-19"))
    events = resource("G", "A"), owned, award("G", "A", 90), rated_at("G", "summer", 70)
    market.open(*events, year=OLD)
    # TUICA is 100 x 292 / 365 = 80.
    assert daily(market, RATING, "A", "2024-06-01", "2025-05-31") == [-1080, -1080]


def test_frr_shares_above_tuica_are_cut(market):
    owned = rating("G", "A", 30, frr_mw=45), rating("G", "B", 10, frr_mw=15)
    market.open(resource("G", "A"), *owned, rated_at("G", "annual", 36), year=OLD)
    assert market.paid(RATING, "2025-01-01") == dollars(A=-360, B=-120)


def test_an_operational_failure_charges_each_owners_cover(market):
    market.open(JOINT, failed("G", DAY, "2029-07-19"), load("L", 1))
    market.add(failed("G", "2029-07-19", share="0.25"))
    assert market.paid(OPERATIONAL) == dollars(A=-9600, B=-(1680 + 1920))
    assert daily(market, OPERATIONAL, "A", "2029-07-17", "2029-07-19", "2029-07-20") == [
        0,
        -2400,
        0,
    ]
    assert market.paid("operational_test_credit") == dollars(L=13200)


def test_failed_mw_come_off_the_rating_shortfall(market):
    market.open(JOINT, rated_at("G", "winter", 90), failed("G", WINTER_DAY, share="0.04"))
    assert market.paid(RATING, WINTER_DAY) == dollars(A="-576", B="-216")
    market.add(failed("G", WINTER_DAY, share=1))
    assert market.paid(RATING, WINTER_DAY) == {}


def test_an_operational_failure_is_charged_only_from_2025(market):
    market.open(UNIT, year=OLD).open(rating("G", "A", 100), award("G", "A", 100), year="2025/2026")
    market.add(failed("G", "2025-05-31", "2025-06-01"))
    assert daily(market, OPERATIONAL, "A", "2025-05-31", "2025-06-01") == [0, Decimal(-12000)]
    assert "only from 2025/2026" in market.warned("2025-05-31")
    assert not market.warned("2025-06-01")


def test_explain_cites_the_tests(market):
    market.open(UNIT, rated_at("G", "summer", 90, id="rated"), failed("G", DAY, id="failed"))
    for item, cited in (OPERATIONAL, {"failed"}), (RATING, {"rated", "failed"}):
        steps = market.explain(day=DAY, party="A", item=item)
        assert cited <= {step["event_id"] for step in steps}


def test_a_participant_posts_its_credits_rate(market):
    posted = event("rate_posted", item="rating_test_credit", rate="0.5", **on(DAY))
    market.open(load("L", 10), scope="participant")
    assert "rating_test" not in market.warned()
    market.add(posted)
    assert market.paid("rating_test_credit") == dollars(L=5)
    assert "rating_test_credit" in market.warned(WINTER_DAY)


def test_a_pool_is_listed_only_in_a_year_with_its_events(market):
    def pools():
        return {row["pool"] for row in market.reconcile(day=DAY)}

    market.open(UNIT)
    standing = pools()
    market.add(rated_at("G", "summer", 100))
    assert len(standing) == 6 and pools() - standing == {"rating_test"}
