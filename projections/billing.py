"""Spreads a month's performance money over the bills that follow (ours, within M18 8.4A)."""

from events.calendar import DeliveryYear, Month
from projections.core.exact import apportion
from projections.parameters import Rules


def billing_months(accrued: Month, rules: Rules) -> list[Month]:
    """Through May, or only the first if that is later, unless the year sets how many."""
    first = accrued.plus(rules.billing_lag_months)
    if rules.billing_instalments is not None:
        return [first.plus(step) for step in range(rules.billing_instalments)]
    may = Month.of(DeliveryYear.of(accrued.period.start).period.end)
    return [first, *(month for step in range(1, 12) if (month := first.plus(step)) <= may)]


def instalments(cents: int, accrued: Month, rules: Rules) -> dict[Month, int]:
    """Equal parts, odd cents first."""
    months = billing_months(accrued, rules)
    return dict(zip(months, apportion(cents, [1] * len(months)) or (), strict=True))
