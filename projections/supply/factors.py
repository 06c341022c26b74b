"""A resource's UCAP factor: as it stands, and as it was known at an earlier time (M18 4.7)."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from events.base import Entry, Event
from events.calendar import Period
from events.supply import CapacityRated
from projections.book import Book, Resource
from projections.core.facts import grouped
from projections.core.timeline import changes_of
from projections.core.working import ONE, Fraction, named
from projections.parameters import DEMAND_CLASS_RATING_FROM

Rating = Entry[CapacityRated]


class Factors:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._superseded_at = book.in_force.superseded_at
        history = book.in_force.history(CapacityRated, book.period)
        self.ratings = [entry for entry in history if entry.id not in self._superseded_at]
        self._history = grouped(filter(_gives_factor, history), lambda e: e.event.resource)
        self._versions: dict[type[Event], dict[str, Entry[Any]]] = {}  # by id

    def changes(self, resource: str) -> Iterable[date]:
        """The days on which a factor, even a superseded one, starts or ends."""
        return changes_of(self._history.get(resource, ()), self._book.period)

    def standing(self, resource: Resource, ratings: Sequence[Rating]) -> Fraction:
        """From the ratings that cover one run of days."""
        latest = next(filter(_gives_factor, reversed(ratings)), None)
        return self.default(resource) if latest is None else self._stated(latest)

    def known_at(self, deals: Iterable[Entry[Any]], resource: Resource, day: date) -> Fraction:
        """A day's factor as known at the first of these, or else the first one posted after."""
        posted_at = min(map(self._first_posted, deals))
        history = [e for e in self._history.get(resource.name, ()) if e.event.period.covers(day)]
        for entry in reversed(history):
            superseded_at = self._superseded_at.get(entry.id)
            if entry.posted_at <= posted_at and (not superseded_at or superseded_at > posted_at):
                return self._stated(entry)
        first = next((entry for entry in history if entry.id not in self._superseded_at), None)
        return self.default(resource) if first is None else self._stated(first)

    def _first_posted(self, deal: Entry[Any]) -> str:
        """Correcting a sale or an award does not change when it was made."""
        if deal.event.supersedes:
            cls, book = type(deal.event), self._book
            if cls not in self._versions:
                self._versions[cls] = {e.id: e for e in book.in_force.history(cls, book.period)}
            while earlier := self._versions[cls].get(deal.event.supersedes):
                deal = earlier
        return deal.posted_at

    def check_default(
        self, resource: Resource, ratings: Sequence[Rating], period: Period, parties: Iterable[str]
    ) -> None:
        """Demand and efficiency resources seldom have a factor of 1."""
        if resource.kind not in ("demand", "efficiency") or any(map(_gives_factor, ratings)):
            return
        if not self._takes_fpr(resource):
            fix = "give each one's class rating as the ucap_factor of a capacity_rated"
        elif self._book.fpr is None:
            fix = "give the year's fpr in a year_opened, or a ucap_factor in a capacity_rated"
        else:
            return
        text = f"these {resource.kind} resources have no UCAP factor, so it is taken as 1; {fix}"
        self._book.doubt(text, period, parties, [resource.name])

    def _stated(self, rating: Rating) -> Fraction:
        if rating.event.ucap_factor is not None:
            return self._book.number(rating, "ucap_factor")
        return named("UCAP factor", 1 - self._book.number(rating, "eford"), "M18 4.2")

    def _takes_fpr(self, resource: Resource) -> bool:
        before_class_ratings = self._book.year < DEMAND_CLASS_RATING_FROM
        return resource.kind == "efficiency" or (resource.kind == "demand" and before_class_ratings)

    def default(self, resource: Resource) -> Fraction:
        """For a day on which no rating gives one."""
        if self._book.fpr is not None and self._takes_fpr(resource):
            return named("UCAP factor", self._book.fpr, "M18 4.3.8, 4.4.2", resource.name)
        return ONE


def _gives_factor(rating: Rating) -> bool:
    return rating.event.ucap_factor is not None or rating.event.eford is not None
