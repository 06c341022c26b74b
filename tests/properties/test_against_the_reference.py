"""The product's positions, prices, performance and lines equal the plain reference's."""

import random
from datetime import date

from tests.properties.agreement import differences, ledger_of
from tests.properties.markets.market import random_market
from tests.properties.seeds import USUAL, on_seeds
from tests.reference.facts import posted_at
from tests.reference.settlement import Settlement


@on_seeds(*USUAL)
def test_a_year_equals_the_reference(settled, seed):
    market, ledger = settled(seed)
    reference = Settlement(market.rows, market.first_year)
    assert list(differences(ledger, reference, market.telling_days)) == []


@on_seeds(0, 6)
def test_an_earlier_point_in_the_log_equals_the_reference(settled, seed):
    market, ledger = settled(seed)
    seq = random.Random(seed).randrange(market.traded_seq - 20, len(market.rows))
    reference = Settlement(market.rows, market.first_year, seq=seq)
    assert list(differences(ledger, reference, market.telling_days[:5], seq=seq)) == []


@on_seeds(2, 5)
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
    market, ledger = settled(0)
    extra = {"type": "credit_posted", "delivery_year": market.year, "party": "X", "amount": "0.01"}
    reference = Settlement([*market.rows, market.rows[0] | extra | {"id": "x"}], market.first_year)
    found = differences(ledger, reference, [date(market.first_year, 6, 1)])
    assert ("X", "other_credit") in [key[:2] for _, _, key, *_ in found]
