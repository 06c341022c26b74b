"""Whether new transfers and replacements fit what their parties hold."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from events.auctions import AuctionCleared, IaCleared, PricePosted
from events.base import Entry, Event
from events.calendar import DeliveryYear, Period
from events.definitions import DEFINITIONS
from events.supply import BilateralTransfer, CapacityRated, Replacement
from projections.book import Book
from projections.core.findings import joined
from projections.core.in_force import EventsInForce, MemoryLog
from projections.supply.awards import Awards
from projections.supply.buy_bids import BidState, BuyBids
from projections.supply.positions import Positions, ResourceState, resources_of
from projections.supply.violations import Violation

_TRADES = (BilateralTransfer, Replacement)
_HOLDING_TYPES: tuple[type[Event], ...] = (*_TRADES, CapacityRated, AuctionCleared, IaCleared)
_FIX = "; lower the MW, shorten the dates, or append the holding that it draws on"


class Verdict(NamedTuple):
    entry: Entry[Event]
    field: str | None
    message: str
    refused: bool


class _Found(NamedTuple):
    resource: str | None  # None: a buy bid
    period: Period
    violation: Violation


def check_holdings(in_force: EventsInForce, new: Sequence[Entry[Event]]) -> list[Verdict]:
    """`in_force` covers the log together with the new entries."""
    verdicts: dict[tuple[int, str], Verdict] = {}
    for year in in_force.years():
        causes = _causes(in_force, year, new)
        if causes:
            for key, verdict in _check_year(in_force, year, causes, {e.seq for e in new}):
                if key not in verdicts or verdict.refused > verdicts[key].refused:
                    verdicts[key] = verdict
    return list(verdicts.values())


def resources_at_stake(new: Sequence[Entry[Event]]) -> set[str]:
    """The only resources whose events the check needs. Empty if it may need any."""
    names: set[str | None] = set()
    for entry in new:
        if entry.event.supersedes:
            return set()
        if type(entry.event) in _HOLDING_TYPES:
            names.update(_about(entry))
    return set() if None in names else set(filter(None, names))


def _about(entry: Entry[Any]) -> list[str | None]:
    about: list[str | None] = [*resources_of(entry)]
    return [*about, None] if not about or getattr(entry.event, "with_buy_bid", None) else about


def _causes(
    in_force: EventsInForce, year: DeliveryYear, new: Sequence[Entry[Event]]
) -> dict[str | None, Entry[Event]]:
    """For each resource that the batch can change, and None for buy bids: the entry to cite."""
    causes: dict[str | None, Entry[Event]] = {}

    def blame(changed: Entry[Any], cause: Entry[Event]) -> None:
        causes.update(dict.fromkeys(_about(changed), cause))

    for entry in new:
        if type(entry.event) in _HOLDING_TYPES and entry.event.period.overlap(year.period):
            blame(entry, entry)
    if corrections := {entry.event.supersedes: entry for entry in new if entry.event.supersedes}:
        for cls in _HOLDING_TYPES:
            for old in in_force.log.entries(cls, year.period):
                if old.id in corrections:
                    blame(old, corrections[old.id])
    return causes


def _check_year(
    in_force: EventsInForce,
    year: DeliveryYear,
    causes: dict[str | None, Entry[Event]],
    new_seqs: set[int],
) -> Iterator[tuple[tuple[int, str], Verdict]]:
    positions = Positions(Awards(Book(in_force, year)))
    history = _History(in_force, year)
    for found in _violations(positions, causes):
        violation = found.violation
        culprits = [entry for entry in violation.culprits if entry.seq in new_seqs]
        if not culprits and not violation.is_overdraft:
            continue  # it was reported when its own event was appended
        trade = max((entry for entry in culprits if not entry.event.supersedes), default=None)
        refused = bool(trade and violation.refusable and history.never_fitted(found, trade))
        entry = trade or max(culprits, default=causes[found.resource])
        message = ": ".join(
            filter(None, (f"{violation.text} from {found.period.start}", violation.detail))
        )
        if violation.is_overdraft:
            message += _FIX if refused else "; it counts as zero"
        field = violation.field if hasattr(entry.event, violation.field) else None
        yield (entry.seq, violation.text), Verdict(entry, field, message, refused)


def _can_overdraw(entry: Entry[Any]) -> bool:
    """With no trade, a resource can be overdrawn only by its FRR or unoffered MW."""
    event = entry.event
    return type(event) in _TRADES or (
        type(event) is CapacityRated and bool(event.frr_mw or event.unoffered_mw)
    )


def _violations(positions: Positions, resources: Iterable[str | None]) -> Iterator[_Found]:
    year = positions.book.period
    for resource in resources:
        runs: Iterable[tuple[Period, ResourceState | BidState]]
        if resource is None:
            runs = ((period, state) for _, period, state in BuyBids(positions).runs(year))
        else:
            at_risk = joined(
                days
                for entry in positions.dated(resource)
                if _can_overdraw(entry) and (days := entry.event.period.overlap(year))
            )
            runs = [run for days in at_risk for run in positions.of(resource).runs(days)]
        for period, state in runs:
            yield from (_Found(resource, period, violation) for violation in state.violations)


class _History:
    """Tells a trade that never fitted from one that a later rating or correction undid."""

    def __init__(self, in_force: EventsInForce, year: DeliveryYear) -> None:
        self._log, self._year = in_force.log, year
        self._when_posted: dict[tuple[int, str | None], list[_Found]] = {}

    @cached_property
    def _entries(self) -> dict[str | None, list[Entry[Any]]]:
        by_resource: dict[str | None, list[Entry[Any]]] = {}
        classes: list[type[Event]] = [*_HOLDING_TYPES, *DEFINITIONS, PricePosted]
        for cls in classes:
            for entry in self._log.entries(cls, self._year.period):
                for resource in _about(entry):
                    by_resource.setdefault(resource, []).append(entry)
        return by_resource

    def never_fitted(self, found: _Found, trade: Entry[Any]) -> bool:
        key = trade.seq, found.resource
        if key not in self._when_posted:
            self._when_posted[key] = list(self._violations_when_posted(found.resource, trade))
        # Later ratings are set aside, so only the days on which it fails either way count.
        return any(
            then.violation.text == found.violation.text and then.period.overlap(found.period)
            for then in self._when_posted[key]
        )

    def _violations_when_posted(self, resource: str | None, trade: Entry[Any]) -> Iterator[_Found]:
        withdrawn = {c.supersedes for c in self._log.corrections() if c[:2] <= trade[:2]}
        shared = [e for e in self._entries.get(None, ()) if resource is None or not resources_of(e)]
        entries = [*shared, *(self._entries.get(resource, ()) if resource else ())]
        rated: set[tuple[Any, ...]] = set()
        kept = []
        for entry in sorted(entries):
            revises = bool(entry.event.supersedes)
            if type(entry.event) is CapacityRated:
                revises = revises or entry.event.subject in rated
                rated.add(entry.event.subject)
            if entry.id not in withdrawn and not (revises and entry[:2] > trade[:2]):
                kept.append(entry)
        book = Book(EventsInForce(MemoryLog(kept)), self._year)
        return _violations(Positions(Awards(book)), [resource])
