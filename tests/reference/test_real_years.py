"""The reference gives the figures that the real years' cases work by arithmetic."""

from datetime import date
from fractions import Fraction

import pytest

from tests.reference.billing import instalments
from tests.reference.lines import total_of
from tests.reference.settlement import Settlement
from tests.reference.test_worked_examples import rows_of
from tests.support import FIXTURES


def settled(first_year, *feeds):
    folder = FIXTURES / "cases" / "real-years"
    return Settlement(rows_of(*(folder / f"{feed}.jsonl" for feed in feeds)), first_year)


def test_whoever_serves_a_load_adjustment_bears_it():
    load = settled(2026, "load-adjustment").load(date(2026, 7, 1))
    # k = 1980 / (0.9 x 2000) = 1.1, and the adjustment is 200 x k x 0.9.
    expected = {("BIRCH", "NORTH"): 990, ("CEDAR", "NORTH"): 198, ("DOGWOOD", "SOUTH"): 792}
    assert load.obligations == expected


@pytest.mark.parametrize(
    ("year", "feeds", "charge"),
    [
        (2022, ["storm"], "-4866.67"),
        (2022, ["storm", "storm-scale"], "-3323.93"),  # rounding first would give 3323.94
        (2025, ["scale-and-stop-loss"], "-37394.25"),  # 0.683 x the limit of 54,750
    ],
)
def test_a_charge_is_scaled_after_the_stop_loss_and_before_rounding(year, feeds, charge):
    lines = settled(year, *feeds).lines(date(year, 12, 23))
    assert total_of(lines, "non_performance_charge") == Fraction(charge)


def test_a_set_number_of_instalments_runs_past_may():
    year = settled(2022, "storm", "storm-instalments").year
    billed = instalments(year, date(2022, 12, 23), Fraction("-4866.67"))
    assert list(billed) == [f"2023-{month:02}" for month in range(3, 12)]
    assert list(billed.values()) == [Fraction("-540.75")] + [Fraction("-540.74")] * 8
