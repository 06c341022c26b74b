"""A plain settlement of one delivery year, a day at a time, to hold the product against.

It shares no code with the product, and prefers being evident to being quick.
"""

from collections import Counter
from datetime import timedelta
from functools import cache, cached_property, partial

from tests.reference.facts import facts, known
from tests.reference.lines import Line, lines_of, total_of
from tests.reference.load.prices import Auctions, Load
from tests.reference.money import number
from tests.reference.performance.assessment import assess
from tests.reference.performance.charges import StopLoss, bonuses, held_by, uncapped_charges
from tests.reference.performance.intervals import intervals_of
from tests.reference.supply import auction_money, penalties
from tests.reference.supply.awards import awards_of, bids_on
from tests.reference.supply.positions import positions_on
from tests.reference.year import Year

ONE_DAY = timedelta(days=1)
FIGURES = ("expected_mw", "actual_mw", "excused_mw", "shortfall_mw", "bonus_mw", "charge", "credit")


class Settlement:
    def __init__(self, rows, first_year, as_of=None, seq=None):
        self.year = year = Year(known(rows, as_of, seq), first_year)
        self.awards = awards_of(year)
        self.auctions = Auctions(year, self.awards) if year.is_market else None
        self.intervals = list(intervals_of(year))
        self.positions = self._once_for_like_days(partial(positions_on, year, self.awards))
        self.load = cache(lambda day: Load(year, self.auctions, day))
        self._deficiency_charges = self._once_for_like_days(self._deficiency_charges)
        self._waived = cache(self._waived)
        self.stop_loss = StopLoss(year, self.positions)

    def _once_for_like_days(self, work):
        work = cache(work)
        return cache(lambda day: work(self.year.day_like(day)))

    def lines(self, day):
        """Line -> dollars."""
        year, positions, load = self.year, self.positions(day), self.load(day)
        lines = self._capacity_lines(day)
        lines |= lines_of(load.reliability_charges(sum(lines.values())))
        lines |= lines_of(auction_money.transfers(year, positions, day))
        lines |= lines_of(penalties.backstop(year, positions, day))
        for line, amount in self._deficiency_charges(day).items():
            if self._waived(day, (year.unit_of(line.resource), line.party)) != "deficiency":
                lines[line] = amount
        targets = facts(year.rows("rbp_target_set"), "party", "zone")
        target_mw = {key: number(fact, "mw") for key, fact in targets.items()}
        for source, item, load_mw in (
            ("deficiency_charge", "deficiency_credit", load.obligations),
            ("cfd_credit", "cfd_charge", target_mw),
            ("shortfall_charge", "shortfall_credit", target_mw),
        ):
            pot = -total_of(lines, source)
            lines |= lines_of(penalties.passed_to_load(year, day, item, pot, load_mw))
        return lines | lines_of(self._performance_amounts(day))

    def prices(self, day):
        pot = sum(self._capacity_lines(day).values())
        return {zone: self.load(day).prices(zone, pot) for zone in self.year.zones}

    def performance(self, day):
        """(start, resource, party) -> the figures of one row."""
        rows = {}
        for interval, ratio, results, charges in self._assessed:
            if interval.day != day:
                continue
            paid = {
                key: 0 if self._waived(day, key) == "performance" else charge
                for key, charge in charges.items()
            }
            blank = dict.fromkeys(FIGURES, 0) | {"balancing_ratio": ratio}
            for each in results:
                rows[interval.start, each.resource, each.party] = blank | {
                    "expected_mw": each.expected_mw,
                    "actual_mw": each.actual_mw,
                    "excused_mw": each.excused_mw,
                    "shortfall_mw": sum(each.shortfall_mw.values()),
                    "charge": -paid[each.resource, each.party],
                }
            pot, positions = sum(paid.values()), self.positions(day)
            for key, mw, credit in bonuses(self.year, positions, interval, results, pot):
                row = rows.setdefault((interval.start, *key), dict(blank))
                row["bonus_mw"] += mw
                row["credit"] = None if credit is None else row["credit"] + credit
        return rows

    def _performance_amounts(self, day):
        for (_, resource, party), row in self.performance(day).items():
            yield Line(party, "non_performance_charge", resource), row["charge"]
            yield Line(party, "bonus_credit", resource), row["credit"] or 0

    def _capacity_lines(self, day):
        """The pool without the reliability charges that fund it."""
        year, positions, bids = self.year, self.positions(day), bids_on(self.year, day)
        return lines_of(
            [
                *auction_money.credits(year, positions),
                *auction_money.bid_charges(year, self.awards, bids, day),
                *auction_money.ia_adjustments(year, positions, bids, day),
                *self.load(day).credits(),
            ]
        )

    def _deficiency_charges(self, day):
        positions = self.positions(day)
        return lines_of(penalties.deficiency_charges(self.year, self.awards, positions, day))

    @cached_property
    def _assessed(self):
        """Each interval with its ratio, its results and their charges after the stop-loss."""
        assessed = []
        for interval in self.intervals:
            positions = self.positions(interval.day)
            ratio, results = assess(self.year, positions, interval)
            charges = Counter()
            for each in results:
                key = (each.resource, each.party)
                by_tier = uncapped_charges(self.year, self.awards, positions, interval, each)
                for tier, charge in by_tier.items():
                    charges[key] += self.stop_loss.take(key, tier, interval.day, charge)
            assessed.append((interval, ratio, results, charges))
        return assessed

    def _deficient_run(self, day, key):
        def is_deficient(day):
            if not self.year.days[0] <= day <= self.year.days[-1]:
                return False
            return any(each.deficiency_mw for each in held_by(self.year, self.positions(day), key))

        run = set()
        for step in (ONE_DAY, -ONE_DAY):
            each = day
            while is_deficient(each):
                run.add(each)
                each += step
        return run

    def _waived(self, day, key):
        """Which of a deficient run's two totals is not paid, if either."""
        if not any(charges[key] for *_, charges in self._assessed):
            return None
        run = self._deficient_run(day, key)
        performance = sum(c[key] for interval, _, _, c in self._assessed if interval.day in run)
        if not performance:
            return None
        lines = [Line(key[1], "deficiency_charge", name) for name in self.year.members(key[0])]
        deficiency = -sum(self._deficiency_charges(d).get(line, 0) for d in run for line in lines)
        return "deficiency" if deficiency <= performance else "performance"
