"""Finds which events moved which amounts, by settling again with and without them."""

import gc
from collections import defaultdict
from collections.abc import Iterable, Sequence

from events.base import EventVoided
from events.billing import InvoiceReceived
from events.calendar import DeliveryYear, Period
from events.codec import WRITTEN_BY
from ledger.progress import track
from ledger.queries.causes.trials import CachedLog, Without, reach_of
from ledger.queries.question import LedgerView
from ledger.store import Header
from ledger.store.log import PARTY_FIELDS
from projections.core.facts import grouped
from projections.core.in_force import EventsInForce, Horizon
from projections.settlement import Settlement
from projections.supply.positions import resources_of
from projections.totals import LineKey, PartyItem, by_party_and_item, settled_totals

# Trial settlements are limited by the year's size, and not by a clock, so that answers repeat.
_WORK, _FEWEST_TRIALS, _MOST_TRIALS = 600_000, 8, 300
_MOVE_NO_MONEY = {InvoiceReceived.TYPE, EventVoided.TYPE, *(cls.TYPE for cls in WRITTEN_BY)}
# These depend only on the party's own events, its resources' events, and posted figures.
_OWN_ITEMS = (
    "auction_credit",
    "make_whole_credit",
    "buy_bid_charge",
    "ia_adjustment_charge",
    "other_credit",
    "transfer_credit",
    "transfer_charge",
    "cfd_credit",
    "shortfall_charge",
)


class Attribution:
    """An event is responsible if adding it in its turn, or leaving it out, changes the amount."""

    def __init__(self, view: LedgerView, window: Period, before: Horizon) -> None:
        self._view, self._window, self._before = view, window, before
        self._log, self._year = CachedLog(view.log), DeliveryYear.of(window.start)
        self._moved: dict[PartyItem, set[Header]] = defaultdict(set)
        self.in_groups = False
        first = self._totals(Settlement(EventsInForce(self._log, before), window))
        last = self._totals(view.settle(window, EventsInForce(self._log, view.question.horizon)))
        self.before, self.after = by_party_and_item(first), by_party_and_item(last)
        if self.before != self.after:
            self._attribute(first, last)

    def responsible(self, key: PartyItem) -> list[Header]:
        return sorted(self._moved[key])

    def _totals(self, settlement: Settlement) -> dict[LineKey, int]:
        if self._year not in settlement.book.in_force.years():
            return {}
        totals = settled_totals(settlement.runs, settlement.days()).by_line()
        return {key: cents for key, cents in totals.items() if self._view.filters.wants(key)}

    def _trial(self, hidden: Iterable[Header]) -> dict[LineKey, int]:
        """The later point of knowledge, without some of the events that arrived."""
        gc.collect(0)  # the last trial is full of cycles
        seqs, after = {header.seq for header in hidden}, self._view.question.horizon
        # Definitions that the earlier point could not hold must not show through as the first.
        absent = {seq for seq in seqs if not self._before.holds(seq)}
        in_force = EventsInForce(self._log, Without(after, seqs, absent))
        return self._totals(Settlement(in_force, self._window, party=self._view.question.party))

    def _attribute(self, first: dict[LineKey, int], last: dict[LineKey, int]) -> None:
        headers = list(self._view.log.headers(self._year.period))
        changes = self._changes(headers)
        work = len(headers) + 4 * self._window.day_count
        trials = max(_FEWEST_TRIALS, min(_MOST_TRIALS, _WORK // work))
        groups = _groups(changes, trials)
        self.in_groups = len(groups) < len(changes)
        previous = first
        for done in track(range(1, len(groups) + 1), "Tracing changes", len(groups)):
            later = [header for group in groups[done:] for header in group]
            current = self._trial(later) if later else last
            self._blame(groups[done - 1], previous, current)
            previous = current
        # An event can need a later one before it has any effect, as an award needs its price.
        if 2 * len(changes) <= trials:
            for header in changes[:-1]:
                self._blame([header], self._trial([header]), last)

    def _changes(self, headers: list[Header]) -> list[Header]:
        """The events that arrived between the two points and can bear on the window."""
        log, after = self._view.log, self._view.question.horizon

        def arrived(posted_at: str, seq: int) -> bool:
            return after.sees(posted_at, seq) != self._before.sees(posted_at, seq)

        reach = reach_of(log, self._window)

        def bears(header: Header) -> bool:
            days = Period(header.first_day, header.last_day)
            return header.type not in _MOVE_NO_MONEY and bool(reach[header.type].overlap(days))

        changes = {header for header in headers if arrived(*header[:2]) and bears(header)}
        corrections = [each for each in log.corrections() if arrived(*each[:2])]
        targets = log.headers_by_id(each.supersedes for each in corrections)
        undoing = [each.seq for each in corrections if bears(targets[each.supersedes])]
        changes.update(log.headers_by_id(log.entry(seq).id for seq in undoing).values())
        return sorted(changes)

    def _blame(
        self, group: Sequence[Header], old: dict[LineKey, int], new: dict[LineKey, int]
    ) -> None:
        moved = [key for key in {*old, *new} if old.get(key, 0) != new.get(key, 0)]
        names = (
            {header: self._names(header) for header in group} if moved and len(group) > 1 else {}
        )
        for key, lines in grouped(moved, lambda line: line[:2]).items():
            if names and key[1] in _OWN_ITEMS:
                own = {key[0], *(line[2] for line in lines)}
                suspects = [
                    h for h, named in names.items() if not named or not own.isdisjoint(named)
                ]
                self._moved[key].update(suspects or group)
            else:
                self._moved[key].update(group)

    def _names(self, header: Header) -> set[str]:
        """The parties and resources that an event, or the one that it supersedes, is about."""
        log = self._view.log
        seqs = [
            header.seq,
            *(h.seq for h in log.headers_by_id(filter(None, [header.supersedes])).values()),
        ]
        entries = [log.entry(seq) for seq in seqs]
        parties = {getattr(e.event, field, "") for e in entries for field in PARTY_FIELDS}
        return {*parties, *(name for entry in entries for name in resources_of(entry))} - {""}


def _groups(changes: list[Header], most: int) -> list[list[Header]]:
    """One event each if that is affordable; otherwise by type, with the largest groups halved."""
    if len(changes) <= most:
        return [[header] for header in changes]
    groups = list(grouped(changes, lambda header: header.type).values())
    while len(groups) < most:
        largest = max(groups, key=len)
        at, half = groups.index(largest), len(largest) // 2
        groups[at : at + 1] = largest[:half], largest[half:]
    return groups
