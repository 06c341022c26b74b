"""Events of tests, FRR, PRD and exports that are refused, with nothing written."""

import pytest

from tests.projections.compliance.results import failed, rated_at, reduced
from tests.projections.market import DAY, event, market, on, plant, replace, sale

__all__ = ["market"]

FLEET = [
    *plant("G", "A", 10, aggregate="FLEET"),
    *plant("D", "A", 10, "demand"),
    *plant("E", "A", 10, "efficiency"),
]


def prd(type, **fields):
    return event(type, party="A", zone="WEST", **fields)


@pytest.mark.parametrize(
    ("bad", "says"),
    [
        (rated_at("NONE", "summer", 1), "unknown resource 'NONE'"),
        (rated_at("NONE", "der", 1), "unknown resource 'NONE'"),
        (rated_at("FLEET", "summer", 1) + rated_at("FLEET", "der", 1), "'FLEET' is an aggregate"),
        (rated_at("D", "winter", 1), "'D' is of kind demand"),
        (rated_at("E", "der", 1), "'E' is of kind efficiency"),
        (rated_at("G", "der", 1, winter_rating_mw=1), "does not apply to a der test"),
        (rated_at("G", "summer", 1, start="2030-06-01"), "is not in 2029/2030"),
        (rated_at("G", "der", 1, delivery_year="2027/2028"), "der applies from 2028/2029"),
        (failed("D", DAY), "is for generation or storage"),
        (failed("G", DAY, share="1.1"), "give 1 or less"),
        (reduced("G", 1, 1), "is for demand"),
        (prd("prd_committed", mw=1, auction="BRA", delivery_year="2021/2022"), "credit_posted"),
        (prd("prd_registered", mw=1, **on("2022-05-31", DAY)), "before 2022/2023"),
        (prd("prd_committed", mw=1), "give BRA or IA3, or set frr"),
        (prd("prd_committed", mw=1, auction="BRA", frr=True), "keep one"),
        (prd("prd_tested", day="2029-05-31", nominated_mw=1, actual_mw=1), "is not in 2029/2030"),
        (prd("frr_obligation_set", ucap_mw=1, internal_mw=2), "is above ucap_mw"),
        (prd("export_reserved", source_zone="NONE", mw=1), "unknown zone 'NONE'"),
        (sale("prd", "A", "B", 1, zone="WEST", auction="IA1"), "only in the BRA or IA3"),
        (sale("ctr", "A", "B", 1), "zone: is missing"),
        (sale("available", "A", "B", 1, "D", zone="WEST"), "zone: does not apply"),
        (replace("D", "A", 1, with_excess_credit="NONE"), "unknown LDA 'NONE'"),
        (
            event("ictr_granted", lda="EAST", party="A", mw=1, **on(DAY, "2029-07-01")),
            "is before the start",
        ),
    ],
)
def test_bad_input_is_refused(market, bad, says):
    assert says in market.open(FLEET).refusal(bad)
