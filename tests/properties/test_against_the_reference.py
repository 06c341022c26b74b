"""The product's positions, prices, performance and lines equal the plain reference's."""

import random
from collections import Counter
from datetime import date
from fractions import Fraction

from tests.properties.agreement import differences, ledger_of, summed
from tests.properties.markets.market import random_market
from tests.properties.seeds import USUAL, on_seeds, referenced
from tests.reference.billing import bills
from tests.reference.facts import posted_at
from tests.reference.money import rounded
from tests.reference.settlement import Settlement


@on_seeds(*USUAL)
def test_a_year_equals_the_reference(settled, seed):
    (_, ledger), (market, reference) = settled(seed), referenced(seed)
    assert list(differences(ledger, reference, market.telling_days)) == []
    rows = ledger.performance(year=market.year, by="party")
    added_mw = {row["party"]: Fraction(row["frr_added_mw"]) for row in rows if row["frr_added_mw"]}
    expected = {party: rounded(mw, 6) for party, mw in reference.emergencies.frr_added_mw().items()}
    assert added_mw == {party: mw for party, mw in expected.items() if mw}


@on_seeds(11, 48)
def test_a_years_statement_and_bills_equal_the_reference(settled, seed):
    (_, ledger), (market, reference) = settled(seed), referenced(seed)
    lines, expected = list(reference.years_lines()), Counter()
    for _, party, item, amount in lines:
        expected[party, item] += amount
    statement = summed(ledger.statement(year=market.year), "party", "item")
    assert statement == {key: amount for key, amount in expected.items() if amount}
    billed = summed(ledger.billing(year=market.year), "month", "party", "item", "accrued_in")
    assert billed == bills(reference.year, lines)


@on_seeds(11, 48)
def test_an_earlier_point_in_the_log_equals_the_reference(settled, seed):
    market, ledger = settled(seed)
    seq = random.Random(seed).randrange(market.traded_seq - 20, len(market.rows))
    reference = Settlement(market.rows, market.first_year, seq=seq)
    assert list(differences(ledger, reference, market.telling_days[:5], seq=seq)) == []


@on_seeds(2, 25)
def test_what_was_known_at_a_time_equals_the_reference(tmp_path, seed):
    market, dice = random_market(seed), random.Random(seed)
    # Facts reach the log out of the order in which they were posted, and some at one time.
    corrected = {row.get("supersedes") for row in market.rows}
    free = [
        row
        for row in market.rows[market.settled_seq :]
        if row["type"] not in ("bilateral_transfer", "replacement", "capacity_rated", "lda_defined")
        and row["id"] not in corrected
        and "supersedes" not in row
    ]
    times = [row["posted_at"] for row in free]
    for row in free:
        row["posted_at"] = dice.choice(times)
    ledger = ledger_of(tmp_path / "l.db", market.batches)
    as_of = posted_at(dice.choice(market.rows[-25:]))
    reference = Settlement(market.rows, market.first_year, as_of=as_of)
    assert list(differences(ledger, reference, market.telling_days[:5], as_of=as_of)) == []


def test_a_wrong_cent_is_noticed(settled):
    market, ledger = settled(2)
    extra = {"type": "credit_posted", "delivery_year": market.year, "party": "X", "amount": "0.01"}
    reference = Settlement([*market.rows, market.rows[0] | extra | {"id": "x"}], market.first_year)
    found = differences(ledger, reference, [date(market.first_year, 6, 1)])
    assert ("X", "other_credit") in [key[:2] for _, _, key, *_ in found]
