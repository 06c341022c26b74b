"""What every event has, and what the log adds to it."""

from functools import lru_cache
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from attrs import frozen

from events.calendar import ALL_TIME, Period
from events.kinds import Day, Moment, Name, Note, Year
from events.problems import InvalidRecord, invalid

# The fields in which an event of any type names a resource.
RESOURCE_FIELDS = ("resource", "with_resource", "with_locational_ucap")


@frozen(kw_only=True)
class Event:
    TYPE: ClassVar[str]
    VERSION: ClassVar[int] = 1
    # The fields that name a fact's subject, besides its days. None: events of this type add up.
    SUBJECT: ClassVar[tuple[str, ...] | None] = None
    # Two fields that say one thing, so that giving either replaces both.
    ALTERNATIVES: ClassVar[tuple[str, ...]] = ()

    id: Name | None = None
    posted_at: Moment | None = None
    supersedes: Name | None = None
    note: Note | None = None

    @property
    def period(self) -> Period:
        """The operating days that this event can bear on."""
        return ALL_TIME

    @property
    def subject(self) -> tuple[Any, ...]:
        return tuple([getattr(self, name) for name in self.SUBJECT or ()])

    def _one_of(self, *names: str, required: bool = True) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise invalid(given[1], f"cannot be given with {given[0]}; keep one")
        if required and not given:
            raise invalid(names[0], f"is missing; give one of {', '.join(names)}")

    def _shape(self, what: str, needs: tuple[str, ...], refuses: tuple[str, ...]) -> None:
        for name in needs:
            if getattr(self, name) is None:
                raise invalid(name, f"is missing; {what} needs it")
        for name in refuses:
            if getattr(self, name) is not None:
                raise invalid(name, f"does not apply to {what}; leave it out")


@frozen(kw_only=True)
class YearEvent(Event):
    """An event that holds for a whole delivery year."""

    delivery_year: Year

    @property
    def period(self) -> Period:
        return self.delivery_year.period

    def _within_year(self, *names: str) -> None:
        year = self.delivery_year
        for name in names:
            if (day := getattr(self, name)) and not year.period.covers(day):
                raise invalid(name, f"{day} is not in {year}; correct the day or the year")


def backwards(days: Period) -> InvalidRecord:
    return invalid("end", f"{days.end} is before the start, {days.start}; swap or fix them")


_period = lru_cache(maxsize=1024)(Period)  # a feed's events share a few


@frozen(kw_only=True)
class DatedEvent(Event):
    """An event that holds from one operating day to another, both included."""

    start: Day
    end: Day

    def __attrs_post_init__(self) -> None:
        if self.end < self.start:
            raise backwards(self.period)
        self._check()

    def _check(self) -> None:
        """Rules that span fields, in the types that have any."""

    @property
    def period(self) -> Period:
        return _period(self.start, self.end)


@frozen(kw_only=True)
class EventVoided(Event):
    """Withdraws the event that `supersedes` names, with nothing in its place."""

    TYPE = "event_voided"

    def __attrs_post_init__(self) -> None:
        self._shape("a void", needs=("supersedes",), refuses=())


E_co = TypeVar("E_co", bound=Event, covariant=True)


class Entry(NamedTuple, Generic[E_co]):
    """An event in its place in the log. Entries sort in order of precedence: the last wins."""

    posted_at: str  # as clock.stamp writes it
    seq: int
    id: str
    event: E_co
    source_file: str | None = None
    source_row: int | None = None
