import random

import pytest

from tests.ledger.store.logs import (
    ALL_YEAR,
    MARKET,
    add,
    award,
    interval,
    lda,
    market,
    obligation,
    opening,
    places,
    rating,
    refusal,
    transfer,
    unit,
    void,
    zone,
)

NEXT = "2030/2031"
REPLACEMENT = {"type": "replacement", **ALL_YEAR, "resource": "UNIT", "party": "SELLER", "mw": "1"}


@pytest.mark.parametrize("seed", range(3))
def test_a_batch_defines_names_in_any_order(tmp_path, seed):
    rows = [*MARKET, award(), obligation(), transfer(), interval(readings={"UNIT": "5"})]
    rows += [lda("EAST", "MAAC"), lda("MAAC", "RTO"), unit("OTHER", lda="EAST", zone="PS")]
    random.Random(seed).shuffle(rows)
    result = add(tmp_path / "ledger.db", *rows)
    assert (result.added, result.warnings) == (12, [])


def test_every_undefined_name_is_refused_at_once(tmp_path):
    cases = [
        (award(delivery_year=NEXT), "delivery_year"),
        (award(resource="NOPE"), "resource"),
        (rating(resource="NOPE"), "resource"),
        (obligation(zone="NOPE"), "zone"),
        (obligation(start="2031-06-01", end="2031-06-02"), "start"),
        (unit("NEW", lda="NOPE"), "lda"),
        (unit("NEWER", zone="NOPE"), "zone"),
        (lda("EAST", "NOPE"), "parent"),
        (zone("Z", sub_lda="NOPE"), "sub_lda"),
        (interval(area="NOPE"), "area"),
        (interval("2029-08-01T12:00", {"NOPE": "1", "UNIT": "1"}), "performance.resource"),
        ({**REPLACEMENT, "with_resource": "NOPE"}, "with_resource"),
        ({**REPLACEMENT, "with_locational_ucap": "NOPE"}, "with_locational_ucap"),
        ({**REPLACEMENT, "with_buy_bid": "IA1", "with_lda": "NOPE"}, "with_lda"),
    ]
    problems = refusal(market(tmp_path), *(row for row, _ in cases))
    assert places(problems) == [(row, field) for row, (_, field) in enumerate(cases, 1)]


def test_a_near_name_is_suggested(tmp_path):
    [problem] = refusal(market(tmp_path), interval(readings={"UNITT": "1"}))
    assert "did you mean 'UNIT'?" in problem.message


def test_a_dated_event_needs_its_zone_in_each_open_year_that_it_touches(tmp_path):
    db = market(tmp_path, *opening(NEXT)[:2])
    [problem] = refusal(db, obligation(end="2030-06-01"))
    assert "'PS' is not defined for 2030/2031" in problem.message
    assert add(db, obligation(start="2028-01-01")).warnings == []


def test_a_registration_does_not_reach_back(tmp_path):
    db = market(tmp_path, *opening(NEXT), unit("LATE", delivery_year=NEXT))
    assert places(refusal(db, award(resource="LATE"))) == [(1, "resource")]
    assert add(db, award(resource="LATE", delivery_year=NEXT)).added == 1


def test_an_award_needs_its_resources_lda_in_that_year(tmp_path):
    db = market(tmp_path, *opening(NEXT), lda("EAST", "RTO"), unit("E", lda="EAST"))
    [problem] = refusal(db, award(resource="E", delivery_year=NEXT))
    assert "'EAST' is not defined for 2030/2031" in problem.message


def test_events_in_no_open_year_get_one_warning_for_a_type(tmp_path):
    days = {"start": "2035-06-01", "end": "2035-06-30"}
    [warning] = add(market(tmp_path), rating(**days), rating(party="B", **days)).warnings
    assert "row 1" in warning and "1 more" in warning and "2035/2036" in warning


def test_voiding_a_definition_warns_only_if_it_is_relied_on(tmp_path):
    db = market(tmp_path, zone("A", id="a"), zone("B", id="b"), obligation(zone="A", id="o"))
    assert add(db, void("b")).warnings == []
    assert add(db, zone("A", id="a2", supersedes="a", peak_forecast_mw="1")).warnings == []
    [warning] = add(db, void("a2")).warnings
    assert "'o'" in warning and "zone 'A'" in warning
    assert places(refusal(db, obligation("1", zone="A"))) == [(1, "zone")]


def test_an_lda_needs_a_parent_from_some_fact(tmp_path):
    db = market(tmp_path, lda("EAST", "RTO"))
    assert places(refusal(db, lda("WEST", net_cone="300"))) == [(1, "parent")]
    assert (
        add(db, lda("EAST", net_cone="300"), lda("WEST", net_cone="1"), lda("WEST", "RTO")).added
        == 3
    )


def test_cycles_are_refused_at_every_posting_time(tmp_path):
    db = market(
        tmp_path, lda("A", "RTO", posted_at="2020-01-01"), lda("B", "A", posted_at="2020-01-01")
    )
    [problem] = refusal(db, lda("A", "B"))
    assert "A in B in A" in problem.message
    passing = lda("A", "B", posted_at="2021-01-01"), lda("B", "RTO", posted_at="2022-01-01")
    assert places(refusal(db, *passing)) == [(1, "parent")]
    assert add(db, lda("A", "B"), lda("B", "RTO")).added == 2


def test_a_sub_lda_lies_directly_in_its_zones_lda(tmp_path):
    db = market(tmp_path, lda("A", "RTO"), lda("B", "A"), zone("Z", "A", sub_lda="B"))
    assert places(refusal(db, zone("Y", "RTO", sub_lda="B"))) == [(1, "sub_lda")]
    assert places(refusal(db, zone("Z", "RTO"))) == [(1, "lda")]
    assert places(refusal(db, lda("B", "RTO"))) == [(1, "parent")]


def test_an_aggregates_members_share_a_party(tmp_path):
    db = market(tmp_path, lda("EAST", "RTO"), unit("A", aggregate="G"), unit("B", aggregate="G"))
    assert places(refusal(db, unit("A", party="X", delivery_year=NEXT))) == [(1, "party")]
    assert add(db, unit("A", party="X"), unit("B", party="X"), unit("G")).added == 3
    assert add(db, unit("C", aggregate="G", party="X", lda="EAST")).added == 1


def test_a_member_is_not_traded_singly(tmp_path):
    db = market(tmp_path, transfer(id="t"))
    [warning] = add(db, unit(aggregate="G")).warnings
    assert "'t'" in warning
    [problem] = refusal(db, transfer("5"))
    assert "aggregate 'G'" in problem.message


def test_a_transfer_beyond_the_holding_is_refused_but_a_later_derate_is_not(tmp_path):
    db = market(tmp_path, transfer("60"))
    assert places(refusal(db, transfer("41"))) == [(1, "mw")]
    assert add(db, rating("10")).warnings


def test_only_close_may_close_a_month(tmp_path):
    closed = {"type": "month_closed", "month": "2029-06", "through_seq": 5}
    closed |= {"rules_version": 1, "digest": "d", "totals": []}
    db = market(tmp_path)
    assert places(refusal(db, closed)) == [(1, "type")]
    assert add(db, closed, closing=True).added == 1


def test_an_intervals_areas_are_ldas_or_zones_in_their_defined_spelling(tmp_path):
    db = market(tmp_path, lda("EAST", "RTO"), zone("DOM", "RTO"))
    interval = {"type": "pai_recorded", "start": "2029-07-18T16:00"}
    [problem] = refusal(db, interval | {"areas": "EAST+NOWHERE"})
    assert (problem.field, "unknown LDA or zone 'NOWHERE'" in problem.message) == ("areas", True)
    assert add(db, interval | {"areas": ["east", "Dom"]}).added == 1
    assert add(db, interval | {"areas": "DOM+EAST"}).added == 0
