"""A search that HiGHS did not finish, or did not run as asked, gives no result."""

import random
from decimal import Decimal
from itertools import count

import pytest

from ledger.auctions.solving import highs, solver, time_limit
from ledger.errors import LedgerError
from tests.support import FIXTURES, run

AUCTIONS = FIXTURES / "auctions"
BLOCK = "clear", "bra", AUCTIONS / "case-4-make-whole.csv", "--demand", AUCTIONS / "vrr-curve.csv"


@pytest.mark.parametrize("option", [{"no_such_option": 1}, {"mip_rel_gap": -1.0}])
def test_an_option_that_highs_refuses_stops_the_auction(monkeypatch, option):
    monkeypatch.setattr(highs, "_OPTIONS", highs._OPTIONS | option)
    result = run(*BLOCK)
    assert result.exit_code == 1 and f"refused its option {next(iter(option))}" in result.stderr


def test_a_program_that_highs_refuses_is_not_solved():
    program = solver.Program()
    program.column(1, 1, {program.row(0): 1e30})
    with pytest.raises(highs.SolverError, match="refused the program"):
        program.solve()


def test_time_that_runs_out_at_any_point_leaves_no_result(monkeypatch, tmp_path):
    events = tmp_path / "awards.jsonl"
    for seconds in count(1, 7):
        monkeypatch.setattr(time_limit, "monotonic", count().__next__)  # a second for each look
        result = run(*BLOCK, "--time-limit", seconds, "--year", "2029/2030", "--events", events)
        if result.exit_code == 0:
            break
        assert f"time limit of {seconds} s" in result.stderr and "--time-limit" in result.stderr
        assert not result.stdout and not events.exists()
    assert seconds > 8 and "10,250.0 MW" in result.stdout


def test_highs_itself_is_stopped(monkeypatch):
    """Sums that must each be met exactly by 40 choices would take it hours."""
    dice, program = random.Random(0), solver.Program()
    rows = [program.row(1000, 1000) for _ in range(5)]
    for _ in range(40):
        program.binary(1, {row: dice.randrange(100) for row in rows})
    monkeypatch.setattr(time_limit, "monotonic", lambda: 0)  # so that only HiGHS sees time pass
    with pytest.raises(LedgerError, match="time limit"), time_limit.limited_to(Decimal("0.05")):
        program.solve()
