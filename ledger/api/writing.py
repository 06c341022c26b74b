"""The API's methods that add events."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from ledger.api.base import File, LedgerFile, Maps, check_keywords
from ledger.reports.model import Report

if TYPE_CHECKING:
    from ledger.admission import AppendResult
    from ledger.feeds import FeedOptions

Scope = Literal["market", "participant"]
# "A=B" as on the command line, several of those, or {"A": "B"}.
Pairs = str | Sequence[str] | Mapping[str, Any]


class Sending(TypedDict, total=False):
    """The options of `append`, by the names of their flags."""

    type: str | None
    source: str | None
    replace: bool
    strict: bool
    where: Pairs
    wide: Pairs
    unit: Pairs
    sum: bool
    into_intervals: bool
    signs: str | None
    map: Maps
    set: Pairs
    sheet: str | Iterable[str]
    day_first: bool | None
    decimal_comma: bool | None
    encoding: str | None


def _feed_options(given: Sending) -> FeedOptions:
    from ledger.feeds.mapping import options_from

    check_keywords(given, Sending)
    return options_from(**given)


class Writing(LedgerFile):
    def init(self, *years: str, scope: Scope | None = None, dry_run: bool = False) -> AppendResult:
        from ledger.pjm_import import open_years

        return open_years(self.path, years, scope=scope, dry_run=dry_run)

    def import_workbooks(
        self, *files: File, scope: Scope | None = None, dry_run: bool = False
    ) -> AppendResult:
        from ledger.pjm_import import import_workbooks

        return import_workbooks(self.path, map(Path, files), scope=scope, dry_run=dry_run)

    def append(
        self,
        events: Iterable[Mapping[str, Any]],
        *,
        dry_run: bool = False,
        refresh: bool = False,
        **given: Unpack[Sending],
    ) -> AppendResult:
        """Adds all of the events or none. Numbers are strings, ints or Decimals, never floats."""
        from ledger.feeds import read_rows
        from ledger.intake import append_feed

        options = _feed_options(given)
        result = append_feed(self.path, read_rows(events, options), options, dry_run=dry_run)
        return self._refreshed(result) if refresh and not dry_run else result

    def append_files(
        self, *files: File, dry_run: bool = False, refresh: bool = False, **given: Unpack[Sending]
    ) -> AppendResult:
        from ledger.feeds import read_events
        from ledger.intake import append_feed

        options = _feed_options(given)
        feed = read_events([Path(file) for file in files], options)
        result = append_feed(self.path, feed, options, dry_run=dry_run)
        return self._refreshed(result) if refresh and not dry_run else result

    def _refreshed(self, result: AppendResult) -> AppendResult:
        from ledger.results.building.refreshing import refresh_after_append

        result.warnings.extend(refresh_after_append(self.path).warnings)
        return result

    def void(self, *ids: str, strict: bool = False, dry_run: bool = False) -> AppendResult:
        from ledger import admission

        return admission.void(self.path, ids, strict=strict, dry_run=dry_run)

    def close(self, month: str) -> Report:
        from ledger.queries.closing import close

        return close(self.path, month)

    def demo(self, *, full: bool = False, seed: int | None = None, feed: File | None = None) -> int:
        """Returns the number of synthetic events."""
        from ledger.demo import FULL, SEED, SMALL, SyntheticYear
        from ledger.demo.storing import add_once, write_feed

        market = SyntheticYear(FULL if full else SMALL, SEED if seed is None else seed)
        if feed is not None:
            return write_feed(Path(feed), market)
        result = add_once(self.path, market)
        return result.added + result.skipped
