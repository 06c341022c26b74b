"""Warnings of products, auctions and kinds of resource that PJM's rules do not have."""

from collections.abc import Iterator
from typing import Any

from events.base import Entry
from events.calendar import ALL_TIME, DeliveryYear
from events.definitions import ResourceRegistered
from events.problems import quoted
from events.records import fields_of
from ledger.admission.review import Review, and_others
from ledger.auctions.years import out_of_year
from projections.performance.concerns import LAST_MUST_RUN_YEAR

# `generation` may be intermittent or environmentally limited, which a registration does not say.
_NEVER_MEMBERS = ("qtu", "import", "energy_only")


def check_products(review: Review) -> None:
    _check_years(review)
    _check_member_kinds(review)
    _check_must_run(review)


def _check_years(review: Review) -> None:
    alike: dict[tuple[str, str], list[Entry[Any]]] = {}
    for cls, entries in review.new_by_type.items():
        if fields_of(cls).keys() & {"auction", "product"}:
            for entry in entries:
                for warning in _out_of_year(entry.event):
                    if entry.id not in review.superseded:
                        alike.setdefault(warning, []).append(entry)
    for (field, message), entries in alike.items():
        review.warn(entries[0], field, message + and_others(len(entries)))


def _out_of_year(event: Any) -> Iterator[tuple[str, str]]:
    """The allowed years are consecutive, so an event's first and last days tell all."""
    auction, product = getattr(event, "auction", None), getattr(event, "product", None)
    for day in event.period:
        if warnings := list(out_of_year(DeliveryYear.of(day), auction, product)):
            yield from warnings
            return


def _check_member_kinds(review: Review) -> None:
    suspects = {
        entry.event.resource: entry
        for entry in review.new_of(ResourceRegistered)
        if entry.event.kind in _NEVER_MEMBERS and entry.id not in review.superseded
    }
    if not suspects:
        return
    # A registration that names no aggregate leaves the resource in the one that it was in.
    everyone = (entry.event for entry in review.in_force.entries(ResourceRegistered, ALL_TIME))
    aggregates = {each.resource: each.aggregate for each in everyone if each.aggregate}
    for resource, entry in suspects.items():
        if resource in aggregates:
            message = (
                f"{quoted(resource)} is of kind {entry.event.kind}, which PJM does not allow in an "
                f"aggregate; check its kind, and its place in {quoted(aggregates[resource])}"
            )
            review.warn(entry, "aggregate", message)


def _check_must_run(review: Review) -> None:
    """A unit that also has earlier years is warned of only by a later year's emergencies."""
    new = review.new_of(ResourceRegistered)
    if not (flagged := [e for e in new if e.event.must_run and e.id not in review.superseded]):
        return
    first_open = min(review.in_force.years(), default=LAST_MUST_RUN_YEAR)
    if late := [e for e in flagged if (e.event.delivery_year or first_open) > LAST_MUST_RUN_YEAR]:
        message = (
            f"exempts {quoted(late[0].event.resource)}{and_others(len(late))} in emergencies, but "
            f"the provision for must-run units ends with {LAST_MUST_RUN_YEAR} (M18 4.2.8); "
            "check that it was extended"
        )
        review.warn(late[0], "must_run", message)
