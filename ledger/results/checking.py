"""Holds the results database against a replay, which takes no figure from it."""

from pathlib import Path

from events.calendar import DeliveryYear, Period
from ledger.reports.cells import money
from ledger.results import layout
from ledger.results.file import BuiltFrom, Damaged, ResultsFile, Unusable, opened
from ledger.results.source import Totals
from ledger.results.stored import stored_totals
from ledger.store import Head
from projections.lines import Line
from projections.totals import line_order


def disagreement(db: Path, head: Head, window: Period, replayed: Totals) -> str | None:
    """None if the file agrees, is absent or out of date, or is being refreshed."""
    with opened(db) as file:
        if file is None:
            return None
        try:
            file.select("BEGIN")  # so that a refresh meanwhile is not taken for damage
            if file.built_from != BuiltFrom.at(head):
                return None
            file.check(DeliveryYear.of(window.start).period)
            how = _difference(file, window, replayed)
        except Damaged as error:
            how = str(error)
        except Unusable:
            return None
    if how is None:
        return None
    return (
        f"the results database {layout.results_path(db)} disagrees with the log: {how}; "
        "run `refresh --full`, or delete it"
    )


def _difference(file: ResultsFile, window: Period, replayed: Totals) -> str | None:
    for month, stored in stored_totals(file, window).items():
        own = replayed.get(month, {})
        if keys := [key for key in {*stored, *own} if stored.get(key) != own.get(key)]:
            key = min(keys, key=lambda each: line_order(Line(*each)))
            theirs, ours = money(stored.get(key, 0)), money(own.get(key, 0))
            return f"it has {theirs:,} for {' '.join(filter(None, key))} in {month}, not {ours:,}"
    return None
