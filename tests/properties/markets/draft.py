"""Dice, and the rows of a synthetic market as they are drawn."""

import random
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from tests.reference.year import days_from, year_name

PARENTS = {"RTO": None, "EAST": "RTO", "WEST": "RTO", "BAY": "EAST", "BAY-S": "BAY"}
LDAS = list(PARENTS)
ZONES = {"Z-BAY": "BAY", "Z-EAST": "EAST", "Z-REST": "RTO", "Z-WEST": "WEST"}
FIRST_YEARS = (
    2016,
    2017,
    2018,
    2019,
    2020,
    2024,
    2025,
    2025,
    2026,
    2026,
    2022,
    2027,
    2028,
    2029,
    2029,
    2023,
)
FIRST_POSTING = datetime(2012, 1, 1, tzinfo=UTC)


class Draft(random.Random):
    def __init__(self, seed, first_year=None):
        super().__init__(seed)
        self.rows = []
        self.imported = None  # True where the year stands for PJM's imported results
        self.first_year = first_year or self.choice(FIRST_YEARS)
        self.year = year_name(self.first_year)
        self.days = days_from(date(self.first_year, 6, 1), date(self.first_year + 1, 5, 31))
        # Spans start and end on few days, so that they often meet and overlap.
        self.turning_days = sorted(self.sample(self.days, 4) + self.sample(self.days[:120], 2))

    def chance(self, probability):
        return self.random() < probability

    def maybe(self, value, probability=0.5):
        return value if self.chance(probability) else None

    def number(self, low, high):
        """Mostly awkward, and sometimes round so that ties and half cents occur."""
        places = self.choice([0, 1, 1, 2, 3, 5]) if high - low >= 2 else self.choice([2, 3, 5])
        units = self.randint(round(low * 10**places), round(high * 10**places))
        return str(Decimal(units).scaleb(-places))

    def number_or_zero(self, low, high):
        return "0" if self.chance(0.1) else self.number(low, high)

    def whole_year(self):
        return {"start": str(self.days[0]), "end": str(self.days[-1])}

    def span(self):
        """It may be one day, or run on past either end of the year."""
        outside = [self.days[0] - timedelta(days=9), self.days[-1] + timedelta(days=9)]
        start = self.choice([outside[0], self.days[0], *self.turning_days])
        later = [day for day in [*self.turning_days, self.days[-1], outside[1]] if day >= start]
        return {"start": str(start), "end": str(self.choice(later))}

    def span_in_year(self):
        span, year = self.span(), self.whole_year()
        return {"start": max(span["start"], year["start"]), "end": min(span["end"], year["end"])}

    def add(self, type, **fields):
        """Each row is posted an hour after the one before."""
        posted_at = FIRST_POSTING + timedelta(hours=len(self.rows))
        row = {"type": type, "id": f"e{len(self.rows) + 1}", "posted_at": posted_at.isoformat()}
        self.rows.append(row | without_blanks(fields))
        return self.rows[-1]

    def add_yearly(self, type, **fields):
        return self.add(type, delivery_year=self.year, **fields)

    def correct(self, row, **changes):
        fields = {name: row[name] for name in row if name not in ("id", "posted_at", "imported")}
        return self.add(**fields | changes | {"supersedes": row["id"]})

    def of_type(self, *types):
        return [row for row in self.rows if row["type"] in types]


def without_blanks(fields):
    return {name: value for name, value in fields.items() if value is not None}
