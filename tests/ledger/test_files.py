"""Every file that a command writes is synced first, and keeps the permissions of the old one."""

import codecs
import os
import stat
import sys
from pathlib import Path

import pytest

from ledger.files import replacing
from tests.ledger.store.logs import award, market, obligation
from tests.support import run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")

WRITERS = {
    "out.jsonl": "export",
    "out.jsonl.gz": "export",
    "out.csv": "statement -o",
    "out.xlsx": "statement -o",
    "blank.csv": "template auction_cleared -o",
    "feed.jsonl": "demo --feed",
}


@pytest.fixture
def db(tmp_path):
    return market(tmp_path, award(), obligation(party="Électricité"))


@pytest.fixture
def syncs(tmp_path, monkeypatch):
    """For each sync: the inode, its size, and the inodes that had a visible name by then."""
    seen, fsync = [], os.fsync

    def record(descriptor):
        held = os.fstat(descriptor)
        seen.append((held.st_ino, held.st_size, {p.stat().st_ino for p in tmp_path.glob("[!.]*")}))
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", record)
    return seen


def assert_synced_before_it_was_named(path, syncs):
    (file, size, before), (folder, _, after) = syncs
    assert (file, size) == (path.stat().st_ino, path.stat().st_size)
    assert folder == path.parent.stat().st_ino
    assert file not in before and file in after


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_is_synced_and_keeps_its_permissions(db, tmp_path, syncs, name):
    path = tmp_path / name
    path.write_text("old")
    path.chmod(0o640)
    os.utime(path, (0, 0))
    assert run(*WRITERS[name].split(), path, db=db).exit_code == 0
    assert_synced_before_it_was_named(path, syncs)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    assert path.stat().st_mtime > 0


def test_a_backup_is_synced(db, tmp_path, syncs):
    run("backup", tmp_path / "copy.db", db=db)
    assert_synced_before_it_was_named(tmp_path / "copy.db", syncs)


def test_a_private_file_is_never_open_to_others_and_a_new_one_is_as_usual(tmp_path):
    usual, new, private = (tmp_path / name for name in "abc")
    usual.touch()
    private.touch(0o600)
    with replacing(new), replacing(private) as scratch:
        assert stat.S_IMODE(scratch.stat().st_mode) == 0o600
    assert new.stat().st_mode == usual.stat().st_mode


def test_a_failed_sync_leaves_the_old_file(db, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert "No space left" in run("statement", "-o", path, db=db).stderr
    assert path.read_text() == "old"
    assert sorted(tmp_path.iterdir()) == [db, path]


def test_the_longest_name_can_be_written(db, tmp_path):
    assert run("statement", "-o", tmp_path / f"{'x' * 251}.csv", db=db).exit_code == 0


@pytest.mark.parametrize("words", ["statement", "template auction_cleared", "log"])
def test_bom_adds_the_mark_to_csv_and_nothing_else(db, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    plain = run(*words.split(), "--format", "csv", db=db).stdout_bytes
    assert not plain.startswith(codecs.BOM_UTF8)
    piped = run(*words.split(), "--format", "csv", "--bom", db=db).stdout_bytes
    run(*words.split(), "--bom", "-o", "out.csv", db=db)
    assert piped == Path("out.csv").read_bytes() == codecs.BOM_UTF8 + plain
    assert run(*words.split(), "--bom", "-o", "out.xlsx", db=db).exit_code == 2
