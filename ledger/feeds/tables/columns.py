"""Which field a column's label means."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC
from functools import cache, lru_cache
from typing import NamedTuple

from events.base import DatedEvent
from events.billing import InvoiceReceived
from events.codec import EVENT_TYPES, WRITTEN_BY
from events.kinds import NAME, Kind
from events.performance import PaiRecorded
from events.problems import quoted, suggestion
from events.readings import PrdReading, Reading
from events.records import fields_of
from ledger.feeds.limits import MAX_COLUMNS
from ledger.feeds.options import FeedOptions
from ledger.feeds.values.signs import CHARGE, CREDIT, MARK
from ledger.feeds.values.units import unit_named, units_in
from ledger.feeds.values.zones import without_zone, zones_in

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

# Units that change nothing, so that a label with one names its field wherever it stands.
_OUR_UNIT = re.compile(
    r"[(\[] ?(?:mw|\$|usd|(?:\$|usd) ?(?:/|per) ?(?:mw[-/ ]?)?day|min|minutes|ept|et) ?[)\]]$"
)
_HOUR_RANGE = re.compile(r"\([01] ?- ?2[345]\)$")
# Only suggested, as each can mean something else: "From" may be a seller.
_LIKELY = {
    **dict.fromkeys(("from", "fromdate", "effective", "effectivedate"), "start"),
    **dict.fromkeys(("to", "todate", "through", "thru"), "end"),
    **dict.fromkeys(("plc", "plcmw", "plckw"), "peak_load_mw"),
    "unit": "resource",
    "utility": "zone",
    "billingmonth": "month",
}
_ALIASES = {
    "startdate": "start",
    "enddate": "end",
    "eventtype": "type",
    **dict.fromkeys(("date", "operatingday", "operatingdate", "opday", "opdate"), DAY),
    **dict.fromkeys(("he", "hrending", "hrend"), "hour_end"),
    **dict.fromkeys(("hb", "hrbeginning"), "hour_start"),
    **dict.fromkeys(("charges", "debit", "debits", "chargeamount", "debitamount"), CHARGE),
    **dict.fromkeys(("crdr", "debitcredit", "creditdebit"), MARK),
    **dict.fromkeys(("credits", "creditamount"), CREDIT),
}
_TIME_WORDS = re.compile(
    r"(?:(?P<start>beginning|begin|starting|start)|(?P<end>ending|end)|(?P<utc>utc|gmt)"
    r"|(?P<eastern>ept|et|eastern|prevailing|local)|(?P<hour>hour)"
    r"|timestamp|date|time|interval|pai)+"
)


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
    return re.sub(r"[\s_.:*?/()\[\]\ufeff\u200b\u2013-]", "", _lower(label))


def _lower(label: str) -> str:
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


class Vocabulary:
    """The labels that a file may use: our fields, loosely spelt, and the user's renames."""

    def __init__(
        self,
        columns: Mapping[str, Kind],
        renames: Mapping[str, str | None],
        options: FeedOptions | None = None,
    ) -> None:
        options = options or FeedOptions()
        self.columns = columns
        self._fields = {alias: name for alias, name in _ALIASES.items() if name in columns}
        self._fields |= {fold(name): name for name in columns}
        self._renames = {fold(label): target for label, target in renames.items()}
        self._tested = {fold(condition.column) for condition in options.where}
        self.units = {self.own_field(name) or name: unit for name, unit in options.units.items()}
        self.wide: tuple[str, str] | None = None
        if options.wide:
            key, field = (self.own_field(name) or name for name in options.wide)
            self.wide = key, field
        # A condition on the key of a wide table chooses columns, not rows.
        self.key_conditions = [
            each for each in options.where if self.wide and self.own_field(each.column) == key
        ]
        self.field = lru_cache(maxsize=MAX_COLUMNS)(self._field)

    def heading(self, label: str, below: str = "") -> Heading:
        field = self.field(label)
        if field is None and not self.is_renamed(label):
            # "Peak Load" names its field once its unit is known.
            field = self.own_field(f"{label} mw")
            field = field if field and (field in self.units or unit_named(below)) else None
        return Heading(label, field, below)

    def is_renamed(self, label: str) -> bool:
        return fold(label) in self._renames

    def _field(self, label: str) -> str | None:
        """The label's field; IGNORED if the user dropped it; None if it is unknown."""
        if self.is_renamed(label):
            target = self._renames[fold(label)]
            field = self.own_field(target) if target else IGNORED
        else:
            field = self.own_field(label) or self._with_zone(label) or self._with_unit(label)
            if field is None and fold(label) in self._tested:
                return IGNORED
        if field in TIME_COLUMNS and f"{field}_utc" in self.columns and zones_in(label) == {UTC}:
            return f"{field}_utc"
        return field

    def own_field(self, label: str) -> str | None:
        """The field of a label that needs no converting."""
        return (
            self._fields.get(fold(label))
            or self._time_column(_HOUR_RANGE.sub("", label))
            or self._fields.get(fold(_OUR_UNIT.sub("", _lower(label))))
        )

    def _with_zone(self, label: str) -> str | None:
        bare = without_zone(label)
        field = self.own_field(bare) if bare != label else None
        return field if field and self.columns[field].form in ("timestamp", "date") else None

    def _with_unit(self, label: str) -> str | None:
        for unit in units_in(label)[:1]:
            is_mw = unit.measure in ("power", "energy")
            field = self.own_field(unit.rest) or self.own_field(f"{unit.rest} mw" if is_mw else "")
            if field and unit.is_stated and self.columns[field].form == "decimal":
                return field
        return None

    def _time_column(self, label: str) -> str | None:
        words = _TIME_WORDS.fullmatch(fold(label)) if "start_utc" in self.columns else None
        if not words or bool(words["start"]) == bool(words["end"]):
            return None
        if words["utc"] and words["eastern"]:
            return None
        span, zone = "hour_" if words["hour"] else "", "_utc" if words["utc"] else ""
        return f"{span}{'start' if words['start'] else 'end'}{zone}"

    def known_labels(self, cells: Sequence[object]) -> int:
        return len({c for c in cells if type(c) is str and c and self.field(c) is not None})

    def unknown(self, label: str, fields: Iterable[str]) -> str:
        """Why a label is refused, and the ways out."""
        ignore = f'ignore it with --map "{label[:60]}="'
        if target := self._renames.get(fold(label)):
            hint = suggestion(target, fields) or "; write --map COLUMN=FIELD"
            return f"is mapped to {quoted(target)}, which is not a field{hint}"
        if "start_utc" in fields and fold(without_zone(label)) in ("hour", "hr"):
            return (
                "does not say whether it is the hour ending or beginning; "
                f'pass --map "{label}=hour_end" or --map "{label}=hour_start"'
            )
        if "start_utc" in fields and self.own_field(label) == DAY:
            return (
                "does not place an interval; add an Hour Ending column or, if it holds times, "
                f'pass --map "{label}=start" or --map "{label}=end"'
            )
        if "start_utc" in fields and _TIME_WORDS.fullmatch(fold(without_zone(label))):
            return (
                "does not say whether it is the beginning or the end of the interval; map it to "
                f'start, end, start_utc or end_utc, as in --map "{label}=start", or {ignore}'
            )
        hint = suggestion(_LIKELY.get(fold(label)) or re.sub(r"\W+", "_", label), fields)
        rename = f'name its field with --map "{label[:60]}=FIELD", or {ignore}'
        if hint:
            return f"is not a known field{hint} Otherwise {rename}"
        wide = (
            "; for a column for each zone or resource, see --wide" if "type" in self.columns else ""
        )
        return f"is not a known field; {rename}{wide}"
