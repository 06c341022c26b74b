"""The Python API's methods for disputes. Each imports what it needs, as the others do."""

from __future__ import annotations

from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import Literal

from ledger.reports.model import Report


class DisputeMethods:
    """Part of `Ledger`. Every method mirrors the `dispute` command of its name."""

    path: Path

    def dispute_open(
        self, *, party: str, month: str, item: str, id: str | None = None, note: str | None = None
    ) -> Report:
        from ledger.disputes.recording import open_dispute

        return open_dispute(self.path, party, month, item, id, note)

    def dispute_note(self, id: str, text: str) -> Report:
        from ledger.disputes.recording import note_dispute

        return note_dispute(self.path, id, text)

    def dispute_close(
        self,
        id: str,
        outcome: Literal["accepted", "rejected", "withdrawn"],
        *,
        note: str | None = None,
    ) -> Report:
        from ledger.disputes.recording import close_dispute

        return close_dispute(self.path, id, outcome, note)

    def dispute_list(
        self,
        *,
        party: str | None = None,
        item: str | None = None,
        state: Literal["open", "accepted", "rejected", "withdrawn"] | None = None,
        month: str | None = None,
        year: str | None = None,
        as_of: datetime | date | str | None = None,
        seq: int | None = None,
    ) -> Report:
        from ledger.disputes.listing import dispute_list
        from ledger.queries.question import Question
        from ledger.selection import horizon_from, period_from

        period, horizon = period_from(month=month, year=year), horizon_from(as_of, seq)
        return dispute_list(Question(self.path, period, horizon, party, item=item), state)

    def dispute_evidence(
        self,
        id: str,
        output: str | PathLike[str],
        *,
        notes: bool = True,
        as_of: datetime | date | str | None = None,
        seq: int | None = None,
    ) -> Report:
        from ledger.disputes.documents import write_evidence
        from ledger.queries.question import Question
        from ledger.selection import horizon_from

        question = Question(self.path, horizon=horizon_from(as_of, seq))
        return write_evidence(question, id, Path(output), notes=notes)
