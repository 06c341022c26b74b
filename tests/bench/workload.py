"""Writes one synthetic year as a feed, and prints the names that the benchmark asks about."""

import json
import random
import sys
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from attrs import evolve

from events.calendar import DeliveryYear
from ledger.demo import FULL, SMALL, SyntheticYear

LATE_DAY, LATE_EVENTS = "2030-01-10", 50


def late_events(ratings, obligations):
    """A fifth are derates, half of them through the storm. The rest restate a load's day."""
    dice, events = random.Random(1), []
    ratings = [row for row in ratings if row["start"] <= LATE_DAY <= row["end"]]
    for number in range(LATE_EVENTS if obligations else 0):
        start = date.fromisoformat(LATE_DAY) + timedelta(days=number % 20)
        if number % 5:
            old, end = dice.choice(obligations), start
            field = "ucap_mw" if "ucap_mw" in old else "peak_load_mw"
        else:
            old, end, field = dice.choice(ratings), start + timedelta(days=9), "icap_mw"
        event = {name: old[name] for name in ("type", "party", "zone", "resource") if name in old}
        mw = (Decimal(old[field]) * Decimal("0.9")).quantize(Decimal("0.1"))
        days = {"start": str(start), "end": str(end)}
        events.append(event | days | {"id": f"late-{number}", field: str(mw)})
    return events


def write(feed, size_name, start_year, times):
    size, times = {"small": SMALL, "full": FULL}[size_name], int(times)
    supply = {name: getattr(size, name) * times for name in ("resources", "trades", "derates")}
    market = SyntheticYear(evolve(size, **supply), year=DeliveryYear(int(start_year)))
    ratings, obligations = [], []
    with Path(feed).open("w", encoding="utf-8") as file:
        for row in market:
            file.write(json.dumps(row) + "\n")
            if row["type"] == "capacity_rated":
                ratings.append(row)
            elif row["type"] == "obligation_set" and row["start"] <= LATE_DAY <= row["end"]:
                obligations.append(row)
    account = market.accounts[0]
    names = {
        "resource": market.assessed.name,
        "seller": market.assessed.party,
        "load": account.party,
        "zone": account.zone.name,
        "largest": Counter(row["party"] for row in ratings).most_common(1)[0][0],
        "late": late_events(ratings, obligations),
    }
    print(json.dumps(names))


if __name__ == "__main__":
    write(*sys.argv[1:])
