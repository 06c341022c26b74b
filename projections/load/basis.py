"""The MW by which accounts share a day's pots."""

from collections.abc import Mapping
from functools import cached_property

from projections.core.working import Fraction, any_traced, total
from projections.load.accounts import Account


class Basis(dict[Account, Fraction]):
    """Never changed once made, so that its sums are taken once for all the pots."""

    @classmethod
    def of(cls, mws: Mapping[Account, Fraction]) -> "Basis":
        return mws if isinstance(mws, Basis) else cls(mws)

    @cached_property
    def by_zone(self) -> dict[str, Fraction]:
        parts: dict[str, list[Fraction]] = {}
        for (_, zone), mw in self.items():
            parts.setdefault(zone, []).append(mw)
        return {zone: total(mws) for zone, mws in parts.items()}

    @cached_property
    def total_mw(self) -> Fraction:
        # A zone's MW have denominators in common, which makes their sum much quicker.
        return total(self.values() if any_traced(self.values()) else self.by_zone.values())
