"""What a settlement noticed: missing inputs, disagreements, and things worth a word."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from events.calendar import Period
from events.wording import first_names
from projections.core.facts import grouped

NOTE = "note"
DOUBTFUL = "doubtful input"
MISSING = "missing input"
# These are told to the user, but do not fail a strict replay.
PASSING = (DOUBTFUL, NOTE)

_PERIODS_SHOWN = 3
_NAMES_SHOWN = 5


class Finding(NamedTuple):
    kind: str
    text: str
    periods: tuple[Period, ...]
    detail: str = ""  # the figures on its first day, or its names as a list
    names: tuple[str, ...] = ()  # what the text speaks of, on any of its days

    def __str__(self) -> str:
        days = ", ".join(map(str, self.periods[:_PERIODS_SHOWN]))
        if len(self.periods) > _PERIODS_SHOWN:
            days += f" and later; {sum(period.day_count for period in self.periods)} days in all"
        return f"{self.text} ({days}){self.detail and ': '}{self.detail}"


def count_failing(findings: Iterable[Finding]) -> int:
    return sum(finding.kind not in PASSING for finding in findings)


class Sighting(NamedTuple):
    """One run of days on which a finding holds.

    A report shows the sightings that touch its window and its party, whatever wider window was
    settled to find them. That may not hold for a window that touches the `unsure` days, unless it
    holds the whole period of every sighting that has such days.
    """

    kind: str
    text: str
    period: Period
    parties: frozenset[str]
    names: tuple[str, ...]
    unsure: tuple[Period, ...]
    detail: str = ""

    def concerns(self, party: str | None) -> bool:
        return party is None or not self.parties or party in self.parties


class Findings:
    """Gathers each finding once, with all the days on which it holds."""

    def __init__(self, year: Period) -> None:
        self._year = year
        self._details: dict[Sighting, str] = {}
        self._gaps: list[Sighting] = []

    def add(
        self,
        kind: str,
        text: str,
        period: Period | None = None,
        detail: str = "",
        parties: Iterable[str] = (),
        names: Iterable[str] = (),
        unsure: Iterable[Period] = (),
    ) -> None:
        """With `parties`, it is kept off the reports of all others.

        One with no `period` is seen only by the windows that need what it is about.
        """
        days, unsure = (period, tuple(unsure)) if period else (self._year, (self._year,))
        sighting = Sighting(kind, text, days, frozenset(parties), tuple(names), unsure)
        self._details.setdefault(sighting, detail)

    def add_gap(self, kind: str, text: str, period: Period, parties: Iterable[str] = ()) -> None:
        """For what shows only by setting the days of one window against each other."""
        self._gaps.append(Sighting(kind, text, period, frozenset(parties), (), ()))

    @property
    def count(self) -> int:
        return len(self._details)

    def sightings(self, first: int = 0) -> list[Sighting]:
        """Without the gaps, which are another window's to find for itself."""
        details = islice(self._details.items(), first, None)
        return [seen._replace(detail=detail) for seen, detail in details]

    def within(self, window: Period, party: str | None = None) -> list[Finding]:
        return merged(
            Finding(seen.kind, seen.text, (days,), seen.detail, seen.names)
            for seen in (*self.sightings(), *self._gaps)
            if (days := seen.period.overlap(window)) and seen.concerns(party)
        )


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One for each text, of the gravest kind that it was given. The graver come first."""
    # Neither the order in which they were found nor the way their days were cut may show.
    by_day = sorted(findings, key=lambda each: (each.periods[0].start, each.detail, each.names))
    each_text = []
    for text, alike in grouped(by_day, lambda finding: finding.text).items():
        kind = min((finding.kind for finding in alike), key=gravity)
        periods = joined(period for finding in alike for period in finding.periods)
        names = tuple(dict.fromkeys(name for finding in alike for name in finding.names))
        detail = first_names(names, _NAMES_SHOWN) if names else alike[0].detail
        each_text.append(Finding(kind, text, periods, detail, names))
    return sorted(each_text, key=lambda finding: (gravity(finding.kind), finding))


def gravity(kind: str) -> int:
    """A sort key that puts the kinds that fail a strict replay first."""
    return PASSING.index(kind) if kind in PASSING else -1


def joined(periods: Iterable[Period]) -> tuple[Period, ...]:
    """In order, with those that touch made one."""
    runs: list[Period] = []
    for period in sorted(periods):
        if runs and (period.start - runs[-1].end).days <= 1:
            runs[-1] = Period(runs[-1].start, max(runs[-1].end, period.end))
        else:
            runs.append(period)
    return tuple(runs)
