"""A plain settlement of one delivery year, a day at a time, to hold the product against.

It shares no code with the product, and prefers being evident to being quick.
"""

from functools import cache, cached_property, partial

from tests.reference import pots
from tests.reference.compliance.demand import DemandTests
from tests.reference.compliance.der import der_charges
from tests.reference.compliance.generators import GeneratorTests
from tests.reference.facts import known
from tests.reference.lines import lines_of
from tests.reference.load import frr, prd
from tests.reference.load.auctions import Auctions
from tests.reference.load.exports import export_lines
from tests.reference.load.prices import Load
from tests.reference.performance.emergencies import Emergencies
from tests.reference.performance.results import Whose
from tests.reference.supply import auction_money, penalties
from tests.reference.supply.awards import bids_on
from tests.reference.terms import Terms
from tests.reference.year import Year


class Settlement:
    def __init__(self, rows, first_year, as_of=None, seq=None):
        self.year = year = Year(known(rows, as_of, seq), first_year)
        self.terms = Terms(year)
        self.awards, self.positions = self.terms.awards, self.terms.positions
        self.auctions = Auctions(year, self.awards) if year.is_market else None
        self.load = year.once_for_like_days(partial(Load, year, self.auctions))
        self.demand_tests = DemandTests(self.terms)
        self.rivals = self._rivals()
        self.emergencies = Emergencies(self.terms, self.rivals)
        self._capacity_lines = year.once_for_like_days(self._capacity_lines)
        self._uncontested = year.once_for_like_days(self._uncontested)
        self.lines = cache(self.lines)

    def lines(self, day):
        """Line -> dollars."""
        lines = self._uncontested(day) | lines_of(self.emergencies.amounts(day))
        for item, lines_on, _ in self.rivals:
            for line, amount in lines_on(day).items():
                whose = Whose(line.party, self.year.unit_of(line.resource))
                if (item, day) not in self.emergencies.waivers(whose):
                    lines[line] = amount
        return lines | lines_of(pots.shared(self.year, self.load(day).obligations, lines, day))

    def years_lines(self):
        """(day, party, item, dollars)."""
        for day in self.year.days:
            for line, amount in self.lines(day).items():
                yield day, line.party, line.item, amount

    def prices(self, day):
        pot = sum(self._capacity_lines(day).values())
        return {zone: self.load(day).prices(zone, pot) for zone in self.year.zones}

    def fzcp(self, zone, day):
        return self.load(day).billed_price(zone, sum(self._capacity_lines(day).values()))

    def _capacity_lines(self, day):
        """The pool without the reliability charges that fund it, or what depends on their price."""
        year, positions, bids = self.year, self.positions(day), bids_on(self.year, day)
        return lines_of(
            [
                *auction_money.credits(year, positions),
                *auction_money.bid_charges(year, self.awards, bids, day),
                *auction_money.ia_adjustments(year, positions, bids, day),
                *self.load(day).credits(),
            ]
        )

    def _uncontested(self, day):
        """The lines that no emergency can change."""
        year, terms, positions, load = self.year, self.terms, self.positions(day), self.load(day)
        capacity = self._capacity_lines(day)
        capacity = capacity | lines_of(load.derived_prd_credits(sum(capacity.values())))
        return export_lines(year, positions, load.obligations, self.fzcp, day) | lines_of(
            [
                *capacity.items(),
                *load.reliability_charges(sum(capacity.values())),
                *auction_money.transfers(year, positions, day),
                *penalties.backstop(year, positions, day),
                *self.demand_tests.charges(day),
                *der_charges(terms, day),
                *frr.deficiency_charges(terms, day),
                *frr.insufficiency_charges(year),
                *prd.commitment_charges(terms, self.fzcp, day),
                *self._prd_test_charges,
            ]
        )

    @cached_property
    def _prd_test_charges(self):
        return list(prd.failed_test_charges(self.terms, self.fzcp))

    def _rivals(self):
        """The charges that the greater-of rule sets against non-performance, in its order."""
        year, tests = self.year, GeneratorTests(self.terms)

        def rival(item, charges, charged_mw):
            lines_on = year.once_for_like_days(lambda day: lines_of(charges(day)))
            applies_on = year.once_for_like_days(lambda day: {key[:2] for key in charged_mw(day)})
            return item, lines_on, applies_on

        def deficient(day):
            return [key for key, each in self.positions(day).items() if each.deficiency_mw]

        def deficiency_charges(day):
            return penalties.deficiency_charges(year, self.awards, self.positions(day), day)

        return [
            rival("deficiency_charge", deficiency_charges, deficient),
            rival("operational_test_charge", tests.operational_charges, tests.failed_mw),
            rival("rating_test_charge", tests.rating_charges, tests.shortfall_mw),
        ]
