"""Events that define the market: years, LDAs, zones and resources."""

from datetime import date
from typing import Annotated

from attrs import frozen

from events.base import Event, YearEvent
from events.calendar import ALL_TIME, Period
from events.kinds import Day, Factor, Flag, Mw, Name, Price, Year, choice, integer
from events.problems import invalid
from events.records import nested

RTO = "RTO"
RESOURCE_KINDS = ("generation", "storage", "demand", "efficiency", "qtu", "energy_only", "import")


@frozen(kw_only=True)
class RuleOverrides:
    """Choices that replace a delivery year's default rules."""

    ia_adjustment: Annotated[str, choice("none", "conditional", "replaced_resource")] | None = None
    deficiency_floor: Price | None = None
    rbp_shortfall: Annotated[str, choice("always", "until_operation")] | None = None
    performance_places: Annotated[int, integer(0, 9)] | None = None
    monthly_stop_loss: Price | None = None
    billing_lag_months: Annotated[int, integer(0, 12)] | None = None
    accreditation_deficiency: Annotated[str, choice("full", "price_only")] | None = None
    billing_instalments: Annotated[int, integer(1, 120)] | None = None
    performance_charge_scale: Price | None = None


@frozen(kw_only=True)
class YearOpened(YearEvent):
    """Opens a delivery year, for the whole market or for one company's own data."""

    TYPE = "year_opened"
    SUBJECT = ("delivery_year",)

    scope: Annotated[str, choice("market", "participant")]
    fpr: Factor | None = None
    rules: Annotated[RuleOverrides, nested(RuleOverrides)] | None = None
    imported: Flag | None = None


@frozen(kw_only=True)
class LdaDefined(YearEvent):
    """Places a locational deliverability area in a year's tree."""

    TYPE = "lda_defined"
    SUBJECT = ("delivery_year", "lda")

    lda: Name
    parent: Name | None = None
    net_cone: Price | None = None
    cone: Price | None = None
    vrr_point_1: Price | None = None

    def __attrs_post_init__(self) -> None:
        if self.lda == RTO:
            self._shape("the RTO", needs=(), refuses=("parent",))
        if self.lda == self.parent:
            raise invalid("parent", "is the LDA itself; name the LDA that contains it")


@frozen(kw_only=True)
class ZoneDefined(YearEvent):
    """Places a load zone in an LDA."""

    TYPE = "zone_defined"
    SUBJECT = ("delivery_year", "zone")

    zone: Name
    lda: Name
    sub_lda: Name | None = None
    peak_forecast_mw: Mw | None = None
    summer_peak_mw: Mw | None = None
    load_adjustment_mw: Mw | None = None

    def __attrs_post_init__(self) -> None:
        adjustment_mw, forecast_mw = self.load_adjustment_mw, self.peak_forecast_mw
        if adjustment_mw and forecast_mw is not None and adjustment_mw >= forecast_mw:
            raise invalid("load_adjustment_mw", "must be below peak_forecast_mw, which includes it")


@frozen(kw_only=True)
class ResourceRegistered(Event):
    """Gives a resource its kind, its LDA and its registered party."""

    TYPE = "resource_registered"
    SUBJECT = ("resource",)

    resource: Name
    kind: Annotated[str, choice(*RESOURCE_KINDS)]
    lda: Name
    party: Name
    zone: Name | None = None
    in_service: Day | None = None
    aggregate: Name | None = None
    delivery_year: Year | None = None
    must_run: Flag | None = None

    @property
    def period(self) -> Period:
        return Period(self.delivery_year.period.start, date.max) if self.delivery_year else ALL_TIME


DEFINITIONS = (YearOpened, LdaDefined, ZoneDefined, ResourceRegistered)
