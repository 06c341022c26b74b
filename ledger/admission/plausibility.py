"""Warnings of figures that cannot be right for PJM. The kinds of an event's fields choose them."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter
from typing import Any, NamedTuple

import msgspec

from events.auctions import AuctionCleared
from events.base import Entry
from events.calendar import ALL_TIME
from events.definitions import YearOpened
from events.kinds import Kind, decimal_text
from events.problems import quoted
from events.readings import Reading, Readings
from events.records import fields_of, structure
from events.supply import CapacityRated
from ledger.admission.review import Review, and_others


class _Ceiling(NamedTuple):
    most: int
    unit: str
    of: str


_RESOURCE_MW = _Ceiling(10_000, "MW", "one resource")
_AREA_MW = _Ceiling(250_000, "MW", "the whole market")
_PRICE = _Ceiling(5_000, "$/MW-day", "a price")
_BONUS_RATE = _Ceiling(100_000, "$/MWh", "a bonus rate")
_MONEY = _Ceiling(50_000_000_000, "dollars", "one amount")

# Only a reading with this many digits can pass the ceiling, so other intervals stay undecoded.
_LONG_READING = re.compile(rb'_mw":"-?[0-9]{%d}' % len(str(_RESOURCE_MW.most)))


class _Excess(NamedTuple):
    entry: Entry[Any]
    figure: Decimal
    ceiling: _Ceiling
    resource: str | None


def warn_of_impossible_figures(review: Review) -> None:
    """One warning for each field of each type, at its first impossible figure."""
    stand_ins = cache(partial(_stand_ins, review))
    for cls, entries in review.new_by_type.items():
        for field, found in _by_field(cls, entries, [entry.event for entry in entries]):
            if excesses := [each for each in found if not _fits_an_area(each, stand_ins)]:
                entry, figure, ceiling, resource = excesses[0]
                whose = f" for {resource}" if resource else ""
                review.warn(
                    entry,
                    field,
                    f"{decimal_text(figure)}{whose} cannot be right for PJM, where {ceiling.of} is "
                    f"not over {ceiling.most:,} {ceiling.unit}{and_others(len(excesses))}; check "
                    f"the figure and its unit, and supersede event {quoted(entry.id)} if need be",
                )


def _fits_an_area(excess: _Excess, stand_ins: Callable[[], set[str]]) -> bool:
    is_possible = excess.ceiling is _RESOURCE_MW and abs(excess.figure) <= _AREA_MW.most
    return is_possible and excess.resource in stand_ins()


def _stand_ins(review: Review) -> set[str]:
    """The resources that stand for a whole area's supply.

    `import` marks its own. A market's ledger that is made by hand needs them too, and there a
    rating and an award that are both so large bear each other out.
    """
    in_force, most = review.in_force, _RESOURCE_MW.most
    scopes = {e.event.delivery_year: e.event.scope for e in in_force.entries(YearOpened, ALL_TIME)}
    awards = [entry.event for entry in in_force.entries(AuctionCleared, ALL_TIME)]
    cleared = {
        a.resource for a in awards if a.mw > most and scopes.get(a.delivery_year) == "market"
    }
    ratings = (entry.event for entry in in_force.entries(CapacityRated, ALL_TIME))
    rated = {rating.resource for rating in ratings if (rating.icap_mw or 0) > most}
    return {award.resource for award in awards if award.imported} | (cleared & rated)


def _by_field(
    cls: type, entries: Sequence[Entry[Any]], records: Sequence[Any]
) -> Iterator[tuple[str, list[_Excess]]]:
    """`records` are of class `cls`, and each is the event of its entry or a part of it."""
    for name, (kind, *_) in fields_of(cls).items():
        values = map(attrgetter(name), records)
        if kind.member:
            pairs = zip(entries, values, strict=True)
            parts = [(entry, part) for entry, value in pairs for part in _parts(value, kind)]
            inner = _by_field(kind.member, [each[0] for each in parts], [each[1] for each in parts])
            yield from ((f"{name}.{field}", excesses) for field, excesses in inner)
        elif ceiling := _ceiling(name, kind):
            lowest = Decimal((_RESOURCE_MW if ceiling is _AREA_MW else ceiling).most)
            large = [n for n, value in enumerate(values) if value and abs(value) > lowest]
            found = (_excess(entries[n], records[n], name, ceiling) for n in large)
            yield name, list(filter(None, found))


def _parts(value: Any, kind: Kind) -> Sequence[Any]:
    if isinstance(value, Readings):
        if not _LONG_READING.search(value.json):
            return ()
        long = filter(_LONG_READING.search, map(msgspec.json.encode, value.stored()))
        return [structure(Reading, msgspec.json.decode(text)) for text in long]
    if value is None:
        return ()
    parts: Sequence[Any] = value if kind.form == "list" else [value]
    return parts


def _ceiling(name: str, kind: Kind) -> _Ceiling | None:
    """A plain number has no unit in its kind, so the last word of the field's name tells it."""
    if kind.form != "decimal" or kind.maximum is not None:
        return None
    word = name.rpartition("_")[2]
    if name == "bonus_rate":
        return _BONUS_RATE
    if word == "amount" or kind.unit == "money":
        return _MONEY
    if word == "mw" or kind.unit == "mw":
        return _AREA_MW
    return _PRICE if word in ("price", "rate") or kind.unit == "price" else None


def _excess(entry: Entry[Any], record: Any, name: str, ceiling: _Ceiling) -> _Excess | None:
    figure, resource = getattr(record, name), getattr(record, "resource", None)
    if ceiling is _AREA_MW and resource:
        ceiling = _RESOURCE_MW
    return _Excess(entry, figure, ceiling, resource) if abs(figure) > ceiling.most else None
