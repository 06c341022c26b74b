"""Events about a claim against an invoice. Only the `dispute` commands write them."""

from typing import Annotated

from attrs import frozen

from events.base import Event
from events.calendar import Period
from events.kinds import BillingMonth, Money, Name, Note, choice, integer

OUTCOMES = ("accepted", "rejected", "withdrawn")
OUTCOME = choice(*OUTCOMES)


@frozen(kw_only=True)
class DisputeEvent(Event):
    """Each names the party and the month, so that the log's filters find the whole story."""

    dispute: Name
    party: Name
    month: BillingMonth

    @property
    def period(self) -> Period:
        return self.month.period


@frozen(kw_only=True)
class DisputeOpened(DisputeEvent):
    """Pins both sides of one line of `compare`, and the log that they came from."""

    TYPE = "dispute_opened"

    item: Name
    computed: Money
    invoiced: Money
    through_seq: Annotated[int, integer(1)]
    rules_version: Annotated[int, integer(1)]


@frozen(kw_only=True)
class DisputeNoted(DisputeEvent):
    TYPE = "dispute_noted"

    text: Note


@frozen(kw_only=True)
class DisputeClosed(DisputeEvent):
    TYPE = "dispute_closed"

    outcome: Annotated[str, OUTCOME]


DISPUTE_EVENTS = (DisputeOpened, DisputeNoted, DisputeClosed)
