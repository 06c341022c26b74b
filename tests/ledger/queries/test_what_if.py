"""--with gives what the same report would after an append, and stores nothing."""

import shutil

import click
import pytest

from ledger import InputError, Ledger
from ledger.cli import COMMANDS
from ledger.cli.common.answers import command_at
from ledger.cli.common.answers import run as answer
from tests.ledger.queries.unit import (
    committed,
    derate,
    idle_hour,
    invoice,
    market,
    one_unit,
    registered,
)
from tests.support import run, write_feed

NEEDS = {
    "explain": "--day 2026-07-01 --party ALDER --item deficiency_charge",
    "exposure": "--day 2027-02-01 --hours 60 --ratio 0.9",
    "diff": "--since-seq 9",
}
# They write, or they are about the stored file itself.
WITHOUT = {"close", "verify", "dispute open", "dispute note", "dispute close", "refresh"}
DIFFER = ("posted_at", "recorded_at", "name", "text")  # times of appending, and the head's hash


def reports():
    for name in COMMANDS.keys() - {"clear", "calc"}:
        command = command_at([name])
        inner = command.commands if isinstance(command, click.Group) else [None]
        for path in (list(filter(None, (name, each))) for each in inner):
            names = {param.name for param in command_at(path).params}
            if {"format", "bom"} <= names and name != "template":
                yield " ".join(path)


@pytest.fixture(scope="module")
def ledgers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("what-if")
    stored = [derate(450, id="derate"), invoice(4_350_000) | {"id": "june"}]
    book = one_unit(folder, *stored)
    book.dispute_open(party="ALDER", month="2026-06", item="auction_credit")
    corrections = [derate(400, supersedes="derate"), {"type": "event_voided", "supersedes": "june"}]
    more = [registered(), idle_hour("2027-01-15T08:00"), invoice(4_400_000)]
    files = [write_feed(folder / "a.jsonl", corrections), write_feed(folder / "b.jsonl", more)]
    appended = Ledger(shutil.copy(book.path, folder / "appended.db"))
    assert appended.append_files(*files).skipped == 1
    return book.path, appended.path, [f"--with={file}" for file in files]


@pytest.mark.parametrize("name", sorted(set(reports()) - WITHOUT))
def test_every_report_is_as_after_the_append(name, ledgers):
    db, appended, what_if = ledgers
    stored, words = db.read_bytes(), NEEDS.get(name, "").split()
    supposed = answer(name.split(), words + what_if, db)
    real = answer(name.split(), words, appended)

    def plain(report):
        return [{key: row[key] for key in row if key not in DIFFER} for row in report]

    assert plain(supposed) == plain(real)
    assert supposed.warnings == real.warnings
    assert "b.jsonl (what-if, not stored)" in supposed.title
    assert db.read_bytes() == stored
    assert [path.name for path in db.parent.glob("ledger.db*")] == ["ledger.db"]


def test_diff_needs_no_since(tmp_path):
    (row,) = one_unit(tmp_path).diff(with_events=[derate(400)])
    assert row["change"] == -100 * 360 * 31


def test_it_is_refused_as_the_append_would_be(tmp_path):
    book = one_unit(tmp_path)
    feed = write_feed(tmp_path / "bad.jsonl", [derate(400, resource="G2"), derate("many")])
    refusals = [run(*words, feed, db=book.path) for words in (["append"], ["lines", "--with"])]
    assert [each.exit_code for each in refusals] == [1, 1]
    assert refusals[0].stderr == refusals[1].stderr
    with pytest.raises(InputError, match=r"absent\.csv"):
        book.lines(with_files=tmp_path / "absent.csv")


def test_a_mapping_reads_the_file(tmp_path):
    book, feed = one_unit(tmp_path), tmp_path / "outage.csv"
    feed.write_text("resource,party,start,end,Left\nG1,ALDER,2026-07-01,2026-07-02,400\n")
    (tmp_path / "map.toml").write_text('type = "capacity_rated"\n')
    (row,) = book.diff(with_files=feed, with_map=[tmp_path / "map.toml", "Left=icap_mw"])
    assert row["change"] == -100 * 360 * 2


def test_it_says_when_it_changes_nothing_or_is_out_of_sight(tmp_path):
    book = one_unit(tmp_path)
    assert "changes nothing" in book.statement(with_events=[registered()]).warnings[0]
    assert "leaves out 1 event" in book.statement(with_events=[derate(1)], seq=6).warnings[0]


def test_it_needs_no_ledger(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    report = book.replay(with_events=[*market(), registered(), *committed()])
    assert [row["amount"] for row in report] == [500 * 300 * 365]
    assert "there is no ledger" in report.warnings[0]
    assert not book.path.exists()


def test_an_append_in_between_is_not_mixed_in(tmp_path):
    book = one_unit(tmp_path)
    report = book.log(with_events=[derate(400, id="supposed")])
    book.append([derate(300, id="real")])
    assert [row["id"] for row in report][6:] == ["supposed"]
