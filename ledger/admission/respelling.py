"""One spelling for each zone and LDA in a ledger: the one under which it was first defined."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

from attrs import evolve

from events.base import Event
from events.calendar import ALL_TIME
from events.definitions import RTO, LdaDefined, ZoneDefined
from events.performance import PaiRecorded
from events.problems import InvalidRecord, quoted
from events.readings import parse_prd
from events.records import unstructure
from ledger.admission.names import LDA, NAMING_FIELDS, ZONE
from ledger.errors import Problem
from ledger.sourced import Sourced
from ledger.store.log import StoredLog
from projections.core.facts import grouped

ByType = dict[type[Event], list[Sourced[Event]]]

_AREA = "area"  # an LDA or a zone
_DEFINITIONS: dict[str, tuple[type[Event], str]] = {
    LDA: (LdaDefined, "lda"),
    ZONE: (ZoneDefined, "zone"),
}


class Respelling:
    """`batch` has the defined spellings, and `notes` says which were changed."""

    def __init__(self, log: StoredLog, batch: Sequence[Sourced[Event]]) -> None:
        self.problems: list[Problem] = []
        by_type = grouped(batch, lambda source: type(source.record))
        superseded = set(log.superseded)
        superseded.update(filter(None, (source.record.supersedes for source in batch)))
        self._spellings = {kind: _spellings(log, by_type, kind, superseded) for kind in (LDA, ZONE)}
        self._spellings[_AREA] = _area_spellings(log, by_type, superseded, self._spellings)
        self.notes = [
            f"read the {kind} {quoted(given)} as {quoted(defined)}"
            for kind, spellings in self._spellings.items()
            for given, defined in spellings.items()
        ]
        self.batch = [self._respelt(source) for source in batch] if self.notes else batch

    def _respelt(self, source: Sourced[Event]) -> Sourced[Event]:
        event = source.record
        changes: dict[str, Any] = {
            field: defined
            for field, kind in NAMING_FIELDS[type(event)].items()
            if (defined := self._spellings.get(kind, {}).get(getattr(event, field)))
        }
        if isinstance(event, PaiRecorded) and event.areas:
            areas = {self._spellings[_AREA].get(area, area) for area in event.areas}
            changes["areas"] = tuple(sorted(areas))
        try:
            if isinstance(event, PaiRecorded) and event.prd:
                zones = self._spellings[ZONE]
                readings = [evolve(r, zone=zones.get(r.zone, r.zone)) for r in event.prd]
                changes["prd"] = parse_prd(list(map(unstructure, readings)))
            return source._replace(record=evolve(event, **changes)) if changes else source
        except InvalidRecord as error:
            self.problems += [source.problem(each.field, each.message) for each in error.problems]
            return source


def _spellings(log: StoredLog, by_type: ByType, kind: str, superseded: set[str]) -> dict[str, str]:
    """As given -> as defined, where the two differ."""
    given = _given(by_type, kind)
    if not given:
        return {}
    cls, field = _DEFINITIONS[kind]
    stored = [(entry.id, getattr(entry.event, field)) for entry in log.entries(cls, ALL_TIME)]
    standing = dict.fromkeys(name for id, name in stored if id not in superseded)
    if kind == LDA:
        standing[RTO] = None
    # A name that was ever defined stays as it is, so that its events keep their derived ids.
    exact = {*standing, *(name for _, name in stored)}
    defined = [(file, event, getattr(event, field)) for event, file, *_ in by_type.get(cls, ())]
    places = {(file, event.period, name) for file, event, name in defined}
    for file, event, name in defined:
        match = None if name in exact else _match(name, standing)
        # A file that defines both names for one year means two areas.
        if match is None or (file, event.period, match) in places:
            exact.add(name)
            if event.id not in superseded:
                standing[name] = None
    matches = {name: _match(name, standing) for name in given if name not in exact}
    return {name: match for name, match in matches.items() if match}


def _area_spellings(
    log: StoredLog, by_type: ByType, superseded: set[str], spellings: dict[str, dict[str, str]]
) -> dict[str, str]:
    """The same for intervals' `areas`. An exact name comes first, then an LDA, then a zone."""
    intervals = [source.record for source in by_type.get(PaiRecorded, ())]
    given = {area for each in intervals for area in getattr(each, "areas", None) or ()}
    defined: list[list[str]] = []
    for kind, (cls, field) in _DEFINITIONS.items() if given else ():
        stored = [entry.event for entry in log.entries(cls, ALL_TIME) if entry.id not in superseded]
        events = [*stored, *(source.record for source in by_type.get(cls, ()))]
        names = (getattr(event, field) for event in events)
        defined.append(list(dict.fromkeys(spellings[kind].get(name, name) for name in names)))
    matches = {
        area: next(filter(None, (_match(area, names) for names in defined)), None)
        for area in sorted(given.difference(*defined))
    }
    return {area: match for area, match in matches.items() if match}


def _given(by_type: ByType, kind: str) -> list[str]:
    names: set[str | None] = set()
    for cls, sources in by_type.items():
        for field, named in NAMING_FIELDS[cls].items():
            if named == kind:
                names.update(map(attrgetter(f"record.{field}"), sources))
    for source in by_type.get(PaiRecorded, ()) if kind == ZONE else ():
        names.update(reading.zone for reading in getattr(source.record, "prd", None) or ())
    return sorted(filter(None, names))


def _match(name: str, defined: Iterable[str]) -> str | None:
    from ledger.feeds.values.spellings import match_area  # most appends to a full log never need it

    return match_area(name, list(defined))
