import pytest

from projections.core.exact import Fraction, share, to_cents, to_decimal


@pytest.mark.parametrize(
    ("amount", "cents"), [("0.005", 1), ("-0.005", -1), ("0.025", 3), ("0.00499", 0), ("-1/3", -33)]
)
def test_cents_are_rounded_half_away_from_zero(amount, cents):
    assert to_cents(Fraction(amount)) == cents


def test_a_decimal_is_not_cut_to_28_digits():
    assert str(to_decimal(Fraction(10**40 + 1, 100), 2)) == f"{10**38}.01"


@pytest.mark.parametrize(
    ("pot", "weights", "shares"),
    [
        (100, [1, 1, 1], [34, 33, 33]),
        (-100, [1, 1, 1], [-34, -33, -33]),
        (10, [1, 2, 4], [1, 3, 6]),  # 1.43, 2.86 and 5.71
        (1, [0, "1/3", "1/2"], [0, 0, 1]),
        (5, [0, 0], None),
        (5, [], None),
    ],
)
def test_a_pot_is_shared_by_largest_remainder(pot, weights, shares):
    assert share(pot, [Fraction(weight) for weight in weights]) == shares
