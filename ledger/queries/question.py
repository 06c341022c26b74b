"""Opens a ledger for one question, and refuses a question that it cannot answer."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from events.calendar import ALL_TIME, DeliveryYear, Month, Period
from events.clock import eastern_text
from events.definitions import ResourceRegistered, ZoneDefined
from events.load import ObligationSet
from events.problems import quoted, suggestion
from events.wording import counted
from ledger.errors import LedgerError, UsageError
from ledger.progress import track
from ledger.store import StoredLog, Supposed, open_log
from projections.core.findings import merged
from projections.core.in_force import EventsInForce, Horizon
from projections.empty_years import find_empty_years
from projections.items import ITEMS
from projections.load.day import Day
from projections.performance.units import Unit
from projections.settlement import Settlement
from projections.totals import LineKey, settled_totals


class Question(NamedTuple):
    db: Path
    period: Period | None = None
    horizon: Horizon = Horizon()
    party: str | None = None
    resource: str | None = None
    zone: str | None = None
    item: str | None = None
    supposed: Supposed | None = None  # the events of --with

    def open_log(self) -> AbstractContextManager[StoredLog]:
        return open_log(self.db, self.supposed)

    def wants(self, key: LineKey) -> bool:
        return (
            self.party in (None, key[0])
            and self.item in (None, key[1])
            and self.resource in (None, key[2])
            and self.zone in (None, key[3])
        )


class LedgerView:
    """A question together with the open log."""

    def __init__(self, question: Question, log: StoredLog) -> None:
        self.log = log
        self.check_position(question.horizon)
        self.in_force = EventsInForce(log, question.horizon)
        self.years = self.in_force.years()
        self.question = question._replace(zone=self._defined_zone(question.zone))
        self._settlements: list[Settlement] = []

    def check_position(self, horizon: Horizon) -> None:
        if horizon.seq is not None and horizon.seq > self.log.head.seq:
            # Answering would give a figure that changes as the log grows.
            raise LedgerError(
                f"{self.log.path} has only {self.log.head.seq:,} events, not {horizon.seq:,}"
            )

    @property
    def period(self) -> Period:
        """A ledger of one year needs no days named."""
        if self.question.period:
            return self.question.period
        if not self.years:
            raise self.unopened(None)
        if len(self.years) > 1:
            raise UsageError(
                "say which days, with --day, --from and --to, --month or --year; "
                f"the ledger holds {', '.join(map(str, self.years))}"
            )
        return self.years[0].period

    def windows(self, period: Period | None = None) -> list[Period]:
        """The period, cut at the ends of delivery years."""
        period = period or self.period
        windows = []
        first, last = (DeliveryYear.of(day).start_year for day in period)
        for start_year in range(first, last + 1):
            if (year := DeliveryYear(start_year)) not in self.years:
                raise self.unopened(year)
            windows.append(period.overlap(year.period) or period)
        return windows

    def unopened(self, year: DeliveryYear | None) -> LedgerError:
        what = f"delivery year {year} is not open" if year else "no delivery year is open"
        seq = self.question.horizon.seq
        when = "" if seq is None else f" within its first {seq:,} events"
        others = f" (it holds {', '.join(map(str, self.years))})" if self.years else ""
        return LedgerError(
            f"{what} in {self.log.path}{when}{others}; "
            "`init`, an import or a year_opened event opens one"
        )

    def settle(
        self,
        window: Period,
        in_force: EventsInForce | None = None,
        *,
        traced: bool = False,
        whole: bool = False,
    ) -> Settlement:
        """A settlement whose findings become this view's warnings."""
        in_force, party = in_force or self.in_force, None if whole else self.question.party
        self._settlements.append(Settlement(in_force, window, party=party, traced=traced))
        return self._settlements[-1]

    def concerns(self, settlement: Settlement, unit: Unit) -> bool:
        """Whether the filters keep a unit. Naming a member of an aggregate asks for it whole."""
        question = self.question
        names = [] if unit.is_prd else settlement.units.members(unit.resource)
        zones = (settlement.book.resource(name).zone for name in names)
        return (
            question.party in (None, unit.party)
            and question.resource in (None, unit.resource, *names)
            and question.zone in (None, unit.zone, *zones)
        )

    def settlements(self) -> list[Settlement]:
        return [self.settle(window) for window in self.windows()]

    def warnings(self) -> list[str]:
        if period := self.question.period:
            asked = [s for s in self._settlements if s.window == period.overlap(s.book.period)]
            find_empty_years(asked)
        found = merged(finding for each in self._settlements for finding in each.findings())
        return [*self.what_if_warnings(), *map(str, found)]

    def what_if_warnings(self) -> list[str]:
        if (supposed := self.question.supposed) is None:
            return []
        sql = "SELECT posted_at, seq FROM events WHERE seq > ?"
        times = self.log.database.rows(sql, [supposed.after])
        warnings = list(supposed.warnings)
        if unseen := sum(not self.question.horizon.sees(*each) for each in times):
            warnings.append(
                f"--as-of or --seq leaves out {counted(unseen, 'event')} of the what-if, which "
                "follow the log's last and count as posted today unless they give a posted_at"
            )
        return warnings

    def title(self, what: str, *periods: Period) -> str:
        question = self.question
        names = question.party, question.resource, question.zone and f"zone {question.zone}"
        about = f" for {', '.join(filter(None, names))}" if any(names) else ""
        days = map(described, periods or [self.period])
        return ", ".join([what + about, *days, *self.standpoint()])

    def standpoint(self) -> list[str]:
        """The parts of a title that say how this differs from the ledger as it stands."""
        supposed = self.question.supposed
        return [*known_at(self.question.horizon), *([str(supposed)] if supposed else [])]

    def explain_emptiness(self) -> None:
        """Called when an answer has no rows: a name that the log never held is a mistake."""
        party, resource = self.question.party, self.question.resource
        if party is not None and not self.log.names_party(party):
            raise self._unknown("party", party, self._parties())
        if resource is not None:
            events = [entry.event for entry in self.log.entries(ResourceRegistered, ALL_TIME)]
            names = {name for e in events for name in (e.resource, e.aggregate) if name}
            if resource not in names:
                raise self._unknown("resource", resource, names)

    def _parties(self) -> set[str]:
        parties = {entry.event.party for entry in self.log.entries(ResourceRegistered, ALL_TIME)}
        for settlement in self._settlements:
            day = Period(settlement.window.start, settlement.window.start)
            parties.update(entry.event.party for entry in self.log.entries(ObligationSet, day))
        return parties

    def _defined_zone(self, zone: str | None) -> str | None:
        if zone is None:
            return None
        zones = {entry.event.zone for entry in self.log.entries(ZoneDefined, ALL_TIME)}
        if zone in zones:
            return zone
        from ledger.feeds.values.spellings import match_area

        if defined := match_area(zone, zones):
            return defined
        raise self._unknown("zone", zone, zones)

    def _unknown(self, what: str, name: str, known: Collection[str]) -> LedgerError:
        hint = suggestion(name, known)
        return LedgerError(
            f"unknown {what} {quoted(name)}: no event in {self.log.path} names it{hint}"
        )


def check_item(item: str | None, items: Collection[str]) -> None:
    if item is not None and item not in items:
        hint = suggestion(item, items) or f"; the items are {', '.join(items)}"
        raise UsageError(f"unknown item {quoted(item)}{hint}")


@contextmanager
def asking(question: Question, items: Collection[str] | None = ITEMS) -> Iterator[LedgerView]:
    if items is not None:
        check_item(question.item, items)
    with question.open_log() as log:
        yield LedgerView(question, log)


def tracked(settlement: Settlement, days: Iterable[Day] | None = None) -> Iterable[Day]:
    steps = settlement.days() if days is None else days
    return track(steps, f"Settling {settlement.book.year}", settlement.window.day_count)


def totals_of(settlements: Iterable[Settlement]) -> dict[LineKey, int]:
    each = list(settlements)
    runs = (run for settlement in each for run in settlement.runs)
    return settled_totals(
        runs, (day for settlement in each for day in tracked(settlement))
    ).by_line()


def described(period: Period) -> str:
    for whole in DeliveryYear.of(period.start), Month.of(period.start):
        if whole.period == period:
            return str(whole)
    return str(period)


def known_at(horizon: Horizon) -> list[str]:
    parts = []
    if horizon.as_of:
        parts.append(f"as of {eastern_text(datetime.fromisoformat(horizon.as_of))}")
    if horizon.seq is not None:
        parts.append(f"through event {horizon.seq:,}")
    return parts
