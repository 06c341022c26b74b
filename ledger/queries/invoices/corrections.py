"""The hint that an invoice equals what the ledger gave before a correction."""

import gc
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from events.base import Entry, Event
from events.billing import InvoiceReceived
from events.calendar import DeliveryYear, Month, Period
from events.codec import EVENT_TYPES, WRITTEN_BY
from events.load import ObligationSet
from events.wording import counted
from ledger.progress import track
from ledger.queries.causes.changes import Changes
from ledger.queries.causes.trials import Without, days_that_count
from ledger.queries.invoices.billed import BillKey, Bills, is_billed_as_accrued
from ledger.queries.invoices.matching import Pair
from ledger.queries.question import LedgerView
from ledger.store.log import PARTY_FIELDS
from projections.core.facts import grouped
from projections.core.in_force import EventsInForce
from projections.items import ITEMS

# Trials are limited by the log's size, and not by a clock, so that answers repeat.
_WORK, _FEWEST_TRIALS, _MOST_TRIALS = 300_000, 2, 60
_NOT_SETTLED = {InvoiceReceived, *WRITTEN_BY}


class _Trial(NamedTuple):
    corrections: Sequence[Entry[Event]]  # those that a match would name
    until: str | None = None  # also leaves out all that was posted after this


class EarlierAmounts:
    """Settles one month's bills again without each correction, the latest first."""

    def __init__(self, bills: Bills, changes: Changes, month: Month) -> None:
        self._bills, self._view, self._changes, self._month = bills, bills.view, changes, month

    def hints(self, pairs: Collection[Pair]) -> dict[BillKey, str]:
        found: dict[BillKey, str] = {}
        trials = self._trials(list(self._corrections([pair.key for pair in pairs])))
        for trial in track(trials, f"Tracing corrections to {self._month}", len(trials)):
            if not (left := [pair for pair in pairs if pair.key not in found]):
                break
            earlier = self._without(trial.corrections, trial.until)
            # Other events may have come since, so the corrections must be seen to matter.
            later = self._without([], trial.until) if trial.until else self._bills
            for key, _, invoiced in left:
                if (earlier.amount(key) or 0) == (invoiced or 0) != (later.amount(key) or 0):
                    found[key] = self._wording(key, trial.corrections)
        return found

    def _corrections(self, keys: Collection[BillKey]) -> Iterator[Entry[Event]]:
        """Events that supersede or restate one that can bear on these lines."""
        log, horizon = self._view.log, self._view.question.horizon
        reach = self._reach(keys)
        known = [each for each in log.corrections() if horizon.sees(each.posted_at, each.seq)]
        targets = log.headers_by_id(each.supersedes for each in known)
        for each in known:
            target = targets[each.supersedes]
            if (cls := EVENT_TYPES[target.type]) not in _NOT_SETTLED:
                entry = log.entry(each.seq)
                was = Period(target.first_day, target.last_day)
                now = entry.event.period if type(entry.event) is cls else was
                if reach[cls.TYPE].overlap(was) or reach[cls.TYPE].overlap(now):
                    yield entry
        for name, cls in EVENT_TYPES.items():
            if cls.SUBJECT and cls not in _NOT_SETTLED:
                yield from self._changes.corrections(cls, reach[name])

    def _reach(self, keys: Collection[BillKey]) -> dict[str, Period]:
        """The days on which an event of each type can change these lines."""
        month = self._month.period
        if all(ITEMS[key.item].pool == "capacity" for key in keys):
            return dict.fromkeys(EVENT_TYPES, month)  # no emergency or test moves this pool
        reach = days_that_count(self._view.log, month)
        if not (later := [key for key in keys if not is_billed_as_accrued(key.item)]):
            return reach
        year = DeliveryYear.of(month.start)
        both_years = Period(DeliveryYear(year.start_year - 1).period.start, year.period.end)
        is_shared = any(ITEMS[key.item].shared_by for key in later)
        return {
            name: both_years if is_shared or name != ObligationSet.TYPE else days
            for name, days in reach.items()
        }

    def _trials(self, corrections: list[Entry[Event]]) -> list[_Trial]:
        corrections.sort(reverse=True)
        gone = EventsInForce(self._changes.log, self._view.question.horizon).superseded_at
        # Leaving out a correction that was itself corrected would count its event twice.
        alone = [_Trial([each]) for each in corrections if each.id not in gone]
        together = []
        for posted_at, batch in grouped(corrections, lambda each: each.posted_at).items():
            together.append(_Trial(batch, posted_at))
            if len(batch) > 1 and not any(each.id in gone for each in batch):
                together.append(_Trial(batch))
        most = max(_FEWEST_TRIALS, min(_MOST_TRIALS, _WORK // self._view.log.head.seq))
        return (alone + together if 2 * len(alone) <= most else together + alone)[:most]

    def _without(self, corrections: Sequence[Entry[Event]], until: str | None) -> Bills:
        gc.collect(0)  # the last trial is full of cycles
        horizon, seqs = self._view.question.horizon, {each.seq for each in corrections}
        cutoff = Without(horizon._replace(as_of=until or horizon.as_of), seqs, seqs)
        view = LedgerView(self._view.question, self._view.log)  # its warnings are not ours
        view.in_force = EventsInForce(self._changes.log, cutoff)
        view.years = view.in_force.years()
        return Bills(view, [self._month])

    def _wording(self, key: BillKey, corrections: Sequence[Entry[Event]]) -> str:
        def is_own(entry: Entry[Event]) -> bool:
            return key.party in (getattr(entry.event, field, None) for field in PARTY_FIELDS)

        first = min(filter(is_own, corrections), default=min(corrections))
        which = "correction"
        if len(corrections) > 1:
            which = f"{counted(len(corrections), 'correction')} posted together, among them"
        return f"equals what the ledger gave before {which} {self._changes.described(first.seq)}"
