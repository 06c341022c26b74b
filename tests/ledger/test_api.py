"""The public Python API."""

import inspect
from datetime import date
from decimal import Decimal

import pytest

import events
import ledger
import projections
from ledger import InputError, Ledger, LedgerError
from ledger.cli import cli
from tests.support import FIXTURES

QUERIES = (
    "positions lines statement prices reconcile performance billing compare explain diff replay"
)
YEAR = {"type": "year_opened", "delivery_year": "29/30", "scope": "market"}
CREDIT = {"type": "credit_posted", "delivery_year": "29/30", "party": "P", "label": "PRD"}


def test_the_public_names():
    assert ledger.__all__ == ["InputError", "Ledger", "LedgerError", "Report"]
    assert events.__all__ == projections.__all__ == []
    others = "append append_files void import_workbooks log close verify"
    assert {name for name in vars(Ledger) if name[0] != "_"} == set(f"{QUERIES} {others}".split())


@pytest.mark.parametrize("name", QUERIES.split())
def test_a_method_takes_its_commands_options(name):
    presentation = {"format", "output", "in_full", "bom", "db", "with_files", "with_map"}
    when = {"day", "start", "end", "month", "years", "as_of", "seq"}
    options = {option.name for option in cli.get_command(None, name).params} - presentation - when
    options = {option.removeprefix("list_") for option in options}
    assert options <= inspect.signature(getattr(Ledger, name)).parameters.keys()


def test_rows_hold_exact_values_and_can_be_read_twice(tmp_path):
    book = Ledger(str(tmp_path / "ledger.db"))
    assert book.append([YEAR, CREDIT | {"amount": Decimal("0.10")}]).added == 2
    report = book.lines(day=date(2029, 6, 1))
    (row,) = report
    assert (row["day"], row["amount"], row["mw"]) == (date(2029, 6, 1), Decimal("0.10"), None)
    assert list(report) == [row]


def test_bad_events_are_all_reported_and_nothing_is_written(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    with pytest.raises(InputError) as refused:
        book.append([YEAR, CREDIT | {"amount": 0.1}, CREDIT])
    assert [(each.row, each.field) for each in refused.value.problems] == [
        (2, "amount"),
        (3, "amount"),
    ]
    with pytest.raises(LedgerError, match=r"ledger\.db"):
        book.statement()


def test_a_file_is_appended_once_and_a_dry_run_never(tmp_path):
    book, feed = Ledger(tmp_path / "ledger.db"), FIXTURES / "examples" / "backstop-2b.jsonl"
    count = len(feed.read_text().splitlines())
    assert book.append_files(feed, dry_run=True).added == count
    assert not book.path.exists()
    assert [book.append_files(feed).skipped for _ in range(2)] == [0, count]
