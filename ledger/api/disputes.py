"""The API's methods for disputes. Each mirrors the `dispute` command of its name."""

from datetime import date, datetime
from pathlib import Path
from typing import Literal, Unpack

from ledger.api.base import File, LedgerFile, When
from ledger.reports.model import Report


class Disputing(LedgerFile):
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
        **when: Unpack[When],
    ) -> Report:
        from ledger.disputes.listing import dispute_list

        return dispute_list(self._question(when, party, item=item), state)

    def dispute_evidence(
        self,
        id: str,
        output: File,
        *,
        notes: bool = True,
        as_of: datetime | date | str | None = None,
        seq: int | None = None,
    ) -> Report:
        from ledger.disputes.documents import write_evidence

        question = self._question({"as_of": as_of, "seq": seq})
        return write_evidence(question, id, Path(output), notes=notes)
