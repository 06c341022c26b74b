"""The non-performance charge, and the stop-loss at which it ends (M18 8.4A).

`rates.py` gives the prices and MW, and `columns/charging.py` takes the intervals in time order.
"""

from projections.core.exact import rounded_down
from projections.core.working import ZERO, Fraction
from projections.parameters import Era
from projections.performance.columns.vectors import Vector


def stop_loss(multiple: Fraction, price: Fraction, mw_days: Fraction, era: Era) -> Fraction:
    """The most that a CP commitment can be charged: for a year, 1.5 x price x MW x days."""
    return scaled_limit(multiple * price * mw_days, era)


def scaled_limit(limit: Fraction, era: Era) -> Fraction:
    """The transition years scale every limit. Ours: it is rounded down to the cent."""
    return rounded_down(era.scale * limit, 2)


def charge_before_stop_loss(shortfall_mw: Vector, rate: Vector, minutes: int) -> Vector:
    return shortfall_mw * rate * Fraction(minutes, 60)


def charge_within(charge: Vector, stop_loss_left: Vector) -> Vector:
    """This uses up the stop-loss, whatever part of it is billed."""
    return charge.at_most(stop_loss_left).rounded(2)


def scaled_charge(charge: Vector, stop_loss_left: Vector, scale: Fraction) -> Vector:
    """Ours: `performance_charge_scale` cuts the charge after the stop-loss and before rounding."""
    return (charge.at_most(stop_loss_left) * scale).rounded(2)


def drawn_from_annual(season_charges: Vector, season_limit: Vector) -> Vector:
    """Ours: a season's charges use its own limit first, and only the rest uses the annual one."""
    return (season_charges - season_limit).at_least(ZERO)
