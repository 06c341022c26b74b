"""Brings the results database up to the log's head, settling only what new events can change."""

import gc
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from events.calendar import ALL_TIME, DeliveryYear, Period
from ledger.errors import LedgerError
from ledger.results import layout
from ledger.results.building.days import fill_days, fill_load
from ledger.results.building.writing import ResultsWriter, claim, empty, writing
from ledger.results.changes import changes_since
from ledger.results.file import BuiltFrom, Damaged, Unusable
from ledger.results.findings import finding_row
from ledger.results.layout import NOBODY
from ledger.results.notes import Notes
from ledger.results.stored import notes_of
from ledger.store import Head, StoredLog, check_chain, open_log
from projections.book import Book
from projections.core.findings import Sighting
from projections.core.in_force import EventsInForce
from projections.core.timeline import without
from projections.doubts import rated_days
from projections.reach import Reach, reach_of
from projections.settlement import Settlement

# Reading a file of this size whole takes no time to speak of.
_ALWAYS_CHECKED_BYTES = 4_000_000
# Each run of days is settled apart, at a cost of its own.
_MOST_RUNS = 3


class Refreshed(NamedTuple):
    path: Path
    head: Head
    settled: list[Period]  # the days that were settled again
    warnings: list[str]


def refresh(db: Path, *, full: bool = False) -> Refreshed:
    with open_log(db):  # nothing is made beside a file that is no ledger
        path = layout.results_path(db)
    warnings = claim(path, db)
    try:
        head, settled = _refresh(db, path, full)
    except Damaged as error:
        warnings.append(f"{path} was damaged ({error}), and has been built again")
        empty(path)
        head, settled = _refresh(db, path, True)
    return Refreshed(path, head, settled, warnings)


def refresh_after_append(db: Path) -> Refreshed:
    try:
        return refresh(db)
    except LedgerError as error:
        raise LedgerError(f"the events were appended, but the refresh failed: {error}") from error


def _refresh(db: Path, path: Path, full: bool) -> tuple[Head, list[Period]]:
    # The file is the inner one, so that its failures are not told as the log's.
    with open_log(db) as opened, writing(path) as file:
        log = StoredLog(opened.database)  # with the head as it is after any wait for the file
        since = None if full else _position_of(file, log)
        if since is None:
            file.start_again()
        elif since == log.head.seq or path.stat().st_size <= _ALWAYS_CHECKED_BYTES:
            file.check(ALL_TIME)
        if since == log.head.seq:
            return log.head, []
        in_force, settled = EventsInForce(log), list[Period]()
        for year, reach in _reaches(file, log, in_force, since):
            settled += _Year(file, log, in_force, year).settle(reach)
            gc.collect()  # its settlements are full of cycles
        file.seal(BuiltFrom.at(log.head))
        return log.head, settled


def _position_of(file: ResultsWriter, log: StoredLog) -> int | None:
    """The number of this log's events that the file is built from, by these rules and package."""
    try:
        seq = file.built_from.head_seq
    except Damaged:
        raise
    except Unusable:
        return None
    if type(seq) is not int or not 0 <= seq <= log.head.seq:
        return None
    return seq if file.built_from == BuiltFrom.at(Head(seq, log.hash_at(seq))) else None


def _reaches(
    file: ResultsWriter, log: StoredLog, in_force: EventsInForce, since: int | None
) -> Iterator[tuple[DeliveryYear, Reach]]:
    """Also takes out any year that is no longer open."""
    years = in_force.years()
    held = {DeliveryYear(int(span[:4])) for span in file.spans_in(layout.NOTES, ALL_TIME)}
    for year in held.difference(years):
        for table in layout.TABLES:
            file.clear(table, year.period)
    changes = [] if since is None else changes_since(log, since)
    for year in years:
        reach = reach_of(in_force, year, changes) if year in held else Reach.whole(year)
        if reach.days:
            yield year, reach


class _Year:
    def __init__(
        self, file: ResultsWriter, log: StoredLog, in_force: EventsInForce, year: DeliveryYear
    ) -> None:
        self._file, self._log, self._in_force, self._year = file, log, in_force, year

    def settle(self, reach: Reach) -> Sequence[Period]:
        """Returns the days that it settled."""
        days, year = reach.days, self._year.period
        if len(days) > _MOST_RUNS:
            days = (Period(days[0].start, days[-1].end),)
        if days == (year,) or not self._settle_some(reach, days):
            days = (year,)
            self._settle_all(reach)
        return days

    def _settle_all(self, reach: Reach) -> None:
        # An altered event must not outlive its repair here, under the same head.
        check_chain(self._log.path, self._year, self._log.head.seq)
        settlement = Settlement(self._in_force, self._year.period)
        fill_days(self._file, settlement, with_positions=not reach.is_load_alone)
        sightings = settlement.book.findings.sightings()
        if reach.is_load_alone:
            is_warned_of = notes_of(self._file, self._year.period).sums_are_warned_of
        else:
            from ledger.results.building.emergencies import fill_emergencies  # imports numpy

            fill_emergencies(self._file, settlement, intervals=reach.emergencies)
            is_warned_of = settlement.book.findings.sightings() != sightings
        rated = rated_days(settlement.positions, settlement.window)
        aggregates = settlement.units.aggregates
        aggregate_of = {name: whole for whole, names in aggregates.items() for name in names}
        notes = Notes([], [], rated, is_warned_of, aggregate_of)
        self._note(notes.plus(sightings, settlement.load.obligations.accounts))

    def _settle_some(self, reach: Reach, days: Sequence[Period]) -> bool:
        """False if the warnings of the other days may have changed too."""
        old = notes_of(self._file, self._year.period)
        notes, undated = old.outside(days), set[Sighting]()
        for window in days:
            settlement = Settlement(self._in_force, window)
            # A warning of these days may come from the rules that `fill_load` passes over.
            is_quiet = not any(window.overlap(each.period) for each in old.sightings)
            if reach.is_load_alone and is_quiet:
                fill_load(self._file, settlement)
            else:
                fill_days(self._file, settlement, with_positions=not reach.is_load_alone)
            seen = settlement.book.findings.sightings()
            undated.update(filter(self._is_undated, seen))
            sure = [
                each._replace(period=overlap)
                for each in seen
                if not each.unsure and (overlap := each.period.overlap(window))
            ]
            notes = notes.plus([*sure, *undated], settlement.load.obligations.accounts)
            if not reach.is_load_alone and self._name_parties_elsewhere(old.sightings + seen, days):
                return False
        if any(self._is_undated(each) and each not in undated for each in old.sightings):
            return False
        if not reach.is_load_alone:
            notes = notes._replace(rated=rated_days(settlement.positions, self._year.period))
        self._note(notes)
        return True

    def _is_undated(self, seen: Sighting) -> bool:
        return bool(seen.unsure) and seen.period == self._year.period

    @staticmethod
    def _name_parties_elsewhere(sightings: list[Sighting], days: Sequence[Period]) -> bool:
        """A trade on any day can add its buyer to those whom a warning concerns."""
        return any(s.parties and (s.unsure or without(s.period, days)) for s in sightings)

    def _note(self, notes: Notes) -> None:
        year, file = self._year.period, self._file
        findings = notes.within(Book(self._in_force, self._year), year, None).findings
        rows = [layout.stored(layout.WARNINGS.kept, finding_row(each)) for each in findings]
        file.replace(layout.WARNINGS, str(year.start), {NOBODY: rows})
        file.replace(layout.NOTES, str(year.start), {NOBODY: [(notes.text(),)]})
