"""A year's intervals, assessed and charged in time order."""

from collections import Counter
from functools import cache, cached_property

from tests.reference.lines import Line
from tests.reference.performance.assessment import assess
from tests.reference.performance.charges import bonuses, uncapped_charges
from tests.reference.performance.frr import added_mw
from tests.reference.performance.greater_of import NON_PERFORMANCE, waivers
from tests.reference.performance.intervals import intervals_of
from tests.reference.performance.stop_loss import StopLoss

MW_FIGURES = ("expected_mw", "actual_mw", "excused_mw", "frr_shortfall_mw", "frr_bonus_mw")
FIGURES = (*MW_FIGURES, "shortfall_mw", "bonus_mw", "charge", "waived", "credit")


class Emergencies:
    def __init__(self, terms, rivals):
        self.terms, self.year, self.rivals = terms, terms.year, rivals
        self.stop_loss = StopLoss(terms)
        self.waivers = cache(self.waivers)

    def rows(self, day):
        """(start, Whose) -> the figures of one row."""
        rows = {}
        for interval, ratio, results, charges in self._assessed:
            if interval.day != day:
                continue
            blank, pot = dict.fromkeys(FIGURES, 0) | {"balancing_ratio": ratio}, 0
            for each in results:
                row = blank | {name: getattr(each, name) for name in MW_FIGURES}
                row["shortfall_mw"] = sum(each.shortfall_mw.values())
                if (NON_PERFORMANCE, day) in self.waivers(each.whose):
                    row["waived"] = charges[each.whose]
                else:
                    row["charge"] = -charges[each.whose]
                    pot += charges[each.whose]
                rows[interval.start, each.whose] = row
            for whose, mw, credit in bonuses(self.terms, interval, results, pot):
                row = rows.setdefault((interval.start, whose), dict(blank))
                row["bonus_mw"] += mw
                row["credit"] = None if credit is None else row["credit"] + credit
        return rows

    def amounts(self, day):
        for (_, (party, resource, zone)), row in self.rows(day).items():
            yield Line(party, NON_PERFORMANCE, resource or None, zone or None), row["charge"]
            yield Line(party, "bonus_credit", resource or None, zone or None), row["credit"] or 0

    def waivers(self, whose):
        charged = Counter()
        for interval, _, _, charges in self._assessed:
            charged[interval.day] += charges[whose]
        return waivers(self.year, whose, charged, self.rivals) if charged.total() else set()

    def frr_added_mw(self):
        return added_mw(self.terms, [(each[0], each[2]) for each in self._assessed])

    @cached_property
    def _assessed(self):
        """Each interval with its ratio, its results and their charges after the stop-loss."""
        assessed = []
        for interval in intervals_of(self.year):
            ratio, results = assess(self.year, self.terms.positions(interval.day), interval)
            charges = Counter()
            for each in sorted(results, key=lambda result: result.whose):
                for tier, charge in uncapped_charges(self.terms, interval, each).items():
                    charges[each.whose] += self.stop_loss.take(
                        each.whose, tier, interval.day, charge
                    )
            assessed.append((interval, ratio, results, charges))
        return assessed
