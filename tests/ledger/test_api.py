"""The public Python API."""

import inspect
from datetime import date
from decimal import Decimal
from typing import get_args

import click
import pytest

import events
import ledger
import projections
from ledger import InputError, Ledger, LedgerError
from ledger.cli import COMMANDS
from ledger.cli.common.answers import command_at
from tests.support import FIXTURES

# A command's method, where their names differ. `serve` runs until it is stopped, and has none.
METHODS = {"append": "append_files", "import": "import_workbooks", "serve": None}
# An option's keyword, where it is not named after its flag.
KEYWORDS = {"from": "start", "to": "end", "with": "with_files", "no_notes": "notes"}
# The path is the Ledger's own, and `Ledger.save` writes a report.
ELSEWHERE = {"db", "format", "output", "bom"}
YEAR = {"type": "year_opened", "delivery_year": "29/30", "scope": "market"}
CREDIT = {"type": "credit_posted", "delivery_year": "29/30", "party": "P", "label": "PRD"}


def test_the_public_names():
    assert ledger.__all__ == ["InputError", "Ledger", "LedgerError", "Report"]
    assert events.__all__ == projections.__all__ == []


def commands():
    """Those of `clear` and `calc` are run by their own code, so they cannot differ."""
    for name in sorted(COMMANDS.keys() - {"clear", "calc"}):
        command = command_at([name])
        if isinstance(command, click.Group):
            yield from ((f"{name}_{inner}", each) for inner, each in command.commands.items())
        elif method := METHODS.get(name, name):
            yield method, command


def keywords_of(method):
    names = set()
    for name, parameter in inspect.signature(method).parameters.items():
        if parameter.kind is not parameter.VAR_KEYWORD:
            names.add(name)
            continue
        hint = parameter.annotation
        hint = eval(hint, method.__globals__) if isinstance(hint, str) else hint
        names.update(get_args(hint)[0].__annotations__)
    return names


def test_there_is_a_method_for_each_command_and_little_else():
    public = {name for name in dir(Ledger) if name[0] != "_"}
    assert public == {*dict(commands()), "clear", "calc", "append", "save"}


@pytest.mark.parametrize(("name", "command"), list(commands()))
def test_a_method_takes_its_commands_options(name, command):
    flags = [param.opts[0] for param in command.params if isinstance(param, click.Option)]
    words = {flag.removeprefix("--").replace("-", "_") for flag in flags} - ELSEWHERE
    assert {KEYWORDS.get(word, word) for word in words} <= keywords_of(getattr(Ledger, name))


def test_the_log_is_filtered_copied_and_restored(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    head = book.append([YEAR, CREDIT | {"amount": 1}]).head
    assert [row["seq"] for row in book.log(party="P")] == [2]
    assert [row["seq"] for row in book.log(type="year_opened")] == [1]
    assert book.backup(tmp_path / "copy.db") == book.export(tmp_path / "log.jsonl.gz") == head
    assert Ledger(tmp_path / "restored.db").restore(tmp_path / "log.jsonl.gz") == head
    Ledger.save(book.statement(), tmp_path / "year.csv")
    assert "P,other_credit,365.00" in (tmp_path / "year.csv").read_text()


def test_calculators_and_auctions_return_their_reports(tmp_path, capsys):
    sheet = Ledger.calc("credit-requirement", mw=100, rate=Decimal("36.50"))
    assert 3650 in [row["value"] for row in sheet]
    offers = tmp_path / "offers.csv"
    offers.write_text("offer,side,Size,price\nS,sell,10,20\nB,buy,4,50\n")
    cleared = Ledger.clear("ia", offers, map={"Size": "mw"})
    assert [row["cleared_mw"] for row in cleared] == [4, 4]
    assert capsys.readouterr().out == ""
    with pytest.raises(LedgerError, match="--rate"):
        Ledger.calc("credit-requirement", mw=100)
    with pytest.raises(LedgerError, match="float"):
        Ledger.calc("credit-requirement", mw=100, rate=36.5)
    with pytest.raises(LedgerError, match="credit-rate"):
        Ledger.calc("credit-rat")
    with pytest.raises(TypeError, match="output"):
        Ledger.calc("credit-rate", output="rates.csv")


def test_templates_schemas_and_the_demo(tmp_path):
    Ledger.template("obligation_set", tmp_path / "load.csv")
    assert "peak_load_mw" in (tmp_path / "load.csv").read_text()
    assert "peak_load_mw" in Ledger.schema("obligation_set")["properties"]
    count = Ledger(tmp_path / "unused.db").demo(feed=tmp_path / "demo.jsonl")
    assert count == len((tmp_path / "demo.jsonl").read_text().splitlines()) > 0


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
