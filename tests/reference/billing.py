"""The items that are billed after the month in which they accrue."""

from collections import Counter
from fractions import Fraction

from tests.reference.money import share

IN_INSTALMENTS = ("non_performance_charge", "bonus_credit")
MONTH_AFTER_THE_YEAR = {
    "rating_test_charge": 6,
    "rating_test_credit": 6,
    "demand_test_charge": 8,
    "demand_test_credit": 8,
    "prd_test_charge": 8,
    "prd_test_credit": 8,
}


def bills(year, lines):
    """(month, party, item, month accrued) -> dollars, for (day, party, item, amount) rows."""
    accrued, billed = Counter(), {}
    for day, party, item, amount in lines:
        accrued[day.replace(day=1), party, item] += amount
    for (day, party, item), amount in accrued.items():
        parts = instalments(year, day, amount) if item in IN_INSTALMENTS else {}
        if item in MONTH_AFTER_THE_YEAR:
            parts = {f"{year.first + 1}-{MONTH_AFTER_THE_YEAR[item]:02}": amount}
        billed |= {(month, party, item, f"{day:%Y-%m}"): x for month, x in parts.items() if x}
    return billed


def instalments(year, day, amount):
    """Month -> dollars, for what was accrued in the month of `day`."""
    first = day.year * 12 + day.month - 1 + int(year.rules["billing_lag_months"])
    may = (year.first + 1) * 12 + 4
    count = int(year.rules.get("billing_instalments", max(1, may - first + 1)))
    months = [f"{n // 12}-{n % 12 + 1:02}" for n in range(first, first + count)]
    return share(amount, dict.fromkeys(months, Fraction(1)))
