"""Whether the figures of a row are sums of the rows around it."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import accumulate, islice, takewhile
from typing import Any

from ledger.feeds.formats.cells import is_blank
from ledger.feeds.layout.nearby import Nearby
from ledger.feeds.layout.total_labels import says_total
from ledger.feeds.tables.rows import Rows
from ledger.feeds.values.cleaning import figure_at
from ledger.feeds.values.numbers import is_near

Figure = Callable[[Sequence[Any]], Decimal | None]  # from a row's cells

LONGEST_GROUP = 2000  # rows, in which a subtotal is sought that follows no other


class ColumnSums:
    def __init__(self, fields: Mapping[int, str], rows: Rows, nearby: Nearby) -> None:
        kinds, trial = rows.target.vocabulary.columns, rows.cleaning.for_trials()
        decimals = {name for name in fields.values() if kinds[name].form == "decimal"}
        cleaners = {name: trial.cleaner(name, kinds[name]) for name in decimals}
        self.columns = {at: cleaners[name] for at, name in fields.items() if name in cleaners}
        self.totals: set[int] = set()  # the places of the rows that are no data
        self._nearby = nearby
        self._running = {
            at: _RunningSums(nearby, partial(self._figure, at=at), self.totals)
            for at in self.columns
        }
        nearby.before_forgetting = self._forget

    def are_all_sums(self, place: int, cells: Sequence[Any]) -> bool:
        figures = self._figures(place, cells).items()
        return all(figure in self._running[at].above(place) for at, figure in figures)

    def _figure(self, cells: Sequence[Any], at: int) -> Decimal | None:
        return figure_at(cells, at, self.columns[at])

    def _forget(self, place: int) -> None:
        for sums in self._running.values():
            sums.forget(place)

    def _figures(self, place: int, cells: Sequence[Any]) -> dict[int, Decimal | None]:
        held = self.columns if self._nearby.holds(place) else ()
        given = (at for at in held if at < len(cells) and not is_blank(cells[at]))
        return {at: self._figure(cells, at) for at in given}

    def has_a_sum(self, place: int, cells: Sequence[Any], *, is_plain: bool) -> bool:
        """A row that is plainly labelled may add up any group of rows."""
        for at, figure in self._figures(place, cells).items():
            if not figure:
                continue
            running = self._running[at]
            if any(is_near(figure, each) for each in running.above(place)):
                return True
            if is_plain and (
                running.ends_a_run(place, figure, LONGEST_GROUP)
                or figure in self._sums_below(place, at)
            ):
                return True
        return False

    def _sums_below(self, place: int, at: int) -> Iterator[Decimal]:
        """A pivot table puts each subtotal above its rows."""
        below = self._nearby.below(place, LONGEST_GROUP)
        group = takewhile(lambda cells: not any(says_total(str(c)) for c in cells), below)
        return islice(accumulate(self._figure(c, at) or Decimal(0) for c in group), 1, None)


class _RunningSums:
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
