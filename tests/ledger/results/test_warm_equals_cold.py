"""Over random appends, corrections, voids and closes, the results database changes no answer."""

import json
import random
from contextlib import suppress
from datetime import date, timedelta

import pytest

from events.calendar import DeliveryYear
from ledger import LedgerError
from tests.ledger.results.comparing import contents, printed, without_results
from tests.properties.agreement import ledger_of
from tests.properties.markets.market import random_market
from tests.properties.seeds import on_seeds

STEPS, QUESTIONS = 4, 5
REPORTS = [
    *[("statement", {}), ("lines", {})] * 3,
    ("statement", {"by": ["day", "zone"]}),
    ("statement", {"by": ["resource"], "basis": "billed"}),
    *((name, {}) for name in ("positions", "billing", "status", "prices", "reconcile", "compare")),
    *(("performance", {"by": by}) for by in ("interval", "interval", "resource", "party")),
]
SIZES = ("mw", "icap_mw", "ucap_mw", "peak_load_mw")


class Story:
    """Random changes to a ledger, and questions, on the days around its storms and its trades."""

    def __init__(self, seed, ledger):
        self.dice, self.ledger = random.Random(seed), ledger
        self.rows = [
            {**json.loads(row["payload"]), "type": row["type"], "id": row["id"]}
            for row in ledger.log()
        ]
        self.year = DeliveryYear.parse(self.of_type("year_opened")[0]["delivery_year"])
        self.parties = sorted({row["party"] for row in self.rows if "party" in row})
        self.zones = sorted({row["zone"] for row in self.of_type("zone_defined")})

    def of_type(self, *types):
        return [row for row in self.rows if row["type"] in types]

    def days(self):
        dice, (first, last) = self.dice, self.year.period
        dated = dice.choice([self.of_type("pai_recorded"), None]) or self.rows
        start = date.fromisoformat(dice.choice([r["start"][:10] for r in dated if "start" in r]))
        start = min(max(start + timedelta(dice.choice([0, 0, -1, -9, 1, 45])), first), last)
        end = min(start + timedelta(dice.choice([0, 0, 1, 9, 40])), last)
        return {"start": str(start), "end": str(end)}

    def change(self):
        dice, dated = self.dice, [row for row in self.rows if "end" in row]
        way = dice.choice(["later"] * 5 + ["correction", "correction", "void", "void any", "close"])
        alike = dice.choice([self.of_type("obligation_set"), self.of_type("capacity_rated"), dated])
        old = dice.choice(self.rows if way == "void any" else alike)
        new = {k: v for k, v in old.items() if k not in ("posted_at", "supersedes", "imported")}
        new |= {name: dice.choice(["0", "3", "55.5"]) for name in SIZES if name in old}
        new |= {"id": f"late-{len(self.rows)}", **self.days()}
        with suppress(LedgerError):  # a change that is refused is as good as none
            if way == "close":
                self.ledger.close(new["start"][:7])
            elif way.startswith("void"):
                self.ledger.void(old["id"])
            else:
                self.ledger.append([new | {"supersedes": old["id"]} if way != "later" else new])
                self.rows.append(new)

    def question(self):
        dice, days = self.dice, self.days()
        name, options = dice.choice(REPORTS)
        month, year = {"month": days["end"][:7]}, {"year": str(self.year)}
        options = options | dice.choice([days] * 4 + [month] * 3 + [year])
        if name not in ("prices", "reconcile") and dice.random() < 0.7:
            options["party"] = dice.choice(self.parties)
        if name in ("statement", "lines", "prices") and dice.random() < 0.15:
            options["zone"] = dice.choice(self.zones)
        if name in ("lines", "performance") and dice.random() < 0.2:
            options["resource"] = dice.choice(self.of_type("resource_registered"))["resource"]
        return name, options


def check(story, settled_windows):
    ledger = story.ledger
    ledger.refresh()
    for _ in range(STEPS):
        for _ in range(story.dice.choice([1, 1, 2])):
            story.change()
        assert ledger.refresh().warnings == []
        cold = without_results(ledger)
        for name, options in (story.question() for _ in range(QUESTIONS)):
            settled_windows.clear()
            warm = printed(ledger, name, **options)
            if not settled_windows or name in ("compare", "statement"):  # these may use both
                assert warm == printed(cold, name, **options), (name, options)
    settled_windows.clear()
    whole_year = printed(ledger, "statement", year=str(story.year))
    assert settled_windows == []  # whatever its warnings
    assert whole_year == printed(cold, "statement", year=str(story.year))
    cold.refresh()
    assert contents(ledger) == contents(cold)


@on_seeds(1)
def test_on_the_synthetic_market(seed, demo, settled_windows):
    check(Story(seed, demo), settled_windows)


@on_seeds(14)
def test_on_awkward_markets_that_have_warnings(seed, tmp_path, settled_windows):
    ledger = ledger_of(tmp_path / "l.db", random_market(seed).batches)
    check(Story(seed, ledger), settled_windows)


@pytest.mark.parametrize("by", ["interval", "resource", "party"])
def test_the_performance_of_each_resource_and_of_the_storms_month(demo, by, settled_windows):
    registered = [json.loads(row["payload"]) for row in demo.log(type="resource_registered")]
    member = next(each for each in registered if each.get("aggregate"))
    resources = [member["resource"], member["aggregate"], "GAS-2"] if by != "party" else []
    cold = without_results(demo)
    for filters in {}, {"party": member["party"]}, *({"resource": name} for name in resources):
        settled_windows.clear()
        warm = printed(demo, "performance", by=by, month="2030-01", **filters)
        assert settled_windows == []
        assert "No rows" not in warm[0]
        assert warm == printed(cold, "performance", by=by, month="2030-01", **filters)
