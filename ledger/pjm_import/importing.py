"""One import: workbooks of any years, in any order, appended as one batch."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

from attrs import Factory, define, evolve

from events.auctions import AuctionCleared, PricePosted
from events.base import Event
from events.calendar import DeliveryYear
from events.definitions import RTO, LdaDefined, YearOpened
from events.load import ObligationSet
from events.problems import quoted
from ledger.admission import AppendResult, append
from ledger.errors import InputError, LedgerError, Problem
from ledger.pjm_import import parameters, results
from ledger.pjm_import.areas import PARENTS, lda_name, lineage
from ledger.pjm_import.draft import Draft
from ledger.pjm_import.market import PostedMarket
from ledger.pjm_import.revisions import Earlier, revised
from ledger.pjm_import.tables import Book
from ledger.sourced import Sourced
from ledger.store import open_or_empty
from ledger.store.log import StoredLog
from projections.core.in_force import EventsInForce

SCOPES = ("market", "participant")
_TITLES = {"results": results.TITLE, "parameters": parameters.TITLE}


def import_workbooks(
    db: Path | str,
    paths: Iterable[Path | str],
    *,
    scope: str | None = None,
    dry_run: bool = False,
) -> AppendResult:
    """Adds the events of PJM's workbooks, or raises InputError and adds nothing.

    `scope` is for the years that this opens, and is `market` by default.
    """
    if scope not in (None, *SCOPES):
        raise LedgerError(f"the scope {quoted(scope)} is not one of {', '.join(SCOPES)}")
    problems: list[Problem] = []
    by_year: dict[DeliveryYear, dict[str, Book]] = {}
    for path in map(Path, paths):
        with _gathering(problems):
            _add_book(Book.read(path), by_year)
    years = []
    with open_or_empty(Path(db)) as log:
        for year, books in sorted(by_year.items()):
            years.append(_YearImport(log, year, books))
            years[-1].run(scope, problems)
    if problems:
        raise InputError(problems)
    result = append(db, [source for year in years for source in year.batch], dry_run=dry_run)
    return evolve(result, warnings=[*(w for y in years for w in y.warnings), *result.warnings])


def _add_book(book: Book, by_year: dict[DeliveryYear, dict[str, Book]]) -> None:
    for kind, title in _TITLES.items():
        if year := book.year(title):
            other = by_year.setdefault(year.record, {}).setdefault(kind, book)
            if other.contents != book.contents:
                raise book.refusal(
                    f"holds other {kind} for {year.record} than {other.path} does; "
                    "import only the later one"
                )
            return
    raise book.refusal(
        "unknown layout: this is neither PJM's BRA results workbook nor its BRA planning "
        "parameters; use `capledger append` for tables of events"
    )


@contextmanager
def _gathering(problems: list[Problem]) -> Iterator[None]:
    """Keeps one workbook's refusal, so that the others are still checked."""
    try:
        yield
    except InputError as error:
        problems += error.problems


@define
class _YearImport:
    log: StoredLog
    year: DeliveryYear
    books: Mapping[str, Book]
    batch: list[Sourced[Event]] = Factory(list)
    warnings: list[str] = Factory(list)

    def run(self, asked_scope: str | None, problems: list[Problem]) -> None:
        in_force, period = EventsInForce(self.log), self.year.period
        scope = self._scope(asked_scope)
        ldas = [entry.event for entry in in_force.entries(LdaDefined, period)]
        parents = PARENTS | {lda_name(e.lda): lda_name(e.parent) for e in ldas if e.parent}
        drafts = {kind: Draft(self.year, kind) for kind in _TITLES if kind in self.books}
        fprs, problems_before = [], len(problems)
        if book := self.books.get("results"):
            with _gathering(problems):
                market = PostedMarket.read(book)
                parents |= market.parents
                results.add_results(drafts["results"], book, market, scope)
                fprs.append(results.read_fpr(book))
        if book := self.books.get("parameters"):
            with _gathering(problems):
                read = parameters.read_parameters(book)
                _add_net_cones(drafts["parameters"], read, parents)
                fprs.append(read.fpr)
        if len(problems) > problems_before:
            return
        with _gathering(problems):
            self._open(scope, fprs)
        for kind, draft in drafts.items():
            self._take(draft, str(self.books[kind].path))
        if "results" in self.books and scope == "market":
            self._warn_of_own_mw(drafts["results"].prefix)
        if "parameters" not in self.books and all(lda.net_cone is None for lda in ldas):
            self._missing("Net CONE", "planning parameters")
        if "results" not in self.books and not in_force.entries(PricePosted, period):
            self._missing("auction results", "BRA results")

    def _scope(self, asked: str | None) -> str:
        opened = EventsInForce(self.log).entries(YearOpened, self.year.period)
        if not opened:
            return asked or "market"
        scope = opened[-1].event.scope
        if asked not in (None, scope):
            self.warnings.append(
                f"{self.year} is already open as a {scope} year, and keeps that scope; "
                f"for a {asked} year, name another file with --db"
            )
        return scope

    def _open(self, scope: str, fprs: list[Sourced[Decimal]]) -> None:
        """Whatever the order, a user's own FPR beats the results', which beats the parameters'."""
        draft = Draft(self.year, "year")
        opened = EventsInForce(self.log).entries(YearOpened, self.year.period)
        held = next((entry for entry in reversed(opened) if entry.event.fpr), None)
        fpr = fprs[0].record
        if held is None or (held.id.startswith(draft.prefix) and "results" in self.books):
            draft.add(fprs[0], "opened", YearOpened, scope=scope, fpr=fpr)
            self._take(draft, fprs[0].file or "")
        else:
            fpr = held.event.fpr or fpr
            ours = (entry for entry in opened if entry.id.startswith(draft.prefix))
            self.batch += [Sourced(evolve(e.event, id=e.id), *fprs[0][1:]) for e in ours]
        for other in fprs:
            if other.record != fpr:
                message = f"is {other.record}, but {self.year} keeps its FPR of {fpr}"
                self.warnings.append(str(other.problem("FPR", message)))

    def _take(self, draft: Draft, file: str) -> None:
        self.batch += revised(draft, Earlier.read(self.log, self.year, draft.prefix), file)
        self.warnings += draft.warnings

    def _warn_of_own_mw(self, prefix: str) -> None:
        types = AuctionCleared.TYPE, ObligationSet.TYPE
        for header in self.log.headers(self.year.period):
            own = not header.id.startswith(prefix) and not header.supersedes
            if header.type in types and own and header.id not in self.log.superseded:
                self.warnings.append(
                    f"{self.year} has awards or obligations besides PJM's totals, as in event "
                    f"{header.seq}, so those MW may count twice"
                )
                return

    def _missing(self, what: str, workbook: str) -> None:
        self.warnings.append(f"{self.year} has no {what} yet; import its {workbook} workbook too")


def _add_net_cones(draft: Draft, read: parameters.Parameters, parents: Mapping[str, str]) -> None:
    defined = set()
    for modelled, source in read.net_cones.items():
        if modelled != RTO and modelled not in parents:
            message = "is a new LDA, which only the BRA results place; import them too"
            raise InputError([source.problem(modelled, message)])
        # An LDA that PJM does not model, as DPL, has no Net CONE of its own.
        for lda in reversed([lda for lda in lineage(modelled, parents) if lda not in defined]):
            defined.add(lda)
            own = read.net_cones.get(lda)
            fields = {"lda": lda, "parent": parents.get(lda), "net_cone": own and own.record.icap}
            draft.add(own or source, f"lda:{lda}", LdaDefined, **fields)
