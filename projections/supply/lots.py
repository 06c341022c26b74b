"""Cleared MW, kept in lots that each have one auction, product, season and price."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, Self, TypeVar

from projections.core.working import ZERO, Fraction, least, total, weighted_mean

T = TypeVar("T")
H = TypeVar("H", bound="Holding")


class Holding(Protocol):
    """A lot or a buy bid."""

    @property
    def mw(self) -> Fraction: ...

    def _replace(self, *, mw: Fraction) -> Self: ...


class Lot(NamedTuple):
    auction: str
    product: str
    season: str
    make_whole: bool
    mw: Fraction
    price: Fraction | None  # None: no price has been posted
    make_whole_price: Fraction = ZERO  # a seasonal award's stated make-whole, for each MW


class Taken(NamedTuple):
    taken: list[Lot]
    left: list[Lot]
    excess_mw: Fraction  # asked for, but not there


def total_mw(lots: Sequence[Holding]) -> Fraction:
    return total([lot.mw for lot in lots])


def mean_price(lots: Sequence[Lot]) -> Fraction | None:
    """None if there are no MW, or if some have no price."""
    priced = [(lot.mw, lot.price) for lot in lots if lot.price is not None]
    return weighted_mean(priced) if len(priced) == len(lots) else None


def warcp_of(lots: Sequence[Lot]) -> Fraction | None:
    """A seasonal award's clearing price includes its make-whole (M18 9.3.3)."""
    return mean_price(
        [
            lot._replace(price=lot.price + lot.make_whole_price)
            if lot.make_whole_price and lot.price is not None
            else lot
            for lot in lots
        ]
    )


def from_auction(auction: str) -> Callable[[Lot], bool]:
    return lambda lot: lot.auction == auction


def as_covered(sales: Iterable[T], is_covered: Callable[[T], bool]) -> Iterator[T]:
    """MW may be resold before their purchase is posted, so a sale waits for its cover.

    Make each sale before asking for the next, as it may cover another.
    """
    pending = list(sales)
    while pending:
        sale = next(filter(is_covered, pending), pending[0])
        pending.remove(sale)
        yield sale


def pro_rata(held: Sequence[H], mw: Fraction, held_mw: Fraction) -> tuple[list[H], list[H]]:
    """Takes `mw` from lots or bids that sum to `held_mw`: the parts taken, and what is left."""
    taken, left = [], []
    for each in held:
        part_mw = mw if len(held) == 1 else mw * each.mw / held_mw
        taken.append(each._replace(mw=part_mw))
        if part_mw < each.mw:
            left.append(each._replace(mw=each.mw - part_mw))
    return taken, left


def take(lots: Sequence[Lot], mw: Fraction, fits: Callable[[Lot], bool]) -> Taken:
    """Takes awarded MW before make-whole MW, and pro rata within each."""
    taken: list[Lot] = []
    left = [lot for lot in lots if not fits(lot)]
    for make_whole in False, True:
        tier = [lot for lot in lots if lot.make_whole == make_whole and fits(lot)]
        held_mw = total_mw(tier)
        if not mw or not held_mw:
            left += tier
            continue
        moved_mw = least(mw, held_mw)
        parts, rests = pro_rata(tier, moved_mw, held_mw)
        taken += parts
        left += rests
        mw = mw - moved_mw if moved_mw < mw else ZERO
    return Taken(taken, left, mw)
