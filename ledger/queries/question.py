"""Opens a ledger for one question, and refuses a question that it cannot answer."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from events.calendar import DeliveryYear, Month, Period
from events.clock import eastern_text
from events.problems import quoted, suggestion
from events.wording import counted
from ledger.errors import LedgerError, UsageError
from ledger.queries import names
from ledger.results.file import ResultsFile, Unusable, current_file
from ledger.results.source import Filters, Results
from ledger.store import StoredLog, Supposed, open_log
from projections.book import Book
from projections.core.findings import merged
from projections.core.in_force import EventsInForce, Horizon
from projections.items import ITEMS

if TYPE_CHECKING:
    from projections.settlement import Settlement

T = TypeVar("T")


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

    @property
    def spans_years(self) -> bool:
        return len({*map(DeliveryYear.of, self.period or ())}) > 1

    def results_file(self, log: StoredLog) -> AbstractContextManager[ResultsFile | None]:
        """It holds only the present, and no warning that sets one year against another."""
        if self.supposed or self.horizon != Horizon() or self.spans_years:
            return nullcontext()
        return current_file(self.db, log.head)


class LedgerView:
    """A question together with the open log, and any results database that may answer it."""

    def __init__(self, question: Question, log: StoredLog, file: ResultsFile | None = None) -> None:
        self.log, self.file = log, file
        self.check_position(question.horizon)
        self.in_force = EventsInForce(log, question.horizon)
        self.years = self.in_force.years()
        self.question = question._replace(zone=names.defined_zone(log, question.zone))
        self.filters = Filters(question.party, question.resource, self.question.zone, question.item)
        self._settlements: list[Settlement] = []
        self._stored: list[Results] = []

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
        from projections.settlement import Settlement

        in_force, party = in_force or self.in_force, None if whole else self.question.party
        self._settlements.append(Settlement(in_force, window, party=party, traced=traced))
        return self._settlements[-1]

    def in_force_for_resource(self) -> EventsInForce:
        """Enough for the positions of the resource asked about, if any, and far quicker to read."""
        resources = [] if self.question.resource is None else [self.question.resource]
        years = [DeliveryYear.of(window.start).period for window in self.windows()]
        log = self.log.about(resources, Period(years[0].start, years[-1].end))  # as a book reads
        return EventsInForce(log, self.question.horizon)

    def settlements(self) -> list[Settlement]:
        return [self.settle(window) for window in self.windows()]

    def results(
        self, window: Period, ask: Callable[[Results], T], in_force: EventsInForce | None = None
    ) -> T:
        """From the results database if it can answer, and otherwise from a settlement."""
        if self.file:
            from ledger.results.stored import StoredResults

            with suppress(Unusable):
                stored = StoredResults(self.file, self.book(window), window, self.filters)
                answer = ask(stored)
                self._stored.append(stored)
                return answer
        from ledger.results.settled import SettledResults

        return ask(SettledResults(self.settle(window, in_force), self.filters))

    def each_year(
        self, ask: Callable[[Results], T], in_force: EventsInForce | None = None
    ) -> list[T]:
        return [self.results(window, ask, in_force) for window in self.windows()]

    def book(self, window: Period) -> Book:
        return Book(self.in_force, DeliveryYear.of(window.start))

    def warnings(self) -> list[str]:
        if (period := self.question.period) and self.question.spans_years:
            from projections.gaps.empty_years import find_empty_years

            asked = [s for s in self._settlements if s.window == period.overlap(s.book.period)]
            find_empty_years(asked)
        found = merged(finding for each in self._consulted() for finding in each.findings())
        return [*self.what_if_warnings(), *map(str, found)]

    def _consulted(self) -> list[Settlement | Results]:
        return [*self._settlements, *self._stored]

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
        whose = question.party, question.resource, question.zone and f"zone {question.zone}"
        about = f" for {', '.join(filter(None, whose))}" if any(whose) else ""
        days = map(described, periods or [self.period])
        return ", ".join([what + about, *days, *self.standpoint()])

    def standpoint(self) -> list[str]:
        """The parts of a title that say how this differs from the ledger as it stands."""
        supposed = self.question.supposed
        return [*known_at(self.question.horizon), *([str(supposed)] if supposed else [])]

    def explain_emptiness(self) -> None:
        """Called when an answer has no rows: a name that the log never held is a mistake."""
        names.check_party(self.log, self.question.party, [s.window for s in self._consulted()])
        names.check_resource(self.log, self.question.resource)


def check_item(item: str | None, items: Collection[str]) -> None:
    if item is not None and item not in items:
        hint = suggestion(item, items) or f"; the items are {', '.join(items)}"
        raise UsageError(f"unknown item {quoted(item)}{hint}")


@contextmanager
def asking(
    question: Question, items: Collection[str] | None = ITEMS, *, warm: bool = False
) -> Iterator[LedgerView]:
    """Only with `warm` is the results database opened."""
    if items is not None:
        check_item(question.item, items)
    with question.open_log() as log, question.results_file(log) if warm else nullcontext() as file:
        yield LedgerView(question, log, file)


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
