import random
from fractions import Fraction
from math import floor

import pytest

from projections.core.exact import apportion_many, share


def largest_remainder(pot, weights):
    quotas = [abs(pot) * weight / sum(weights) for weight in weights]
    shares = [floor(quota) for quota in quotas]
    by_remainder = sorted(range(len(weights)), key=lambda n: shares[n] - quotas[n])
    for n in by_remainder[: abs(pot) - sum(shares)]:
        shares[n] += 1
    return shares if pot >= 0 else [-each for each in shares]


@pytest.mark.parametrize("seed", range(40))
def test_many_weights_share_a_pot_by_largest_remainder(seed):
    dice = random.Random(seed)
    most = dice.choice([3, 50, 10**30])  # few values make ties
    weights = [Fraction(dice.randrange(most), dice.randrange(1, most)) for _ in range(60)]
    pot = dice.choice([0, 1, 59, 60, -1001, 10**11 + 7, -(10**35)])
    assert share(pot, weights, sum(weights)) == largest_remainder(pot, weights)


def test_it_declines_only_where_cutting_short_could_matter():
    assert apportion_many(100, [1, 1], [3, 7], Fraction(10, 21)) in (None, [70, 30])
    assert apportion_many(101, [1, 1], [3, 7], Fraction(10, 21)) == [71, 30]
    assert apportion_many(1, [10**40, 10**40 + 1], [10**40] * 2, 2 + Fraction(1, 10**40)) is None
