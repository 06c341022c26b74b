"""Facts, corrections, and the two ways to look back."""

import pytest

from ledger import LedgerError
from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    event,
    load,
    on,
    plant,
    rating,
    resource,
    void,
)

G = resource("G", "A")


def test_a_derate_keeps_the_fields_that_it_does_not_give(market):
    market.open(G, rating("G", "A", 100, eford="0.1", frr_mw=10), rating("G", "A", 60, **on(DAY)))
    assert market.held("owned_mw") == {"G A": 45}  # (60 - 10) x 0.9


def test_a_field_replaces_its_alternative(market):
    market.open(
        G,
        rating("G", "A", 100, ucap_factor="0.5"),
        rating("G", "A", 100, eford="0.2"),
        load("L", peak_load_mw=999),
        load("L", 7),
    )
    assert market.held("owned_mw") == {"G A": 80}
    assert market.zonal("obligation_mw")["WEST"] == 7


def test_facts_go_by_posting_time_and_then_by_sequence(market):
    market.open(G, rating("G", "A", 1, posted_at="2029-05-02"))
    assert market.add(rating("G", "A", 2, posted_at="2029-05-01")).warnings
    assert market.held("owned_mw") == {"G A": 1}
    market.add(rating("G", "A", 3, posted_at="2029-05-02"))
    assert market.held("owned_mw") == {"G A": 3}


def test_awards_add_up_even_as_twin_rows(market):
    market.open(G, award("G", "A", 10), award("G", "A", 10))
    assert market.held("cleared_mw") == {"G A": 20}


def test_a_correction_replaces_its_event_wholly(market):
    market.open(G, rating("G", "A", 100, eford="0.1", id="r"))
    market.add(rating("G", "A", 50, supersedes="r", **on(DAY)))
    assert market.held("owned_mw") == {"G A": 50}
    assert market.held("owned_mw", WINTER_DAY) == {}


def test_a_correction_counts_from_its_posting_and_its_void_revives_nothing(market):
    market.open(
        plant("G", "A", 100, id="first", posted_at="2029-01-01"),
        award("G", "A", 90, id="second", supersedes="first", posted_at="2029-08-01T23:59:59"),
        void("second", posted_at="2029-09-01"),
    )
    assert market.paid("auction_credit", as_of="2028-12-31") == {}
    assert market.paid("auction_credit", as_of="2029-08-01T23:59:58") == {"A": 10_000}
    assert market.paid("auction_credit", as_of="2029-08-01") == {"A": 9000}  # the day's end
    assert market.paid("auction_credit", as_of="2029-08-02T03:00Z") == {"A": 10_000}
    assert market.paid("auction_credit") == {}


def test_an_event_posted_in_the_future_counts_unless_as_of_is_given(market):
    market.open(plant("G", "A", 1, posted_at="2150-01-01"))
    assert market.paid("auction_credit") == {"A": 100}
    assert market.paid("auction_credit", as_of="2149-12-31") == {}


def test_only_the_first_definition_is_always_visible(market):
    market.open(
        resource("G", "A", posted_at="2029-05-01"),
        resource("G", "A", lda="EAST", posted_at="2029-06-01"),
        award("G", "A", 1, posted_at="2011-01-01"),
    )
    assert market.paid("auction_credit", as_of="2012-01-01") == {"A": 100}
    assert market.paid("auction_credit") == {"A": 150}


def test_an_answer_at_a_log_position_outlasts_a_backdated_correction(market):
    then = market.open(plant("G", "A", 100, id="a", posted_at="2029-01-01")).head
    market.add(award("G", "A", 90, supersedes="a", posted_at="2029-01-02"))
    assert market.paid("auction_credit", seq=then) == {"A": 10_000}
    assert market.paid("auction_credit", seq=then, as_of="2029-02-01") == {"A": 10_000}
    assert market.paid("auction_credit", as_of="2029-02-01") == {"A": 9000}
    with pytest.raises(LedgerError, match="has only"):
        market.statement(seq=then + 2)


def test_a_registration_for_a_later_year_leaves_earlier_years_alone(market):
    market.open(plant("G", "A", 1))
    moved = resource("G", "A", lda="EAST", delivery_year="2030/31")
    market.open(moved, plant("H", "B", 0), rating("G", "A", 1), award("G", "A", 1), year="2030/31")
    assert market.paid("auction_credit", start="2030-05-31", end="2030-06-01") == {"A": 100 + 150}


def test_a_year_opened_again_keeps_its_other_overrides(market):
    market.open(plant("G", "A", 10, icap_mw=9, price=50), deficiency_floor=0)
    market.add(event("year_opened", scope="market", rules={"billing_lag_months": 1}))
    assert market.paid("deficiency_charge") == {"A": -60}


def test_a_leap_year_has_366_days(market):
    market.open(plant("G", "A", 1), year="2027/2028")
    assert market.paid("auction_credit", year="27/28") == {"A": 36_600}
