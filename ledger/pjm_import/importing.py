"""One import: workbooks of any years, in any order, appended as one batch."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from attrs import define

from events.auctions import AuctionCleared, PricePosted
from events.calendar import DeliveryYear
from events.definitions import RTO, LdaDefined
from events.load import ObligationSet
from ledger.admission import AppendResult
from ledger.errors import InputError, Problem
from ledger.pjm_import import parameters, results
from ledger.pjm_import.areas import PARENTS, lda_name, lineage
from ledger.pjm_import.draft import Draft
from ledger.pjm_import.market import PostedMarket
from ledger.pjm_import.tables import Book
from ledger.pjm_import.years import YearBatch, append_years, check_scope
from ledger.store import open_or_empty
from projections.core.in_force import EventsInForce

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
    check_scope(scope)
    problems: list[Problem] = []
    by_year, batches = books_by_year(paths, problems), []
    with open_or_empty(Path(db)) as log:
        for year, books in sorted(by_year.items()):
            batches.append(YearBatch(log, year))
            YearImport(batches[-1], books).run(scope, problems)
    if problems:
        raise InputError(problems)
    return append_years(Path(db), batches, dry_run=dry_run)


def books_by_year(
    paths: Iterable[Path | str], problems: list[Problem]
) -> dict[DeliveryYear, dict[str, Book]]:
    """Each year's workbooks, by their kind."""
    by_year: dict[DeliveryYear, dict[str, Book]] = {}
    for path in map(Path, paths):
        with _gathering(problems):
            _add_book(Book.read(path), by_year)
    return by_year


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
class YearImport:
    batch: YearBatch
    books: Mapping[str, Book]

    def run(self, asked_scope: str | None, problems: list[Problem]) -> None:
        batch = self.batch
        in_force, period = EventsInForce(batch.log), batch.year.period
        scope = batch.scope(asked_scope, "market")
        ldas = [entry.event for entry in in_force.entries(LdaDefined, period)]
        parents = PARENTS | {lda_name(e.lda): lda_name(e.parent) for e in ldas if e.parent}
        drafts = {kind: Draft(batch.year, kind) for kind in _TITLES if kind in self.books}
        fprs, problems_before = [], len(problems)
        if book := self.books.get("results"):
            with _gathering(problems):
                market = PostedMarket.read(book)
                parents |= market.parents
                results.add_results(drafts["results"], book, market, scope)
                if scope == "participant" or self._has_posted_figures(drafts["results"]):
                    results.add_posted_figures(drafts["results"], book, market)
                fprs.append(results.read_fpr(book))
        if book := self.books.get("parameters"):
            with _gathering(problems):
                read = parameters.read_parameters(book)
                _add_net_cones(drafts["parameters"], read, parents)
                fprs.append(read.fpr)
        if len(problems) > problems_before:
            return
        with _gathering(problems):
            batch.open(scope, fprs, revising="results" in self.books)
        for kind, draft in drafts.items():
            batch.take(draft, str(self.books[kind].path))
        if "results" in self.books and scope == "market":
            self._warn_of_own_mw(drafts["results"].prefix)
        if "parameters" not in self.books and all(lda.net_cone is None for lda in ldas):
            self._missing("Net CONE", "planning parameters")
        if "results" not in self.books and not in_force.entries(PricePosted, period):
            self._missing("auction results", "BRA results")

    def _has_posted_figures(self, draft: Draft) -> bool:
        """`init` posts them in a market year too, and an import must not withdraw them."""
        prefix = draft.prefix + results.POSTED_FIGURES
        return any(id.startswith(prefix) for id in self.batch.earlier(draft).latest)

    def _warn_of_own_mw(self, prefix: str) -> None:
        types = AuctionCleared.TYPE, ObligationSet.TYPE
        for header in self.batch.log.headers(self.batch.year.period):
            own = not header.id.startswith(prefix) and not header.supersedes
            if header.type in types and own and header.id not in self.batch.log.superseded:
                self.batch.warnings.append(
                    f"{self.batch.year} has awards or obligations besides PJM's totals, as in "
                    f"event {header.seq}, so those MW may count twice"
                )
                return

    def _missing(self, what: str, workbook: str) -> None:
        self.batch.warnings.append(
            f"{self.batch.year} has no {what} yet; import its {workbook} workbook too"
        )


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
