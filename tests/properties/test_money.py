"""No cent is made or lost, and every view of the money agrees with the lines."""

from collections import Counter
from fractions import Fraction

from tests.properties.seeds import on_seeds
from tests.reference.facts import EASTERN
from tests.reference.performance.charges import instalments
from tests.reference.settlement import Settlement

PERFORMANCE_ITEMS = ("non_performance_charge", "bonus_credit")
POOLS = {
    "transfer": ("transfer_credit", "transfer_charge"),
    "deficiency": ("deficiency_charge", "deficiency_credit"),
    "cfd": ("cfd_credit", "cfd_charge"),
    "shortfall": ("shortfall_charge", "shortfall_credit"),
    "performance": PERFORMANCE_ITEMS,
}
POOL_OF = {item: pool for pool, items in POOLS.items() for item in items}


def summed(rows, key, column="amount"):
    """Without the sums that are zero."""
    sums = Counter()
    for row in rows:
        sums[key(row)] += Fraction(row[column] or 0)
    return {each: amount for each, amount in sums.items() if amount}


def party_and_item(row):
    return row["party"], row["item"]


def unclaimed(performance):
    """The charges of the intervals in which nobody earned a bonus, by start."""
    earned = summed(performance, lambda row: row["start"], "bonus_mw")
    charged = summed(performance, lambda row: row["start"], "charge")
    return {start: amount for start, amount in charged.items() if start not in earned}


@on_seeds(10, 11, 13)
def test_each_pool_sums_to_zero_each_day(settled, seed):
    market, ledger = settled(seed, scope="market", posted=False)
    lines = ledger.lines(year=market.year)
    left = summed(lines, lambda row: (row["day"], POOL_OF.get(row["item"], "capacity")))
    shown = summed(
        ledger.reconcile(year=market.year), lambda r: (r["day"], r["pool"]), "difference"
    )
    assert shown == left
    # A pot with nobody to share it is the one exception.
    expected = Counter()
    for start, amount in unclaimed(list(ledger.performance(year=market.year))).items():
        expected[start.astimezone(EASTERN).date(), "performance"] += amount
    assert left == expected


@on_seeds(10, 11, 13)
def test_each_intervals_credits_equal_its_charges(settled, seed):
    market, ledger = settled(seed, scope="market", posted=False)
    rows = list(ledger.performance(year=market.year))
    charges = summed(rows, lambda row: row["start"], "charge")
    shared = {start: -charges[start] for start in charges.keys() - unclaimed(rows).keys()}
    assert rows
    assert summed(rows, lambda row: row["start"], "credit") == shared


@on_seeds(0, 4, 10, 19)
def test_no_stop_loss_is_ever_passed(settled, seed):
    market, ledger = settled(seed)
    stop_loss = Settlement(market.rows, market.first_year).stop_loss
    paid, paid_in_month = Counter(), Counter()
    for row in ledger.performance(year=market.year):
        if row["charge"]:
            key, day = (row["resource"], row["party"]), row["start"].astimezone(EASTERN).date()
            paid[key] -= Fraction(row["charge"])
            paid_in_month[key, day.month] -= Fraction(row["charge"])
            limits = stop_loss.cp_limits(key, day)
            base = stop_loss.base_limit(key) if market.first_year in (2018, 2019) else 0
            assert paid[key] <= limits["annual"] + limits["summer"] + limits["winter"] + base
            if "monthly" in limits:
                assert paid_in_month[key, day.month] <= limits["monthly"] + base


@on_seeds(0, 8, 10, 20)
def test_instalments_sum_to_what_was_accrued(settled, seed):
    market, ledger = settled(seed)
    lines = [row for day in market.storm_days for row in ledger.lines(day=day)]
    lines = [row for row in lines if row["item"] in PERFORMANCE_ITEMS]
    bills = list(ledger.billing(year=market.year))
    assert summed(bills, party_and_item) == summed(lines, party_and_item)
    year, expected = Settlement(market.rows, market.first_year).year, Counter()
    accrued = summed(lines, lambda row: (row["day"].replace(day=1), *party_and_item(row)))
    for (day, *whose), amount in accrued.items():
        for month, part in instalments(year, day, amount).items():
            expected[month, *whose] += part
    billed = summed(bills, lambda row: (row["month"], *party_and_item(row)))
    assert billed == {key: amount for key, amount in expected.items() if amount}


@on_seeds(0, 6)
def test_a_partys_lines_and_statement_are_its_part_of_everyones(settled, seed):
    market, ledger = settled(seed)
    month = f"{market.storm_days[0]:%Y-%m}"
    lines = list(ledger.lines(month=month))
    for party in sorted({row["party"] for row in lines}):
        own = [row for row in lines if row["party"] == party]
        assert list(ledger.lines(month=month, party=party)) == own
        statement = ledger.statement(month=month, party=party)
        assert summed(statement, party_and_item) == summed(own, party_and_item)


@on_seeds(0, 8, 19)
def test_the_root_of_a_working_is_its_line(settled, seed):
    market, ledger = settled(seed)
    day = market.storm_days[0]
    totals = summed(ledger.lines(day=day), party_and_item)
    one_party = {item: party for party, item in sorted(totals)}
    assert one_party
    for item, party in one_party.items():
        root = next(iter(ledger.explain(day=day, party=party, item=item)))
        assert Fraction(root["value"]) == totals[party, item], item
