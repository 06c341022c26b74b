"""All that a year's warnings are made from, so that any window of it can have its own."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import msgspec

from events.calendar import ONE_DAY, Period
from ledger.results.file import Unusable
from projections.book import Book
from projections.core.facts import grouped
from projections.core.findings import Finding, Sighting, joined
from projections.core.timeline import split, without
from projections.gaps.unrated import RatedDays, report_unrated
from projections.load.accounts import Account, Accounts


class Noticed(NamedTuple):
    findings: list[Finding]
    served: set[str]  # the parties with an obligation
    rated: set[str]


class Notes(NamedTuple):
    sightings: list[Sighting]
    served: list[tuple[Account, tuple[Period, ...]]]  # the days on which each has an obligation
    rated: list[RatedDays]
    sums_are_warned_of: bool  # `performance --by` needs every stop-loss, and so may notice more
    aggregates: dict[str, str]  # that of each resource that is in one

    def text(self) -> str:
        return msgspec.json.encode(self, order="deterministic").decode()

    @classmethod
    def parse(cls, text: str) -> "Notes":
        return msgspec.json.decode(text, type=cls)

    def within(self, book: Book, window: Period, party: str | None) -> Noticed:
        """What a settlement of this window's lines would notice. `book` must be a fresh one."""
        sees_all = all(window.overlap(s.period) == s.period for s in self.sightings if s.unsure)
        for seen in self.sightings:
            if seen.concerns(party):
                if not sees_all and any(map(window.overlap, seen.unsure)):
                    raise Unusable("a warning may read otherwise for these days")
                book.findings.add(*seen[:3], seen.detail, seen.parties, seen.names)
        accounts = self._accounts(book, window)
        accounts.check()
        rated = report_unrated(book, self.rated, window)
        served = {party for party, _ in accounts.every()}
        return Noticed(book.findings.within(window, party), served, rated)

    def _accounts(self, book: Book, window: Period) -> Accounts:
        accounts = Accounts(book, window)
        runs = [(account, run) for account, own in self.served for run in own]
        for days in split(window, [day for _, run in runs for day in (run[0], run[1] + ONE_DAY)]):
            stated = {account for account, run in runs if run.covers(days.start)}
            accounts.by_day.update(dict.fromkeys(days.days(), stated))
        return accounts

    def outside(self, days: Sequence[Period]) -> "Notes":
        """Without what a new settlement of these days will say again."""
        sightings = [
            seen._replace(period=rest)
            for seen in self.sightings
            for rest in ([seen.period] if seen.unsure else without(seen.period, days))
        ]
        served = [
            (account, tuple(rest for run in own for rest in without(run, days)))
            for account, own in self.served
        ]
        return self._replace(sightings=sightings, served=served)

    def plus(self, sightings: Iterable[Sighting], accounts: Accounts) -> "Notes":
        """Runs of days that touch are joined, so that the result is the same however it was cut."""
        every = [*self.sightings, *sightings]
        sure = [seen for seen in every if not seen.unsure]
        alike = grouped(sure, lambda seen: (*seen[:2], *seen[3:]))
        kept = [
            own[0]._replace(period=period)
            for own in alike.values()
            for period in joined(seen.period for seen in own)
        ]
        kept += {seen for seen in every if seen.unsure}
        kept.sort(key=lambda seen: (*seen[:3], sorted(seen.parties), *seen[4:]))
        runs = [*((a, run) for a, own in self.served for run in own), *_served(accounts)]
        by_account = grouped(sorted(runs), lambda each: each[0])
        served = [(account, joined(run for _, run in own)) for account, own in by_account.items()]
        return self._replace(sightings=kept, served=served)


def _served(accounts: Accounts) -> Iterator[tuple[Account, Period]]:
    by_day = accounts.by_day
    changes = [day for before, day in pairwise(sorted(by_day)) if by_day[before] != by_day[day]]
    for days in split(Period(min(by_day), max(by_day)), changes):
        yield from ((account, days) for account in by_day[days.start])
