"""Events about bills: what was invoiced, and which months are closed."""

from typing import Annotated

from attrs import frozen

from events.base import Event
from events.calendar import Period
from events.kinds import BillingMonth, Money, Name, Total, integer
from events.records import list_of


@frozen(kw_only=True)
class InvoiceReceived(Event):
    """One line of a monthly invoice. Credits are positive."""

    TYPE = "invoice_received"

    party: Name
    month: BillingMonth
    item: Name
    amount: Money
    invoice: Name | None = None
    for_month: BillingMonth | None = None

    @property
    def period(self) -> Period:
        return (self.for_month or self.month).period


@frozen(kw_only=True)
class ClosedTotal:
    party: Name
    item: Name
    amount: Total


@frozen(kw_only=True)
class MonthClosed(Event):
    """Pins a month's settlement. Only the `close` command writes one."""

    TYPE = "month_closed"
    SUBJECT = ("month",)

    month: BillingMonth
    through_seq: Annotated[int, integer(1)]
    rules_version: Annotated[int, integer(1)]
    digest: Name
    # Kept so that a later version of the rules can show what it changed.
    totals: Annotated[tuple[ClosedTotal, ...], list_of(ClosedTotal)]

    @property
    def period(self) -> Period:
        return self.month.period
