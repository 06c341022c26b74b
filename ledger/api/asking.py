"""The API's reports."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Literal, Unpack

from ledger.api.base import File, Knowing, LedgerFile, When, check_keywords
from ledger.errors import UsageError
from ledger.reports.model import Report


class Asking(LedgerFile):
    def status(self, *, party: str | None = None, **when: Unpack[When]) -> Report:
        from ledger.queries.status import status

        return status(self._question(when, party))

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
        by: str | Sequence[str] = (),
        basis: Literal["accrued", "billed"] = "accrued",
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        item: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.statement import statement

        return statement(self._question(when, party, resource, zone, item), by, basis)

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
        all: bool = False,
        **when: Unpack[When],
    ) -> Report:
        from ledger.queries.explain import explain

        return explain(self._question(when, party, resource, zone, item), lda, in_full=all)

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

    def exposure(
        self,
        *,
        day: date | str,
        hours: Decimal | int | str,
        ratio: Decimal | int | str,
        area: str = "RTO",
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        **knowing: Unpack[Knowing],
    ) -> Report:
        from ledger.queries.exposure import exposure

        check_keywords(knowing, Knowing)
        return exposure(self._question(knowing, party, resource, zone), day, hours, ratio, area)

    def replay(
        self,
        *,
        strict: bool = False,
        findings: bool = False,
        years: Sequence[str] = (),
        out: File | None = None,
        bom: bool = False,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        **when: Unpack[When],
    ) -> Report:
        """With `strict`, any finding sets the report's `failed`. `years` replays several."""
        from ledger.queries.replay import replay
        from ledger.selection import period_from

        question = self._question(when, party, resource, zone)
        if years and question.period:
            raise UsageError("give either years or other days, not both")
        periods = [period for year in years if (period := period_from(year=year))]
        folder = None if out is None else Path(out)
        return replay(question, periods, strict=strict, list_findings=findings, out=folder, bom=bom)
