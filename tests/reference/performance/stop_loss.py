"""The limits on non-performance charges."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import floor

from tests.reference.load.frr import is_financial
from tests.reference.load.prd import providers_on
from tests.reference.money import ZERO, number, rounded
from tests.reference.performance.charges import held_by, scaled_net_cone
from tests.reference.performance.results import Whose
from tests.reference.year import in_season


class StopLoss:
    """Takes charges in time order, and cuts each to what its limits leave."""

    def __init__(self, terms):
        self.terms, self.year = terms, terms.year
        self._committed_mw = cache(self._committed_mw)
        self._limits = cache(self._limits)
        self.base_limit = cache(self.base_limit)
        self.taken = []  # (whose, tier, day, dollars)

    def take(self, whose, tier, day, charge):
        """What is billed. A scale cuts that, but not what counts against the limits."""
        whose = whose._replace(zone="")  # a party's PRD has one limit for all its zones
        if charge:
            earlier = [(d, amount) for *key, d, amount in self.taken if key == [whose, tier]]
            if tier == "base":
                left = self.base_limit(whose) - sum(amount for _, amount in earlier)
            else:
                left = self._cp_left(whose, day, earlier)
            charge = max(ZERO, min(charge, left))
            self.taken.append((whose, tier, day, rounded(charge)))
        return rounded(charge * number(self.year.rules, "performance_charge_scale"))

    def _cp_left(self, whose, day, earlier):
        """A season draws on its own limit, and then on the annual one."""
        limits = self.cp_limits(whose, day)
        left = limits["annual"]
        for season in ("summer", "winter"):
            spare = limits[season] - sum(amount for d, amount in earlier if in_season(season, d))
            left += spare if in_season(season, day) else min(ZERO, spare)
        if "monthly" in limits:
            used = sum(amount for d, amount in earlier if d.month == day.month)
            return min(left, limits["monthly"] - used)
        return left

    def cp_limits(self, whose, day):
        if whose.resource:
            return self._limits(whose, self.year.lda_of_unit(whose.resource), day)
        limits = Counter()
        for zone, fact in self.year.zones.items():
            limits.update(self._limits(Whose(whose.party, zone=zone), fact["lda"], day))
        return limits

    def _limits(self, whose, lda, day):
        """Rounded down, so that no limit is passed by part of a cent."""
        year = self.year
        price = year.price("BRA", lda) if year.first >= 2025 else scaled_net_cone(year, lda)
        to_months_end = [d for d in year.days if (d.year, d.month) <= (day.year, day.month)]
        committed = [self._committed_mw(whose, d) for d in set(map(year.day_like, to_months_end))]
        mw_days = {
            term: max(mw[term] for mw in committed) * year.season_days(term)
            for term in ("annual", "summer", "winter")
        }
        limits = {term: Fraction(3, 2) * price * each for term, each in mw_days.items()}
        if "monthly_stop_loss" in year.rules:
            current = sum(each for term, each in mw_days.items() if in_season(term, day))
            multiple = number(year.rules, "monthly_stop_loss")
            limits["monthly"] = multiple * scaled_net_cone(year, lda) * current
        return {term: Fraction(floor(limit * 100), 100) for term, limit in limits.items()}

    def _committed_mw(self, whose, day):
        """CP MW, by the term that they are committed for."""
        mw_by_term, financial = Counter(), is_financial(self.year, whose.party, day)
        season = "summer" if in_season("summer", day) else "winter"
        for position in held_by(self.terms, whose, day):
            for (product, is_seasonal), mw in position.commitments.items():
                if product == "cp":
                    mw_by_term[season if is_seasonal else "annual"] += mw
            if financial:
                mw_by_term["annual"] += position.frr_mw * position.factor
        for each in providers_on(self.year, day):
            if Whose(each.party, zone=each.zone) == whose and (financial or not each.frr):
                mw_by_term["annual"] += each.committed_mw * self.year.fpr
        return mw_by_term

    def base_limit(self, whose):
        return sum(
            rounded(sum(award.mw * award.price for award in position.awards))
            for day in self.year.days
            for position in held_by(self.terms, whose, day)
        )
