"""Refuses a filter whose name the log never held, and suggests the nearest."""

from collections.abc import Collection, Iterable

from events.calendar import ALL_TIME, Period
from events.definitions import ResourceRegistered, ZoneDefined
from events.load import ObligationSet
from events.problems import quoted, suggestion
from ledger.errors import LedgerError
from ledger.store import StoredLog


def check_party(log: StoredLog, party: str | None, windows: Iterable[Period]) -> None:
    """The loads on the first day of each window are among those suggested."""
    if party is not None and not log.names_party(party):
        parties = {entry.event.party for entry in log.entries(ResourceRegistered, ALL_TIME)}
        for start, _ in windows:
            obligations = log.entries(ObligationSet, Period(start, start))
            parties.update(entry.event.party for entry in obligations)
        raise _unknown(log, "party", party, parties)


def check_resource(log: StoredLog, resource: str | None) -> None:
    if resource is not None:
        events = [entry.event for entry in log.entries(ResourceRegistered, ALL_TIME)]
        names = {name for e in events for name in (e.resource, e.aggregate) if name}
        if resource not in names:
            raise _unknown(log, "resource", resource, names)


def defined_zone(log: StoredLog, zone: str | None) -> str | None:
    """As the log spells it."""
    if zone is None:
        return None
    zones = {entry.event.zone for entry in log.entries(ZoneDefined, ALL_TIME)}
    if zone in zones:
        return zone
    from ledger.feeds.values.spellings import match_area

    if defined := match_area(zone, zones):
        return defined
    raise _unknown(log, "zone", zone, zones)


def _unknown(log: StoredLog, what: str, name: str, known: Collection[str]) -> LedgerError:
    hint = suggestion(name, known)
    return LedgerError(f"unknown {what} {quoted(name)}: no event in {log.path} names it{hint}")
