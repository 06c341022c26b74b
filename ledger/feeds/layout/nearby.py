"""The rows around the one being read: all that is held of a long table."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from ledger.feeds.formats.cells import NumberedRow

_CELLS_IN_REACH = 200_000


class Nearby:
    """A table's rows by their place in it, from 0, as far as `reach` on each side."""

    def __init__(self, rows: Iterator[NumberedRow], width: int) -> None:
        self._source, self.reach = rows, max(_CELLS_IN_REACH // width, 10)
        self.rows, self.first = list(islice(rows, self.reach)), 0
        self.before_forgetting: Callable[[int], None] = lambda place: None

    def __iter__(self) -> Iterator[NumberedRow]:
        place = 0
        while self.holds(place):
            self.rows += islice(self._source, self.reach)
            if place - self.first > self.reach:
                self.before_forgetting(place - self.reach)
                del self.rows[: self.reach]
                self.first += self.reach
            yield from self.rows[place - self.first :][: self.reach]
            place += self.reach

    def holds(self, place: int) -> bool:
        return self.first <= place < self.first + len(self.rows)

    def cells(self, place: int) -> Sequence[Any]:
        return self.rows[place - self.first][1] if self.holds(place) else ()

    def below(self, place: int, most: int) -> Iterator[Sequence[Any]]:
        return map(self.cells, filter(self.holds, range(place + 1, place + 1 + most)))
