"""The columns that a table may have, and the names of its types."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from events.base import DatedEvent
from events.billing import InvoiceReceived
from events.codec import EVENT_TYPES, WRITTEN_BY
from events.kinds import NAME, Kind
from events.performance import PaiRecorded
from events.readings import PrdReading, Reading
from events.records import fields_of
from ledger.feeds.values.signs import CHARGE, CREDIT, MARK
from ledger.feeds.values.zones import without_zone

IGNORED = ""
DAY = "day"
FEED_TYPES = {name: cls for name, cls in EVENT_TYPES.items() if cls not in WRITTEN_BY}
# The columns that can place an interval, in the order in which they are trusted.
TIME_COLUMNS = tuple(
    f"{span}{edge}{zone}"
    for zone in ("_utc", "")
    for edge in ("start", "end")
    for span in ("", "hour_")
)

_MARKS = re.compile(r"[\s_.:*?/()\[\]\ufeff\u200b\u2013-]")


class Heading(NamedTuple):
    """What a table says of one column."""

    label: str
    field: str | None  # IGNORED if it is not read; None if it is unknown
    below: str = ""  # its cell in a row of units

    @property
    def words(self) -> str:
        return f"{self.label} {self.below}"


@lru_cache(maxsize=256)
def fold(label: str) -> str:
    """The same text for `UCAP MW`, `ucap_mw` and `UcapMw`."""
    return _MARKS.sub("", lowered(label))


def lowered(label: str) -> str:
    return unicodedata.normalize("NFKC", label[:500]).casefold().strip()


def says_ending(label: str) -> bool:
    return "ending" in fold(label).replace("pending", "") or fold(without_zone(label)) == "he"


def _columns_of(cls: type) -> dict[str, Kind]:
    columns = {}
    for name, (kind, _) in fields_of(cls).items():
        columns[name] = kind
        if kind.form == "object" and kind.member:
            columns |= {f"{name}.{n}": inner for n, inner in _columns_of(kind.member).items()}
    if cls is PaiRecorded:
        columns |= _columns_of(Reading) | dict.fromkeys(TIME_COLUMNS, columns["start"])
    return columns


# The columns that a table of one class may have, and the kind of each.
columns_of: Callable[[type], dict[str, Kind]] = cache(_columns_of)


def columns_read_for(cls: type) -> dict[str, Kind]:
    """Those, and the columns that stand in for some of them."""
    columns = columns_of(cls)
    if issubclass(cls, DatedEvent):
        return columns | {DAY: columns["start"]}
    if cls is PaiRecorded:
        return columns | _columns_of(PrdReading)
    if cls is InvoiceReceived:
        return columns | dict.fromkeys((CHARGE, CREDIT), columns["amount"]) | {MARK: NAME}
    return columns


@cache
def event_columns() -> dict[str, Kind]:
    columns = {"type": NAME}
    for cls in EVENT_TYPES.values():
        columns |= columns_read_for(cls)
    return columns


def type_named(name: str) -> str | None:
    """The event type that a cell or a sheet's name spells, in any case and spacing."""
    return _types_by_fold().get(fold(name))


@cache
def _types_by_fold() -> dict[str, str]:
    return {fold(name): name for name in EVENT_TYPES}


def type_within(name: str) -> str | None:
    """The one event type among the words of a name such as `02 obligation_set (June)`."""
    words = f"_{'_'.join(re.findall('[a-z]+', name.lower()))}_"
    found = [each for each in FEED_TYPES if f"_{each}_" in words]
    return found[0] if len(found) == 1 else None
