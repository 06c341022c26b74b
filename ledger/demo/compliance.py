"""Rating, operational, demand and DER tests. Most are passed, and a few are failed."""

from datetime import date, timedelta
from decimal import Decimal

from events.calendar import DeliveryYear, Period
from events.compliance.testing import DER, FIRST_DER_YEAR
from ledger.demo.dice import Dice, cut
from ledger.demo.market import ZERO, Market, Resource

_OPERATIONAL_TESTS_FROM = DeliveryYear(2025)
_TESTED_FOR_EACH_FAILURE = 3


class Testing:
    def __init__(self, market: Market) -> None:
        self.market, self.dice = market, Dice(market.seed, market.year, "tests")
        self._year = market.year.start_year

    def run(self, aggregates: dict[str, list[Resource]]) -> None:
        market, failures = self.market, self.market.size.rarities
        tested = failures * _TESTED_FOR_EACH_FAILURE
        thermal = [each for each in market.traded if each.name.startswith(("STEAM", "GAS"))]
        plants = self.dice.shuffled(thermal)
        for number, plant in enumerate(plants[:tested]):
            self._rating_test(plant, fails=number < failures)
        for plant in plants[-failures:] if market.year >= _OPERATIONAL_TESTS_FROM else ():
            self._fail_operational_test(plant)
        demand = self.dice.shuffled([each for each in market.traded if each.kind == "demand"])
        for number, resource in enumerate(demand[:tested]):
            self._demand_test(resource, fails=number < failures)
        for name in list(aggregates)[:failures] if market.year >= FIRST_DER_YEAR else ():
            self._fail_der_test(name, aggregates[name])

    def _rating_test(self, plant: Resource, *, fails: bool) -> None:
        """One that fails in summer passes a retest in the autumn."""
        summer_mw = self._short_of(_committed_icap(plant)) if fails else plant.icap_mw
        self._result(plant.name, "summer", date(self._year, 9, 5), summer_mw)
        if fails:
            retest = date(self._year, 10, 1) + timedelta(self.dice.below(20))
            self._result(plant.name, "summer", retest + timedelta(4), plant.icap_mw, start=retest)
        self._result(plant.name, "winter", date(self._year + 1, 3, 5), plant.icap_mw)

    def _fail_operational_test(self, plant: Resource) -> None:
        spring = Period(date(self._year + 1, 3, 1), date(self._year + 1, 4, 30))
        days = self.dice.run(spring, 3, 12)
        share = None if self.dice.percent(50) else Decimal("0.5")
        failure = {"resource": plant.name, **days._asdict(), "share": share}
        self.market.add("operational_test_failed", days.end + timedelta(2), **failure)

    def _demand_test(self, resource: Resource, *, fails: bool) -> None:
        self.market.add_for_year(
            "demand_tested",
            date(self._year, 11, 14),
            resource=resource.name,
            nominated_mw=resource.icap_mw,
            actual_mw=self._short_of(_committed_icap(resource)) if fails else resource.icap_mw,
        )

    def _fail_der_test(self, name: str, members: list[Resource]) -> None:
        icap_mw = self._short_of(sum(map(_committed_icap, members), ZERO))
        self._result(name, DER, date(self._year, 10, 10), icap_mw)

    def _result(self, name: str, test: str, posted: date, mw: Decimal, **more: object) -> None:
        fields = {"resource": name, "test": test, "icap_mw": mw, **more}
        self.market.add_for_year("capability_tested", posted, **fields)

    def _short_of(self, mw: Decimal) -> Decimal:
        return self.dice.part(mw, 85, 95, places=2)


def _committed_icap(resource: Resource) -> Decimal:
    """No more than is committed on any day, whatever has been sold or replaced."""
    return cut(resource.kept_mw / resource.ucap_factor, 3)
