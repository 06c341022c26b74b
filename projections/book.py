"""One delivery year at one point of knowledge: its rules, areas, resources and posted figures."""

from collections.abc import Collection, Iterable, Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from attrs import asdict

from events.base import Entry, Event
from events.calendar import DeliveryYear, Period
from events.definitions import RTO, LdaDefined, ResourceRegistered, YearOpened, ZoneDefined
from events.load import RatePosted
from projections.core.facts import grouped, latest, standing
from projections.core.findings import DOUBTFUL, MISSING, Findings
from projections.core.in_force import EventsInForce
from projections.core.working import Fraction, given, total
from projections.parameters import Rules

E = TypeVar("E", bound=Event)


class Zone(NamedTuple):
    name: str
    lda: str
    sub_lda: str | None
    peak_forecast_mw: Fraction | None
    summer_peak_mw: Fraction | None
    load_adjustment_mw: Fraction | None


class Resource(NamedTuple):
    name: str
    kind: str
    lda: str
    party: str
    zone: str | None = None
    in_service: date | None = None
    aggregate: str | None = None
    must_run: bool | None = None


_LDA_FIGURES = {"net_cone": "Net CONE", "cone": "gross CONE", "vrr_point_1": "price at point 1"}
_registered = attrgetter(*Resource._fields[1:])


class Book:
    """With `traced`, every number read from an event remembers that event."""

    def __init__(
        self, in_force: EventsInForce, year: DeliveryYear, *, traced: bool = False
    ) -> None:
        self.in_force = in_force
        self.year = year
        self.period = year.period
        self.traced = traced
        self.findings = Findings(self.period)
        self._entries: dict[type[Event], list[Entry[Any]]] = {}
        self._opened = self.entries(YearOpened)
        self.is_market = standing(self._opened, "scope") == "market"
        self.fpr = self.stated(self._opened, "fpr")
        self.fpr_is_imported = bool((entry := latest(self._opened, "fpr")) and entry.event.imported)
        self.rules = self._rules()
        self._ldas = grouped(self.entries(LdaDefined), lambda entry: entry.event.lda)
        self._chains: dict[str, tuple[str, ...]] = {RTO: (RTO,)}
        self._resources: dict[str, Resource] = {}
        self._check_scope()

    def after(self, in_force: EventsInForce, changed: Collection[type[Event]]) -> "Book":
        """For events that differ only in these types, none of which the book itself reads."""
        book = copy(self)
        book.in_force, book.findings = in_force, Findings(self.period)
        book._entries = {cls: own for cls, own in self._entries.items() if cls not in changed}
        return book

    def entries(self, cls: type[E], period: Period | None = None) -> list[Entry[E]]:
        """Several rules ask for the whole year's, so those are read once."""
        if period:
            return self.in_force.entries(cls, period)
        if cls not in self._entries:
            self._entries[cls] = self.in_force.entries(cls, self.period)
        return list(self._entries[cls])

    def number(self, entry: Entry[Any], field: str) -> Fraction:
        value = getattr(entry.event, field)
        if not self.traced:
            return Fraction(*value.as_integer_ratio())
        # Many events have a field called mw or price, and a formula may use several.
        return given(field if "_" in field else f"{entry.event.TYPE}.{field}", value, entry)

    def implied(self, name: str, value: Fraction, entry: Entry[Any]) -> Fraction:
        """The default of a field that an event leaves out."""
        return given(name, value, entry) if self.traced else value

    def total_mw(self, entries: Sequence[Entry[Any]]) -> Fraction:
        return total([self.number(entry, "mw") for entry in entries])

    def stated(self, fact: Sequence[Entry[Any]], field: str) -> Fraction | None:
        entry = latest(fact, field)
        return None if entry is None else self.number(entry, field)

    def missing(self, text: str, period: Period | None = None) -> None:
        self.findings.add(MISSING, text, period)

    def doubt(
        self,
        text: str,
        period: Period | None = None,
        parties: Iterable[str] = (),
        names: Iterable[str] = (),
    ) -> None:
        """Input that settles as given. With `parties`, only their figures rest on it."""
        self.findings.add(DOUBTFUL, text, period, parties=parties, names=names)

    def doubt_own_mw(self, period: Period, own: Iterable[str], others: Iterable[str] = ()) -> None:
        """`own` parties have MW beside the imported totals, which change `others`' figures too."""
        text = (
            f"the imported market of {self.year} already holds all of PJM's supply and load, so "
            "these parties' MW count twice; keep them in a ledger imported with --scope participant"
        )
        names = sorted(own)
        self.doubt(text, period, [*names, *others], names)

    def _check_scope(self) -> None:
        now = standing(self._opened, "scope")
        if earlier := [entry for entry in self._opened if entry.event.scope != now]:
            self.doubt(
                f"the scope of {self.year} changed from {earlier[-1].event.scope} to {now}, which "
                "changes the meaning of every figure; void the year_opened whose scope is wrong, "
                "or supersede it"
            )

    def _rules(self) -> Rules:
        overrides: dict[str, Any] = {}
        for entry in self._opened:
            for name, value in asdict(entry.event.rules).items() if entry.event.rules else ():
                if isinstance(value, Decimal):
                    overrides[name] = given(name, value, entry) if self.traced else Fraction(value)
                elif value is not None:
                    overrides[name] = value
        return Rules(**overrides)

    @property
    def ldas(self) -> list[str]:
        return sorted({RTO, *self._ldas})

    def chain(self, lda: str) -> tuple[str, ...]:
        """An LDA and those that contain it, ending with the RTO."""
        if lda not in self._chains:
            chain = [lda]
            while chain[-1] != RTO:
                parent = standing(self._ldas.get(chain[-1], ()), "parent")
                if parent is None or parent in chain:
                    self.missing(
                        f"LDA {chain[-1]} has no place in the tree of {self.year}, and is taken "
                        "to lie directly under the RTO; append an lda_defined with its parent"
                    )
                    parent = RTO
                chain.append(parent)
            self._chains[lda] = tuple(chain)
        return self._chains[lda]

    def net_cone(self, lda: str, left_out: str, period: Period | None = None) -> Fraction | None:
        return self.lda_figure("net_cone", lda, left_out, period)

    def lda_figure(
        self, field: str, lda: str, left_out: str, period: Period | None = None
    ) -> Fraction | None:
        """The LDA's own, else the nearest parent's. `left_out` says what is lost without one."""
        for area in self.chain(lda):
            if (figure := self.stated(self._ldas.get(area, ()), field)) is not None:
                return figure
        text = f"{lda} has no {_LDA_FIGURES[field]}, so {left_out}; give {field} in an lda_defined"
        self.missing(text, period)
        return None

    @cached_property
    def zones(self) -> dict[str, Zone]:
        facts = grouped(self.entries(ZoneDefined), lambda entry: entry.event.zone)
        return {
            name: Zone(
                name,
                standing(fact, "lda"),
                standing(fact, "sub_lda"),
                self.stated(fact, "peak_forecast_mw"),
                self.stated(fact, "summer_peak_mw"),
                self.stated(fact, "load_adjustment_mw"),
            )
            for name, fact in sorted(facts.items())
        }

    @cached_property
    def registrations(self) -> dict[str, list[Entry[ResourceRegistered]]]:
        return grouped(self.entries(ResourceRegistered), lambda entry: entry.event.resource)

    def resource(self, name: str) -> Resource:
        if name not in self._resources:
            if fact := self.registrations.get(name):
                fields = _registered(fact[-1].event)
                if len(fact) > 1:
                    fields = tuple(standing(fact, field) for field in Resource._fields[1:])
                self._resources[name] = Resource(name, *fields)
            else:
                self.missing(
                    f"resource {name} is not registered for {self.year}, so it is placed in the "
                    "RTO and not assessed in emergencies; append a resource_registered"
                )
                self._resources[name] = Resource(name, "unregistered", RTO, "")
        return self._resources[name]

    @cached_property
    def _rates(self) -> dict[tuple[Any, ...], list[Entry[RatePosted]]]:
        return grouped(self.entries(RatePosted), lambda entry: entry.event.subject)

    def rates_for(self, item: str) -> list[Entry[RatePosted]]:
        return [entry for key, fact in self._rates.items() if key[0] == item for entry in fact]

    def posted_rate(
        self,
        item: str,
        day: date,
        zone: str | None = None,
        lda: str | None = None,
        auction: str | None = None,
    ) -> Fraction | None:
        """A zone's own rate comes before one for all zones."""
        for key in (item, zone, lda, auction), (item, None, lda, auction):
            for entry in reversed(self._rates.get(key, ())):
                if entry.event.start <= day <= entry.event.end:
                    return self.number(entry, "rate")
        return None
