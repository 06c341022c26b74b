import pytest

from ledger.pages.scales import Scale


@pytest.mark.parametrize(
    "values", [[], [0.0], [7.0, 7.0], [-3.0], [-1e9, 2e9], [91.4774, 91.477401], [0.0, 1e-6]]
)
def test_a_scale_holds_its_values_between_distinct_ticks(values):
    scale = Scale.covering(values)
    labels = [label for _, label in scale.ticks(short=True)]
    assert all(0 <= scale.along(value) <= 100 for value in values)
    assert 2 <= len(set(labels)) == len(labels) <= 8


def test_ticks_are_round_numbers():
    ticks = Scale.covering([-9e8, 1.4e9]).ticks(short=True)
    assert [label for _, label in ticks] == ["-1B", "-0.5B", "0", "0.5B", "1B", "1.5B"]
