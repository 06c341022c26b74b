"""Statements split by a column, and as billed."""

import json
from decimal import Decimal

import pytest

from tests.ledger.queries.invoiced import STORM, invoice, posted_price, seller
from tests.projections.market import (
    DAY,
    interval,
    load,
    pick,
    plant,
)


def statement(market, *words):
    result = market.run("statement", *words, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize("by", ["month", "day", "resource", "zone"])
def test_a_split_statement_sums_to_the_whole(market, by):
    seller(market, plant("H", "A", 37), posted_price(200, "final"), load("A", 7), STORM)
    days = "--from", "2029-06-20", "--to", "2029-07-20"
    parts, whole = statement(market, *days, "--by", by), statement(market, *days)
    assert list(parts[0]) == [*whole[0], by]
    assert len({row[by] for row in parts}) == {"month": 2, "day": 31, "resource": 3, "zone": 2}[by]
    for row in whole:
        own = [Decimal(each["amount"]) for each in parts if each["item"] == row["item"]]
        assert sum(own) == Decimal(row["amount"])


def test_a_statement_as_billed_shares_an_instalment_among_resources(market):
    storm = interval({"G": 320, "H": 20}, minutes=60, balancing_ratio="0.8")
    seller(market, plant("H", "A", 50), storm)
    words = "--basis", "billed", "--item", "non_performance_charge"
    assert statement(market, *words, "--month", "2029-07") == []
    rows = statement(market, *words, "--month", "2029-10", "--by", "resource")
    assert [pick(row, "resource amount") for row in rows] == [
        ("G", "-43800.00"),
        ("H", "-10950.00"),
    ]
    assert statement(market, *words, "--resource", "H")[0]["amount"] == "-87600.00"
    assert market.run("statement", *words, "--day", DAY).exit_code == 2
    assert market.run("statement", *words, "--by", "day").exit_code == 2
    assert "is not open" in market.run("statement", *words, "--month", "2031-01").stderr


def test_what_is_billed_after_the_year_needs_no_open_year(market):
    seller(market, interval({"G": 320}, "2030-04-02T10:00", minutes=60, balancing_ratio="0.8"))
    (row,) = statement(market, "--basis", "billed", "--month", "2030-07")
    assert row["amount"] == "-350400.00"
    assert "$350,400.00" in market.run("statement", "--basis", "billed").stdout
    market.add(invoice(-350_000, "non_performance_charge", "2030-07"))
    assert dict(market.replay().summary)["Invoices"].startswith("1 of 1 lines differ: $400.00")
