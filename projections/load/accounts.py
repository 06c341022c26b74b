"""Which accounts have an obligation on which days, and what looks wrong in that."""

from collections.abc import Collection
from datetime import date

from events.calendar import ONE_DAY, Period
from events.problems import quoted
from projections.book import Book
from projections.core.facts import grouped
from projections.core.findings import DOUBTFUL, NOTE, joined

Account = tuple[str, str]  # a party and a zone


def gap_text(party: str, zone: str) -> str:
    return f"{party} has no obligation in zone {zone}; append it or, if it had none, set it to 0 MW"


class Accounts:
    def __init__(self, book: Book, window: Period) -> None:
        self._book, self._window = book, window
        self.by_day: dict[date, set[Account]] = {}  # of each day asked for

    def record(self, day: date, accounts: Collection[Account]) -> None:
        today, before = set(accounts), self.by_day.get(day - ONE_DAY)
        self.by_day[day] = before if before == today else today  # most days share one set

    def check(self) -> None:
        self.find_gaps()
        self.find_twins()

    def every(self) -> set[Account]:
        return set().union(*self.by_day.values())

    def find_gaps(self, *, auditing: bool = False) -> None:
        """Days on which an account has no obligation, though it has on others.

        Before its first day and after its last, that is ordinary if another account of the zone
        hands the load over or takes it on. If not, it is doubtful where the party is left with no
        load at all, and an audit counts it as a gap where a market's load is incomplete.
        """
        gaps = self._gaps()
        leaving = {(zone, gap.start - ONE_DAY) for (_, zone), gap in gaps}
        arriving = {(zone, gap.end) for (_, zone), gap in gaps}
        for (party, zone), gap in gaps:
            is_first, is_last = gap.start == self._window.start, gap.end == self._window.end
            if is_first or is_last:
                before = gap.start - ONE_DAY
                if (zone, gap.end) in leaving if is_first else (zone, before) in arriving:
                    continue
                idle = self._days_without(party, gap)
                if not auditing or (idle == (gap,) and not self._book.is_market):
                    for days in idle:
                        self._report(DOUBTFUL, party, zone, days)
                    continue
            self._report("obligation gap", party, zone, gap)

    def _report(self, kind: str, party: str, zone: str, days: Period) -> None:
        self._book.findings.add_gap(kind, gap_text(party, zone), days, [party])

    def _gaps(self) -> list[tuple[Account, Period]]:
        accounts = self.every()
        absent = [
            (account, day)
            for day, stated in self.by_day.items()
            if len(stated) < len(accounts)
            for account in accounts.difference(stated)
        ]
        return [
            (account, gap)
            for account, days in grouped(absent, lambda each: each[0]).items()
            for gap in joined(Period(day, day) for _, day in days)
        ]

    def _days_without(self, party: str, period: Period) -> tuple[Period, ...]:
        own = {(party, zone) for zone in self._book.zones}
        return joined(Period(day, day) for day in period.days() if own.isdisjoint(self.by_day[day]))

    def find_twins(self) -> None:
        """One load under two spellings would be billed twice."""
        parties = sorted({party for party, _ in self.every()})
        for twins in grouped(parties, lambda party: " ".join(party.casefold().split())).values():
            if len(twins) > 1:
                text = f"{' and '.join(map(quoted, twins))} are billed as separate loads"
                text += "; if they are one, correct the name"
                self._book.findings.add_gap(NOTE, text, self._window)
