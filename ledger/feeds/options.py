"""What a user can tell the feed readers."""

from collections.abc import Mapping
from typing import NamedTuple

from attrs import field, frozen


class Condition(NamedTuple):
    """One --where."""

    column: str
    value: str
    keeps: bool  # False for !=


@frozen(kw_only=True)
class FeedOptions:
    """How to read a feed. The defaults suit any file that uses our field names."""

    # The type of the rows that name none.
    event_type: str | None = None
    # Their column -> our field, or None to ignore the column.
    renames: Mapping[str, str | None] = field(factory=dict)
    # Field -> its value in every row that gives none.
    constants: Mapping[str, object] = field(factory=dict)
    # Field -> their value -> ours, such as an invoice's line numbers to items.
    values: Mapping[str, Mapping[str, str]] = field(factory=dict)
    # None: month first, except that 01.06.2029 is refused.
    day_first: bool | None = None
    # None: a point, unless a file with tabs or semicolons shows otherwise.
    decimal_comma: bool | None = None
    # None: what the byte-order mark says, else UTF-8, else Windows-1252.
    encoding: str | None = None
    # How an invoice signs its amounts: one of signs.SIGNS. None: credits positive.
    signs: str | None = None
    # The sheets to read in a workbook. None named: every visible one.
    sheets: tuple[str, ...] = ()
    where: tuple[Condition, ...] = ()
    # The field that a wide table's labels fill, and the one that its cells fill.
    wide: tuple[str, str] | None = None
    # Field -> the unit of its column.
    units: Mapping[str, str] = field(factory=dict)
    # Whether rows that state one fact are added up.
    sum: bool = False

    # The rest are for the append that follows, and are here as a mapping file may give them.
    source: str | None = None
    replace: bool = False
    strict: bool = False
    into_intervals: bool = False
    format: str | None = None
