"""Rating and operational tests. MW are UCAP, by (resource, party, `rpm` or `frr`)."""

from collections import Counter
from fractions import Fraction
from functools import cache

from tests.reference.compliance.results import results_by, tested
from tests.reference.facts import facts
from tests.reference.lines import Line
from tests.reference.money import ZERO, number, pro_rata
from tests.reference.supply.factors import factor_on
from tests.reference.year import in_season


class GeneratorTests:
    def __init__(self, terms):
        self.terms, self.year = terms, terms.year
        self.failed_mw = self.year.once_for_like_days(self.failed_mw)
        self.shortfall_mw = self.year.once_for_like_days(self.shortfall_mw)
        self._tuica_shares = cache(self._tuica_shares)

    def operational_charges(self, day):
        return self._charges("operational_test_charge", self.failed_mw(day), day)

    def rating_charges(self, day):
        """The MW that failed an operational test do not pay again."""
        return self._charges(
            "rating_test_charge", self.shortfall_mw(day) - self.failed_mw(day), day
        )

    def _charges(self, item, charged_mw, day):
        for (resource, party, part), mw in charged_mw.items():
            yield Line(party, item, resource), -mw * self.terms.rate(resource, party, part, day)

    def failed_mw(self, day):
        failed_mw = Counter()
        rows = self.year.rows_on("operational_test_failed", day) if self.year.first >= 2025 else []
        for resource, failure in facts(rows, "resource").items():
            for whose, mw in self.terms.cover(resource, day).items():
                failed_mw[resource, *whose] = number(failure, "share", 1) * mw
        return +failed_mw

    def shortfall_mw(self, day):
        rule = self._daily_shortfall if self.year.first >= 2025 else self._yearly_shortfall
        shortfall_mw = Counter()
        for resource in tested(self.year, "capability_tested"):
            for whose, mw in rule(resource, day).items():
                shortfall_mw[resource, *whose] = mw
        return +shortfall_mw

    def _results(self, resource, tests, field, day):
        """That figure of the results so far, by the order of `tests` and then the latest first."""
        found = [fact for test in tests for fact in results_by(self.year, resource, test, day)]
        return [number(fact, field) for fact in found if field in fact]

    def _daily_shortfall(self, resource, day):
        """From 2025/26."""
        season = "summer" if in_season("summer", day) else "winter"
        results = self._results(resource, (season, "annual"), "icap_mw", day)
        if not results:
            return {}
        tested_mw = results[0] * self.terms.ledgers_share([resource], day)
        cover = self.terms.cover(resource, day)
        return pro_rata(
            sum(cover.values()) - tested_mw * factor_on(self.year, resource, day), cover
        )

    def _yearly_shortfall(self, resource, day):
        """Through 2024/25."""
        tuica, shares = self._tuica_shares(resource)
        ledgers, short_mw = self.terms.mean_share(resource), ZERO
        if summer := self._results(resource, ("summer", "annual"), "icap_mw", day):
            short_mw = tuica - summer[0] * ledgers
        winter = self._results(resource, ("winter", "annual"), "icap_mw", day)
        if winter and not 6 <= day.month <= 11:
            ratings = self._results(
                resource, ("winter", "annual", "summer"), "winter_rating_mw", day
            )
            due_mw = min(tuica, ratings[0] * ledgers) if ratings else tuica
            short_mw = max(short_mw, due_mw - winter[0] * ledgers)
        factor = self.terms.nearest_factor(resource, day)
        return {whose: short_mw * mw / tuica * factor for whose, mw in shares.items() if mw}

    def _tuica_shares(self, resource):
        """The unit's mean ICAP commitment, and each (party, part)'s share of it."""
        days = len(self.year.days)
        tuica, frr_mw, rpm_mw = ZERO, Counter(), Counter()
        for day in self.year.days:
            owners = self.terms.owners(resource, day)
            factor = self.terms.nearest_factor(resource, day)
            committed_mw = sum(p.committed_mw / factor + p.frr_mw for p in owners.values())
            held_mw = sum(p.held_icap_mw for p in owners.values())
            tuica += Fraction(min(committed_mw, held_mw), days)
            for party, position in owners.items():
                frr_mw[party, "frr"] += position.frr_mw / days
                rpm_mw[party, "rpm"] += position.committed_mw
        all_frr_mw = min(tuica, frr_mw.total())
        return tuica, pro_rata(all_frr_mw, frr_mw) | pro_rata(tuica - all_frr_mw, rpm_mw)
