"""A position's committed MW by product and term, which decide what it can be charged."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from events.base import Entry
from events.kinds import PRODUCTS
from events.supply import BilateralTransfer, Replacement
from projections.core.facts import grouped
from projections.core.working import ONE, ZERO, Fraction, least, total
from projections.supply.positions import Position, Positions, takes_off

Holder = tuple[str, str]  # a resource and a party

BASE_PRODUCTS = ("base", "base_dr")


class Kind(NamedTuple):
    """What a commitment keeps as it moves."""

    product: str = "cp"
    seasonal: bool = False


ByKind = dict[Kind, Fraction]


class Commitment(NamedTuple):
    cp_mw: Fraction
    base_mw: Fraction
    seasonal_mw: Fraction  # the part of the CP MW that is for this season alone


class _Landing(NamedTuple):
    """Where a share of a replacement's MW goes."""

    move: Entry[Replacement]
    holder: Holder
    share: Fraction


class Commitments:
    def __init__(self, positions: Positions) -> None:
        self._positions, self._book = positions, positions.book

    def of(self, resource: str, position: Position, day: date) -> Commitment:
        if not position.moves and _is_plain(position):
            return Commitment(position.committed_mw, ZERO, ZERO)
        chain, landings = self._upstream(resource, position, day)
        if all(map(_is_plain, chain.values())):
            return Commitment(position.committed_mw, ZERO, ZERO)
        held = self._after_replacements(chain, landings)[resource, position.party]
        # A circle may have passed round more than any of its resources held.
        if (surplus_mw := sum(held.values(), ZERO) - position.committed_mw) > 0:
            _take(held, surplus_mw, None)
        cp_mw = total(mw for kind, mw in held.items() if kind.product == "cp")
        base_mw = total(mw for kind, mw in held.items() if kind.product in BASE_PRODUCTS)
        return Commitment(cp_mw, base_mw, held[Kind("cp", seasonal=True)])

    def changes(self, resource: str) -> list[date]:
        """The days on which a resource's commitments can change, in size or in kind."""
        sources = [resource]
        for name in sources:
            origins = {move.event.resource for move in self._replaced_onto.get(name, ())}
            sources += origins.difference(sources)
        return [day for name in sources for day in self._positions.of(name).starts]

    @cached_property
    def _replaced_onto(self) -> dict[str | None, list[Entry[Replacement]]]:
        moves = self._positions.replacements
        return grouped(moves, lambda e: e.event.with_resource or e.event.with_locational_ucap)

    def _upstream(
        self, resource: str, position: Position, day: date
    ) -> tuple[dict[Holder, Position], list[_Landing]]:
        """This position, with all those whose commitments can reach it."""
        chain, landings = {(resource, position.party): position}, []
        unvisited = list(chain) if position.moves else []
        while unvisited:
            for landing in self._landings_on(unvisited.pop(), day):
                landings.append(landing)
                origin = _origin(landing.move)
                if origin not in chain and (held := self._positions.on(*origin, day)):
                    chain[origin] = held
                    unvisited.append(origin)
        return chain, landings

    def _landings_on(self, holder: Holder, day: date) -> Iterator[_Landing]:
        resource, party = holder
        for move in self._replaced_onto.get(resource, ()):
            if not move.event.period.covers(day):
                continue
            if move.event.with_resource:
                if move.event.party == party:
                    yield _Landing(move, holder, ONE)
            elif share := self._share_sold(holder, move.event.party, day):
                yield _Landing(move, holder, share)

    def _share_sold(self, seller: Holder, buyer: str, day: date) -> Fraction:
        """Of a buyer's locational UCAP, the part that this seller sold without naming a product."""
        resource, party = seller
        bought = [
            move
            for position in self._positions.of(resource).on(day).positions.values()
            for move in position.moves
            if type(move.event) is BilateralTransfer and move.event.buyer == buyer
        ]
        own = [move for move in bought if move.event.seller == party and not move.event.product]
        own_mw = self._book.total_mw(own)
        return own_mw / self._book.total_mw(bought) if own_mw else ZERO

    def _after_replacements(
        self, chain: dict[Holder, Position], landings: list[_Landing]
    ) -> dict[Holder, ByKind]:
        held = {holder: self._before_replacements(each) for holder, each in chain.items()}
        pending = [m for (name, _), each in chain.items() for m in each.moves if takes_off(m, name)]
        awaited = Counter(landing.holder for landing in landings)

        def turn(move: Entry[Replacement]) -> tuple[bool, ...]:
            """MW arrive before any leave, or in a circle start from where they are held."""
            waits, mw = awaited[_origin(move)] > 0, self._book.number(move, "mw")
            lacks = waits and sum(held[_origin(move)].values()) < mw
            # Those that name a product choose first.
            return waits, lacks, move.event.product is None

        while pending:
            pending.remove(move := min(pending, key=turn))
            moved = _take(held[_origin(move)], self._book.number(move, "mw"), move.event.product)
            for _, holder, share in (each for each in landings if each.move.seq == move.seq):
                awaited[holder] -= 1
                if move.event.with_locational_ucap:  # the sale put these MW here already, as CP
                    _take(held[holder], share * self._book.number(move, "mw"), None)
                for kind, mw in moved.items():
                    held[holder][kind] += mw if share is ONE else mw * share
        return held

    def _before_replacements(self, position: Position) -> ByKind:
        held: ByKind = defaultdict(Fraction)
        for lot in position.lots:
            held[Kind(lot.product, lot.season != "annual")] += lot.mw
        for move in position.moves:
            if type(move.event) is BilateralTransfer:
                product = move.event.product or "cp"
                held[Kind(product)] += self._book.number(move, "mw")
        return held


def with_replacing(names: Iterable[str], moves: Sequence[Entry[Replacement]]) -> list[str]:
    """A commitment keeps its kind as it moves, so a change reaches whatever it is moved onto."""
    off = grouped((move.event for move in moves), lambda move: move.resource)
    reached = list(names)
    for name in reached:
        onto = {move.with_resource or move.with_locational_ucap for move in off.get(name, ())}
        reached += [each for each in onto if each and each not in reached]
    return reached


def _origin(move: Entry[Replacement]) -> Holder:
    return move.event.resource, move.event.party


def _is_plain(position: Position) -> bool:
    """Whether nothing in it is other than annual CP."""
    return all(lot.product == "cp" and lot.season == "annual" for lot in position.lots) and all(
        move.event.product in (None, "cp") for move in position.moves
    )


def _take(held: ByKind, mw: Fraction, preferred: str | None) -> ByKind:
    """The product named first, then CP before Base before the rest, and annual before seasonal."""
    taken: ByKind = defaultdict(Fraction)
    for kind in sorted(
        held, key=lambda t: (t.product != preferred, PRODUCTS.index(t.product), t.seasonal)
    ):
        if mw and held[kind]:
            taken[kind] = part_mw = least(mw, held[kind])
            held[kind] -= part_mw
            mw -= part_mw
    if mw:
        taken[Kind(preferred or "cp")] += mw
    return taken
