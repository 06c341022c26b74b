"""The rules that every offer must keep, whatever the auction."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, Generic, TypeVar

from events.kinds import PRODUCTS
from events.problems import quoted
from ledger.auctions.inputs.offers import Offer
from ledger.auctions.solving.market import SEASONS
from ledger.auctions.units import is_multiple
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from projections.core.facts import grouped

# Within these, every cost that the solver sees is a whole number that a float holds exactly.
MAX_MW = 10_000_000
MAX_PRICE = 1_000_000
_FAMILIES = ({"annual", "extended_summer", "limited"}, {"cp", "base", "base_dr"})

OfferT = TypeVar("OfferT", bound=Offer)
BrokenRule = tuple[str, str]  # the column, and the rule that it breaks


def mw_problem(mw: Decimal) -> str | None:
    if not 0 <= mw <= MAX_MW:
        return f"MW must be from 0 to {MAX_MW:,}, not {mw}"
    return None if is_multiple(mw, 1) else f"MW go in steps of 0.1; round {mw}"


def price_problem(price: Decimal) -> str | None:
    if not 0 <= price <= MAX_PRICE:
        return f"a price must be from 0 to {MAX_PRICE:,}, not {price}"
    return None if is_multiple(price, 2) else f"a price is in whole cents; round {price}"


def word_problems(offer: Offer, column: str, words: Sequence[str]) -> Iterator[BrokenRule]:
    if (word := getattr(offer, column)) not in (None, *words):
        yield column, f"{quoted(word)} is not one of {', '.join(words)}"


class OfferChecks(Generic[OfferT]):
    """Collects what is wrong with a table of offers, so that all of it is reported at once."""

    def __init__(self, rows: Sequence[Sourced[OfferT]]) -> None:
        self.rows = rows
        self._problems: list[Problem] = []

    def refuse(self, row: Sourced[OfferT], column: str | None, rule: str) -> None:
        self._problems.append(row.problem(column, f"{row.record.label}: {rule}"))

    def each(self, problems: Callable[[OfferT], Iterable[BrokenRule]]) -> None:
        for row in self.rows:
            for column, rule in problems(row.record):
                self.refuse(row, column, rule)

    def groups(self, key: Callable[[OfferT], Hashable | None]) -> list[list[Sourced[OfferT]]]:
        """The rows that share each key other than None."""
        groups = grouped(self.rows, lambda row: key(row.record))
        return [rows for name, rows in groups.items() if name is not None]

    def agreed(self, rows: Sequence[Sourced[OfferT]], column: str, whose: str) -> Any:
        """The one value that these rows give in a column. Some or all may leave it blank."""
        given = [row for row in rows if getattr(row.record, column) is not None]
        self.same(given, column, whose, lambda offer: getattr(offer, column))
        return getattr(given[0].record, column) if given else None

    def same(
        self,
        rows: Sequence[Sourced[OfferT]],
        column: str,
        whose: str,
        value: Callable[[OfferT], object],
    ) -> None:
        for row in rows[1:]:
            if value(row.record) != value(first := rows[0].record):
                rule = f"{whose} has one {column}, and {first.label} gives {value(first)}"
                self.refuse(row, column, rule)

    def conclude(self) -> None:
        if self._problems:
            problems = dict.fromkeys(self._problems)
            raise InputError(sorted(problems, key=lambda p: (p.file or "", p.row or 0)))


def check_offers(checks: OfferChecks[OfferT], lda_of: Callable[[OfferT], str | None]) -> None:
    checks.each(_segment_problems)
    for rows in checks.groups(lambda offer: offer.key[:2]):
        _check_namesakes(checks, rows)
    for rows in checks.groups(lambda offer: offer.resource_name if offer.sign > 0 else None):
        checks.same(rows, "lda", "a resource", lda_of)
    for rows in checks.groups(lambda offer: offer.couple):
        checks.same(rows, "lda", "a couple", lda_of)
        checks.agreed(rows, "zone", "a couple")
        checks.agreed(rows, "party", "a couple")
    for rows in checks.groups(lambda o: o.couple and (o.couple, o.segment or 1)):
        _check_coupled_segment(checks, rows)
    for rows in checks.groups(lambda offer: (offer.resource_name, offer.party)):
        available = checks.agreed(rows, "available_mw", "its resource")
        _check_available(checks, rows, "its resource", available)
    for rows in checks.groups(lambda offer: offer.couple):
        # A couple's DR resources hold the same customers, so the widest product holds them all.
        limits = [row.record.available_mw for row in rows if row.record.available_mw is not None]
        if limits and len({row.record.resource_name for row in rows}) > 1:
            _check_available(checks, rows, f"couple {quoted(rows[0].record.couple)}", max(limits))


def _check_namesakes(checks: OfferChecks[OfferT], rows: Sequence[Sourced[OfferT]]) -> None:
    first, *repeats = rows
    for row in repeats:
        if row.record.couple and row.record.couple == first.record.couple:
            continue
        fix = "rename one, or number each in `segment`"
        if row.record.product_name != first.record.product_name:
            fix = f"if only one may clear, give both one `couple`; otherwise {fix}"
        checks.refuse(row, "offer", f"row {first.row} has the same name; {fix}")


def _segment_problems(offer: Offer) -> Iterator[BrokenRule]:
    ranges = {
        "mw": mw_problem(offer.mw),
        "price": price_problem(offer.price),
        "min_mw": offer.min_mw and mw_problem(offer.min_mw),
    }
    yield from ((column, rule) for column, rule in ranges.items() if rule)
    yield from word_problems(offer, "product", PRODUCTS)
    yield from word_problems(offer, "season", ("annual", *SEASONS))
    if offer.min_mw and offer.min_mw > offer.mw:
        yield "min_mw", f"the minimum, {offer.min_mw} MW, is above the maximum, {offer.mw} MW"
    if offer.season in SEASONS:
        if offer.product_name != "cp":
            yield "season", "only the cp product can be offered for one season"
        if offer.min_mw:
            yield "min_mw", "a seasonal offer is flexible, and cannot have a minimum"
        if offer.couple:
            yield "couple", "a seasonal offer cannot be coupled"


def _check_coupled_segment(checks: OfferChecks[OfferT], rows: Sequence[Sourced[OfferT]]) -> None:
    by_product: dict[str, Sourced[OfferT]] = {}
    for row in rows:
        first = by_product.setdefault(row.record.product_name, row)
        if first is not row:
            rule = f"a coupled segment has each product once, and {first.record.label} has this one"
            checks.refuse(row, "product", f"{rule}; number a couple's steps in `segment`")
    if all(family & by_product.keys() for family in _FAMILIES):
        rule = "annual, extended_summer and limited cannot be coupled with cp, base or base_dr"
        checks.refuse(rows[-1], "product", rule)
    if cp := by_product.get("cp"):
        for base in (by_product[name].record for name in ("base", "base_dr") if name in by_product):
            if cp.record.price <= base.price:
                rule = "a coupled CP price must exceed the Base price by at least $0.01"
                checks.refuse(cp, "price", f"{rule}, and {base.label} asks ${base.price}")


def _check_available(
    checks: OfferChecks[OfferT],
    rows: Sequence[Sourced[OfferT]],
    whose: str,
    available: Decimal | None,
) -> None:
    if available is None:
        return
    # Only one product of a coupled segment clears, and summer and winter do not overlap.
    largest: dict[Hashable, Offer] = {}
    for offer in sorted((row.record for row in rows), key=lambda offer: offer.mw):
        largest[(offer.couple, offer.segment or 1) if offer.couple else offer.key] = offer
    offered = max(
        sum(offer.mw for offer in largest.values() if offer.season_name in ("annual", season))
        for season in SEASONS
    )
    if offered > available:
        rule = f"the segments of {whose} add up to {offered} MW, over the {available} MW available"
        checks.refuse(rows[0], "mw", rule)
