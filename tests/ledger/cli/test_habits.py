"""What holds for every command."""

from ledger.cli import COMMANDS, JOBS
from tests.ledger.queries.unit import ALL_YEAR, YEAR, ledger_of, market, one_unit
from tests.support import rows, run


def test_help_lists_each_command_once_under_its_job():
    lines = run("--help").stdout.splitlines()
    words = [line.split()[0] if line.startswith("  ") else line for line in lines if line]
    expected = [word for job, names in JOBS.items() for word in (f"{job}:", *names)]
    assert [word for word in words if word in expected][: len(expected)] == expected
    assert sum(map(len, JOBS.values())) == len(COMMANDS)


def test_the_ledger_may_be_named_anywhere_and_the_last_wins(tmp_path, monkeypatch):
    db = one_unit(tmp_path).path
    monkeypatch.setenv("CAPLEDGER_DB", str(tmp_path / "absent.db"))
    assert rows("statement", "--db", db) == rows("statement", db=db) != []
    assert rows("statement", "--db", db, db=tmp_path / "other.db") != []
    assert rows("dispute", "--db", db, "list") == rows("dispute", "list", "--db", db) == []
    assert "absent.db" in run("statement").stderr


def test_a_warning_about_many_parties_is_printed_once(tmp_path):
    zone = {"type": "zone_defined", "zone": "Z", "lda": "RTO", **YEAR}
    days = ALL_YEAR | {"end": "2026-06-10"}
    loads = [
        {"type": "obligation_set", "party": f"LOAD {name}", "zone": "Z", "ucap_mw": 1, **days}
        for name in "ABCD"
    ]
    result = run("statement", db=ledger_of(tmp_path, *market(), zone, *loads).path)
    (line,) = (line for line in result.stderr.splitlines() if "has no obligation" in line)
    assert "(2026-06-11 to 2027-05-31)" in line
    assert "LOAD B, LOAD C, LOAD D in place of LOAD A" in line
