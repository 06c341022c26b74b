"""A synthetic market while it is being drawn up: its size, its resources and its rows so far."""

from collections import Counter, defaultdict
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from attrs import define, field, frozen
from attrs.validators import ge, in_, le

from events.calendar import ONE_DAY, DeliveryYear, Period
from events.clock import EASTERN
from ledger.demo.dice import Dice
from ledger.demo.geography import CORE_ZONES, ZONES, Zone

FeedRow = dict[str, Any]
ZERO = Decimal(0)


@frozen(kw_only=True)
class Size:
    resources: int
    sellers: int = field(validator=ge(6))
    zones: int = field(validator=[ge(len(CORE_ZONES)), le(len(ZONES))])
    loads: int
    daily_obligations: bool  # otherwise monthly
    intervals: int = field(validator=ge(4))
    interval_minutes: int = field(validator=in_((5, 60)))
    trades: int  # rounds, each with every kind of transfer and replacement
    derates: int
    corrections: int  # of obligations; a share of the trades and derates is corrected too
    rarities: int = field(default=1, validator=ge(1))  # such as failed tests and sales of rights

    def __attrs_post_init__(self) -> None:
        if self.loads < self.zones:
            raise ValueError(f"{self.zones} zones need at least as many loads, not {self.loads}")
        # One of everything, and one for each further zone and seller.
        fewest = 21 + self.zones - len(CORE_ZONES) + self.sellers - 6
        if self.resources < fewest:
            raise ValueError(f"these zones and sellers need at least {fewest} resources")


@define(eq=False)
class Resource:
    name: str
    kind: str
    zone: Zone
    lda: str
    party: str
    icap_mw: Decimal
    ucap_factor: Decimal = Decimal(1)
    unoffered_mw: Decimal = ZERO
    frr_mw: Decimal = ZERO
    cleared_mw: Decimal = ZERO  # in the BRA
    in_storm: str | None = None  # how it behaves, if that is not left to chance
    # What trades may still draw on. Each holds for the whole year, so no dates can overdraw it.
    spare_mw: Decimal = ZERO
    tradable_mw: Decimal = ZERO
    drawn_mw: Decimal = ZERO
    storm_icap_mw: Decimal | None = None  # under a derate that spans the storm

    @property
    def ucap_mw(self) -> Decimal:
        return self.icap_mw * self.ucap_factor

    @property
    def kept_mw(self) -> Decimal:
        """The cleared MW that no trade has drawn on."""
        return self.cleared_mw - self.drawn_mw

    def draw(self, mw: Decimal) -> Decimal:
        self.tradable_mw -= mw
        self.drawn_mw += mw
        return mw


class Market:
    def __init__(self, size: Size, seed: int, year: DeliveryYear) -> None:
        self.size, self.seed, self.year = size, seed, year
        self.dice = Dice(seed, year)
        self.zones = ZONES[: size.zones]
        self.sellers = numbered("SELLER", size.sellers)
        self.resources: list[Resource] = []
        self.traded: list[Resource] = []  # sole-owned, annual and in no aggregate
        self.prices: dict[tuple[str, str], Decimal] = {}  # by auction and LDA
        self.net_mw: defaultdict[Zone, Decimal] = defaultdict(Decimal)
        self.rows: list[FeedRow] = []
        self._counts: Counter[str] = Counter()

    @property
    def storm_days(self) -> Period:
        first = date(self.year.start_year + 1, 1, 17)
        return Period(first, first + ONE_DAY)

    @property
    def quiet_week(self) -> Period:
        """Days on which nobody is deficient."""
        return Period(self.year.period.start, self.year.period.start + timedelta(6))

    def before_year(self, days: int) -> date:
        return self.year.period.start - timedelta(days)

    def id(self, *words: object) -> str:
        return "-".join(map(str, ("demo", self.year.start_year, *words)))

    def add(self, type_name: str, posted: date, **fields: object) -> FeedRow:
        """Posts a row. Those of one day keep the order in which they were added."""
        word = type_name.partition("_")[0]
        self._counts[word] += 1
        row = feed_row(type_name, self.id(word, self._counts[word]), at(posted, 10), **fields)
        self.rows.append(row)
        return row

    def add_for_year(self, type_name: str, posted: date, **fields: object) -> FeedRow:
        return self.add(type_name, posted, delivery_year=self.year, **fields)

    def correct(self, row: FeedRow, posted: date, **changes: object) -> FeedRow:
        kept = {name: row[name] for name in row if name not in ("type", "id", "posted_at")}
        return self.add(row["type"], posted, **{**kept, **changes, "supersedes": row["id"]})


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}-{number:0{len(str(count))}}" for number in range(1, count + 1)]


def at(day: date, hour: int) -> str:
    """An Eastern time of day. Posted in working hours, such texts sort in time order."""
    return datetime.combine(day, time(hour), EASTERN).isoformat()


def feed_row(type_name: str, id: str, posted_at: str, **fields: object) -> FeedRow:
    values = {name: _plain(value) for name, value in fields.items() if value is not None}
    return {"type": type_name, "id": id, "posted_at": posted_at, **values}


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return format(value, "f")
    return value if isinstance(value, int | list) else str(value)
