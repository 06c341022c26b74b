"""Warns of times that are spaced like longer intervals than they were read as."""

from datetime import timedelta
from itertools import pairwise

from events.performance import DEFAULT_MINUTES, PaiRecorded
from ledger.feeds.tables.columns import TIME_COLUMNS
from ledger.feeds.tables.results import ReadResult

# The minutes between times -> how many times it takes to show that it is no chance.
_TELLING = {60: 2, 30: 4, 15: 4}


def warn_of_spacing(result: ReadResult) -> None:
    edges = {
        "end" in name for name in result.columns if name in TIME_COLUMNS and "hour" not in name
    }
    if len(edges) > 1:  # a beginning and an end give the length
        return
    events = (source.record for source in result.records)
    starts = sorted({e.start for e in events if isinstance(e, PaiRecorded) and e.minutes is None})
    gaps = {(later - earlier) // timedelta(minutes=1) for earlier, later in pairwise(starts)}
    step = min(gaps, default=0)
    if step in _TELLING and len(starts) >= _TELLING[step] and not any(g % step for g in gaps):
        apart = "an hour" if step == 60 else f"{step} minutes"
        result.warn(
            f"its times are {apart} apart, but each interval was taken to last {DEFAULT_MINUTES} "
            f"minutes; pass --set minutes={step}, or --set minutes={DEFAULT_MINUTES} if they do"
        )
