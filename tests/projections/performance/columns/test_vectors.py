"""Columns of exact numbers, against the standard library's Fraction."""

import math
import operator
import random
from fractions import Fraction as Plain

import numpy as np
import pytest

from projections.core.exact import Fraction
from projections.performance.columns.meters.scanning import from_decimals
from projections.performance.columns.vectors import Vector, sum_of

ROWS = 6
# Around the sizes at which products and sums leave int64.
BITS = (3, 20, 31, 32, 60, 61, 62, 63, 64, 100)
OPERATIONS = {"__add__": operator.add, "__sub__": operator.sub, "__mul__": operator.mul}
OPERATIONS |= {"at_most": min, "at_least": max}


def column(dice):
    bits, shared = dice.choice(BITS), dice.choice([1, 1000, None])
    return [
        Plain(
            dice.choice([-1, 0, 1, 1]) * (2**bits - dice.randrange(1, 8)),
            shared or dice.randrange(1, 2 ** dice.choice(BITS)),
        )
        for _ in range(ROWS)
    ]


def vector(values):
    return Vector.of([Fraction(value) for value in values])


def values_of(vector, count=ROWS):
    return [Plain(vector[row].numerator, vector[row].denominator) for row in range(count)]


def half_away(value, places):
    size = Plain(math.floor(abs(value) * 10**places + Plain(1, 2)), 10**places)
    return size if value >= 0 else -size


@pytest.mark.parametrize("seed", range(8))
def test_chains_of_operations_stay_exact(seed):
    dice = random.Random(seed)
    for _ in range(60):
        ours = vector(plain := column(dice))
        for name in dice.choices(list(OPERATIONS), k=3):
            others = column(dice)
            operand = vector(others)
            if dice.random() < 0.3:
                others, operand = [others[0]] * ROWS, Fraction(others[0])
            ours, plain = getattr(ours, name)(operand), list(map(OPERATIONS[name], plain, others))
            assert values_of(ours) == plain
            assert ours.total("sum") == sum(plain)
            mask = np.array([dice.random() < 0.5 for _ in plain])
            chosen = [a if keep else b for a, b, keep in zip(plain, others, mask, strict=True)]
            assert values_of(ours.where(mask, operand)) == chosen
            assert values_of(ours.updated({2: Fraction(others[2])})) == [
                *plain[:2],
                others[2],
                *plain[3:],
            ]
            rounded = [half_away(value, 3) for value in plain]
            assert values_of(ours.rounded(3)) == rounded
            halves = ours.rounded(3).summed_over(np.array([0, 4]))
            assert values_of(halves, 2) == [sum(rounded[:4]), sum(rounded[4:])]


def test_a_long_sum_does_not_wrap_around():
    assert sum_of([vector([2**60])] * 20, 1)[0] == 20 * 2**60
    assert vector([2**60] * 20).total("sum") == 20 * 2**60


@pytest.mark.parametrize(
    "texts",
    [
        ["0", "12.5", "-0.001", "-300"],
        ["999999999999999", "0.999"],
        ["99999999999999", "-0.0001"],
        ["999999999999999.999999999999999999999999999999", "1"],
    ],
)
def test_readings_are_parsed_exactly(texts):
    joined = "".join(f'{text}"' for text in texts).encode()
    assert values_of(from_decimals(joined), len(texts)) == [Plain(text) for text in texts]


@pytest.mark.parametrize("size", [1, 10**20])
def test_rows_with_their_own_denominators_stay_exact_and_small(size):
    values = [Fraction(3, 1_000_003 * size), Fraction(2, 7), Fraction(0)]
    vector, rows = Vector.of(values), range(len(values))
    summed = sum_of([vector] * 50, len(values)) + Fraction(1, 1000)
    assert [summed[row] for row in rows] == [50 * each + Fraction(1, 1000) for each in values]
    assert max(summed.den) <= 1000 * 1_000_003 * size
    assert vector.take(np.array([0, 1])).apportion(21 + 2 * 1_000_003 * size) == [
        21,
        2 * 1_000_003 * size,
    ]
    assert [(vector / summed)[row] for row in rows] == [values[r] / summed[r] for r in rows]
    assert summed.exceeds(vector).all() and not vector.exceeds(vector).any()
    patched = vector.patched({2: Fraction(1, 3)})
    assert [patched[row] for row in rows] == [*values[:2], Fraction(1, 3)]


def test_a_product_that_outgrows_int64_in_some_rows_is_rounded_exactly():
    firsts = [Plain(10**17 + 1, 10**9 + 7), Plain(-5, 1000), Plain(0), Plain(7, 3)]
    seconds = [Plain(10**12 + 39, 10**10 + 19), Plain(1), Plain(10**17), Plain(-(10**17), 11)]
    product = Vector.of(firsts) * Vector.of(seconds) * Plain(3)
    exact = [3 * a * b for a, b in zip(firsts, seconds, strict=True)]
    cents = [int(abs(x) * 100 + Plain(1, 2)) * (1 if x > 0 else -1) for x in exact]
    assert product.cents().tolist() == cents
    assert product.where(np.array([False, True, True, True])).cents().tolist() == [0, *cents[1:]]
    assert values_of(product, 4) == exact
