"""The final zonal capacity price (FZCP), at which load funds the capacity pot (M18 5.9.1, 9.2)."""

from collections.abc import Mapping

from projections.core.exact import dollars, opposite, share
from projections.core.working import Fraction, named, total
from projections.load.accounts import Account
from projections.load.day import Rates


class FinalPrices:
    """For one day's obligation by zone, and its preliminary prices."""

    def __init__(self, zone_mw: Rates, preliminary: Rates) -> None:
        self._prices = preliminary
        self._charges: Fraction | None = None  # None: a zone with load has no price
        if zone_mw.keys() <= preliminary.keys():
            charges = total(mw * preliminary[zone] for zone, mw in zone_mw.items())
            self._charges = named("preliminary charges", charges)

    def can_fund(self, credited: Mapping[Account, Fraction]) -> bool:
        """Whether any load is left to pay, once PRD's credited MW are taken off."""
        return not self._charges or self._charges > self._credits(credited)

    def by_zone(self, pot: int, credited: Mapping[Account, Fraction]) -> dict[str, Fraction]:
        """PRD's `credited` MW are paid at the FZCP itself, so the `pot` is without their money."""
        charges = self._charges
        if charges is None:
            return {}
        if not charges:  # with nothing to pay and no price, the FZCP is plainly zero
            return {} if pot else {zone: price for zone, price in self._prices.items() if not price}
        if credited:
            charges -= named("preliminary PRD credits", self._credits(credited), "M18 5.9.1")
        scale = named("FZCP scaling factor", dollars(pot) / charges, "Supplement")
        return {
            zone: named("FZCP", price * scale, "M18 5.9.1", zone)
            for zone, price in self._prices.items()
        }

    def shares(self, pot: int, obligations: Mapping[Account, Fraction]) -> list[int] | None:
        """Each account's reliability charge, where the `pot` holds every credit."""
        if not self._charges:
            return None
        weights = [mw * self._prices[zone] for (_, zone), mw in obligations.items()]
        return share(opposite(pot), weights, self._charges)

    def _credits(self, credited: Mapping[Account, Fraction]) -> Fraction:
        """A zone with no price earns no credit."""
        prices = self._prices
        return total(mw * prices[zone] for (_, zone), mw in credited.items() if zone in prices)
