"""Events that set what load owes and what it is credited."""

from decimal import Decimal
from typing import Annotated

from attrs import frozen

from events.auctions import LaterAuction
from events.base import DatedEvent, YearEvent, backwards
from events.calendar import Period
from events.kinds import Day, Factor, Flag, Mw, Name, Price, Ratio, Signed, choice, number
from events.problems import invalid

STAGES = ("preliminary", "adjusted", "final")
ZONAL_FIGURES = ("price", "ctr_rate", "scaling_factor", "ctr_settlement_rate", "ia3_share")

# For each item with a posted rate: the fields that it needs, and those that it cannot take.
RATE_SHAPES = {
    "deficiency_credit": ((), ("auction", "lda")),
    "cfd_charge": ((), ("auction", "lda")),
    "shortfall_credit": ((), ("auction", "lda")),
    "make_whole_charge": (("auction",), ("zone", "lda")),
    "deficiency_charge": (("lda",), ("zone", "auction")),
    "ictr_credit": (("lda",), ("zone", "auction")),
    "rating_test_credit": ((), ("auction", "lda")),
    "operational_test_credit": ((), ("auction", "lda")),
    "demand_test_credit": ((), ("auction", "lda")),
    "der_test_credit": ((), ("auction", "lda")),
    "frr_deficiency_credit": ((), ("auction", "lda")),
    "frr_insufficiency_credit": ((), ("auction", "lda")),
    "prd_commitment_credit": ((), ("zone", "auction", "lda")),
    "prd_test_credit": ((), ("zone", "auction", "lda")),
    "export_load_credit": (("zone",), ("auction", "lda")),
}


@frozen(kw_only=True)
class ObligationSet(DatedEvent):
    """A load's daily obligation in a zone, as UCAP or as peak load."""

    TYPE = "obligation_set"
    SUBJECT = ("party", "zone")
    ALTERNATIVES = ("ucap_mw", "peak_load_mw")

    party: Name
    zone: Name
    ucap_mw: Mw | None = None
    peak_load_mw: Mw | None = None
    imported: Flag | None = None

    def _check(self) -> None:
        if (self.ucap_mw is None) == (self.peak_load_mw is None):
            self._one_of(*self.ALTERNATIVES)


@frozen(kw_only=True)
class DailyScalingPosted(DatedEvent):
    """The factor by which PJM scaled a zone's peak loads, so that they add up to its own."""

    TYPE = "daily_scaling_posted"
    SUBJECT = ("zone",)

    zone: Name
    factor: Factor


@frozen(kw_only=True)
class ZonalPricePosted(YearEvent):
    """The zonal price, CTR rate or scaling factor that PJM posted at one stage."""

    TYPE = "zonal_price_posted"
    SUBJECT = ("delivery_year", "zone", "stage")

    zone: Name
    price: Price | None = None
    ctr_rate: Signed | None = None
    scaling_factor: Annotated[Decimal, number(0, 10, never=0)] | None = None
    stage: Annotated[str, choice(*STAGES)] = "final"
    ctr_settlement_rate: Signed | None = None
    ia3_share: Ratio | None = None

    def __attrs_post_init__(self) -> None:
        if all(getattr(self, name) is None for name in ZONAL_FIGURES):
            raise invalid("price", f"is missing; give one or more of {', '.join(ZONAL_FIGURES)}")


@frozen(kw_only=True)
class CtrPosted(YearEvent):
    """The CTR MW left for load in an LDA, in place of the derived figure."""

    TYPE = "ctr_posted"
    SUBJECT = ("delivery_year", "lda")

    lda: Name
    mw: Signed


@frozen(kw_only=True)
class IctrGranted(YearEvent):
    """An incremental or grandfathered capacity transfer right into an LDA."""

    TYPE = "ictr_granted"

    lda: Name
    party: Name
    mw: Mw
    grandfathered: Flag = False
    start: Day | None = None
    end: Day | None = None

    def __attrs_post_init__(self) -> None:
        self._within_year("start", "end")
        if self.period.end < self.period.start:
            raise backwards(self.period)

    @property
    def period(self) -> Period:
        year = self.delivery_year.period
        return Period(self.start or year.start, self.end or year.end)


@frozen(kw_only=True)
class ExportReserved(DatedEvent):
    """Firm transmission that exports capacity from a source zone, through a zone's interface."""

    TYPE = "export_reserved"
    SUBJECT = ("party", "zone", "source_zone")

    party: Name
    zone: Name
    source_zone: Name
    mw: Mw
    cetl_share: Ratio | None = None
    allocated_mw: Mw | None = None


@frozen(kw_only=True)
class CreditPosted(YearEvent):
    """A daily credit that load funds, such as ILR or PRD."""

    TYPE = "credit_posted"

    party: Name
    label: Name
    amount: Signed


@frozen(kw_only=True)
class RatePosted(DatedEvent):
    """PJM's $/MW-day for an item that depends on totals of the whole market."""

    TYPE = "rate_posted"
    SUBJECT = ("item", "zone", "lda", "auction")

    item: Annotated[str, choice(*RATE_SHAPES)]
    rate: Signed
    zone: Name | None = None
    lda: Name | None = None
    auction: LaterAuction | None = None

    def _check(self) -> None:
        self._shape(f"a rate for {self.item}", *RATE_SHAPES[self.item])
        if self.rate < 0 and self.item not in ("cfd_charge", "ictr_credit", "export_load_credit"):
            raise invalid("rate", f"is negative; give the rate of a {self.item} without a sign")
