"""An answer depends on what was known and on the days asked about, and on nothing else."""

import random
from datetime import timedelta

from tests.properties.agreement import ledger_of
from tests.properties.markets.market import random_market
from tests.properties.seeds import on_seeds
from tests.reference.facts import grouped
from tests.reference.year import days_from

DAILY_REPORTS = ("lines", "positions", "prices", "performance", "reconcile")


def answers(ledger, **when):
    return {name: list(getattr(ledger, name)(**when)) for name in DAILY_REPORTS}


@on_seeds(45)
def test_the_order_of_appending_does_not_matter(settled, tmp_path, seed):
    market, ledger = settled(seed)
    batches = [random.Random(seed).sample(rows, len(rows)) for rows in market.batches]
    shuffled = ledger_of(tmp_path / "l.db", batches)
    for day in market.storm_days:
        assert answers(shuffled, day=day) == answers(ledger, day=day)
    assert list(shuffled.statement(year=market.year)) == list(ledger.statement(year=market.year))


@on_seeds(2)
def test_an_answer_at_a_sequence_number_never_changes(tmp_path, seed):
    market = random_market(seed)
    first, later = market.batches
    ledger = ledger_of(tmp_path / "l.db", [first])
    day = market.storm_days[0]
    before = answers(ledger, day=day)
    # Even an event that is dated before all the others.
    backdated = {"type": "credit_posted", "delivery_year": market.year, "party": "L1"}
    backdated |= {"label": "PRD", "amount": "7", "posted_at": "2001-01-01"}
    ledger.append([*later, backdated])
    assert answers(ledger, day=day, seq=len(first)) == before
    assert answers(ledger, day=day) != before


@on_seeds(17, 45)
def test_a_range_of_days_equals_its_days_one_by_one(settled, seed):
    market, ledger = settled(seed)
    storm = random.Random(seed).choice(market.storm_days)
    near = days_from(storm - timedelta(days=1), storm + timedelta(days=2))
    days = [day for day in near if market.telling_days[0] <= day <= market.telling_days[-1]]
    singly = [answers(ledger, day=day) for day in days]
    for name, rows in answers(ledger, start=days[0], end=days[-1]).items():
        assert rows == [row for each in singly for row in each[name]], name


@on_seeds(45, 48)
def test_a_day_alone_has_the_lines_that_the_year_gives_it(settled, seed):
    market, ledger = settled(seed)
    year = grouped(ledger.lines(year=market.year), "day")
    dice = random.Random(seed)
    for day in dice.sample(market.telling_days, 2):
        assert list(ledger.lines(day=day)) == year[day]
        for party, rows in dice.sample(list(grouped(year[day], "party").items()), 4):
            assert list(ledger.lines(day=day, party=party)) == rows


@on_seeds(45)
def test_an_item_alone_has_its_part_of_the_lines(settled, seed):
    market, ledger = settled(seed)
    day = market.storm_days[-1]
    for item, rows in grouped(ledger.lines(day=day), "item").items():
        assert list(ledger.lines(day=day, item=item)) == rows
