"""Holds the product's reports against the reference. Each function lists the differences."""

from collections import Counter
from datetime import UTC
from fractions import Fraction

from ledger import Ledger
from tests.reference.facts import EASTERN
from tests.reference.lines import Line
from tests.reference.money import rounded
from tests.reference.performance.results import Whose

POSITION_COLUMNS = (
    "owned_mw",
    "cleared_mw",
    "committed_mw",
    "warcp",
    "deficiency_mw",
    "rbp_mw",
    "shortfall_mw",
)


def ledger_of(path, batches):
    ledger = Ledger(path)
    for rows in batches:
        ledger.append(rows)
    return ledger


def summed(rows, *keys, column="amount"):
    """By columns, or by functions of a row. Sums of zero are left out."""
    sums = Counter()
    for row in rows:
        key = tuple(each(row) if callable(each) else row[each] for each in keys)
        sums[key if len(keys) > 1 else key[0]] += Fraction(row[column] or 0)
    return {key: amount for key, amount in sums.items() if amount}


def differences(ledger, reference, days, **horizon):
    """(report, day, row, column, the product's figure, the reference's)."""
    period = {"start": days[0], "end": days[-1]}
    for name, key_of, expected_on in (
        ("positions", lambda row: (row["resource"], row["party"]), _positions),
        ("prices", lambda row: row["zone"], lambda reference, day: reference.prices(day)),
        ("performance", _interval_key, lambda reference, day: reference.emergencies.rows(day)),
        ("lines", lambda row: Line(*(row[field] for field in Line._fields)), _lines),
    ):
        found = {day: {} for day in days}
        for row in getattr(ledger, name)(**period, **horizon):
            if (rows := found.get(_day_of(row))) is not None:
                assert key_of(row) not in rows, f"{name} repeats {key_of(row)}"
                rows[key_of(row)] = row
        for day in days:
            for difference in _compare(found[day], expected_on(reference, day)):
                yield name, day, *difference


def _day_of(row):
    return row["day"] if "day" in row else row["start"].astimezone(EASTERN).date()


def _interval_key(row):
    return row["start"].astimezone(UTC), whose(row)


def whose(row):
    """Only PRD goes by its zone."""
    if row["resource"]:
        return Whose(row["party"], row["resource"])
    return Whose(row["party"], zone=row["zone"])


def _positions(reference, day):
    return {
        key: {column: getattr(position, column) for column in POSITION_COLUMNS}
        for key, position in reference.positions(day).items()
    }


def _lines(reference, day):
    return {line: {"amount": amount} for line, amount in reference.lines(day).items()}


def _compare(found, expected):
    """A row that holds nothing may be left out by either side."""
    for key, row in expected.items():
        for column, value in row.items():
            wanted = None if value is None else rounded(value, 6)
            if key in found:
                figure = found[key][column]
                if (None if figure is None else Fraction(figure)) != wanted:
                    yield key, column, figure, wanted
            elif wanted and column != "balancing_ratio":
                yield key, column, "no row", wanted
    for key in found.keys() - expected.keys():
        for column in ("amount", "charge", "credit", "expected_mw", "bonus_mw", *POSITION_COLUMNS):
            if found[key].get(column):
                yield key, column, found[key][column], "no row"
