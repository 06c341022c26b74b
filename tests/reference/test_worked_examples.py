"""The reference is itself held to PJM's worked examples, and to cases worked by arithmetic."""

import csv
import json
from datetime import date
from fractions import Fraction
from functools import cache

import pytest

from tests.reference.billing import bills
from tests.reference.money import rounded
from tests.reference.settlement import Settlement
from tests.support import FIXTURES

FOLDERS = (FIXTURES / "examples", FIXTURES / "cases" / "rules", FIXTURES / "cases" / "whole-bill")
REPORTS = ("lines", "positions", "prices", "performance", "billing")


def examples():
    for folder in FOLDERS:
        expected = list(csv.reader((folder / "expected.csv").read_text("utf-8").splitlines()))[1:]
        for name in sorted({row[0] for row in expected}):
            figures = [row[1:] for row in expected if row[0] == name and row[1] in REPORTS]
            yield pytest.param(folder / f"{name}.jsonl", figures, id=name)


def rows_of(*feeds):
    lines = [line for feed in feeds for line in feed.read_text("utf-8").splitlines()]
    return [
        {"id": str(n), "posted_at": "2000-01-01"} | json.loads(line, parse_float=str)
        for n, line in enumerate(lines)
    ]


def table(settlement, command, day):
    if command == "lines":
        return [line._asdict() | {"amount": x} for line, x in settlement.lines(day).items()]
    if command == "prices":
        return [{"zone": zone} | row for zone, row in settlement.prices(day).items()]
    if command == "performance":
        rows = settlement.emergencies.rows(day)
        return [whose._asdict() | row for (_, whose), row in rows.items()]
    if command == "billing":
        billed = bills(settlement.year, settlement.years_lines())
        return [
            {"party": party, "item": item, "amount": amount}
            for (month, party, item, _), amount in billed.items()
            if month == f"{day:%Y-%m}"
        ]
    return [
        {"resource": resource, "party": party} | {n: getattr(position, n) for n in dir(position)}
        for (resource, party), position in settlement.positions(day).items()
    ]


@pytest.mark.parametrize(("feed", "figures"), list(examples()))
def test_the_reference_gives_the_worked_figures(feed, figures):
    settled = cache(lambda first_year: Settlement(rows_of(feed), first_year))
    for command, when, filters, column, value in figures:
        day = date.fromisoformat(when)
        wanted = dict(pair.split("=") for pair in filters.split())
        # A bill may come after the year that it is for.
        first_year = int(rows_of(feed)[0]["delivery_year"][:4]) if command == "billing" else None
        found = table(settled(first_year or day.year - (day.month < 6)), command, day)
        figure = sum(row[column] for row in found if wanted.items() <= row.items())
        assert rounded(figure, len(value.partition(".")[2])) == Fraction(value), (filters, column)
