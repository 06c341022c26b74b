"""The test of demand resources."""

from collections import Counter, defaultdict
from functools import cache

from tests.reference.compliance.results import tested
from tests.reference.facts import merged, where
from tests.reference.lines import Line
from tests.reference.money import number, pro_rata
from tests.reference.supply.awards import warcp_of
from tests.reference.terms import reduction_target
from tests.reference.year import in_season

SUMMER_MONTHS = (6, 7, 8, 9)


class DemandTests:
    def __init__(self, terms):
        self.terms, self.year = terms, terms.year
        self._summer_commitments = cache(self._summer_commitments)

    def charges(self, day):
        net_mw, by_season = Counter(), defaultdict(Counter)
        for resource in tested(self.year, "demand_tested"):
            if zone := self.year.resources[resource].get("zone"):
                committed_mw = self._summer_commitments(resource)
                result_mw = self._result_mw(resource, committed_mw.total(), day)
                for (party, season), mw in pro_rata(result_mw, committed_mw).items():
                    net_mw[party, zone] += mw
                    by_season[party, zone][season] += committed_mw[party, season]
        for (party, zone), short_mw in (+net_mw).items():
            for season, mw in pro_rata(short_mw, by_season[party, zone]).items():
                if in_season(season, day):
                    rate = self.terms.penalty_rate(self._price(party, zone, season, day))
                    yield Line(party, "demand_test_charge", zone=zone), -mw * rate

    def _summer_commitments(self, resource):
        """(party, `annual` or `summer`) -> mean ICAP MW from June to September."""
        days = [day for day in self.year.days if day.month in SUMMER_MONTHS]
        committed_mw = Counter()
        for day in days:
            factor = self.terms.nearest_factor(resource, day)
            for party, position in self.terms.owners(resource, day).items():
                committed_mw[party, "annual"] += position.frr_mw / len(days)
                for (_, is_seasonal), mw in position.commitments.items():
                    season = "summer" if is_seasonal else "annual"
                    committed_mw[party, season] += mw / factor / len(days)
        return committed_mw

    def _result_mw(self, resource, committed_mw, day):
        """In UCAP. It is negative if the resource beat its target."""
        fact = merged(where(self.year.rows("demand_tested"), resource=resource))
        share = self.terms.mean_share(resource, SUMMER_MONTHS)
        test = {f: number(fact, f) * share for f in ("nominated_mw", "untested_mw", "actual_mw")}
        short_mw = reduction_target(committed_mw, test) - test["actual_mw"]
        return short_mw * self.terms.nearest_factor(resource, day)

    def _price(self, party, zone, season, day):
        price = warcp_of(
            award
            for resource, fact in self.year.resources.items()
            if fact["kind"] == "demand" and fact.get("zone") == zone
            if (position := self.terms.owners(resource, day).get(party))
            for award in position.awards
            if award.season == season
        )
        return self.terms.lda_warcp(self.year.zones[zone]["lda"], day) if price is None else price
