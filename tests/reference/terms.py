"""What several charges have in common: the year's positions, and the rates of its penalties."""

from fractions import Fraction
from functools import cache, partial

from tests.reference.facts import facts, where
from tests.reference.money import number
from tests.reference.supply.awards import awards_of
from tests.reference.supply.factors import factor_on
from tests.reference.supply.penalties import lda_warcp
from tests.reference.supply.positions import Position, positions_on


class Terms:
    def __init__(self, year):
        self.year, self.awards = year, awards_of(year)
        self.positions = year.once_for_like_days(partial(positions_on, year, self.awards))
        self.mean_share = cache(self.mean_share)
        self._rated_days = cache(self._rated_days)

    def owners(self, resource, day):
        """Party -> Position."""
        positions = self.positions(day).items()
        return {party: each for (name, party), each in positions if name == resource}

    def _rated_days(self, resource):
        days = self.year.days
        return [day for day in days if any(p.rated for p in self.owners(resource, day).values())]

    def nearest_factor(self, resource, day):
        """A day with no rating takes that of the last rated day, or else of the first."""
        rated = self._rated_days(resource) or [day]
        nearest = max((each for each in rated if each <= day), default=rated[0])
        return factor_on(self.year, resource, nearest)

    def mean_share(self, resource, months=range(1, 13)):
        """The ledger's share, over the rated days of those months."""
        days = [day for day in self._rated_days(resource) if day.month in months]
        return sum(self.ledgers_share([resource], day) for day in days) / len(days) if days else 1

    def ledgers_share(self, resources, day):
        """The part of a test's MW that belongs to the owners in the ledger."""
        held_mw = whole_mw = 0
        for resource in resources:
            owners = self.owners(resource, day).values()
            icap_mw = sum(each.held_icap_mw for each in owners)
            held_mw += icap_mw
            whole_mw += max([icap_mw, *(each.unit_icap_mw for each in owners)])
        return held_mw / whole_mw if whole_mw else Fraction(1)

    def lda_warcp(self, lda, day):
        return lda_warcp(self.year, self.awards, lda, day)

    def penalty_rate(self, price):
        return price + max(price / 5, number(self.year.rules, "deficiency_floor"))

    def rpm_rate(self, resource, party, day, annual_only=False):
        """`annual_only` leaves seasonal awards out of the LDA's WARCP, as a DER test does."""
        warcp = self.owners(resource, day).get(party, Position()).warcp
        if warcp is None:
            awards = [each for each in self.awards if each.season == "annual" or not annual_only]
            warcp = lda_warcp(self.year, awards, self.year.lda_of(resource), day)
        return self.penalty_rate(warcp)

    def frr_rate(self, lda, day):
        return Fraction(6, 5) * self.lda_warcp(lda, day)

    def frr_lda(self, resource, party, day):
        """That of the party's largest FRR obligation; with none, the resource's."""
        plans = facts(where(self.year.rows_on("frr_obligation_set", day), party=party), "zone")
        zones = [zone for zone in sorted(plans) if number(plans[zone], "ucap_mw")]
        if not zones:
            return self.year.lda_of(resource)
        return self.year.zones[max(zones, key=lambda zone: number(plans[zone], "ucap_mw"))]["lda"]

    def rate(self, resource, party, part, day):
        """For a party's `rpm` or `frr` MW on a resource."""
        if part == "rpm":
            return self.rpm_rate(resource, party, day)
        return self.frr_rate(self.frr_lda(resource, party, day), day)

    def cover(self, resource, day):
        """(party, `rpm` or `frr`) -> the UCAP MW that are committed and really there."""
        cover = {}
        for party, each in self.owners(resource, day).items():
            cover[party, "rpm"], cover[party, "frr"] = each.rpm_cover_mw, each.frr_cover_mw
        return cover


def reduction_target(committed_mw, test):
    """What the tested registrations of demand or PRD had to deliver."""
    nominated_mw = number(test, "nominated_mw")
    all_mw = nominated_mw + number(test, "untested_mw")
    return min(nominated_mw, committed_mw * nominated_mw / all_mw) if all_mw else 0
