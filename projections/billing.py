"""Spreads a month's performance money over the bills that follow (ours, within M18 8.4A)."""

from events.calendar import DeliveryYear, Month
from projections.core.exact import apportion


def instalments(cents: int, accrued: Month, lag_months: int) -> dict[Month, int]:
    """Equal parts through May, odd cents first. One part if the first bill is later than that."""
    first = accrued.plus(lag_months)
    may = Month.of(DeliveryYear.of(accrued.period.start).period.end)
    months = [first, *(month for step in range(1, 12) if (month := first.plus(step)) <= may)]
    return dict(zip(months, apportion(cents, [1] * len(months)) or (), strict=True))
