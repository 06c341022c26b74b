"""The resources in a party's FRR capacity plan (M18 11.4.1)."""

from projections.supply.positions import Positions


def plan_resources(positions: Positions, party: str) -> list[str]:
    """Those on which it has FRR MW on any day of the year."""
    ratings = (entry.event for entry in positions.factors.ratings)
    return sorted({each.resource for each in ratings if each.frr_mw and each.party == party})
