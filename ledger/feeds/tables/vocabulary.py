"""Which field a column's label means."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC
from functools import lru_cache

from events.kinds import Kind
from events.problems import quoted, suggestion
from ledger.feeds.limits import MAX_COLUMNS
from ledger.feeds.options import FeedOptions
from ledger.feeds.tables.columns import DAY, IGNORED, TIME_COLUMNS, Heading, fold, lowered
from ledger.feeds.values.signs import CHARGE, CREDIT, MARK
from ledger.feeds.values.units import unit_named, units_in
from ledger.feeds.values.zones import without_zone, zones_in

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
_FIGURES = re.compile(r"[-0-9.,:/ ]*")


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
        self.field = lru_cache(maxsize=2 * MAX_COLUMNS)(self._field)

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
            field = self._unmapped_field(label)
            if field is None and fold(label) in self._tested:
                return IGNORED
        if field in TIME_COLUMNS and f"{field}_utc" in self.columns and zones_in(label) == {UTC}:
            return f"{field}_utc"
        return field

    def _unmapped_field(self, label: str) -> str | None:
        if _FIGURES.fullmatch(label):  # rows of data are tried too, in seeking the header
            return None
        return self.own_field(label) or self._with_zone(label) or self._with_unit(label)

    def own_field(self, label: str) -> str | None:
        """The field of a label that needs no converting."""
        return (
            self._fields.get(fold(label))
            or self._time_column(_HOUR_RANGE.sub("", label))
            or self._fields.get(fold(_OUR_UNIT.sub("", lowered(label))))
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
