"""When the items that are not billed as they accrue fall due."""

from events.calendar import DeliveryYear, Month
from projections.book import Book
from projections.core.exact import apportion
from projections.items import ITEMS, Billing
from projections.parameters import Rules
from projections.pools import pools_of

# Months after the delivery year's May (M18 9.1.5, 9.1.6, 9.4.3).
_AFTER_THE_YEAR = {Billing.IN_JUNE: 1, Billing.IN_AUGUST: 3}
IN_ONE_SUM = frozenset(_AFTER_THE_YEAR)


def sums_of(book: Book) -> set[Billing]:
    """The months after a year in which it has something to bill in one sum."""
    pools = pools_of(book)
    return {item.billed for item in ITEMS.values() if item.pool in pools} & IN_ONE_SUM


def billing_months(
    accrued: Month, rules: Rules, billed: Billing = Billing.IN_INSTALMENTS
) -> list[Month]:
    """Instalments (ours, within M18 8.4A) run through May, unless the year sets how many."""
    may = Month.of(DeliveryYear.of(accrued.period.start).period.end)
    if billed in _AFTER_THE_YEAR:
        return [may.plus(_AFTER_THE_YEAR[billed])]
    first = accrued.plus(rules.billing_lag_months)
    if rules.billing_instalments is not None:
        return [first.plus(step) for step in range(rules.billing_instalments)]
    return [first, *(month for step in range(1, 12) if (month := first.plus(step)) <= may)]


def instalments(
    cents: int, accrued: Month, rules: Rules, billed: Billing = Billing.IN_INSTALMENTS
) -> dict[Month, int]:
    """Equal parts, odd cents first."""
    months = billing_months(accrued, rules, billed)
    return dict(zip(months, apportion(cents, [1] * len(months)) or (), strict=True))
