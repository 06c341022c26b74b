"""The rows around the one being read, and their sums: all that is held of a long table."""

from collections.abc import Callable, Container, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from ledger.feeds.formats.cells import NumberedRow

Figure = Callable[[Sequence[Any]], Decimal | None]  # from a row's cells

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


class RunningSums:
    """The sums of one column's data above each place, worked out only when they are asked for."""

    def __init__(self, nearby: Nearby, figure: Figure, totals: Container[int]) -> None:
        self._nearby, self._figure, self._totals = nearby, figure, totals
        self._place = 0
        self._sum = self._at_last_total = Decimal(0)
        self._last_places = {self._sum: 0}  # where the sum last stood at each value

    def move_to(self, place: int) -> None:
        for above in range(self._place, place):
            if above in self._totals:
                self._at_last_total = self._sum
            else:
                self._sum += self._figure(self._nearby.cells(above)) or 0
            self._last_places[self._sum] = above + 1
        self._place = max(place, self._place)

    def forget(self, place: int) -> None:
        self.move_to(place)
        self._last_places = {s: at for s, at in self._last_places.items() if at >= place}

    def above(self, place: int) -> tuple[Decimal, Decimal]:
        """The sum of all the rows above, and of those since the last total."""
        self.move_to(place)
        return self._sum, self._sum - self._at_last_total

    def ends_a_run(self, place: int, figure: Decimal, longest: int) -> bool:
        """Whether some number of the rows just above add up to the figure."""
        self.move_to(place)
        start = self._last_places.get(self._sum - figure)
        return start is not None and place - start <= longest
