"""The made-up emergency: intervals in which every resource delivers nothing.

They all start within one day's demand hours, a minute apart, and so overlap. No real emergency
could, but the assessment takes each interval alone. So every hour is assessed on that day's
commitments and stop-loss, however many there are, and demand is expected in all of them.
"""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from events.base import Entry, Event
from events.calendar import Period
from events.clock import EASTERN, stamp
from events.codec import payload_of
from events.performance import PaiRecorded
from events.readings import PrdReading, Readings
from ledger.queries.question import LedgerView
from ledger.store import Supposed
from ledger.store.writing import chained
from projections.performance.demand import in_demand_hours
from projections.settlement import Settlement

HOUR = 60  # minutes; also the longest that an interval may be
_LONG_AGO = stamp(datetime(2000, 1, 1, tzinfo=UTC))  # so that any --as-of sees them


def idle_intervals(
    settlement: Settlement, day: date, minutes: int, ratio: Decimal, area: str
) -> list[PaiRecorded]:
    """As many as the day has starts for, if that is fewer than the minutes need."""
    book = settlement.book
    idle = Readings.parse([{"resource": name, "actual_mw": "0"} for name in book.registrations])
    idle_prd = tuple(
        PrdReading(party=each.party, zone=each.zone, actual_mw=Decimal(0), frr=each.frr or None)
        for each, _ in settlement.units.prd.on(day)
    )
    taken = {entry.event.start for entry in book.entries(PaiRecorded, Period(day, day))}
    midnight = datetime.combine(day, time.min, EASTERN).astimezone(UTC)
    starts = (midnight + timedelta(minutes=minute) for minute in range(23 * HOUR))
    free = (start for start in starts if in_demand_hours(start) and start not in taken)
    lengths = (min(HOUR, left) for left in range(minutes, 0, -HOUR))
    return [
        PaiRecorded(
            start=start,
            minutes=length,
            area=area,
            balancing_ratio=ratio,
            performance=idle,
            prd=idle_prd or None,
        )
        for start, length in zip(free, lengths, strict=False)
    ]


def with_intervals(view: LedgerView, intervals: list[PaiRecorded]) -> Supposed:
    """The question's own what-if as far as --seq, if it has one, and then these."""
    seq = view.question.horizon.seq
    last = view.log.head.seq if seq is None else seq
    own = view.question.supposed or Supposed(last)
    own = own._replace(after=min(own.after, last), rows=own.rows[: max(0, last - own.after)])
    entries = [
        Entry[Event](_LONG_AGO, number, f"exposure-{number}", interval)
        for number, interval in enumerate(intervals, last + 1)
    ]
    return own.plus(chained(view.log, entries, map(payload_of, intervals), _LONG_AGO))
