"""From 2020/21 Capacity Performance is the only product, so `annual` means it (M18 8.4A)."""

from typing import TypeVar

from attrs import evolve

from events.auctions import AuctionCleared, IaCleared, PricePosted
from events.base import Entry
from events.calendar import DeliveryYear
from events.supply import BilateralTransfer, Replacement
from projections.book import Book

ONLY_CP_FROM = DeliveryYear(2020)

E = TypeVar("E", AuctionCleared, IaCleared, PricePosted, BilateralTransfer, Replacement)


def product_entries(book: Book, cls: type[E]) -> list[Entry[E]]:
    """The year's events of a type that names a product, with one name for each product."""
    entries = book.entries(cls)
    if book.year < ONLY_CP_FROM:
        return entries
    return [
        entry._replace(event=evolve(entry.event, product="cp"))
        if entry.event.product == "annual"
        else entry
        for entry in entries
    ]
