"""Whether new transfers and replacements fit what their parties hold."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple

from events.auctions import AuctionCleared, IaCleared, PricePosted
from events.base import Entry, Event
from events.calendar import DeliveryYear, Period
from events.compliance.prd import PrdCommitted
from events.definitions import DEFINITIONS
from events.load import IctrGranted
from events.supply import BilateralTransfer, CapacityRated, Replacement
from projections.book import Book
from projections.core.findings import joined
from projections.core.in_force import EventsInForce, MemoryLog
from projections.load.rights.holders import Holders
from projections.prd.commitments import PrdCommitments
from projections.supply.awards import Awards
from projections.supply.buy_bids import BuyBids
from projections.supply.positions import Positions, resources_of
from projections.supply.violations import Violation

_TRADES = (BilateralTransfer, Replacement)
_HOLDING_TYPES: tuple[type[Event], ...] = (
    *_TRADES,
    *(CapacityRated, AuctionCleared, IaCleared, IctrGranted, PrdCommitted),
)
_FIX = "; lower the MW, shorten the dates, or append the holding that it draws on"


class _Paper(Enum):
    """What is held and traded apart from any resource."""

    BUY_BIDS = auto()
    ICTRS = auto()
    PRD = auto()


_Asset = str | _Paper  # a resource's name, or paper
_PAPER_SOLD = {"buy_bid": _Paper.BUY_BIDS, "ictr": _Paper.ICTRS, "prd": _Paper.PRD}
_PAPER_ISSUED = {IaCleared: _Paper.BUY_BIDS, IctrGranted: _Paper.ICTRS, PrdCommitted: _Paper.PRD}


class Verdict(NamedTuple):
    entry: Entry[Event]
    field: str | None
    message: str
    refused: bool


class _Found(NamedTuple):
    asset: _Asset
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
    assets: set[_Asset] = set()
    for entry in new:
        if entry.event.supersedes:
            return set()
        if type(entry.event) in _HOLDING_TYPES:
            assets.update(_about(entry))
    names = {asset for asset in assets if isinstance(asset, str)}
    return names if names == assets else set()


def _about(entry: Entry[Any]) -> list[_Asset]:
    event = entry.event
    about: list[_Asset] = [*resources_of(entry)]
    if type(event) is Replacement and event.with_buy_bid:
        about.append(_Paper.BUY_BIDS)
    elif type(event) is BilateralTransfer and event.kind in _PAPER_SOLD:
        about.append(_PAPER_SOLD[event.kind])
    elif not about and type(event) in _PAPER_ISSUED:
        about.append(_PAPER_ISSUED[type(event)])
    return about


def _causes(
    in_force: EventsInForce, year: DeliveryYear, new: Sequence[Entry[Event]]
) -> dict[_Asset, Entry[Event]]:
    """For each asset that the batch can change, the entry to cite."""
    causes: dict[_Asset, Entry[Event]] = {}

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
    causes: dict[_Asset, Entry[Event]],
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
        entry = trade or max(culprits, default=causes[found.asset])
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


def _violations(positions: Positions, assets: Iterable[_Asset]) -> Iterator[_Found]:
    for asset in assets:
        yield from (_Found(asset, *found) for found in _violations_of(positions, asset))


def _violations_of(positions: Positions, asset: _Asset) -> Iterable[tuple[Period, Violation]]:
    book, year = positions.book, positions.book.period
    if asset is _Paper.ICTRS:
        return Holders(book, positions.transfers).overdrafts()
    if asset is _Paper.PRD:
        return PrdCommitments(book, positions.transfers).overdrafts()
    if asset is _Paper.BUY_BIDS:
        bids = BuyBids(positions).runs(year)
        return ((period, each) for _, period, state in bids for each in state.violations)
    at_risk = joined(
        days
        for entry in positions.dated(asset)
        if _can_overdraw(entry) and (days := entry.event.period.overlap(year))
    )
    runs = (run for days in at_risk for run in positions.of(asset).runs(days))
    return ((period, each) for period, state in runs for each in state.violations)


class _History:
    """Tells a trade that never fitted from one that a later rating or correction undid."""

    def __init__(self, in_force: EventsInForce, year: DeliveryYear) -> None:
        self._log, self._year = in_force.log, year
        self._when_posted: dict[tuple[int, _Asset], list[_Found]] = {}

    @cached_property
    def _entries(self) -> dict[_Asset | None, list[Entry[Any]]]:
        """Under None are those that every asset needs."""
        by_asset: dict[_Asset | None, list[Entry[Any]]] = {}
        classes: list[type[Event]] = [*_HOLDING_TYPES, *DEFINITIONS, PricePosted]
        for cls in classes:
            for entry in self._log.entries(cls, self._year.period):
                assets: Sequence[_Asset | None] = _about(entry)
                for asset in assets or [None]:
                    by_asset.setdefault(asset, []).append(entry)
        return by_asset

    def never_fitted(self, found: _Found, trade: Entry[Any]) -> bool:
        key = trade.seq, found.asset
        if key not in self._when_posted:
            self._when_posted[key] = list(self._violations_when_posted(found.asset, trade))
        # Later ratings are set aside, so only the days on which it fails either way count.
        return any(
            then.violation.text == found.violation.text and then.period.overlap(found.period)
            for then in self._when_posted[key]
        )

    def _violations_when_posted(self, asset: _Asset, trade: Entry[Any]) -> Iterator[_Found]:
        withdrawn = {c.supersedes for c in self._log.corrections() if c[:2] <= trade[:2]}
        entries = [*self._entries.get(None, ()), *self._entries.get(asset, ())]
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
        return _violations(Positions(Awards(book)), [asset])
