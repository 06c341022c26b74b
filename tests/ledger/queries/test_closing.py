"""Closed months, and what arrives after them. A is paid $100 a day for each MW."""

import pytest
from freezegun import freeze_time

from ledger import LedgerError
from projections import formulas, parameters
from projections.core.exact import Fraction
from tests.projections.market import award, load, pick, plant, void

JUNE, JULY, AUGUST, SEPTEMBER = (f"2029-0{month}" for month in (6, 7, 8, 9))
G = plant("G", "A", 10, icap_mw=99) + load("L", 10)


def bill(market, month, **when):
    (row,) = market.statement(month=month, party="A", **when)
    return pick(row, "amount as_closed prior_period_adjustment billed")


def one_more_mw(market):
    market.add(award("G", "A", 1, id=f"late-{market.head}"))


def test_a_close_pins_the_position_and_the_rules_version(market):
    head = market.open(G).head
    (row,) = market.close(JUNE)
    assert pick(row, "month through_seq rules_version") == (JUNE, head, parameters.RULES_VERSION)
    assert list(market.log())[-1]["type"] == "month_closed"
    with pytest.raises(LedgerError, match="already closed"):
        market.close(JUNE)
    with pytest.raises(LedgerError, match="not open"):
        market.close("2031-06")


def test_what_arrives_after_a_close_is_adjusted_on_the_next_statement(market):
    market.open(G).close(JUNE)
    closed_at = market.head
    one_more_mw(market)
    assert bill(market, JUNE) == (33_000, 30_000, None, 30_000)
    assert bill(market, JULY) == (34_100, None, 3000, 37_100)
    assert bill(market, JULY, seq=closed_at) == (31_000, None, 0, 31_000)
    assert "shown on the statement for 2029-07" in market.statement(month=AUGUST).warnings[0]


def test_over_several_closes_each_change_is_billed_once(market):
    market.open(G)
    for month in JUNE, JULY, AUGUST:
        market.close(month)
        one_more_mw(market)
    assert bill(market, JULY)[1:] == (34_100, 3000, 37_100)  # June's 30 days
    assert bill(market, AUGUST)[1:] == (37_200, 6100, 43_300)  # June's and July's 61
    assert bill(market, SEPTEMBER)[2:] == (9200, 48_200)
    billed = sum(bill(market, month)[3] for month in (JUNE, JULY, AUGUST, SEPTEMBER))
    assert billed == 13 * 100 * 122


def test_a_month_left_open_between_two_closes_bills_nothing_twice(market):
    market.open(G).close(JUNE)
    market.close(AUGUST)
    one_more_mw(market)
    assert (bill(market, JULY)[2], bill(market, SEPTEMBER)[2]) == (3000, 3100)
    market.close(JULY)
    one_more_mw(market)
    assert sum(bill(market, month)[3] for month in (JUNE, JULY, AUGUST, SEPTEMBER)) == 1200 * 122


def test_an_adjustment_crosses_into_the_next_delivery_year(market):
    market.open(G).close("2030-05")
    one_more_mw(market)
    market.open(year="2030/2031")
    assert bill(market, "2030-06") == (0, None, 3100, 3100)


def test_voiding_a_close_reopens_the_month(market):
    close_id = dict(market.open(G).close(JUNE).summary)["Event"]
    market.add(void(close_id))
    one_more_mw(market)
    market.close(JUNE)
    assert bill(market, JUNE) == (33_000, 33_000, None, 33_000)


@freeze_time("2029-05-01")
def test_a_close_does_not_show_as_of_what_was_posted_later(market):
    market.open(G, award("G", "A", 1, posted_at="2029-06-20")).close(JUNE)
    assert bill(market, JUNE, as_of="2029-06-19") == (30_000, None, None, None)
    assert bill(market, JULY, as_of="2029-06-19") == (31_000, None, None, None)
    assert "2029-06 counts as open" in market.statement(month=JULY, as_of="2029-06-19").warnings[0]
    assert bill(market, JUNE, as_of="2029-06-20") == (33_000, 33_000, None, 33_000)


def test_one_resources_statement_says_that_it_leaves_adjustments_out(market):
    market.open(G).close(JUNE)
    assert "adjustments are left out" in market.statement(month=JULY, resource="G").warnings[0]
    assert not market.statement(month=AUGUST, resource="G").warnings


def test_a_closed_month_still_reproduces_after_a_backdated_correction(market):
    market.open(plant("G", "A", 10, id="a", posted_at="2029-01-01"), load("L", 10)).close(JUNE)
    market.add(award("G", "A", 9, supersedes="a", posted_at="2029-01-02"))
    report = market.replay(strict=True)
    assert dict(report.summary)["Closed months"] == "2029-06 (reproduced)"
    assert not report.failed


@pytest.mark.parametrize(("raised_by", "kind"), [(1, "[rules change]"), (0, "[closed month]")])
def test_a_changed_rule_is_reported_with_its_difference(market, monkeypatch, raised_by, kind):
    market.open(plant("G", "A", 10, icap_mw=9), load("L", 10)).close(JUNE)
    monkeypatch.setattr(formulas, "DEFICIENCY_PREMIUM", Fraction("0.3"))
    monkeypatch.setattr(parameters, "RULES_VERSION", parameters.RULES_VERSION + raised_by)
    report = market.replay(strict=True)
    assert report.failed
    assert report.warnings[0].startswith(kind)
    assert "A deficiency_charge -300.00; L deficiency_credit +300.00" in report.warnings[0]
