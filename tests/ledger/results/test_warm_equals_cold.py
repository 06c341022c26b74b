"""Over random appends, corrections and voids, the results database changes no answer."""

import random
from contextlib import suppress
from datetime import timedelta

from ledger import Ledger, LedgerError
from tests.ledger.results.comparing import contents, printed, without_results
from tests.properties.markets.market import random_market
from tests.properties.seeds import on_seeds

STEPS, QUESTIONS = 6, 8
REPORTS = [
    *[("statement", {}), ("lines", {})] * 3,
    ("statement", {"by": ["day", "zone"]}),
    ("statement", {"by": ["resource"], "basis": "billed"}),
    *((name, {}) for name in ("positions", "billing", "status", "prices", "reconcile")),
    *(("performance", {"by": by}) for by in ("interval", "resource", "party")),
]
SIZES = ("mw", "icap_mw", "ucap_mw", "peak_load_mw")


class Story:
    def __init__(self, seed, path):
        self.dice, self.market = random.Random(seed), random_market(seed)
        self.ledger = Ledger(path)
        for rows in self.market.batches:
            self.ledger.append(rows)
        self.rows = list(self.market.rows)
        self.parties = sorted({row["party"] for row in self.rows if "party" in row})

    def days(self):
        start = self.dice.choice(self.market.telling_days + self.market.storm_days)
        start += timedelta(days=self.dice.choice([0, 0, -3, 1, 45]))
        start = min(max(start, self.market.telling_days[0]), self.market.telling_days[-1])
        end = start + timedelta(days=self.dice.choice([0, 0, 1, 9, 50]))
        return {"start": str(start), "end": str(min(end, self.market.telling_days[-1]))}

    def change(self):
        """A later fact, a correction, a void or a close."""
        dice = self.dice
        kind = dice.choice(["obligation_set", "obligation_set", "capacity_rated", "dated", "any"])
        alike = [r for r in self.rows if kind in (r["type"], "any", "start" in r and "dated")]
        old, id = dice.choice(alike), f"late-{len(self.rows)}"
        new = {k: v for k, v in old.items() if k not in ("posted_at", "supersedes", "imported")}
        new |= {name: str(dice.choice([0, 3, 55.5])) for name in SIZES if name in old}
        new |= {"id": id, **(self.days() if "end" in old else {})}
        way = dice.choice(["later", "later", "later", "correction", "void", "close"])
        with suppress(LedgerError):
            if way == "close":
                return self.ledger.close(self.days()["start"][:7])
            if way == "void" or kind == "any":
                return self.ledger.void(old["id"])
            self.ledger.append([new | ({"supersedes": old["id"]} if way == "correction" else {})])
            self.rows.append(new)
        return None

    def question(self):
        name, options = self.dice.choice(REPORTS)
        days = self.days()
        when = self.dice.choice(
            [days, days, {"month": days["end"][:7]}, {"year": self.market.year}]
        )
        if name not in ("prices", "reconcile") and self.dice.random() < 0.7:
            options = options | {"party": self.dice.choice(self.parties)}
        if name in ("statement", "lines", "prices") and self.dice.random() < 0.15:
            options = options | {"zone": "Z-EAST"}
        return name, options | when


@on_seeds(2, 7, 20)
def test_every_report_is_the_same_from_the_file(seed, tmp_path, settled_windows):
    story, answered = Story(seed, tmp_path / "l.db"), 0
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
            answered += not settled_windows
            assert warm == printed(cold, name, **options), (name, options)
    cold.refresh()
    assert contents(ledger) == contents(cold)
    print(f"{answered} answered from the file")
