"""The API's methods for the log itself."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ledger.api.base import File, LedgerFile, When
from ledger.reports.model import Report

if TYPE_CHECKING:
    from ledger.results.building.refreshing import Refreshed
    from ledger.store import Head


class Keeping(LedgerFile):
    def log(
        self,
        *,
        party: str | None = None,
        resource: str | None = None,
        zone: str | None = None,
        type: str | None = None,
        id: str | None = None,
        payload: bool = True,
        **when: Unpack[When],
    ) -> Report:
        """Without `payload`, the last column is a summary."""
        from ledger.selection import event_type_from
        from ledger.store.listing import list_events

        question = self._question(when)
        return list_events(
            self.path,
            question.period,
            question.horizon,
            party=party,
            resource=resource,
            zone=zone,
            event_type=event_type_from(type),
            event_id=id,
            payloads=payload,
            supposed=question.supposed,
        )

    def refresh(self, *, full: bool = False) -> Refreshed:
        """The result has the file's `path`, its `head`, the periods `settled`, and `warnings`."""
        from ledger.results.building.refreshing import refresh

        return refresh(self.path, full=full)

    def verify(self, head: str | None = None) -> Report:
        from ledger.store.verifying import verify

        return verify(self.path, head)

    def backup(self, file: File) -> Head:
        from ledger.store.copying import backup

        return backup(self.path, Path(file))

    def export(self, file: File) -> Head:
        from ledger.store.copying import export_file

        return export_file(self.path, Path(file))

    def restore(self, file: File) -> Head:
        """Builds this ledger, which must not exist yet, from an export."""
        from ledger.store.copying import restore_file

        return restore_file(self.path, Path(file))
