"""Warnings that say one thing of several names or days."""

from ledger.reports.folding import folded


def test_a_repeat_goes_and_two_alike_stay():
    assert folded(["A is late", "B is late", "A is late"]) == ["A is late", "B is late"]


def test_parties_whose_names_have_several_words():
    names = ["Alder Power", "Birch Power", "Cedar Energy 2"]
    assert folded(["first", *(f"the load of {name} is absent" for name in names), "last"]) == [
        "first",
        "the load of Alder Power is absent. The same holds with Birch Power, Cedar Energy 2 "
        "in place of Alder Power",
        "last",
    ]


def test_days_become_runs():
    (line,) = folded(f"no price on 2029-06-{day:02}" for day in (1, 2, 3, 4, 9))
    assert "with 2029-06-02 to 2029-06-04, 2029-06-09 in place of 2029-06-01" in line


def test_a_long_list_is_counted():
    (line,) = folded(f"P{number} has no rating" for number in range(100))
    assert "P12 and 87 more in place of P0" in line


def test_other_figures_or_days_keep_warnings_apart():
    amounts = [f"G1 is short by {mw} MW" for mw in ("1", "2.5", "1,300")]
    days = [f"P{day} has no rating (2029-06-0{day})" for day in (1, 2, 3)]
    assert folded(amounts + days) == amounts + days
