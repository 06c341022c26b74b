"""Events to and from feed rows and stored payloads."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import msgspec

from events import auctions, billing, load, supply
from events.base import Event, EventVoided
from events.billing.disputes import DISPUTE_EVENTS
from events.compliance import frr, prd, testing
from events.definitions import DEFINITIONS
from events.kinds import MAX_WHOLE_DIGITS, NAME
from events.performance import PaiRecorded
from events.problems import invalid, quoted, suggestion
from events.readings import Readings
from events.records import flat_reader, structure, structure_stored, unstructure

_CLASSES: tuple[type[Event], ...] = (
    *DEFINITIONS,
    supply.CapacityRated,
    auctions.PricePosted,
    auctions.AuctionCleared,
    auctions.IaCleared,
    auctions.RbpCleared,
    auctions.RbpTargetSet,
    supply.BilateralTransfer,
    supply.Replacement,
    testing.CapabilityTested,
    testing.OperationalTestFailed,
    testing.DemandTested,
    frr.FrrObligationSet,
    frr.FrrInsufficiencySet,
    prd.PrdCommitted,
    prd.PrdRegistered,
    prd.PrdTested,
    load.ExportReserved,
    load.ObligationSet,
    load.DailyScalingPosted,
    load.ZonalPricePosted,
    load.CtrPosted,
    load.IctrGranted,
    load.CreditPosted,
    load.RatePosted,
    PaiRecorded,
    supply.Deficiency,
    supply.Shortfall,
    billing.InvoiceReceived,
    billing.MonthClosed,
    *DISPUTE_EVENTS,
    EventVoided,
)
EVENT_TYPES = {cls.TYPE: cls for cls in _CLASSES}
# These pin the ledger's own figures, so no feed may bring one: type -> the command that writes it.
WRITTEN_BY: dict[type[Event], str] = {
    billing.MonthClosed: "close",
    **dict.fromkeys(DISPUTE_EVENTS, "dispute"),
}

# (type, version) -> the payload as the next version writes it. Stored events are never rewritten.
UPCASTERS: dict[tuple[str, int], Callable[[dict[str, Any]], dict[str, Any]]] = {}

# In a stored interval: where its readings were read, which is no part of what it says.
READING_ROWS = "reading_rows"

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(dict[str, Any]).decode
_decode_obligation = msgspec.json.Decoder(load.ObligationSet).decode
_decode_top_level = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode


class UnknownVersion(ValueError):
    """The event was written by a later release."""


def event_class(name: object) -> type[Event]:
    if name is None:
        raise invalid("type", "is missing; add it, or pass --type")
    if isinstance(name, str) and (cls := EVENT_TYPES.get(name.strip().lower())):
        return cls
    hint = suggestion(str(name), EVENT_TYPES) or f"; the types are {', '.join(EVENT_TYPES)}"
    raise invalid("type", f"{quoted(name)} is not an event type{hint}")


def event_from(row: Mapping[str, Any]) -> Event:
    """Reads a feed row, or raises InvalidRecord with every problem that it has."""
    fields = dict(row)
    return structure(event_class(fields.pop("type", None)), fields)


def payload_of(event: Event) -> str:
    """An event's content as canonical JSON: equal events give equal text, whatever their ids."""
    fields = unstructure(event)
    fields.pop("id", None)
    return _encode(fields).decode()


def event_of(type_name: str, version: int, payload: str | bytes) -> Event:
    """Reads a stored payload, upcast to the current version of its type."""
    cls = EVENT_TYPES.get(type_name)
    if cls is None or version > cls.VERSION:
        raise UnknownVersion(f"{type_name} version {version}")
    return structure_stored(cls, _fields_of(cls, version, payload))


def read_back(event: Event, payload: str) -> None:
    """Raises InvalidRecord unless an event that is about to be written is within every limit."""
    cls = type(event)
    if event.id is not None:
        try:
            NAME.parse(event.id)
        except ValueError as error:
            raise invalid("id", f"{quoted(event.id)} {error}") from None
    if not _is_plain_obligation(event):
        structure(cls, _fields_of(cls, cls.VERSION, payload))


def _fields_of(cls: type[Event], version: int, payload: str | bytes) -> dict[str, Any]:
    if cls is PaiRecorded and version == cls.VERSION:
        return _with_readings_unread(payload)
    fields = _decode(payload)
    fields.pop(READING_ROWS, None)
    while version < cls.VERSION:
        fields = UPCASTERS[cls.TYPE, version](fields)
        version += 1
    return fields


@cache
def reader_of(type_name: str, version: int) -> Callable[[bytes], Event]:
    """`event_of` for many payloads of one type."""
    if (type_name, version) == (load.ObligationSet.TYPE, load.ObligationSet.VERSION):
        return _obligation_of
    slowly, cls = partial(event_of, type_name, version), EVENT_TYPES.get(type_name)
    if cls is None or version != cls.VERSION or (build := flat_reader(cls)) is None:
        return slowly

    def read(payload: bytes) -> Event:
        try:
            event: Event = build(_decode(payload))
        except (KeyError, TypeError, ValueError):
            return slowly(payload)
        return event

    return read


def _obligation_of(payload: bytes) -> Event:
    """Nine events in ten are obligations, and their stored forms need no converting."""
    try:
        if _is_plain_obligation(event := _decode_obligation(payload)):
            return event
    except (msgspec.DecodeError, ArithmeticError):
        pass
    return event_of(load.ObligationSet.TYPE, load.ObligationSet.VERSION, payload)


def _is_plain_obligation(event: Event) -> bool:
    """True of those that `_obligation_of` takes as they stand."""
    if type(event) is not load.ObligationSet:
        return False
    return 0 <= (event.ucap_mw or event.peak_load_mw or 0) < 10**MAX_WHOLE_DIGITS


def _with_readings_unread(payload: str | bytes) -> dict[str, Any]:
    return {
        name: Readings(bytes(raw)) if name == "performance" else msgspec.json.decode(raw)
        for name, raw in _decode_top_level(payload).items()
        if name != READING_ROWS
    }
