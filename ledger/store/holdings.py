"""Finds intervals by whose readings they hold, as an interval names no party itself."""

from collections import defaultdict

import msgspec

from events.calendar import ALL_TIME, Period
from events.codec import EVENT_TYPES
from events.definitions import DEFINITIONS, ResourceRegistered
from events.performance import PaiRecorded
from events.records import fields_of
from ledger.store.log import PARTY_FIELDS, StoredLog, naming
from projections.core.findings import joined
from projections.core.in_force import EventsInForce, Horizon

Condition = tuple[str, list[object]]  # SQL and its parameters


def resources_held(log: StoredLog, party: str, horizon: Horizon) -> dict[str, set[Period]]:
    """The resources that a party's events name, with the days of those events."""
    types = [
        name
        for name, cls in EVENT_TYPES.items()
        if "resource" in (fields := fields_of(cls)) and fields.keys() & PARTY_FIELDS
    ]
    of_type, values = log.overlapping(ALL_TIME, types)
    named, texts = naming(PARTY_FIELDS, party)
    sql = f"SELECT posted_at, seq FROM events WHERE {of_type} AND {named}"
    held: dict[str, set[Period]] = defaultdict(set)
    for posted_at, seq in log.database.rows(sql, [*values, *texts]):
        event = log.entry(seq).event
        is_known = horizon.sees(posted_at, seq) or (
            type(event) in DEFINITIONS and horizon.holds(seq)
        )
        if is_known and (resource := getattr(event, "resource", None)):
            held[resource].add(event.period)
    return held


def members_of(log: StoredLog, aggregate: str, horizon: Horizon) -> dict[str, set[Period]]:
    entries = EventsInForce(log, horizon).entries(ResourceRegistered, ALL_TIME)
    members = (each.event for each in entries if each.event.aggregate == aggregate)
    return {member.resource: {member.period} for member in members}


def or_with_readings(
    named: Condition, in_interval: Condition, resources: dict[str, set[Period]]
) -> Condition:
    """An interval meets it by `in_interval`, or by a reading of one of these on its days."""
    sought = [
        [naming(["resource"], resource)[1][0], str(period.start), str(period.end)]
        for resource, periods in sorted(resources.items())
        for period in joined(periods)
    ]
    # One parameter holds them all, as SQLite limits how many a statement may have.
    has_reading = (
        "EXISTS (SELECT 1 FROM json_each(?) AS sought"
        " WHERE first_day BETWEEN json_extract(sought.value, '$[1]')"
        " AND json_extract(sought.value, '$[2]')"
        " AND instr(payload, json_extract(sought.value, '$[0]')))"
    )
    # An interval may be megabytes, so it is searched for no field that it cannot have.
    sql = f"CASE events.type WHEN ? THEN {has_reading} OR {in_interval[0]} ELSE {named[0]} END"
    values = [PaiRecorded.TYPE, msgspec.json.encode(sought).decode(), *in_interval[1], *named[1]]
    return sql, values
