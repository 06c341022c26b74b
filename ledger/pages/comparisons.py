"""Lays out the charts that set one figure against another: in an emergency, and on an invoice."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

from events.calendar import Month
from events.clock import EASTERN
from ledger.pages.charts import Chart, month_name
from ledger.pages.scales import Scale

INVOICE_LINES_SHOWN = 8
_TIMES_NAMED = 6


class Reading(NamedTuple):
    """MW over a span of time. None: not known."""

    start: datetime
    length: timedelta
    expected: Decimal | None
    actual: Decimal | None


def emergency_chart(readings: Iterable[Reading]) -> Chart | None:
    """The spans lie end to end, so the hours between emergencies take no room."""
    spans = list(_summed(readings))
    known = [float(mw) for span in spans for mw in span[2:] if mw is not None]
    if not known:
        return None
    scale = Scale.covering([0.0, *known])
    ends = list(accumulate((span.length for span in spans), initial=timedelta()))
    edges = list(pairwise(round(100 * end / ends[-1], 3) for end in ends))

    def lines(name: str) -> Iterator[str]:
        """A figure that is not known breaks the line."""
        points = [(getattr(span, name), xs) for span, xs in zip(spans, edges, strict=True)]
        for is_known, run in groupby(points, lambda point: point[0] is not None):
            if is_known:
                yield " ".join(f"{x},{scale.down(float(mw))}" for mw, xs in run for x in xs)

    placed = [
        (left, round(right - left, 3), _time_name(span.start), span)
        for span, (left, right) in zip(spans, edges, strict=True)
    ]
    step = -(-len(placed) // _TIMES_NAMED)
    return {
        "scale": scale,
        "lines": {name: list(lines(name)) for name in ("expected", "actual")},
        "spans": placed,
        "breaks": [
            left
            for (before, after), (left, _) in zip(pairwise(spans), edges[1:], strict=True)
            if before.start + before.length != after.start
        ],
        "labels": [(x + width / 2, name) for x, width, name, _ in placed[step // 2 :: step]],
        "has_gaps": any(None in span for span in spans),
    }


def _summed(readings: Iterable[Reading]) -> Iterator[Reading]:
    """Intervals in two areas can overlap and differ in length, so time is cut at every edge."""
    by_interval: dict[tuple[datetime, timedelta], list[Reading]] = defaultdict(list)
    for reading in readings:
        by_interval[reading[:2]].append(reading)
    changes: dict[datetime, Counter[str]] = defaultdict(Counter)
    for (start, length), alike in by_interval.items():
        sums: dict[str, Any] = {"intervals": 1}
        for name in "expected", "actual":
            mws = [getattr(reading, name) for reading in alike]
            sums |= {name: sum(filter(None, mws)), f"{name} unknown": mws.count(None)}
        changes[start.astimezone(UTC)].update(sums)
        changes[start.astimezone(UTC) + length].subtract(sums)
    now = Counter[str]()
    for start, end in pairwise(sorted(changes)):
        now.update(changes[start])
        if now["intervals"]:
            mws = [None if now[f"{n} unknown"] else Decimal(now[n]) for n in ("expected", "actual")]
            yield Reading(start, end - start, *mws)


def _time_name(moment: datetime) -> str:
    local = moment.astimezone(EASTERN)
    return f"{month_name(Month.of(local.date()))} {local.day} {local:%H:%M}"


def invoice_chart(lines: Sequence[Mapping[str, Any]]) -> Chart | None:
    """`lines` are rows of `compare`. Bars show sizes, as credits and charges share one scale."""
    if not lines:
        return None

    def size(line: Mapping[str, Any]) -> Decimal:
        return max(abs(line[side] or Decimal(0)) for side in ("computed", "invoiced"))

    shown = sorted(lines, key=lambda x: (-abs(x["difference"]), -size(x)))[:INVOICE_LINES_SHOWN]
    largest = max(map(size, shown)) or 1

    def widths(line: Mapping[str, Any]) -> dict[str, Decimal]:
        sides = "computed", "invoiced"
        return {side: round(100 * abs(line[side] or Decimal(0)) / largest, 1) for side in sides}

    return {"rows": [(line, widths(line)) for line in shown], "line_count": len(lines)}
