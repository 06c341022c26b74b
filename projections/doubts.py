"""Sellers' input that settles as given, since PJM may have allowed it, but is worth a check."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache, partial
from typing import Any

from events.auctions import AuctionCleared
from events.base import Entry
from events.calendar import ONE_DAY, Period, in_season
from events.clock import operating_day
from events.definitions import RTO
from events.performance import PaiRecorded
from events.supply import Replacement
from projections.book import Book
from projections.core.facts import grouped
from projections.core.findings import joined
from projections.core.timeline import season_changes, split, without
from projections.core.working import Fraction
from projections.gaps.unrated import RatedDays, report_unrated
from projections.parameters import REPLACEMENT_BUSINESS_DAYS
from projections.supply.awards import Awards
from projections.supply.positions import Positions, resources_of

_SATURDAY = 5


def check_replacements(positions: Positions, resource: str | None = None) -> None:
    """Against M18 8.8. With a `resource`, only those that move its commitments."""
    book = positions.book
    recorded = cache(lambda: sorted(book.in_force.log.first_days(PaiRecorded, book.period)))
    has_emergency = cache(lambda day: bool(book.entries(PaiRecorded, Period(day, day))))
    for entry in positions.replacements:
        if resource not in (None, *resources_of(entry)):
            continue
        event = entry.event
        doubt = partial(book.doubt, period=event.period, parties=[event.party])
        source = event.with_resource or event.with_locational_ucap
        if source and _is_efficiency(book, source) and not _is_efficiency(book, event.resource):
            doubt(
                "these efficiency resources replace other kinds, but M18 8.8 lets them replace "
                "only efficiency; check that PJM approved it, or void the replacement",
                names=[f"{source} for {event.resource}"],
            )
        late = (day for day in recorded() if _is_late(event, day) and has_emergency(day))
        if day := next(late, None):
            doubt(
                "a replacement of each of these resources covers an emergency, and was posted "
                f"more than {REPLACEMENT_BUSINESS_DAYS} business days after it, which M18 8.8 "
                "forbids; check its posted_at and that PJM approved it, or void it",
                names=[f"{event.resource} (emergency of {day})"],
            )


def _is_efficiency(book: Book, resource: str) -> bool:
    return book.resource(resource).kind == "efficiency"


def _is_late(replacement: Replacement, day: date) -> bool:
    if replacement.posted_at is None or not replacement.period.covers(day):
        return False
    deadline = day
    for _ in range(REPLACEMENT_BUSINESS_DAYS):
        deadline += ONE_DAY
        while deadline.weekday() >= _SATURDAY:
            deadline += ONE_DAY
    return operating_day(replacement.posted_at) > deadline


def check_awards(positions: Positions) -> None:
    book = positions.book
    if book.is_market:
        awarded = [entry for own in positions.awards.by_resource.values() for entry in own]
        _check_seasons(positions, [entry for entry in awarded if entry.event.season != "annual"])
        _check_own_awards(book, [entry.event for entry in awarded if entry.event.auction == "BRA"])


def _check_own_awards(book: Book, awards: list[AuctionCleared]) -> None:
    stand_ins = {award.party for award in awards if award.imported}
    own = {
        award.party
        for award in awards
        if not award.imported and not (award.supersedes and award.party in stand_ins)
    }
    if stand_ins and own:
        book.doubt_own_mw(book.period, own)


def _check_seasons(positions: Positions, seasonal: list[Entry[Any]]) -> None:
    """PJM prices seasonal MW in the LDA where they are matched (M18 5.7.2)."""
    book = positions.book
    runs = split(book.period, season_changes(book.year))
    for lda, entry in _unmatched(positions.awards, seasonal):
        award = entry.event
        text = (
            f"summer and winter MW do not match in {lda} in the {award.auction}, so PJM may not "
            "have paid its adder to these resources; give each seasonal award its own price"
        )
        for run in runs:
            if in_season(award.season, run.start):
                sales = [e.event for e in positions.transfers if e.event.resource == award.resource]
                buyers = [sale.buyer for sale in sales if sale.auction == award.auction]
                book.doubt(text, run, [award.party, *buyers], [award.resource])


def _unmatched(awards: Awards, seasonal: list[Entry[Any]]) -> Iterator[tuple[str, Entry[Any]]]:
    """Each award with no price that takes an adder, with the smallest such LDA."""
    book = awards.book
    summer_less_winter: defaultdict[tuple[str, str], Fraction] = defaultdict(Fraction)
    for entry in seasonal:
        award = entry.event
        for lda in book.chain(book.resource(award.resource).lda):
            mw = Fraction(award.mw)
            summer_less_winter[award.auction, lda] += mw if award.season == "summer" else -mw
    for entry in seasonal:
        award = entry.event
        for lda in book.chain(book.resource(award.resource).lda) if award.price is None else ():
            is_unmatched = lda != RTO and summer_less_winter[award.auction, lda]
            if is_unmatched and awards.adder(award.auction, lda, award.product, posted_only=True):
                yield lda, entry
                break


def check_ratings(positions: Positions, window: Period) -> set[str]:
    """Returns the parties that have a rating on some day of the window."""
    return report_unrated(positions.book, rated_days(positions, window), window)


def rated_days(positions: Positions, window: Period) -> list[RatedDays]:
    """Of the parties that have a rating on some day of the window."""
    found = []
    ratings = (entry.event for entry in positions.factors.ratings)
    for party, own in grouped(ratings, lambda rating: rating.party).items():
        rated = joined({rating.period for rating in own})
        if not any(map(window.overlap, rated)):
            continue
        resources = {rating.resource for rating in own}
        rated_here = [days for run in rated if (days := run.overlap(window))]
        unrated = tuple(
            days
            for rest in without(window, rated_here)
            for run in split(rest, season_changes(positions.book.year))
            if not _is_out_of_season(positions, party, resources, run.start)
            for days in without(run, rating_gaps(positions, party, run))
        )
        found.append(RatedDays(party, rated, unrated))
    return found


def _is_out_of_season(positions: Positions, party: str, resources: set[str], day: date) -> bool:
    lots = [lot for name in resources for lot in positions.awards.lots(name).get(party, ())]
    return bool(lots) and not any(in_season(lot.season, day) for lot in lots)


def rating_gaps(positions: Positions, party: str, period: Period) -> tuple[Period, ...]:
    """The days on which it is committed on a resource with no rating, which has its own warning."""
    return joined(
        days
        for _, days, state in positions.runs(period)
        if state.factor is None and party in state.positions and state.positions[party].committed_mw
    )
