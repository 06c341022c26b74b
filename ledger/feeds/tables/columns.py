"""Which field a column's label means."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache

from events.billing import MonthClosed
from events.codec import EVENT_TYPES
from events.kinds import NAME, Kind
from events.performance import PaiRecorded
from events.problems import quoted, suggestion
from events.readings import Reading
from events.records import fields_of

IGNORED = ""
# Only the `close` command writes a month_closed.
FEED_TYPES = {name: cls for name, cls in EVENT_TYPES.items() if cls is not MonthClosed}
# The columns that can place an interval, in the order in which they are trusted.
TIME_COLUMNS = tuple(
    f"{span}{edge}{zone}"
    for zone in ("_utc", "")
    for edge in ("start", "end")
    for span in ("", "hour_")
)

UNIT = r"mw|\$|usd|(?:\$|usd) ?(?:/|per) ?(?:mw[-/ ]?)?day|min|minutes|utc|gmt|ept|et"
_UNIT_IN_BRACKETS = re.compile(rf"[(\[] ?(?:{UNIT}) ?[)\]]$")
_ALIASES = {"startdate": "start", "enddate": "end", "eventtype": "type"}
_OTHER_ZONE = re.compile(r"(?<![a-z])(e[sd]t|[cmp][psd]t|central|mountain|pacific)(?![a-z])")
_TIME_WORDS = re.compile(
    r"(?:(?P<start>beginning|begin|starting|start)|(?P<end>ending|end)|(?P<utc>utc|gmt)"
    r"|(?P<eastern>ept|et|eastern|prevailing|local)|(?P<hour>hour)"
    r"|timestamp|date|time|interval|pai)+"
)


def fold(label: str) -> str:
    """The same text for `UCAP MW`, `ucap_mw` and `UcapMw`."""
    return re.sub(r"[\s_.:*?/()\[\]\ufeff\u200b\u2013-]", "", _lower(label))


def _lower(label: str) -> str:
    return unicodedata.normalize("NFKC", label[:500]).casefold().strip()


def says_utc(label: str) -> bool:
    return bool(re.search(r"(?<![a-z])(utc|gmt)|(utc|gmt)(?![a-z])", _lower(label)))


def other_zone(label: str) -> str | None:
    """A time zone in the label that is neither UTC nor Eastern prevailing time."""
    named = _OTHER_ZONE.search(_lower(label))
    return named and named[0].upper()


def says_ending(label: str) -> bool:
    return "ending" in fold(label).replace("pending", "")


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


@cache
def event_columns() -> dict[str, Kind]:
    columns = {"type": NAME}
    for cls in EVENT_TYPES.values():
        columns |= columns_of(cls)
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

    def __init__(self, columns: Mapping[str, Kind], renames: Mapping[str, str | None]) -> None:
        self.columns = columns
        self._fields = {alias: name for alias, name in _ALIASES.items() if name in columns}
        self._fields |= {fold(name): name for name in columns}
        self._renames = {fold(label): target for label, target in renames.items()}
        self.field = lru_cache(maxsize=4096)(self._field)

    def _field(self, label: str) -> str | None:
        """The label's field; IGNORED if the user dropped it; None if it is unknown."""
        if fold(label) not in self._renames:
            return self.own_field(label)
        target = self._renames[fold(label)]
        field = self.own_field(target) if target else IGNORED
        # A column that is renamed keeps the zone that its own label states.
        if field in TIME_COLUMNS and says_utc(label) and f"{field}_utc" in self.columns:
            return f"{field}_utc"
        return field

    def own_field(self, label: str) -> str | None:
        return (
            self._fields.get(fold(label))
            or self._time_column(label)
            or self._fields.get(fold(_UNIT_IN_BRACKETS.sub("", _lower(label))))
        )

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
        if "start_utc" in fields and _TIME_WORDS.fullmatch(fold(label)):
            return (
                "does not say whether it is the beginning or the end of the interval; map it to "
                f'start, end, start_utc or end_utc, as in --map "{label}=start", or {ignore}'
            )
        hint = suggestion(re.sub(r"\W+", "_", label), fields)
        rename = f'name its field with --map "{label[:60]}=FIELD", or {ignore}'
        if hint:
            return f"is not a known field{hint} Otherwise {rename}"
        return f"is not a known field; {rename}"
