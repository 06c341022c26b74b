"""Finds which events moved which amounts, by settling again with and without them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy, deepcopy
from itertools import chain
from typing import NamedTuple

from events.base import EventVoided
from events.billing import InvoiceReceived
from events.calendar import DeliveryYear, Period
from events.codec import WRITTEN_BY
from events.compliance.prd import PrdTested
from events.load import ObligationSet
from ledger.progress import track
from ledger.queries.causes.stepping import Stepper, Totals
from ledger.queries.causes.trials import CachedLog, Without, days_that_count
from ledger.queries.question import LedgerView
from ledger.results.changes import changes_by
from ledger.store import Header
from ledger.store.log import PARTY_FIELDS
from projections.core.facts import grouped
from projections.core.findings import Findings
from projections.core.in_force import EventsInForce, Horizon
from projections.core.spreading import spread
from projections.settlement import Settlement
from projections.supply.positions import resources_of
from projections.totals import LineKey, PartyItem, by_party_and_item

# Trial settlements are limited by the year's size, and not by a clock, so that answers repeat.
_WORK, _FEWEST_TRIALS, _MOST_TRIALS = 600_000, 8, 300
_ALWAYS_ALONE = 50  # events
_EVENTS_WORTH_A_PROCESS = 20_000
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

Moved = list[LineKey]


class _Walk(NamedTuple):
    """From one of the two points of knowledge toward the other, a group of events at a time."""

    start: Totals
    moved: list[Moved]  # by each step
    end: Totals


class Attribution:
    """An event is responsible if adding it in its turn, or leaving it out, changes the amount."""

    def __init__(self, view: LedgerView, window: Period, before: Horizon) -> None:
        self._view, self._window, self._before = view, window, before
        self._log, self._year = CachedLog(view.log), DeliveryYear.of(window.start)
        self._moved: dict[PartyItem, set[Header]] = defaultdict(set)
        headers = list(view.log.headers(self._year.period))
        changes = self._changes(headers)
        self._large = len(headers) >= _EVENTS_WORTH_A_PROCESS
        work = len(headers) + 4 * window.day_count
        trials = max(_FEWEST_TRIALS, min(_MOST_TRIALS, _WORK // work))
        self._groups = _groups(changes, trials)
        last = view.settle(window, EventsInForce(self._log, view.question.horizon))
        first_totals, last_totals = self._attribute(last, every_way=2 * len(changes) <= trials)
        self.before, self.after = map(by_party_and_item, (first_totals, last_totals))
        self.in_groups = len(self._groups) < len(changes) and self.before != self.after

    def responsible(self, key: PartyItem) -> list[Header]:
        return sorted(self._moved[key])

    def _attribute(self, last: Settlement, *, every_way: bool) -> tuple[Totals, Totals]:
        """Both ends are settled afresh, and the trials start from each and meet in the middle."""
        groups, party = self._groups, self._view.question.party
        middle, at_the_end = len(groups) // 2, list[tuple[Stepper, Findings]]()

        def forward() -> _Walk:
            first = Settlement(EventsInForce(self._log, self._before), self._window, party=party)
            return self._walk(Stepper(first, party), [(n, n + 1) for n in range(middle)])

        def backward() -> _Walk:
            stepper = Stepper(last, party)
            at_the_end.append((copy(stepper), deepcopy(last.book.findings)))
            return self._walk(stepper, [(n, n) for n in range(len(groups) - 1, middle, -1)])

        back, forth = spread(lambda walk: walk(), [backward, forward], worthwhile=self._large)
        [(stepper, findings)] = at_the_end
        in_turn = [*forth.moved, self._differing(forth.end, back.end), *reversed(back.moved)]
        for group, moved in zip(groups, in_turn, strict=False):
            self._blame(group, moved)
        # An event can need a later one before it has any effect, as an award needs its price.
        if all(len(group) == 1 for group in groups) and forth.start != back.start:
            doubtful = [
                group
                for place, group in enumerate(groups[:-1])
                if every_way or (not in_turn[place] and self._may_await(place))
            ]
            self._leave_out(stepper, doubtful)
        last.book.findings = findings  # without what the trials noticed
        return forth.start, back.start

    def _may_await(self, place: int) -> bool:
        """Whether a later event is about one of this one's resources, or may be about any."""
        own, later = (
            changes_by(self._view.log, list(chain.from_iterable(groups)))
            for groups in (self._groups[place : place + 1], self._groups[place + 1 :])
        )
        if not all(change.resources for change in own):
            return True
        names = {name for change in own for name in change.resources}
        supply = [change for change in later if change.type is not ObligationSet]
        return any(not change.resources or names & change.resources for change in supply)

    def _walk(self, stepper: Stepper, steps: list[tuple[int, int]]) -> _Walk:
        """Each step is a group's place, and how many groups have arrived once it is taken."""
        start, moved = self._wanted(stepper.totals), []
        for place, arrived in track(steps, "Tracing changes", len(steps)):
            old, later = stepper.totals, chain.from_iterable(self._groups[arrived:])
            stepper.step(self._without(later), changes_by(self._view.log, self._groups[place]))
            moved.append(self._differing(old, stepper.totals))
        return _Walk(start, moved, stepper.totals)

    def _leave_out(self, stepper: Stepper, groups: list[list[Header]]) -> None:
        def moved_by(group: list[Header]) -> Moved:
            totals = stepper.aside(self._without(group), changes_by(self._view.log, group))
            return self._differing(totals, stepper.totals)

        trials = spread(moved_by, groups, worthwhile=self._large)
        for group, moved in zip(groups, track(trials, "Tracing changes", len(groups)), strict=True):
            self._blame(group, moved)

    def _without(self, hidden: Iterable[Header]) -> EventsInForce:
        """The later point of knowledge, without some of the events that arrived."""
        seqs, after = {header.seq for header in hidden}, self._view.question.horizon
        # Definitions that the earlier point could not hold must not show through as the first.
        absent = {seq for seq in seqs if not self._before.holds(seq)}
        return EventsInForce(self._log, Without(after, seqs, absent))

    def _wanted(self, totals: Totals) -> Totals:
        return {key: cents for key, cents in totals.items() if self._view.filters.wants(key)}

    def _differing(self, old: Totals, new: Totals) -> Moved:
        keys = {key for key, _ in old.items() ^ new.items()}
        wants = self._view.filters.wants
        return [key for key in keys if old.get(key, 0) != new.get(key, 0) and wants(key)]

    def _changes(self, headers: list[Header]) -> list[Header]:
        """The events that arrived between the two points and can bear on the window."""
        log, after = self._view.log, self._view.question.horizon

        def arrived(posted_at: str, seq: int) -> bool:
            return after.sees(posted_at, seq) != self._before.sees(posted_at, seq)

        reach = days_that_count(log, self._window)
        # Obligations reach other days only through the price on the day of a PRD test.
        priced = [
            Period(e.event.day, e.event.day) for e in log.entries(PrdTested, self._year.period)
        ]

        def bears(header: Header) -> bool:
            days = Period(header.first_day, header.last_day)
            if header.type == ObligationSet.TYPE:
                return any(map(days.overlap, [self._window, *priced]))
            return header.type not in _MOVE_NO_MONEY and bool(reach[header.type].overlap(days))

        changes = {header for header in headers if arrived(*header[:2]) and bears(header)}
        corrections = [each for each in log.corrections() if arrived(*each[:2])]
        targets = log.headers_by_id(each.supersedes for each in corrections)
        undoing = [each.seq for each in corrections if bears(targets[each.supersedes])]
        changes.update(log.headers_by_id(log.entry(seq).id for seq in undoing).values())
        return sorted(changes)

    def _blame(self, group: Sequence[Header], moved: Moved) -> None:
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
    if len(changes) <= max(most, _ALWAYS_ALONE):
        return [[header] for header in changes]
    groups = list(grouped(changes, lambda header: header.type).values())
    while len(groups) < most:
        largest = max(groups, key=len)
        at, half = groups.index(largest), len(largest) // 2
        groups[at : at + 1] = largest[:half], largest[half:]
    return groups
