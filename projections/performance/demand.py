"""When demand is expected, and how a party's demand resources offset each other (M18 4.3.1, 8.6).

`columns/netting.py` feeds the netting formulas.
"""

from datetime import datetime

from events.calendar import DeliveryYear, season_of
from events.clock import EASTERN
from projections.core.working import ZERO
from projections.performance.columns.vectors import Vector

SOURCE = "M18 8.6"

HOURS = {"summer": range(10, 22), "winter": range(6, 21)}  # Eastern; M18 4.3.1
ALL_HOURS_FROM = DeliveryYear(2027)


def in_demand_hours(start: datetime) -> bool:
    """Whether CP demand is expected in the interval that starts then."""
    local = start.astimezone(EASTERN)
    day = local.date()
    return DeliveryYear.of(day) >= ALL_HOURS_FROM or local.hour in HOURS[season_of(day)]


def expected_when_dispatched(expected: Vector, dispatched: Vector) -> Vector:
    """Registrations that PJM did not call are not expected."""
    return expected.at_most(dispatched)


def net_mw(party_mw: Vector, opposite_mw: Vector) -> Vector:
    """A party's shortfalls less its bonuses, or its bonuses less its shortfalls."""
    return (party_mw - opposite_mw).at_least(ZERO)


def share_of_net(net: Vector, own_mw: Vector, party_mw: Vector, places: int) -> Vector:
    """Pro rata among the resources on that side. Ours: each share is rounded."""
    return (net * own_mw / party_mw).rounded(places)


def cp_shortfall_left(cp_shortfall: Vector, offset_mw: Vector) -> Vector:
    """Ours: like the resource's own output, the MW that offset it cover CP before Base."""
    return (cp_shortfall - offset_mw).at_least(ZERO)
