"""Price responsive demand (PRD). All its MW are nominal."""

from datetime import date
from typing import Annotated

from attrs import frozen

from events.base import DatedEvent, YearEvent
from events.calendar import DeliveryYear
from events.compliance.testing import Reduction
from events.kinds import Day, Flag, Mw, Name, choice
from events.problems import invalid

FIRST_PRD_YEAR = DeliveryYear(2022)  # M18 3A.6
PRD_AUCTIONS = ("BRA", "IA3")


def check_prd_year(field: str, day: date) -> None:
    if day < FIRST_PRD_YEAR.period.start:
        raise invalid(
            field,
            f"is before {FIRST_PRD_YEAR}, from which PRD is settled; "
            "give an earlier year's PRD credit in a credit_posted",
        )


def check_prd_source(auction: str | None, frr: bool | None) -> None:
    if frr and auction:
        raise invalid("auction", "cannot be given with frr; keep one")
    if not frr and auction is None:
        raise invalid("auction", "is missing; give BRA or IA3, or set frr to true")
    if auction not in (None, *PRD_AUCTIONS):
        raise invalid("auction", f"is {auction}, but PRD is committed only in the BRA or IA3")


@frozen(kw_only=True)
class PrdCommitted(YearEvent):
    """PRD that a provider committed in an auction, or to an FRR plan."""

    TYPE = "prd_committed"

    party: Name
    zone: Name
    mw: Mw
    auction: Annotated[str, choice(*PRD_AUCTIONS)] | None = None
    frr: Flag = False

    def __attrs_post_init__(self) -> None:
        check_prd_year("delivery_year", self.period.start)
        check_prd_source(self.auction, self.frr)


@frozen(kw_only=True)
class PrdRegistered(DatedEvent):
    """The PRD that a provider has registered in a zone."""

    TYPE = "prd_registered"
    SUBJECT = ("party", "zone", "frr")

    party: Name
    zone: Name
    mw: Mw
    frr: Flag = False

    def _check(self) -> None:
        check_prd_year("start", self.start)


@frozen(kw_only=True)
class PrdTested(YearEvent):
    """The load reduction that a provider's PRD in a zone showed in its test."""

    TYPE = "prd_tested"
    SUBJECT = ("delivery_year", "party", "zone", "frr")

    party: Name
    zone: Name
    day: Day
    nominated_mw: Mw
    actual_mw: Reduction
    untested_mw: Mw | None = None
    frr: Flag = False

    def __attrs_post_init__(self) -> None:
        check_prd_year("delivery_year", self.period.start)
        self._within_year("day")
