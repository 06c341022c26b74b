"""Load that is served under the fixed resource requirement (FRR)."""

from typing import Annotated

from attrs import frozen

from events.base import DatedEvent, YearEvent
from events.kinds import Mw, Name, choice
from events.problems import invalid


@frozen(kw_only=True)
class FrrObligationSet(DatedEvent):
    """An FRR entity's daily UCAP obligation in a zone, before PRD."""

    TYPE = "frr_obligation_set"
    SUBJECT = ("party", "zone")

    party: Name
    zone: Name
    ucap_mw: Mw
    internal_mw: Mw | None = None
    assessment: Annotated[str, choice("physical", "financial")] | None = None

    def _check(self) -> None:
        if self.internal_mw is not None and self.internal_mw > self.ucap_mw:
            raise invalid("internal_mw", "is above ucap_mw, of which it is a part; correct one")


@frozen(kw_only=True)
class FrrInsufficiencySet(YearEvent):
    """The shortage that PJM found in an FRR capacity plan."""

    TYPE = "frr_insufficiency_set"
    SUBJECT = ("delivery_year", "party", "zone")

    party: Name
    zone: Name
    mw: Mw
