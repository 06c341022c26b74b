"""What a settlement noticed: missing inputs, disagreements, and things worth a word."""

from collections.abc import Iterable
from typing import NamedTuple

from events.calendar import Period

# These two are told to the user, but do not fail a strict replay.
NOTE = "note"
DOUBTFUL = "doubtful input"
MISSING = "missing input"

_PERIODS_SHOWN = 3


class Finding(NamedTuple):
    kind: str
    text: str
    periods: tuple[Period, ...]
    detail: str = ""  # the figures on its first day

    def __str__(self) -> str:
        days = ", ".join(map(str, self.periods[:_PERIODS_SHOWN]))
        if len(self.periods) > _PERIODS_SHOWN:
            days += f" and later; {sum(period.day_count for period in self.periods)} days in all"
        return f"{self.text} ({days}){self.detail and ': '}{self.detail}"


def count_failing(findings: Iterable[Finding]) -> int:
    return sum(finding.kind not in (NOTE, DOUBTFUL) for finding in findings)


class Findings:
    """Gathers each finding once, with all the days on which it holds."""

    def __init__(self, year: Period) -> None:
        self._year = year
        self._found: dict[tuple[str, str], dict[Period, str]] = {}
        self._parties: dict[tuple[str, str], set[str]] = {}

    def add(
        self,
        kind: str,
        text: str,
        period: Period | None = None,
        detail: str = "",
        parties: Iterable[str] = (),
    ) -> None:
        """With `parties`, it is kept off the reports of all others."""
        self._parties.setdefault((kind, text), set()).update(parties)
        self._found.setdefault((kind, text), {}).setdefault(period or self._year, detail)

    def within(self, window: Period, party: str | None = None) -> list[Finding]:
        findings = []
        for (kind, text), details in self._found.items():
            if party and (concerned := self._parties[kind, text]) and party not in concerned:
                continue
            seen = sorted((part, d) for p, d in details.items() if (part := p.overlap(window)))
            if seen:
                findings.append(Finding(kind, text, joined(p for p, _ in seen), seen[0][1]))
        return sorted(findings, key=lambda finding: (finding.kind == NOTE, finding))


def joined(periods: Iterable[Period]) -> tuple[Period, ...]:
    """In order, with those that touch made one."""
    runs: list[Period] = []
    for period in sorted(periods):
        if runs and (period.start - runs[-1].end).days <= 1:
            runs[-1] = Period(runs[-1].start, max(runs[-1].end, period.end))
        else:
            runs.append(period)
    return tuple(runs)
