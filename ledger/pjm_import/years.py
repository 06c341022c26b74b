"""One year's part of a batch of PJM's figures, fitted to what the log holds already."""

from decimal import Decimal
from pathlib import Path

from attrs import Factory, define, evolve

from events.base import Event
from events.calendar import DeliveryYear
from events.definitions import YearOpened
from events.problems import quoted
from ledger.admission import AppendResult, append
from ledger.errors import LedgerError
from ledger.pjm_import.draft import Draft
from ledger.pjm_import.revisions import Earlier, revised
from ledger.sourced import Sourced
from ledger.store.log import StoredLog
from projections.core.in_force import EventsInForce

SCOPES = ("market", "participant")


def check_scope(scope: str | None) -> None:
    if scope not in (None, *SCOPES):
        raise LedgerError(f"the scope {quoted(scope)} is not one of {', '.join(SCOPES)}")


@define
class YearBatch:
    log: StoredLog
    year: DeliveryYear
    events: list[Sourced[Event]] = Factory(list)
    warnings: list[str] = Factory(list)

    def scope(self, asked: str | None, default: str) -> str:
        opened = EventsInForce(self.log).entries(YearOpened, self.year.period)
        if not opened:
            return asked or default
        scope = opened[-1].event.scope
        if asked not in (None, scope):
            self.warnings.append(
                f"{self.year} is already open as a {scope} year, and keeps that scope; "
                f"for a {asked} year, name another file with --db"
            )
        return scope

    def open(self, scope: str, fprs: list[Sourced[Decimal]], *, revising: bool) -> None:
        """A user's own FPR stays. So does an imported one, unless `revising`."""
        draft = Draft(self.year, "year")
        opened = EventsInForce(self.log).entries(YearOpened, self.year.period)
        held = next((entry for entry in reversed(opened) if entry.event.fpr), None)
        fpr = fprs[0].record
        if held is None or (
            held.id.startswith(draft.prefix) and (revising or held.event.fpr == fpr)
        ):
            draft.add(fprs[0], "opened", YearOpened, scope=scope, fpr=fpr)
            self.take(draft, fprs[0].file or "", revising=revising)
        else:
            fpr = held.event.fpr or fpr
            ours = (entry for entry in opened if entry.id.startswith(draft.prefix))
            self.events += [Sourced(evolve(e.event, id=e.id), *fprs[0][1:]) for e in ours]
        for other in fprs:
            if other.record != fpr:
                message = f"is {other.record}, but {self.year} keeps its FPR of {fpr}"
                self.warnings.append(str(other.problem("FPR", message)))

    def earlier(self, draft: Draft) -> Earlier:
        return Earlier.read(self.log, self.year, draft.prefix)

    def take(self, draft: Draft, file: str, *, revising: bool = True) -> None:
        self.events += revised(draft, self.earlier(draft), file, revising=revising)
        self.warnings += draft.warnings


def append_years(db: Path, years: list[YearBatch], *, dry_run: bool) -> AppendResult:
    result = append(db, [source for year in years for source in year.events], dry_run=dry_run)
    warnings = [warning for year in years for warning in year.warnings]
    return evolve(result, warnings=[*warnings, *result.warnings])
