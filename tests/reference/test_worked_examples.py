"""The reference is itself held to PJM's worked examples, and to cases worked by arithmetic."""

import csv
import json
from datetime import date
from fractions import Fraction
from functools import cache

import pytest

from tests.reference.money import rounded
from tests.reference.settlement import Settlement
from tests.support import FIXTURES

FOLDERS = (FIXTURES / "examples", FIXTURES / "cases" / "rules")
REPORTS = ("lines", "positions", "prices", "performance")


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
        return [{"resource": key[1]} | row for key, row in settlement.performance(day).items()]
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
        found = table(settled(day.year - (day.month < 6)), command, day)
        figure = sum(row[column] for row in found if wanted.items() <= row.items())
        assert rounded(figure, len(value.partition(".")[2])) == Fraction(value), (filters, column)
