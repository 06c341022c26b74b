"""Windows' rules, as far as they can be tried on any system."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from ledger import windows
from ledger.store.database import uri_of
from ledger.terminal import shell_word
from tests.ledger.store.logs import MARKET, award, market, obligation, sql
from tests.support import ROOT, run, write_feed

# click and capledger both take this for Windows, and it cannot fork.
AS_ON_WINDOWS = """
import io, os, sys, types
import click.core, ledger.windows
ledger.windows.IS_WINDOWS = True
click.core.os = types.SimpleNamespace(**{**vars(os), "name": "nt"})
for name in ("fork", "sched_getaffinity"):
    vars(os).pop(name, None)
sys.stdout = io.TextIOWrapper(sys.stdout.detach(), "cp1252", newline="\\r\\n")
from ledger.__main__ import main
main()
"""


def on_windows(folder, *words):
    names = {"HOME": folder, "USERPROFILE": folder, "DESK": "desk", "PYTHONPATH": ROOT}
    environment = os.environ | {name: str(value) for name, value in names.items()}
    command = [sys.executable, "-c", AS_ON_WINDOWS, *words]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True)


@pytest.fixture
def is_windows(monkeypatch):
    monkeypatch.setattr(windows, "IS_WINDOWS", True)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\x.db", "file:////server/share/x.db"),
        (r"C:\My Files\50% #1.db", "file:///C:/My%20Files/50%25%20%231.db"),
        (r"\\?\C:\é.db", "file:////%3F/C:/%C3%A9.db"),
    ],
)
def test_a_uri_names_no_host(path, uri):
    assert uri_of(PureWindowsPath(path)) == uri


@pytest.mark.skipif(sys.platform == "win32", reason="only POSIX takes //tmp for a local folder")
def test_sqlite_opens_the_uri_of_a_unc_path(tmp_path):
    unc = PureWindowsPath(f"/{market(tmp_path)}")
    assert unc.drive.startswith("\\\\")
    with closing(sqlite3.connect(f"{uri_of(unc)}?mode=ro", uri=True)) as connection:
        assert connection.execute("SELECT count(*) FROM events").fetchall() == [(5,)]


def test_paths_are_expanded_and_nothing_else_is(tmp_path):
    (desk := tmp_path / "desk").mkdir()
    write_feed(desk / "[1] market.jsonl", MARKET)
    write_feed(desk / "[1] sales.jsonl", [award()])
    note = "--set=note=%DESK% $DESK"
    done = on_windows(tmp_path, "--db=~/x.db", "append", "%DESK%/[1] *.jsonl", note)
    assert done.stdout.startswith(b"Added 6 events"), done.stderr
    assert set(sql(tmp_path / "x.db", "SELECT payload ->> 'note' FROM events")) == {
        ("%DESK% $DESK",)
    }
    assert (
        b"unknown party '*'" in on_windows(tmp_path, "--db", "x.db", "log", "--party", "*").stderr
    )
    assert b"matches 2 files" in on_windows(tmp_path, "restore", "desk/*").stderr


def test_a_name_that_exists_or_matches_nothing_is_left_alone(tmp_path, monkeypatch, is_windows):
    monkeypatch.chdir(tmp_path)
    Path("%PATH%.csv").touch()
    for word in ("%PATH%.csv", "~$book.xlsx", "5% or 6%.csv", "*.none", r"\\server\c$\x.db", "-"):
        assert windows.expanded(word) == [word]


def test_a_pipe_gets_the_bytes_that_a_file_does(tmp_path):
    db = market(tmp_path, award(), obligation(party="Łódź"))
    piped = on_windows(tmp_path, "statement", "--format", "csv").stdout
    run("statement", "-o", tmp_path / "out.csv", db=db)
    assert piped == (tmp_path / "out.csv").read_bytes()
    assert "Łódź".encode() in piped and b"\r" not in piped


def test_a_file_that_excel_holds_open_is_kept(tmp_path, monkeypatch, is_windows):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    db, path = market(tmp_path, award()), tmp_path / "out.csv"
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    assert "close it there" in run("statement", "-o", path, db=db).stderr
    assert path.read_text() == "old"
    assert sorted(tmp_path.iterdir()) == [db, path]


@pytest.mark.skipif(sys.platform != "linux", reason="it lists open files in /proc")
@pytest.mark.parametrize(
    "words",
    ["export a.gz", "backup b.db", "--db c.db restore in", "log -o d.xlsx", "replay --out e"],
)
def test_no_file_is_moved_or_removed_while_we_hold_it_open(tmp_path, monkeypatch, words):
    market(tmp_path, award(), obligation())
    monkeypatch.chdir(tmp_path)
    run("export", "in")
    was_open = []

    def watched(function):
        def call(path, *args, **options):
            held = {os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()}
            was_open.append(os.path.realpath(path) in held)
            return function(path, *args, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, watched(getattr(os, name)))
    assert run(*words.split()).exit_code == 0
    assert was_open and not any(was_open)


def test_a_suggested_path_is_quoted_for_cmd(is_windows):
    assert shell_word(r"C:\data\x.db") == r"C:\data\x.db"
    assert shell_word(r"C:\My Files\x.db") == r'"C:\My Files\x.db"'
