"""Where an emergency is, and which resources are inside it (M18 8.4A)."""

from collections.abc import Sequence
from typing import NamedTuple

from events.base import Entry
from events.definitions import RTO
from events.performance import AREA_SEPARATOR, PaiRecorded
from projections.book import Book, Resource


class Area(NamedTuple):
    names: tuple[str, ...]
    has_zones: bool = False  # `areas` may name zones, where `area` names only an LDA

    def __str__(self) -> str:
        return AREA_SEPARATOR.join(self.names)

    @property
    def is_rto(self) -> bool:
        return RTO in self.names

    def covers(self, book: Book, lda: str, zone: str | None = None) -> bool:
        if self.is_rto or lda in self.names or (self.has_zones and zone in self.names):
            return True
        return lda in book.ldas and any(outer in self.names for outer in book.chain(lda))

    def holds(self, book: Book, resource: Resource) -> bool:
        """A QTU is assessed only where the emergency is in its LDA and no other."""
        if resource.kind == "qtu":
            return self.names == (resource.lda,)
        return resource.kind != "unregistered" and self.covers(book, resource.lda, resource.zone)


def area_of(fact: Sequence[Entry[PaiRecorded]]) -> Area:
    """That of an interval and its corrections."""
    return Area(fact[0].event.area_names, any(entry.event.areas for entry in fact))
