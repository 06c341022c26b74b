import pytest

from tests.ledger.store.logs import add, award, interval, market, sql, tamper, void
from tests.support import run


@pytest.fixture
def db(tmp_path):
    db = market(tmp_path, award(id="a", note='é\n"😀'), interval(readings={"UNIT": "5"}))
    add(db, void("a"))
    return db


def everything(db):
    return sql(db, "SELECT * FROM events"), sql(db, "SELECT name, sql FROM sqlite_master")


@pytest.mark.parametrize("name", ["log.jsonl", "log.jsonl.gz", "-"])
def test_an_export_restores_to_the_same_rows_and_head(db, tmp_path, name):
    file, restored = name if name == "-" else tmp_path / name, tmp_path / "restored.db"
    exported = run("export", file, db=db)
    result = run("restore", file, db=restored, input=exported.stdout_bytes)
    assert everything(restored) == everything(db)
    assert sql(db, "SELECT hash FROM events")[-1][0] in result.stdout
    assert add(restored, award("3")).head.seq == 9


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda lines: lines[:-1], "cut short"),
        (lambda lines: lines[:3] + lines[4:], "line 4: event 3 was removed"),
        (lambda lines: [line.replace('"100"', '"900"') for line in lines], "line 6: event 5"),
        (lambda lines: [*lines[:2], lines[2][:40]], "line 3: is not an exported event"),
        (lambda lines: lines[1:], "not written by `capledger export`"),
        (lambda lines: [], "not written by `capledger export`"),
        (lambda lines: [lines[0].replace('"format":1', '"format":2')], "upgrade capledger"),
    ],
)
def test_a_spoilt_export_restores_nothing(db, tmp_path, spoil, cause):
    lines = run("export", db=db).stdout.removesuffix("\n").split("\n")
    result = run("restore", "-", db=tmp_path / "new.db", input="\n".join(spoil(lines)))
    assert result.exit_code == 1
    assert cause in result.stderr
    assert list(tmp_path.iterdir()) == [db]


def test_a_backup_is_a_ledger(db, tmp_path):
    assert run("backup", tmp_path / "copy.db", db=db).exit_code == 0
    assert everything(tmp_path / "copy.db") == everything(db)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy.db", "ledger.db"]


@pytest.mark.parametrize("command", ["backup", "export", "restore"])
def test_no_copy_takes_the_place_of_a_ledger(db, command):
    before, exported = db.read_bytes(), run("export", db=db).stdout
    result = run(command, "-" if command == "restore" else db, db=db, input=exported)
    assert result.exit_code == 1
    assert "not written over" in result.stderr
    assert db.read_bytes() == before


@pytest.mark.parametrize("command", ["backup", "export"])
def test_a_broken_chain_is_not_copied(db, tmp_path, command):
    tamper(db, "UPDATE events SET source_row = 0 WHERE seq = 2")
    result = run(command, tmp_path / "copy", db=db)
    assert result.exit_code == 1
    assert "event 2 " in result.stderr
    assert list(tmp_path.iterdir()) == [db]


@pytest.mark.parametrize("command", ["backup", "export", "restore"])
def test_a_missing_folder_is_a_clear_error(db, tmp_path, command):
    result = run(command, tmp_path / "nowhere" / "copy", db=db)
    assert result.exit_code == 1
    assert "No such file or directory" in result.stderr


ACCENTS = "Électricité à Façade"


@pytest.mark.parametrize(
    ("read_as", "saved_as", "newline"),
    [
        ("utf-8", "utf-8-sig", "\r\n"),
        ("utf-8", "utf-16", "\r\n"),
        ("utf-8", "utf-16-be", "\n"),
        ("utf-8", "utf-32", "\r\n"),
        ("utf-8", "cp1252", "\r\n"),  # Notepad's ANSI
        ("cp437", "utf-16", "\r\n"),  # export > FILE, in PowerShell 5
        ("cp850", "utf-8", "\r\n"),
        ("cp1252", "utf-8-sig", "\r\n"),  # Get-Content | Out-File
    ],
)
@pytest.mark.parametrize("name", ["saved.jsonl", "-"])
def test_an_export_that_was_saved_again_restores(tmp_path, read_as, saved_as, newline, name):
    db, restored = market(tmp_path, award(note=ACCENTS)), tmp_path / "restored.db"
    text = run("export", db=db).stdout_bytes.decode(read_as) + "\n"
    saved = text.replace("\n", newline).encode(saved_as)
    (tmp_path / "saved.jsonl").write_bytes(saved)
    result = run("restore", name if name == "-" else tmp_path / name, db=restored, input=saved)
    assert result.exit_code == 0, result.stderr
    assert everything(restored) == everything(db)


@pytest.mark.parametrize(
    "spoil",
    [lambda text: text.replace("É", "È").encode("utf-16"), lambda t: t.encode("utf-16")[:-1]],
)
def test_a_changed_accent_or_half_a_character_restores_nothing(tmp_path, spoil):
    db = market(tmp_path, award(note=ACCENTS))
    result = run("restore", "-", db=tmp_path / "new.db", input=spoil(run("export", db=db).stdout))
    assert result.exit_code == 1
    assert list(tmp_path.iterdir()) == [db]


def test_an_export_says_when_it_replaces_one(db, tmp_path):
    first, second = (run("export", tmp_path / "log.jsonl", db=db) for _ in range(2))
    assert "replaced" not in first.output and "replaced" in second.stderr
