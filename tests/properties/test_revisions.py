"""Settling again only what an event can touch gives the totals of a fresh settlement."""

import random

from events.calendar import Month
from ledger import Ledger
from ledger.queries.causes.stepping import Stepper
from ledger.queries.causes.trials import CachedLog, Without
from ledger.results.changes import changes_by
from ledger.store import open_log
from projections.core.in_force import EventsInForce, Horizon
from projections.reach import SUPPLY
from projections.settlement import Settlement
from projections.totals import settled_totals
from tests.properties.markets.market import random_market
from tests.properties.seeds import on_seeds

STEPS = 10
DATED = {"obligation_set", "daily_scaling_posted", "event_voided", *(cls.TYPE for cls in SUPPLY)}


def without_zeros(totals):
    return {key: cents for key, cents in totals.items() if cents}


@on_seeds(2, 7, 20)
def test_each_step_has_the_totals_of_a_fresh_settlement(seed, tmp_path):
    dice, market = random.Random(seed), random_market(seed)
    for rows in market.batches:
        Ledger(tmp_path / "l.db").append(rows)
    with open_log(tmp_path / "l.db") as stored:
        log = CachedLog(stored)
        headers = [header for header in stored.headers_after(0) if header.type in DATED]
        types = sorted({header.type for header in headers})
        for days in market.storm_days or market.telling_days, market.telling_days:
            window, hidden = Month.of(dice.choice(days)).period, set()
            stepper = Stepper(Settlement(EventsInForce(log), window), None)
            for _ in range(STEPS):
                chosen = dice.choice(types)
                header = dice.choice([each for each in headers if each.type == chosen])
                hidden = hidden ^ {header.seq}
                in_force = EventsInForce(log, Without(Horizon(), hidden, hidden))
                stepper.step(in_force, changes_by(stored, [header]))
                fresh = Settlement(in_force, window)
                expected = settled_totals(fresh.runs, fresh.days()).by_line()
                assert without_zeros(stepper.totals) == without_zeros(expected), header
