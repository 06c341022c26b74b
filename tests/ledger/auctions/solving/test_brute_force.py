"""Small seeded auctions, against a search of every award in tenths of a MW.

Set AUCTION_SEEDS to try more of them.
"""

import os
import random
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

import pytest

from ledger.auctions.bra.auction import clear_bra
from ledger.auctions.ia import clear_ia
from ledger.auctions.inputs.areas import Tree
from ledger.auctions.inputs.offers import BraOffer, IaOffer
from ledger.auctions.solving.curve import Curve
from ledger.auctions.solving.market import Area
from ledger.errors import InputError, LedgerError
from ledger.sourced import Sourced

SEEDS = range(int(os.environ.get("AUCTION_SEEDS", 25)))
PARENTS = {"RTO": None, "EAST": "RTO", "WEST": "RTO", "CITY": "EAST"}
INSIDE = {"RTO": set(PARENTS), "EAST": {"EAST", "CITY"}, "WEST": {"WEST"}, "CITY": {"CITY"}}
COUNTED = {
    "min_annual": {"annual"},
    "min_extended_summer": {"annual", "extended_summer"},
    "max_base": {"base", "base_dr"},
    "max_base_dr": {"base_dr"},
}
FAMILIES = (
    (("limited", "extended_summer", "annual"), ("min_annual", "min_extended_summer")),
    (("base_dr", "base", "cp"), ("max_base", "max_base_dr")),
)


def mw(tenths):
    return Decimal(tenths) / 10


def sourced(offers):
    return [Sourced(offer) for offer in offers]


def curve_points(dice, most, top=9):
    levels = sorted(dice.sample(range(1, most), 3))
    prices = sorted((dice.randint(0, top) * 10 for _ in levels), reverse=True)
    return tuple((mw(level), Decimal(price)) for level, price in zip(levels, prices, strict=True))


def price_on(points, at_mw):
    if at_mw <= points[0][0]:
        return Fraction(points[0][1])
    for (x0, y0), (x1, y1) in pairwise([tuple(map(Fraction, point)) for point in points]):
        if at_mw <= x1:
            return y0 + (y1 - y0) * (at_mw - x0) / (x1 - x0)
    return Fraction(0)


@cache
def area_under(points, tenths):
    return sum(price_on(points, Fraction(2 * tenth + 1, 20)) for tenth in range(tenths))


def quantities(offer):
    return [0, *range(max(1, int((offer.min_mw or 0) * 10)), int(offer.mw * 10) + 1)]


def total(offers, awards, counts):
    return sum(award for offer, award in zip(offers, awards, strict=True) if counts(offer))


def allowed(offers, awards, limits):
    for kind, limit in limits.items():
        counted = mw(total(offers, awards, lambda o, kind=kind: o.product in COUNTED[kind]))
        if counted < limit if kind.startswith("min") else counted > limit:
            return False
    return sum(1 for o, award in zip(offers, awards, strict=True) if o.couple and award) <= 1


def cost(offers, awards):
    return sum(o.sign * int(o.price) * award for o, award in zip(offers, awards, strict=True))


def random_bra(dice):
    products, kinds = dice.choice(FAMILIES)
    offers = []
    for name in "ABCD":
        size = dice.randint(1, 4)
        least = dice.choice((0, 0, size, dice.randint(1, size)))
        terms = {"mw": mw(size), "min_mw": mw(least), "price": Decimal(dice.randint(0, 6) * 10)}
        offers.append(BraOffer(offer=name, product=dice.choice(products), **terms))
    for rank, name in enumerate(products[dice.randint(1, 2) :]):
        size, price = dice.randint(1, 3), Decimal(rank * 20 + dice.randint(0, 1) * 10)
        terms = {"mw": mw(size), "min_mw": mw(dice.choice((0, size))), "price": price}
        offers.append(BraOffer(offer=f"K{rank}", product=name, couple="K", **terms))
    limits = {kind: mw(dice.randint(0, 5)) for kind in kinds if dice.random() < 0.5}
    return offers, curve_points(dice, 14), limits


def assert_content(auction):
    """Nobody who cleared loses money, and no flexible offer is left out of a gain."""
    for award in auction.awards:
        offer, price = award.offer, Decimal(award.price_cents) / 100
        gain = offer.sign * (price - offer.price)
        assert not award.cleared_tenths or gain >= 0
        if not offer.couple and not offer.min_mw and gain > 0:
            assert mw(award.cleared_tenths) == offer.mw


@pytest.mark.parametrize("seed", SEEDS)
def test_blocks_couples_and_limits_give_the_greatest_surplus(seed):
    offers, points, limits = random_bra(random.Random(seed))
    surpluses = {
        awards: area_under(points, sum(awards)) - cost(offers, awards)
        for awards in product(*map(quantities, offers))
        if allowed(offers, awards, limits)
    }
    tree = Tree([Area("RTO", curve=Curve(points))])
    if not surpluses:
        with pytest.raises(LedgerError, match=r"cannot be met|meets these together"):
            clear_bra(sourced(offers), tree, limits)
        return
    auction = clear_bra(sourced(offers), tree, limits)
    cleared = tuple(award.cleared_tenths for award in auction.awards)
    assert allowed(offers, cleared, limits)
    assert_content(auction)
    best = max(surpluses.values())
    if any(award.make_whole_tenths for award in auction.awards):
        blocks = [i for i, offer in enumerate(offers) if offer.min_mw and cleared[i]]
        winners = [awards for awards, surplus in surpluses.items() if surplus == best]
        assert any(all(awards[i] for i in blocks) for awards in winners)
        assert area_under(points, sum(cleared)) - cost(offers, cleared) >= best
    else:
        assert surpluses[cleared] == best


@pytest.mark.parametrize("seed", SEEDS)
def test_an_incremental_auction_gives_the_greatest_surplus_within_import_limits(seed):
    dice = random.Random(seed)
    imports = {lda: dice.randint(0, 2) if parent else 0 for lda, parent in PARENTS.items()}
    offers = [
        IaOffer(
            offer=name,
            side="sell" if name < "D" else "buy",
            lda=dice.choice(list(PARENTS)),
            mw=mw(dice.randint(1, 3)),
            price=Decimal(dice.randint(0, 4) * 10 + (name >= "D") * 10),
        )
        for name in "ABCDEF"
    ]

    def net(awards, lda):
        pairs = zip(offers, awards, strict=True)
        return sum(o.sign * award for o, award in pairs if o.lda in INSIDE[lda])

    ranks = {
        awards: (-cost(offers, awards), sum(awards))
        for awards in product(*map(quantities, offers))
        if net(awards, "RTO") == 0 and all(net(awards, lda) >= -imports[lda] for lda in PARENTS)
    }
    areas = [Area(lda, up, import_tenths=imports[lda]) for lda, up in PARENTS.items()]
    auction = clear_ia(sourced(offers), Tree(areas))
    cleared = tuple(award.cleared_tenths for award in auction.awards)
    assert ranks[cleared] == max(ranks.values())
    if any(cleared):
        assert_content(auction)


@pytest.mark.parametrize("seed", SEEDS)
def test_seasonal_offers_give_the_greatest_surplus_over_their_own_days(seed):
    dice = random.Random(seed)
    days = {"annual": 365, "summer": 184, "winter": 181}
    offers = [
        BraOffer(
            offer=name, season=season, mw=mw(dice.randint(1, 3)), price=Decimal(dice.randint(0, 80))
        )
        for name, season in zip("ABCDE", [*days, "summer", "winter"], strict=True)
    ]
    points, surpluses = curve_points(dice, 9), {}
    for awards in product(*map(quantities, offers)):
        annual, summer, winter = awards[0], awards[1] + awards[3], awards[2] + awards[4]
        if summer == winter:
            spent = sum(
                int(o.price) * days[o.season] * x for o, x in zip(offers, awards, strict=True)
            )
            surpluses[awards] = area_under(points, annual + summer) * 365 - spent
    auction = clear_bra(sourced(offers), Tree([Area("RTO", curve=Curve(points))]))
    assert surpluses[tuple(a.cleared_tenths for a in auction.awards)] == max(surpluses.values())


def random_ldas(dice, scale):
    points = {lda: curve_points(dice, scale * len(inside)) for lda, inside in INSIDE.items()}
    imports = {lda: dice.randint(0, scale // 4) if up else 0 for lda, up in PARENTS.items()}
    areas = [Area(lda, up, Curve(points[lda], mw(imports[lda]))) for lda, up in PARENTS.items()]
    return points, imports, Tree(areas)


@pytest.mark.parametrize("seed", SEEDS)
def test_with_every_feature_each_lda_is_on_its_curve_in_any_row_order(seed):
    dice = random.Random(seed)
    points, imports, tree = random_ldas(dice, 400)
    products, kinds = dice.choice(FAMILIES)
    offers = []
    for n in range(14):
        size, price = dice.randint(1, 250), Decimal(dice.randint(0, 16) * 5)
        common = {"lda": dice.choice(list(PARENTS)), "mw": mw(size)}
        if dice.random() < 0.2:
            season = dice.choice(("summer", "winter"))
            offers.append(BraOffer(offer=f"S{n}", season=season, price=price, **common))
            continue
        common |= {"min_mw": mw(dice.choice((0, 0, size))), "couple": f"K{n}"}
        for rank in dice.sample(range(3), dice.choice((1, 1, 2))):
            terms = {"product": products[rank], "price": price + 5 * rank, **common}
            offers.append(BraOffer(offer=f"O{n}.{rank}", **terms))
    limits = {kind: mw(dice.randint(0, 250)) for kind in kinds}
    try:
        auction = clear_bra(sourced(offers), tree, limits)
    except LedgerError as error:
        assert not isinstance(error, InputError)
        assert "cannot be met" in str(error) or "meets these together" in str(error)
        return
    dice.shuffle(offers)
    assert clear_bra(sourced(offers), tree, limits).awards == auction.awards
    prices = {lda: Fraction(auction.clearing.area_cents(lda), 100) for lda in PARENTS}
    for lda, parent in PARENTS.items():
        inside = [award for award in auction.awards if award.good.lda in INSIDE[lda]]
        annual, summer, winter = (
            sum(a.cleared_tenths for a in inside if a.good.season == season)
            for season in ("annual", "summer", "winter")
        )
        assert parent or summer == winter
        held = imports[lda] + annual + min(summer, winter)
        high, low = (price_on(points[lda], Fraction(held + step, 10)) for step in (-1, 1))
        floor, cent = prices.get(parent, 0), Fraction(1, 100)
        assert max(floor, low - cent) <= prices[lda] <= max(floor, high + cent)


@pytest.mark.parametrize("seed", SEEDS)
def test_of_equally_good_sets_of_blocks_the_first_by_name_is_taken(seed):
    dice = random.Random(seed)
    sizes, prices = ([dice.randint(1, most) for _ in range(8)] for most in (6, 2))
    offers = [
        BraOffer(offer=name, mw=mw(size), min_mw=mw(size), price=Decimal(price))
        for name, size, price in zip("ABCDEFGH", sizes, prices, strict=True)
    ]
    wanted = sum(sizes) // 2
    enough = (awards for awards in product(*map(quantities, offers)) if sum(awards) >= wanted)
    expected = max(enough, key=lambda awards: (-cost(offers, awards), awards))
    tree = Tree([Area("RTO", curve=Curve([(mw(wanted), Decimal(500))]))])
    auction = clear_bra(sourced(offers), tree)
    assert tuple(award.committed_tenths for award in auction.awards) == expected
