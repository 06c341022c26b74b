"""Every year, LDA, zone and resource that an event names must be defined."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property
from itertools import filterfalse
from operator import attrgetter
from typing import TypeVar

from events.auctions import AuctionCleared, IaCleared, RbpCleared
from events.base import RESOURCE_FIELDS, Entry, Event, EventVoided, YearEvent
from events.billing import InvoiceReceived
from events.calendar import ALL_TIME, DeliveryYear, Period
from events.codec import EVENT_TYPES
from events.compliance.testing import DER, CapabilityTested
from events.definitions import DEFINITIONS, LdaDefined, ResourceRegistered, YearOpened, ZoneDefined
from events.load import ObligationSet
from events.performance import PaiRecorded
from events.problems import FieldProblem, quoted, suggestion
from events.records import fields_of
from ledger.admission.review import Review, and_others
from projections.core.facts import grouped

E = TypeVar("E", bound=Event)

LDA, ZONE, RESOURCE = "LDA", "zone", "resource"
_FIELDS = {
    **dict.fromkeys(("lda", "parent", "sub_lda", "with_lda", "with_excess_credit", "area"), LDA),
    **dict.fromkeys(("zone", "source_zone"), ZONE),
    **dict.fromkeys(RESOURCE_FIELDS, RESOURCE),
}
_DEFINED_BY = {LDA: "an lda_defined", ZONE: "a zone_defined", RESOURCE: "a resource_registered"}
# Looking for a near name is slow, and only so many problems are shown.
_MAX_SUGGESTIONS = 50
_MAX_READINGS_NAMED = 10


# Type -> field -> the kind of thing that it names.
NAMING_FIELDS = {
    cls: {field: _FIELDS[field] for field in fields_of(cls) if field in _FIELDS}
    for cls in EVENT_TYPES.values()
}


class Names:
    """What the log and the batch define, leaving out the definitions with these ids."""

    def __init__(self, review: Review, superseded: Collection[str]) -> None:
        self._review, self._superseded = review, superseded
        self._suggestions_left = _MAX_SUGGESTIONS
        self.years = sorted({opened.delivery_year for opened in self._standing(YearOpened)})
        self.defined = cache(self._defined)
        self.problem = cache(self._problem)
        self.aggregates = cache(self._aggregates)

    def _standing(self, cls: type[E]) -> list[E]:
        entries = sorted(self._review.entries(cls, ALL_TIME))
        return [entry.event for entry in entries if entry.id not in self._superseded]

    @cached_property
    def _registrations(self) -> list[ResourceRegistered]:
        return self._standing(ResourceRegistered)

    def registered(self, year: DeliveryYear | None) -> dict[str, ResourceRegistered]:
        """Each resource's latest registration that applies in a year or, with None, in any."""
        return {
            each.resource: each
            for each in self._registrations
            if year is None or each.delivery_year is None or each.delivery_year <= year
        }

    def _aggregates(self, year: DeliveryYear) -> set[str]:
        applying = (each for each in self._registrations if each.period.overlap(year.period))
        return {each.aggregate for each in applying if each.aggregate}

    def _defined(self, kind: str, year: DeliveryYear | None) -> dict[str, str]:
        """Name -> the LDA that it is in."""
        if kind == RESOURCE:
            return {name: each.lda for name, each in self.registered(year).items()}
        if kind == ZONE:
            zones = self._standing(ZoneDefined)
            return {each.zone: each.lda for each in zones if year in (None, each.delivery_year)}
        ldas = self._standing(LdaDefined)
        return {each.lda: each.lda for each in ldas if year in (None, each.delivery_year)}

    def years_in(self, period: Period) -> list[DeliveryYear]:
        first, last = map(DeliveryYear.of, period)
        return [year for year in self.years if first <= year <= last]

    def _problem(self, kind: str, name: str, year: DeliveryYear | None) -> str | None:
        if name in self.defined(kind, year):
            return None
        verb = "registered" if kind == RESOURCE else "defined"
        add = f"add {_DEFINED_BY[kind]} event"
        if name in self.defined(kind, None):
            return f"the {kind} {quoted(name)} is not {verb} for {year}; {add} for that year"
        if kind == RESOURCE and year and name in self.aggregates(year):
            return f"{quoted(name)} is an aggregate; name one of its members, or {add} for it"
        self._suggestions_left -= 1
        near = suggestion(name, self.defined(kind, None)) if self._suggestions_left > 0 else ""
        fix = f"{near} If not, {add}" if near else f"; correct the name, or {add}"
        return f"unknown {kind} {quoted(name)}: it is not {verb} in the log or this batch{fix}"


def check_names(review: Review) -> None:
    # A definition that this batch voids still counts here; `check_reliance` warns of it.
    names = Names(review, review.stored.superseded)
    for cls, entries in review.new_by_type.items():
        if cls is EventVoided:
            continue
        outside: list[Entry[Event]] = []
        for alike in _alike(cls, entries):
            event = alike[0].event
            for field, message, reading in _problems(names, event):
                for entry in alike:
                    review.refuse(entry, field, message, reading)
            if _in_no_open_year(names, event):
                outside += alike
        if outside:
            first = min(outside, key=attrgetter("seq"))
            review.warn(
                first,
                None,
                f"this {cls.TYPE}{and_others(len(outside))} falls in no delivery year that is "
                f"open, so it has no effect until {DeliveryYear.of(first.event.period.start)} "
                "has a year_opened event",
            )


def _alike(cls: type[Event], entries: Sequence[Entry[Event]]) -> list[list[Entry[Event]]]:
    """Events that name the same things for the same days, and so share a verdict."""
    if cls is PaiRecorded:
        return [[entry] for entry in entries]
    days = fields_of(cls).keys() & {"delivery_year", "start", "end", "month", "for_month"}
    key = attrgetter(*days, *NAMING_FIELDS[cls], *fields_of(cls).keys() & {"test"})
    return list(grouped(entries, lambda entry: key(entry.event)).values())


def _in_no_open_year(names: Names, event: Event) -> bool:
    if isinstance(event, InvoiceReceived):  # an instalment may be billed after its year ends
        return False
    return event.period != ALL_TIME and not names.years_in(event.period)


def _problems(names: Names, event: Event) -> Iterator[FieldProblem]:
    years: Sequence[DeliveryYear | None] = names.years_in(event.period)
    if isinstance(event, YearEvent):
        if event.delivery_year not in names.years:
            yield FieldProblem("delivery_year", _unopened(event.delivery_year))
            return
        years = [event.delivery_year]
    elif isinstance(event, ResourceRegistered):
        # It holds for years to come, whose LDAs may differ; an award checks its own year's.
        years = [event.delivery_year] if event.delivery_year in names.years else []
    elif isinstance(event, ObligationSet) and not years:
        yield FieldProblem("start", _unopened(DeliveryYear.of(event.start)))
        return
    years = years or [None]
    for field, kind in NAMING_FIELDS[type(event)].items():
        name = getattr(event, field)
        is_own = isinstance(event, DEFINITIONS) and field in (event.SUBJECT or ())
        if name is None or is_own or _tests_an_aggregate(names, event):
            continue
        if problem := _first_problem(names, kind, name, years):
            yield FieldProblem(field, problem)
    if isinstance(event, PaiRecorded):
        yield from _area_problems(names, event, years[0])
        yield from _reading_problems(names, event, years[0])
        for reading in event.prd or ():
            if problem := names.problem(ZONE, reading.zone, years[0]):
                yield FieldProblem("prd.zone", problem)
    elif isinstance(event, AuctionCleared | IaCleared | RbpCleared):
        lda = names.defined(RESOURCE, event.delivery_year).get(event.resource or "")
        if lda in names.defined(LDA, None) and (problem := names.problem(LDA, lda, years[0])):
            yield FieldProblem("resource", f"{quoted(event.resource)} is in {lda}, and {problem}")


def _tests_an_aggregate(names: Names, event: Event) -> bool:
    """An aggregate need not be registered itself."""
    is_der = type(event) is CapabilityTested and event.test == DER
    return is_der and event.subject[1] in names.aggregates(event.subject[0])


def _first_problem(
    names: Names, kind: str, name: str, years: Sequence[DeliveryYear | None]
) -> str | None:
    return next(filter(None, (names.problem(kind, name, year) for year in years)), None)


def _area_problems(
    names: Names, interval: PaiRecorded, year: DeliveryYear | None
) -> Iterator[FieldProblem]:
    defined = names.defined(LDA, year) | names.defined(ZONE, year)
    for area in filterfalse(defined.__contains__, interval.areas or ()):
        fix = suggestion(area, defined) or "; correct it, or add an lda_defined or a zone_defined"
        where = f"for {year}" if year else "in the log or this batch"
        message = f"unknown LDA or zone {quoted(area)}: it is not defined {where}{fix}"
        yield FieldProblem("areas", message)


def _reading_problems(
    names: Names, interval: PaiRecorded, year: DeliveryYear | None
) -> Iterator[FieldProblem]:
    metered = interval.performance.resources()
    registered = names.defined(RESOURCE, year) if metered else {}
    unknown = list(filterfalse(registered.__contains__, metered))
    for name in unknown[:_MAX_READINGS_NAMED]:
        yield FieldProblem(
            "performance.resource", names.problem(RESOURCE, name, year) or "", metered.index(name)
        )
    if (more := len(unknown) - _MAX_READINGS_NAMED) > 0:
        message = f"{more:,} more of this interval's resources are not registered"
        yield FieldProblem("performance.resource", message)


def _unopened(year: DeliveryYear) -> str:
    return f"the delivery year {year} is not open; correct it, or add a year_opened event for it"


def check_reliance(review: Review) -> None:
    """Warns when the batch withdraws a definition that standing events rely on."""
    withdrawn = review.superseded.difference(review.stored.superseded)
    if not withdrawn or not any(
        entry.id in withdrawn for cls in DEFINITIONS for entry in review.entries(cls, ALL_TIME)
    ):
        return
    before, after = Names(review, review.stored.superseded), Names(review, review.superseded)
    if not _any_lost(before, after):
        return
    for cls in EVENT_TYPES.values():
        entries = [] if cls is EventVoided else review.in_force.entries(cls, ALL_TIME)
        stranded: dict[str, list[Entry[Event]]] = defaultdict(list)
        for alike in _alike(cls, entries) if entries else []:
            event = alike[0].event
            for problem in set(_problems(after, event)).difference(_problems(before, event)):
                stranded[problem.message] += alike
        for message, alike in stranded.items():
            review.warnings.append(
                f"this batch withdraws a definition that {review.describe(alike[0])}, of type "
                f"{cls.TYPE}{and_others(len(alike))}, relies on: {message}"
            )


def _any_lost(before: Names, after: Names) -> bool:
    return before.years != after.years or any(
        before.defined(kind, year).keys() - after.defined(kind, year).keys()
        for kind in _DEFINED_BY
        for year in (None, *before.years)
    )
