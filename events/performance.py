"""The event that records a performance assessment interval."""

from typing import Annotated, Any

from attrs import Factory, field, frozen

from events.base import Event
from events.calendar import Period
from events.clock import operating_day
from events.compliance.prd import check_prd_year
from events.definitions import RTO
from events.kinds import NAME, Kind, Minute, Name, Price, Ratio, integer
from events.readings import PRD_READINGS, READINGS, PrdReading, Readings

DEFAULT_MINUTES = 5
AREA_SEPARATOR = "+"


def _parse_areas(value: object) -> tuple[str, ...]:
    """Sorted, so that the order in which they are listed does not change the event's identity."""
    names = value.split(AREA_SEPARATOR) if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not names:
        raise ValueError(f"is not a list of LDAs or zones; write it like MAAC{AREA_SEPARATOR}DOM")
    try:
        return tuple(sorted({NAME.parse(name) for name in names}))
    except ValueError as error:
        raise ValueError(f"has a name that {error}") from None


def _default_area(interval: "PaiRecorded") -> str | None:
    return None if interval.areas else RTO


AREAS = Kind("names", _parse_areas, list)


@frozen(kw_only=True)
class PaiRecorded(Event):
    """An emergency interval, with meter readings and any figures that PJM posted for it."""

    TYPE = "pai_recorded"
    SUBJECT = ("start", "area", "areas")

    start: Minute
    minutes: Annotated[int, integer(1, 60)] | None = None
    areas: Annotated[tuple[str, ...], AREAS] | None = None
    area: Name | None = field(default=Factory(_default_area, takes_self=True))
    balancing_ratio: Ratio | None = None
    bonus_rate: Price | None = None
    performance: Annotated[Readings, READINGS] = field(factory=Readings, repr=False)
    prd: Annotated[tuple[PrdReading, ...], PRD_READINGS] | None = None

    def __attrs_post_init__(self) -> None:
        self._one_of("area", "areas", required=False)
        if self.prd:
            check_prd_year("prd", self.period.start)

    @property
    def area_names(self) -> tuple[str, ...]:
        """The LDAs or zones of the emergency, whichever field gave them."""
        return self.areas or (self.area or RTO,)

    @property
    def subject(self) -> tuple[Any, ...]:
        return self.start, self.area_names

    @property
    def period(self) -> Period:
        day = operating_day(self.start)
        return Period(day, day)
