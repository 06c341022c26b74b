"""Lays out the charts. Places are percentages, so text keeps its size at any width."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from events.calendar import Month, Period
from ledger.pages.scales import Scale
from ledger.reports.cells import figure
from projections.core.exact import Fraction
from projections.load.day import ZonePrice
from projections.performance.units import Unit
from projections.totals import LineKey, item_order

Chart = dict[str, Any]

STOP_LOSSES_SHOWN = 12
_TONES = 12  # the colours, in the style, of items that have none of their own
_DAYS_NAMED = 6  # along a window too short for month names
_PRICE_HEADINGS = {
    "preliminary_price": "Preliminary",
    "fzcp": "FZCP",
    "posted_fzcp": "Posted",
    "net_load_price": "Net load",
}
# Not strftime's, which follow the locale.
_MONTH_NAMES = "JanFebMarAprMayJunJulAugSepOctNovDec"


def month_name(month: Month) -> str:
    return _MONTH_NAMES[3 * month.month - 3 : 3 * month.month]


def capacity_chart(runs: Sequence[tuple[Period, list[Fraction]]]) -> Chart:
    """Each run of days has its owned, committed and deficient MW. The runs leave no gap."""
    window = Period(runs[0][0].start, runs[-1][0].end)
    spans = [_span(period, window) for period, _ in runs]
    owned, committed, deficient = ([totals[n] for _, totals in runs] for n in range(3))
    mws = [float(mw) for mw in (*owned, *committed)]
    scale = Scale.covering(mws)
    if scale.first > 0 and scale.along(min(mws)) == 0:  # a line on the axis would read as 0 MW
        scale = scale._replace(first=scale.first - 1)
    low_scale = Scale.covering([0.0, *map(float, deficient)], steps=2)

    def steps(series: list[Fraction], on: Scale) -> str:
        points = zip(spans, series, strict=True)
        return " ".join(f"{x},{on.down(float(mw))}" for span, mw in points for x in span)

    return {
        "scale": scale,
        "low_scale": low_scale if any(deficient) else None,
        "owned": steps(owned, scale),
        "committed": steps(committed, scale),
        "deficient": steps(deficient, low_scale),
        "ranges": [
            (figure(min(each)), figure(max(each))) for each in (owned, committed, deficient)
        ],
        "runs": [
            (left, round(right - left, 2), period, [figure(mw) for mw in totals])
            for (left, right), (period, totals) in zip(spans, runs, strict=True)
        ],
        "labels": _time_labels(window),
    }


def _span(period: Period, window: Period) -> tuple[float, float]:
    left, right = (period.start - window.start).days, (period.end - window.start).days + 1
    return round(100 * left / window.day_count, 2), round(100 * right / window.day_count, 2)


def _time_labels(window: Period) -> list[tuple[float, str]]:
    if window.day_count > 366:
        months = list(window.months())
        months = months[:: -(-len(months) // _DAYS_NAMED)]
        parts = [(m.period.overlap(window) or window, str(m)) for m in months]
    elif window.day_count > 62:
        parts = [(m.period.overlap(window) or window, month_name(m)) for m in window.months()]
    else:
        days = list(window.days())[:: -(-window.day_count // _DAYS_NAMED)]
        parts = [(Period(day, day), f"{month_name(Month.of(day))} {day.day}") for day in days]
    return [(round(sum(_span(period, window)) / 2, 2), label) for period, label in parts]


class Bar(NamedTuple):
    month: Month
    item: str
    cents: int
    left: float
    width: float
    top: float
    height: float


def money_chart(by_month: Mapping[Month, Mapping[LineKey, int]]) -> Chart | None:
    months = list(by_month)
    by_item: dict[str, list[int]] = defaultdict(lambda: [0] * len(months))
    for column, amounts in enumerate(by_month.values()):
        for key, cents in amounts.items():
            by_item[key[1]][column] += cents
    if not by_item:
        return None
    items = dict(sorted(by_item.items(), key=lambda each: item_order(each[0])))
    largest_first = sorted(items, key=lambda item: -sum(map(abs, items[item])))
    stacked = []
    for column in range(len(months)):
        ends = {False: 0, True: 0}
        for item in largest_first:
            if cents := items[item][column]:
                base, ends[cents > 0] = ends[cents > 0], ends[cents > 0] + cents
                stacked.append((column, item, cents, base / 100, ends[cents > 0] / 100))
    scale = Scale.covering([0.0, *(each[-1] for each in stacked)], steps=8)
    pitch = 100 / len(months)
    middles = [round(pitch * (column + 0.5), 2) for column in range(len(months))]
    width = round(min(pitch * 0.7, 16), 2)
    bars = []
    for column, item, cents, *edges in stacked:
        top, bottom = sorted(map(scale.down, edges))
        place = round(middles[column] - width / 2, 2), width, top, round(bottom - top, 2)
        bars.append(Bar(months[column], item, cents, *place))
    labels = list(zip(middles, map(month_name, months), strict=True))
    if len(months) > 12:
        labels = [(x, str(month)) for x, month in zip(middles, months, strict=True)]
        labels = labels[:: -(-len(months) // _DAYS_NAMED)]
    return {
        "scale": scale,
        "bars": bars,
        "labels": labels,
        "months": months,
        "tones": {item: f"tone-{item_order(item)[0] % _TONES} {item}" for item in items},
        "rows": [(item, amounts, _spark(amounts)) for item, amounts in items.items()],
        "nets": [sum(column) for column in zip(*items.values(), strict=True)],
    }


def _spark(amounts: list[int]) -> list[tuple[float, float]]:
    """The top and height of each month's bar, on the item's own scale."""
    high, low = max(0, *amounts), min(0, *amounts)
    size = (high - low) or 1
    return [
        (round(100 * (high - max(cents, 0)) / size, 1), round(100 * abs(cents) / size, 1))
        for cents in amounts
    ]


class ZoneRow(NamedTuple):
    zone: str
    day: date
    prices: dict[str, Decimal]
    fzcp_range: tuple[Decimal, Decimal] | None  # over all the days, if it moved


def price_chart(prices: Iterable[tuple[date, ZonePrice]]) -> Chart | None:
    """Each zone on its last priced day. An average would be a price that nobody was billed."""
    by_zone: dict[str, list[tuple[date, ZonePrice]]] = defaultdict(list)
    for day, price in prices:
        if any(getattr(price, name) is not None for name in _PRICE_HEADINGS):
            by_zone[price.zone].append((day, price))
    rows = [_zone_row(zone, days) for zone, days in sorted(by_zone.items())]
    if not rows:
        return None
    values = [value for row in rows for value in (*row.prices.values(), *(row.fzcp_range or ()))]
    return {
        "scale": Scale.covering([float(value) for value in values]),
        "rows": rows,
        "day": max(row.day for row in rows),
        "places": max(2, *(-int(v.as_tuple().exponent) for r in rows for v in r.prices.values())),
        "headings": {
            name: heading
            for name, heading in _PRICE_HEADINGS.items()
            if any(name in row.prices for row in rows)
        },
    }


def _zone_row(zone: str, days: list[tuple[date, ZonePrice]]) -> ZoneRow:
    day, last = next((each for each in reversed(days) if each[1].fzcp is not None), days[-1])
    prices = {n: value for n in _PRICE_HEADINGS if (value := figure(getattr(last, n))) is not None}
    fzcps = {price.fzcp for _, price in days}
    seen = sorted({value for each in fzcps if (value := figure(each)) is not None})
    return ZoneRow(zone, day, prices, (seen[0], seen[-1]) if len(seen) > 1 else None)


class StopLoss(NamedTuple):
    unit: Unit
    used: int
    left: int
    over: int

    @property
    def share(self) -> Fraction:
        return Fraction(self.used, self.used + max(self.left, 0))

    @property
    def per_cent(self) -> int:
        """Rounded down, so that only a limit that was reached reads 100."""
        return int(100 * self.share)


def stop_loss_chart(units: Mapping[Unit, Mapping[str, Any]]) -> Chart | None:
    """Each unit's money is in cents, by the names of the columns of `performance`."""
    if not units:
        return None
    charged = [
        StopLoss(unit, each["stop_loss_used"], each["stop_loss_left"], each["over_stop_loss"])
        for unit, each in units.items()
        if each["stop_loss_used"]
    ]
    charged.sort(key=lambda each: (-each.share, -each.used, each.unit))
    tenths = Counter(each.per_cent // 10 for each in charged)
    return {
        "assessed": len(units),
        "unknown": sum(
            each["stop_loss_used"] is None or each["charge"] is None for each in units.values()
        ),
        "charged": len(charged),
        "tenths": [tenths[tenth] for tenth in range(11)],
        "rows": charged[:STOP_LOSSES_SHOWN],
    }
