"""An interval's balancing ratio, and each resource's shortfall and bonus MW (M18 8.4A).

A Vector is one figure for every resource. `columns/` feeds these formulas, `duties.py` says what
each resource owes, and `demand.py` nets a party's demand resources.
"""

from projections.core.working import ONE, ZERO, Fraction, greatest, least, named
from projections.performance.columns.vectors import Vector

SOURCE = "M18 8.4A"
FRR_SOURCE = "M18 11.8.7, note 33"


def balancing_ratio(
    generated_mw: Fraction,
    net_imports_mw: Fraction | None,
    demand_bonus_mw: Fraction | None,
    prd_bonus_mw: Fraction | None,
    committed_mw: Fraction,
) -> Fraction:
    """The share of committed generation and storage that was needed. None: the area has none."""
    supplied_mw = generated_mw
    if net_imports_mw is not None:
        supplied_mw += greatest(ZERO, net_imports_mw)
    for reduced_mw in demand_bonus_mw, prd_bonus_mw:
        if reduced_mw is not None:
            supplied_mw += reduced_mw
    return least(ONE, supplied_mw / committed_mw)


def expected_mw(generating_mw: Vector, other_mw: Vector, ratio: Fraction, places: int) -> Vector:
    """Generation and storage owe the ratio's share of their commitment. The others owe it all."""
    return (generating_mw * ratio).rounded(places) + other_mw


def shortfall_mw(expected: Vector, actual: Vector, excused: Vector) -> Vector:
    return (expected - (actual + excused)).at_least(ZERO)


def base_shortfall_mw(cp_and_base_shortfall: Vector, cp_shortfall: Vector) -> Vector:
    """Output covers CP first, so Base bears whatever shortfall is beyond CP's."""
    return cp_and_base_shortfall - cp_shortfall


def bonus_mw(within_schedule: Vector, expected: Vector) -> Vector:
    """Output earns a bonus only up to what PJM scheduled."""
    return (within_schedule - expected).at_least(ZERO)


def rpm_share(rpm_mw: Fraction, frr_mw: Fraction) -> Fraction:
    """A final shortfall or bonus falls on RPM and FRR commitments by their MW."""
    return named("RPM share", rpm_mw / (rpm_mw + frr_mw), FRR_SOURCE)
