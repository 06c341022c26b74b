"""Small seeded auctions with price floors and upgrades, against a search of every award."""

import random
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from ledger.auctions.bra.auction import clear_bra
from ledger.auctions.inputs.areas import Tree
from ledger.auctions.inputs.offers import BraOffer
from ledger.auctions.solving.curve import Curve
from ledger.auctions.solving.market import Area
from tests.ledger.auctions.solving.test_brute_force import (
    INSIDE,
    PARENTS,
    SEEDS,
    assert_content,
    cost,
    curve_points,
    mw,
    price_on,
    quantities,
    sourced,
    total,
)

SINKS = [lda for lda, parent in PARENTS.items() if parent]


class Demand:
    """Random curves for the nested LDAs, some with floors."""

    def __init__(self, dice, scale):
        self.points, self.imports, self.floors = {}, {}, {}
        for lda, parent in PARENTS.items():
            points = self.points[lda] = curve_points(dice, scale * len(INSIDE[lda]), 12)
            self.imports[lda] = dice.randint(0, scale // 4) if parent else 0
            floors = None, None, points[-1][1], Decimal(dice.randint(0, int(points[0][1]) // 2))
            self.floors[lda] = dice.choice(floors)

    def tree(self):
        curves = {a: Curve(self.points[a], mw(self.imports[a]), self.floors[a]) for a in PARENTS}
        return Tree([Area(lda, parent, curves[lda]) for lda, parent in PARENTS.items()])

    def worth(self, lda, tenth):
        """Of the tenth that follows so many, imports included."""
        price = price_on(self.points[lda], Fraction(2 * tenth + 1, 20))
        return max(price, Fraction(self.floors[lda] or 0))


def held(offers, awards, lda):
    """Capacity counts in every LDA around it, and an upgrade only in its own."""
    return total(offers, awards, lambda o: o.lda in ({lda} if o.kind else INSIDE[lda]))


def random_offers(dice, count, upgrades, most, *, blocks=False):
    offers = []
    for n in range(count + upgrades):
        size = dice.randint(1, most)
        terms = {"lda": dice.choice(list(PARENTS)), "price": Decimal(dice.randint(0, 16) * 5)}
        if n >= count:
            terms = {"lda": dice.choice(SINKS), "price": Decimal(dice.randint(0, 8) * 5)}
            terms["kind"] = "qtu"
        least = dice.choice((0, size, dice.randint(1, size))) if blocks else 0
        offers.append(BraOffer(offer=f"O{n:02}", mw=mw(size), min_mw=mw(least), **terms))
    return offers


def prices_of(auction):
    return {lda: Fraction(auction.clearing.area_cents(lda), 100) for lda in PARENTS}


@pytest.mark.parametrize("scale", [15, 40])  # supply past the curves' ends, and within them
@pytest.mark.parametrize("seed", SEEDS)
def test_nested_ldas_clear_as_a_tenth_by_tenth_search_from_the_inside_out(seed, scale):
    dice = random.Random(seed)
    demand = Demand(dice, scale)
    offers = [
        BraOffer(
            offer=f"O{n:02}",
            lda=dice.choice(list(PARENTS)),
            mw=mw(dice.randint(1, 25)),
            price=Decimal(cents) / 100,
        )
        for n, cents in enumerate(dice.sample(range(1, 9000), 12))
    ]
    expected = dict.fromkeys(offers, 0)
    for lda in reversed(PARENTS):
        inside = sorted((o for o in offers if o.lda in INSIDE[lda]), key=lambda o: o.price)
        for offer in inside:
            while mw(expected[offer]) < offer.mw:
                tenths = demand.imports[lda] + sum(expected[each] for each in inside)
                if demand.worth(lda, tenths) < offer.price:
                    break
                expected[offer] += 1
    auction = clear_bra(sourced(offers), demand.tree())
    assert {award.offer: award.cleared_tenths for award in auction.awards} == expected
    assert all(price >= (demand.floors[lda] or 0) for lda, price in prices_of(auction).items())
    assert_content(auction)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_other_awards_give_more_surplus_with_upgrades_in_nested_ldas(seed):
    dice = random.Random(seed)
    demand, offers = Demand(dice, 5), random_offers(dice, 4, 2, 3)
    auction = clear_bra(sourced(offers), demand.tree())
    prices = {None: 0, **prices_of(auction)}

    @cache
    def value(lda, tenths):
        over = (demand.worth(lda, t) - prices[PARENTS[lda]] for t in range(tenths))
        return sum(max(0, each) for each in over)

    def surplus(awards):
        values = (value(lda, demand.imports[lda] + held(offers, awards, lda)) for lda in PARENTS)
        return sum(values) - cost(offers, awards)

    best = max(map(surplus, product(*map(quantities, offers))))
    # The parents' prices are rounded to the cent.
    assert best - surplus([a.cleared_tenths for a in auction.awards]) <= Fraction(1, 10)
    assert_content(auction)


@pytest.mark.parametrize("blocks", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_each_lda_is_on_its_curve_at_its_raised_import_limit(seed, blocks):
    dice = random.Random(seed)
    demand, offers = Demand(dice, 200), random_offers(dice, 10, 4, 90, blocks=blocks)
    auction = clear_bra(sourced(offers), demand.tree())
    prices, cent = {None: 0, **prices_of(auction)}, Fraction(1, 100)
    cleared = [award.cleared_tenths for award in auction.awards]
    for lda, parent in PARENTS.items():
        tenths = demand.imports[lda] + held(offers, cleared, lda)
        high, low = demand.worth(lda, tenths - 1), demand.worth(lda, tenths)
        assert max(prices[parent], low - cent) <= prices[lda] <= max(prices[parent], high + cent)
    for award in auction.awards:
        lda = award.offer.lda
        source = prices[PARENTS[lda]] if award.offer.kind else 0
        assert Fraction(award.price_cents, 100) == prices[lda] - source
    assert_content(auction)
    dice.shuffle(offers)
    assert clear_bra(sourced(offers), demand.tree()).awards == auction.awards


@pytest.mark.parametrize("seed", SEEDS)
def test_blocks_of_capacity_and_of_upgrades_meet_nested_needs_at_the_least_cost(seed):
    dice = random.Random(seed)
    offers = random_offers(dice, 5, 3, 3, blocks=True)
    everything = [int(offer.mw * 10) for offer in offers]
    # Each need leaves something spare, so that no price reaches the top of its curve.
    needs = {lda: max(0, held(offers, everything, lda) - dice.randint(1, 4)) for lda in PARENTS}
    costs = {
        awards: cost(offers, awards)
        for awards in product(*map(quantities, offers))
        if all(held(offers, awards, lda) >= need for lda, need in needs.items())
    }
    least = min(costs.values())
    areas = [Area(a, up, Curve([(mw(needs[a]), Decimal(9000))])) for a, up in PARENTS.items()]
    auction = clear_bra(sourced(offers), Tree(areas))
    cleared = [award.cleared_tenths for award in auction.awards]
    assert all(held(offers, cleared, lda) >= need for lda, need in needs.items())
    # An accepted block clears in order of price, so part of it may be made whole instead.
    blocks = [i for i, offer in enumerate(offers) if offer.min_mw and cleared[i]]
    assert any(all(awards[i] for i in blocks) for awards in costs if costs[awards] == least)
    made_whole = any(award.make_whole_tenths for award in auction.awards)
    assert cost(offers, cleared) <= least if made_whole else cost(offers, cleared) == least
    assert_content(auction)
