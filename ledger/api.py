"""The Python API. Each method imports what it needs, so that the command starts quickly."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from ledger.errors import InputError, LedgerError
from ledger.reports.model import Report

if TYPE_CHECKING:
    from ledger.admission import AppendResult
    from ledger.feeds import FeedOptions
    from ledger.queries.question import Question

__all__ = ["InputError", "Ledger", "LedgerError", "Report"]

File = str | PathLike[str]
# "A=B" as on the command line, several of those, or {"A": "B"}.
Pairs = str | Sequence[str] | Mapping[str, Any]


class When(TypedDict, total=False):
    """The time options. `start` and `end` are the command's --from and --to."""

    day: date | str | None
    start: date | str | None
    end: date | str | None
    month: str | None
    year: str | None
    as_of: datetime | date | str | None
    seq: int | None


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
    map: File | Iterable[File] | Mapping[str, str | None]
    set: Pairs
    sheet: str | Iterable[str]
    day_first: bool | None
    decimal_comma: bool | None
    encoding: str | None


def _feed_options(given: Sending) -> FeedOptions:
    from ledger.feeds.mapping import options_from

    for name in given.keys() - Sending.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    return options_from(**given)


class Ledger:
    """A ledger file. Every method mirrors the command of its name, and raises LedgerError."""

    def __init__(self, path: File) -> None:
        self.path = Path(path)

    def append(
        self,
        events: Iterable[Mapping[str, Any]],
        *,
        dry_run: bool = False,
        **given: Unpack[Sending],
    ) -> AppendResult:
        """Adds all of the events or none. Numbers are strings, ints or Decimals, never floats."""
        from ledger.feeds import read_rows
        from ledger.intake import append_feed

        options = _feed_options(given)
        return append_feed(self.path, read_rows(events, options), options, dry_run=dry_run)

    def append_files(
        self, *files: File, dry_run: bool = False, **given: Unpack[Sending]
    ) -> AppendResult:
        from ledger.feeds import read_events
        from ledger.intake import append_feed

        options = _feed_options(given)
        feed = read_events([Path(file) for file in files], options)
        return append_feed(self.path, feed, options, dry_run=dry_run)

    def void(self, *ids: str, strict: bool = False, dry_run: bool = False) -> AppendResult:
        from ledger import admission

        return admission.void(self.path, ids, strict=strict, dry_run=dry_run)

    def import_workbooks(
        self, *files: File, scope: Literal["market", "participant"] | None = None
    ) -> AppendResult:
        from ledger.pjm_import import import_workbooks

        return import_workbooks(self.path, [Path(file) for file in files], scope=scope)

    def log(self, **when: Unpack[When]) -> Report:
        from ledger.store.listing import list_events

        question = self._question(when)
        return list_events(self.path, question.period, question.horizon, payloads=True)

    def positions(
        self,
        *,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.daily import positions

        return positions(self._question(when, party, resource, zone))

    def lines(
        self,
        *,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        item: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.daily import lines

        return lines(self._question(when, party, resource, zone, item))

    def statement(
        self,
        *,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        item: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.statement import statement

        return statement(self._question(when, party, resource, zone, item))

    def prices(self, *, zone: str | None = None, **when: Unpack[When]) -> Report:
        from ledger.queries.daily import prices

        return prices(self._question(when, zone=zone))

    def reconcile(self, **when: Unpack[When]) -> Report:
        from ledger.queries.daily import reconcile

        return reconcile(self._question(when))

    def performance(
        self,
        *,
        by: Literal["interval", "resource", "party"] = "interval",
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.performance import performance

        return performance(self._question(when, party, resource, zone), by)

    def billing(
        self, *, party: str | None = None, item: str | None = None, **when: Unpack[When]
    ) -> Report:
        from ledger.queries.billing import billing

        return billing(self._question(when, party, item=item))

    def compare(
        self,
        *,
        party: str | None = None,
        item: str | None = None,
        tolerance: Decimal | str = "0",
        ignore_unmatched: bool = False,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.compare import compare

        question = self._question(when, party, item=item)
        return compare(question, tolerance, ignore_unmatched=ignore_unmatched)

    def explain(
        self,
        *,
        party: str | None = None,
        item: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        lda: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.explain import explain

        return explain(self._question(when, party, resource, zone, item), lda)

    def diff(
        self,
        *,
        since: datetime | date | str | None = None,
        since_seq: int | None = None,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        item: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.diff import diff
        from ledger.selection import horizon_from

        question = self._question(when, party, resource, zone, item)
        return diff(question, horizon_from(since, since_seq, "--since"))

    def close(self, month: str) -> Report:
        from ledger.queries.closing import close

        return close(self.path, month)

    def replay(
        self,
        *,
        strict: bool = False,
        findings: bool = False,
        out: File | None = None,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        """With `strict`, any finding sets the report's `failed`."""
        from ledger.queries.replay import replay

        question = self._question(when, party, resource, zone)
        folder = None if out is None else Path(out)
        return replay(question, strict=strict, list_findings=findings, out=folder)

    def verify(self, head: str | None = None) -> Report:
        from ledger.store.verifying import verify

        return verify(self.path, head)

    def _question(
        self,
        when: When,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        item: str | None = None,
    ) -> Question:
        from ledger.queries.question import Question
        from ledger.selection import horizon_from, period_from

        days: dict[str, Any] = dict(when)
        horizon = horizon_from(days.pop("as_of", None), days.pop("seq", None))
        return Question(self.path, period_from(**days), horizon, party, resource, zone, item)
