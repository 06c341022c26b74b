"""Non-performance charges against their rivals: over an unbroken run of a rival's days, only the
greater of the two is paid (M18 9.1.3, 9.1.5, 9.1.5A)."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Protocol

from attrs import Factory, define, evolve

from events.calendar import Period
from projections.book import Book
from projections.core.exact import dollars, to_cents
from projections.core.facts import grouped
from projections.core.findings import joined
from projections.core.working import ZERO, Fraction, named, step, total
from projections.lines import Line, Run, line
from projections.performance.units import Unit, Units


class Rival(Protocol):
    item: str

    def lines_of(self, name: str, window: Period) -> Iterable[Run]:
        """A resource's charges, with a line on each of the rival's days even if it is for 0."""


@define(eq=False)
class Contest:
    """An unbroken run of a rival's days with an emergency in it. Totals are magnitudes."""

    unit: Unit
    item: str
    period: Period
    rival: Fraction
    # Non-performance charges by day, after the stop-loss. `decide` takes out those waived before.
    charges: dict[date, Fraction] = Factory(dict)

    @property
    def non_performance(self) -> Fraction:
        return total(self.charges.values())

    @property
    def waives_rival(self) -> bool:
        return self.rival <= self.non_performance

    def waives_charges_on(self, day: date) -> bool:
        return day in self.charges and not self.waives_rival

    def waived(self, amount: Fraction) -> Fraction:
        """Nothing, with the working of why `amount` is not charged."""
        about = self.unit.resource, self.unit.party, self.period
        totals = (
            named(f"{self.item.replace('_', ' ')}s", self.rival, of=about),
            named("non-performance charges", self.non_performance, of=about),
        )
        return step(0, "waived_as_the_lesser", (amount, *totals))


def contests_over(
    units: Units, rivals: Sequence[Rival], runs: Iterable[Run], emergency_days: Sequence[date]
) -> list[Contest]:
    """Those that can change these runs of the rivals' lines, in the order in which to decide them.

    They may start before the runs and end after them.
    """
    if not emergency_days:
        return []
    found = []
    for unit, own in sorted(grouped(runs, lambda run: _unit_of(units, run[1])).items()):
        of_year = [
            contest
            for rival in rivals
            for contest in _contests(units, rival, unit)
            if any(map(contest.period.covers, emergency_days))
        ]
        # One contest bears on another through the charges that they have in common.
        spans = joined(contest.period for contest in of_year)
        asked = [span for span in spans if any(span.overlap(period) for period, _ in own)]
        found += [each for each in of_year if any(map(each.period.overlap, asked))]
    return found


def _unit_of(units: Units, charged: Line) -> Unit:
    return units.of(str(charged.resource), charged.party)


def _contests(units: Units, rival: Rival, unit: Unit) -> Iterator[Contest]:
    runs = [
        (period, charged)
        for name in units.members(unit.resource)
        for period, charged in rival.lines_of(name, units.book.period)
        if charged.party == unit.party
    ]
    for days in joined(period for period, _ in runs):
        within = [(period, charged) for period, charged in runs if days.covers(period.start)]
        amounts = [-dollars(charged.cents) * period.day_count for period, charged in within]
        yield Contest(unit, rival.item, days, total(amounts))


def decide(book: Book, contests: Iterable[Contest]) -> None:
    """Call it once each has its charges. M18 gives no order, so one that matters is doubtful."""
    for unit, own in grouped(contests, lambda contest: contest.unit).items():
        copies = [evolve(contest) for contest in own]
        days, other_days = _decide_in_order(own), _decide_in_order(copies[::-1])
        for ours, other in zip(own, copies, strict=True):
            differs = any(ours.period.covers(day) for day in days ^ other_days)
            if differs or (ours.rival and ours.waives_rival != other.waives_rival):
                text = (
                    "these resources have two charges that each compete with the same "
                    "non-performance charges, and M18 does not say which is compared first; "
                    "hold PJM's bill against what `explain` shows as waived"
                )
                book.doubt(text, ours.period, [unit.party], [unit.resource])


def _decide_in_order(contests: Iterable[Contest]) -> set[date]:
    """Returns the days whose non-performance charges are waived. A waiver is final."""
    waived: set[date] = set()
    for contest in contests:
        contest.charges = {day: each for day, each in contest.charges.items() if day not in waived}
        if not contest.waives_rival:
            waived.update(day for day, amount in contest.charges.items() if amount)
    return waived


def lost_runs(
    units: Units, runs: Iterable[Run], contests: Iterable[Contest]
) -> list[tuple[Run, Contest]]:
    """The rivals' lines that are waived."""
    lost = grouped((c for c in contests if c.waives_rival), lambda c: (c.unit, c.item))
    return [
        ((period, charged), contest)
        for period, charged in runs
        for contest in lost.get((_unit_of(units, charged), charged.item), ())
        if contest.period.covers(period.start)
    ]


def after_waivers(
    book: Book, runs: Iterable[Run], lost: Iterable[tuple[Run, Contest]]
) -> Iterator[Run]:
    contest_of = {id(charged): contest for (_, charged), contest in lost}
    for period, charged in runs:
        if contest := contest_of.get(id(charged)):
            nothing = contest.waived(dollars(charged.cents)) if book.traced else ZERO
            charged = line(charged, charged.item, to_cents(nothing), charged.mw, charged.rate)
        yield period, charged
