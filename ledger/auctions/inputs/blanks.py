"""Fills an offer table's blank cells from the other rows of the same offer, resource or couple."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from attrs import evolve

from ledger.auctions.inputs.offer_rules import OfferChecks, OfferT
from ledger.auctions.inputs.offers import Offer

_OF_A_COUPLE = ("party", "lda", "zone")
_OF_A_RESOURCE = (
    *_OF_A_COUPLE,
    "kind",
    "new_entry_year",
    "first_year_price",
    "first_year_net_cone",
)


def fill_blanks(checks: OfferChecks[OfferT]) -> None:
    """Left to its default, a blank would split one resource in two, or pay the wrong party."""
    _fill(checks, lambda offer: (offer.offer, offer.sign), "offer", ("resource",))
    _fill(checks, _resource, "resource", _OF_A_RESOURCE)
    _fill(checks, lambda offer: offer.couple, "couple", _OF_A_COUPLE)
    # What a resource learnt from its couple also holds for its uncoupled segments.
    _fill(checks, _resource, "resource", _OF_A_COUPLE)


def _resource(offer: Offer) -> Hashable:
    return offer.resource_name, offer.sign


def _fill(
    checks: OfferChecks[OfferT],
    group_of: Callable[[OfferT], Hashable | None],
    whose: str,
    columns: Sequence[str],
) -> None:
    stated: dict[tuple[Hashable, str], set[Any]] = {}
    for offer in (row.record for row in checks.rows):
        for column in columns:
            value = getattr(offer, column, None)
            if value is not None and (group := group_of(offer)) is not None:
                stated.setdefault((group, column), set()).add(value)
    filled = []
    for row in checks.rows:
        offer = row.record
        for column in columns:
            values = stated.get((group_of(row.record), column))
            if values and getattr(offer, column) is None:
                if len(values) > 1:
                    rule = f"is blank, and the other rows of its {whose} differ; fill it in"
                    checks.refuse(row, column, rule)
                else:
                    offer = evolve(offer, **{column: next(iter(values))})
        filled.append(row._replace(record=offer))
    checks.rows = filled
