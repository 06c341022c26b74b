"""What the API's methods share: the ledger's path, and the options that make up a question."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

if TYPE_CHECKING:
    from ledger.queries.question import Question
    from ledger.store import Supposed

File = str | PathLike[str]
# Mapping files, "A=B" as on the command line, or {"A": "B"}.
Maps = File | Iterable[File] | Mapping[str, str | None]


class Knowing(TypedDict, total=False):
    """Which events count. `with_files` is the command's --with."""

    as_of: datetime | date | str | None
    seq: int | None
    with_files: File | Iterable[File] | None
    with_events: Iterable[Mapping[str, Any]] | None
    with_map: Maps | None


class When(Knowing, total=False):
    """Which days, too. `start` and `end` are the command's --from and --to."""

    day: date | str | None
    start: date | str | None
    end: date | str | None
    month: str | None
    year: str | None


class LedgerFile:
    def __init__(self, path: File) -> None:
        self.path = Path(path)

    def __repr__(self) -> str:
        return f"Ledger({str(self.path)!r})"

    def _question(
        self,
        when: Knowing,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        item: str | None = None,
    ) -> Question:
        from ledger.queries.question import Question
        from ledger.selection import horizon_from, period_from

        check_keywords(when, When)
        days: dict[str, Any] = dict(when)
        horizon = horizon_from(days.pop("as_of", None), days.pop("seq", None))
        what_if = [days.pop(name, None) for name in ("with_files", "with_events", "with_map")]
        period, supposed = period_from(**days), self._supposed(*what_if)
        return Question(self.path, period, horizon, party, resource, zone, item, supposed)

    def _supposed(
        self,
        files: File | Iterable[File] | None,
        events: Iterable[Mapping[str, Any]] | None,
        maps: Maps | None,
    ) -> Supposed | None:
        paths = [Path(f) for f in ([files] if isinstance(files, str | PathLike) else files or ())]
        if not paths and events is None and not maps:
            return None
        from ledger.intake import suppose

        return suppose(self.path, paths, events, maps=maps)


def check_keywords(given: Iterable[str], allowed: type) -> None:
    for name in set(given) - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
