"""What an event changed, in words: `icap_mw 500 -> 400`."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import Any

from events.base import RESOURCE_FIELDS, Entry, Event, EventVoided
from events.calendar import ALL_TIME, Period
from events.clock import eastern_text
from events.performance import PaiRecorded
from events.records import ENVELOPE, fields_of, unstructure
from events.wording import counted, first_names
from ledger.queries.causes.trials import CachedLog
from ledger.store import StoredLog
from ledger.store.log import PARTY_FIELDS
from projections.core.facts import grouped
from projections.core.in_force import EventsInForce, Horizon

_MOST_FIELDS = 6
_NAMES = (*RESOURCE_FIELDS[:1], *PARTY_FIELDS[:1], "zone", "lda")
_DAYS = ("start", "end", "delivery_year")
_ABSENT = "none"


class Changes:
    """An event changes the one that it supersedes, or else earlier facts about its subject."""

    def __init__(self, log: StoredLog, horizon: Horizon) -> None:
        self._stored = log
        self.log = CachedLog(log)
        self._in_force = EventsInForce(self.log, horizon)
        self._facts: dict[tuple[type[Event], Period], dict[object, list[Entry[Event]]]] = {}
        self._described: dict[int, str] = {}

    def described(self, seq: int) -> str:
        """'fix-7 (capacity_rated G1, ALDER, 2026-07-01 to 2026-07-31): icap_mw 500 -> 400'."""
        if seq not in self._described:
            entry = self._stored.entry(seq)
            event = entry.event
            if isinstance(event, EventVoided):
                event = self._superseded(entry).event
                text = f"voids {entry.event.supersedes}, which gave {_stated(event)}"
            elif changed := list(self.differences(entry)):
                text = first_names(changed, _MOST_FIELDS)
            else:
                text = f"gives {_stated(event)}"
            self._described[seq] = f"{entry.id} ({about(event)}): {text}"
        return self._described[seq]

    def differences(self, entry: Entry[Event]) -> Iterator[str]:
        new = values_of(entry.event)
        if entry.event.supersedes:
            old = values_of(self._superseded(entry).event)
            pairs = {name: (old.get(name, _ABSENT), new.get(name, _ABSENT)) for name in old | new}
            yield from (f"{name} {a} -> {b}" for name, (a, b) in pairs.items() if a != b)
            return
        event = entry.event
        facts = self._by_subject(type(event), event.period) if event.SUBJECT else {}
        earlier = list(self._restated(entry, facts.get(_subject(event), ())))
        for name, value in new.items():
            olds = [] if name in _DAYS else _standing(earlier, name, entry.event.period)
            if olds := [old for old in olds if old != value]:
                yield f"{name} {' or '.join(olds[:3])}{' ...' * (len(olds) > 3)} -> {value}"

    def corrections(self, cls: type[Event], period: Period) -> list[Entry[Event]]:
        """The facts of one type that restate, with another value, one that bears on a period."""
        found = []
        for fact in self._by_subject(cls, period).values():
            for alike in _overlapping(fact):
                for entry in alike[1:]:
                    if not entry.event.supersedes and self._contradicts(entry, alike):
                        found.append(entry)
        return found

    def _contradicts(self, entry: Entry[Event], fact: Sequence[Entry[Event]]) -> bool:
        stated = {name: v for name, v in values_of(entry.event).items() if name not in _DAYS}
        alternatives = set(entry.event.ALTERNATIVES) - stated.keys()
        return any(
            name in alternatives or stated.get(name, value) != value
            for _, values in self._restated(entry, fact)
            for name, value in values.items()
        )

    def _superseded(self, entry: Entry[Event]) -> Entry[Event]:
        id = entry.event.supersedes or ""
        return self._stored.entry(self._stored.headers_by_id([id])[id].seq)

    def _restated(
        self, entry: Entry[Event], fact: Sequence[Entry[Event]]
    ) -> Iterator[tuple[Period, dict[str, str]]]:
        """The days and values of the facts that stood when this one came, the latest first."""
        event, gone = entry.event, self._in_force.superseded_at
        return (
            (old.event.period, values_of(old.event))
            for old in reversed(fact)
            if old[:2] < entry[:2]
            and old.event.period.overlap(event.period)
            and not (old.id in gone and gone[old.id] <= entry.posted_at)
        )

    def _by_subject(self, cls: type[Event], period: Period) -> dict[object, list[Entry[Event]]]:
        if (cls, period) not in self._facts:
            history = self._in_force.history(cls, period)
            self._facts[cls, period] = grouped(history, lambda each: _subject(each.event))
        return self._facts[cls, period]


def _overlapping(fact: Sequence[Entry[Event]]) -> Iterator[list[Entry[Event]]]:
    """Groups whose days touch no other's, so that a year of daily facts is not tried in pairs."""
    group: list[Entry[Event]] = []
    last_day = date.min
    for entry in sorted(fact, key=lambda each: each.event.period):
        if entry.event.period.start > last_day:
            yield sorted(group)
            group = []
        group.append(entry)
        last_day = max(last_day, entry.event.period.end)
    yield sorted(group)


def _subject(event: Event) -> object:
    """A final price replaces a preliminary one, although each stage is a subject of its own."""
    if "stage" not in (names := event.SUBJECT or ()):
        return event.subject
    return tuple(getattr(event, name) for name in names if name != "stage")


def _standing(earlier: list[tuple[Period, dict[str, str]]], name: str, days: Period) -> list[str]:
    """The values that a field had on these days."""
    found = []
    for period, values in earlier:
        if name in values:
            found.append(values[name])
            if period.overlap(days) == days:
                break
    return list(dict.fromkeys(reversed(found)))


def values_of(event: Event, readings_of: Collection[str] | None = None) -> dict[str, str]:
    """What an event states, as text. A reading's fields are named for its resource or provider."""
    fields = {name: v for name, v in unstructure(event).items() if name not in ENVELOPE}
    if isinstance(event, PaiRecorded):
        fields["start"] = eastern_text(event.start)
        del fields["performance"]
        for prd in fields.pop("prd", ()):
            if readings_of is None or prd["party"] in readings_of:
                who = f"{prd['party']} {'FRR ' if prd.get('frr') else ''}PRD in {prd['zone']}"
                fields |= {f"{who} {name}": prd[name] for name in prd if name.endswith("_mw")}
        for reading in event.performance.stored():
            if readings_of is not None and reading.resource not in readings_of:
                continue
            for name in reading.__struct_fields__[1:]:
                if (value := getattr(reading, name)) is not None:
                    fields[f"{reading.resource} {name}"] = value
    values: dict[str, str] = {}
    for name, value in fields.items():
        parts: dict[str, Any] = value if isinstance(value, dict) else {name: value}
        values |= {part: _text(each) for part, each in parts.items()}
    return values


def _text(value: object) -> str:
    if isinstance(value, list):
        plain = all(isinstance(each, str) for each in value)
        return "+".join(value) if plain else counted(len(value), "row")
    return str(value).lower() if isinstance(value, bool) else str(value)


def about(event: Event) -> str:
    """An event's type, whom or what it concerns, and when."""
    names = [name for field in _NAMES if (name := getattr(event, field, None))]
    if isinstance(event, PaiRecorded):
        names.append(eastern_text(event.start))
    elif year := getattr(event, "delivery_year", None):
        names.append(str(year))
    elif event.period != ALL_TIME:
        names.append(str(event.period))
    return f"{event.TYPE} {', '.join(names)}".rstrip()


def _stated(event: Event) -> str:
    said = {*_NAMES, *_DAYS} & fields_of(type(event)).keys()
    stated = [f"{name} {value}" for name, value in values_of(event).items() if name not in said]
    return first_names(stated, _MOST_FIELDS) or "no figure"
