"""No cent is made or lost, and every view of the money agrees with the lines."""

import random
from collections import Counter
from fractions import Fraction

from tests.properties.agreement import summed, whose
from tests.properties.seeds import on_seeds, referenced
from tests.reference.billing import IN_INSTALMENTS, instalments
from tests.reference.facts import EASTERN
from tests.reference.pots import TO_LOAD, TO_SELLERS

POOLS = {
    pool: (f"{pool}_charge", f"{pool}_credit")
    for pool in (*TO_LOAD, *TO_SELLERS, "transfer", "cfd", "shortfall", "frr_insufficiency")
} | {
    "export": ("export_charge", "export_credit", "export_load_credit"),
    "performance": IN_INSTALMENTS,
}
POOL_OF = {item: pool for pool, items in POOLS.items() for item in items}


def unclaimed(performance):
    """The charges of the intervals in which nobody earned a bonus, by start."""
    earned = summed(performance, "start", column="bonus_mw")
    charged = summed(performance, "start", column="charge")
    return {start: amount for start, amount in charged.items() if start not in earned}


@on_seeds(12, 45)
def test_each_pool_sums_to_zero_each_day(settled, seed):
    market, ledger = settled(seed, scope="market", posted=False)
    lines = list(ledger.lines(year=market.year))
    left = summed(lines, "day", lambda row: POOL_OF.get(row["item"], "capacity"))
    shown = summed(ledger.reconcile(year=market.year), "day", "pool", column="difference")
    assert shown == left
    # A pot with nobody to share it is the one exception.
    expected = Counter()
    for start, amount in unclaimed(list(ledger.performance(year=market.year))).items():
        expected[start.astimezone(EASTERN).date(), "performance"] += amount
    loaded = summed((row for row in lines if row["item"] == "reliability_charge"), "day", "zone")
    for row in lines:
        if row["item"] in POOLS["export"] and (row["day"], row["zone"]) not in loaded:
            expected[row["day"], "export"] += Fraction(row["amount"])
    assert left == {key: amount for key, amount in expected.items() if amount}


@on_seeds(12, 45)
def test_each_intervals_credits_equal_its_charges(settled, seed):
    market, ledger = settled(seed, scope="market", posted=False)
    rows = list(ledger.performance(year=market.year))
    charges = summed(rows, "start", column="charge")
    shared = {start: -charges[start] for start in charges.keys() - unclaimed(rows).keys()}
    assert rows
    assert summed(rows, "start", column="credit") == shared


@on_seeds(11, 29, 31)
def test_no_stop_loss_is_ever_passed(settled, seed):
    market, ledger = settled(seed)
    stop_loss = referenced(seed)[1].emergencies.stop_loss
    paid, paid_in_month = Counter(), Counter()
    for row in ledger.performance(year=market.year):
        if row["charge"]:
            key = whose(row)._replace(zone="")
            day = row["start"].astimezone(EASTERN).date()
            paid[key] -= Fraction(row["charge"])
            paid_in_month[key, day.month] -= Fraction(row["charge"])
            limits = stop_loss.cp_limits(key, day)
            base = stop_loss.base_limit(key) if market.first_year in (2018, 2019) else 0
            assert paid[key] <= limits["annual"] + limits["summer"] + limits["winter"] + base
            if "monthly" in limits:
                assert paid_in_month[key, day.month] <= limits["monthly"] + base


@on_seeds(11, 15, 48)
def test_instalments_sum_to_what_was_accrued(settled, seed):
    market, ledger = settled(seed)
    lines = [row for day in market.storm_days for row in ledger.lines(day=day)]
    lines = [row for row in lines if row["item"] in IN_INSTALMENTS]
    bills = [row for row in ledger.billing(year=market.year) if row["item"] in IN_INSTALMENTS]
    assert summed(bills, "party", "item") == summed(lines, "party", "item")
    year, expected = referenced(seed)[1].year, Counter()
    accrued = summed(lines, lambda row: row["day"].replace(day=1), "party", "item")
    for (day, party, item), amount in accrued.items():
        for month, part in instalments(year, day, amount).items():
            expected[month, party, item] += part
    billed = summed(bills, "month", "party", "item")
    assert billed == {key: amount for key, amount in expected.items() if amount}


@on_seeds(48)
def test_a_partys_lines_and_statement_are_its_part_of_everyones(settled, seed):
    market, ledger = settled(seed)
    month = f"{market.storm_days[0]:%Y-%m}"
    lines = list(ledger.lines(month=month))
    for party in sorted({row["party"] for row in lines}):
        own = [row for row in lines if row["party"] == party]
        assert list(ledger.lines(month=month, party=party)) == own
        statement = ledger.statement(month=month, party=party)
        assert summed(statement, "party", "item") == summed(own, "party", "item")


@on_seeds(45)
def test_the_root_of_a_working_is_its_line(settled, seed):
    market, ledger = settled(seed)
    day = market.storm_days[0]
    totals = summed(ledger.lines(day=day), "party", "item")
    one_party = {item: party for party, item in sorted(totals)}
    for item, party in random.Random(seed).sample(sorted(one_party.items()), 10):
        root = next(iter(ledger.explain(day=day, party=party, item=item)))
        assert Fraction(root["value"]) == totals[party, item], item
