"""One month of a table whose rows are runs of days, while some of those days are written again."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from events.calendar import Month, Period
from ledger.results.building.writing import ResultsWriter
from ledger.results.file import decoded
from ledger.results.layout import Stored, Table

StoredRun = tuple[Period, str, Stored]  # its days, its party and its other cells
Days = tuple[int, int]  # the first and the last, within the month


class MonthRows:
    """It starts with what the file holds outside the `fresh` days, and with any row that `stays`.

    Rows that are alike on days that touch are made one.
    """

    def __init__(
        self,
        file: ResultsWriter,
        table: Table,
        fresh: Period,
        stays: Callable[[Stored], bool] | None = None,
    ) -> None:
        month = Month.of(fresh.start).period
        self._file, self.table, self._fresh, self._span = file, table, fresh, str(month.start)
        held = file.read(table, self._span) if stays or fresh != month else {}
        self._before = {party: decoded(content) for party, content in held.items()}
        self._untouched: dict[str, list[Stored]] = defaultdict(list)
        self._days: dict[str, dict[Stored, list[Days]]] = defaultdict(dict)
        start, end = fresh.start.day, fresh.end.day
        for party, rows in self._before.items():
            for row in rows:
                first, last = row[0], row[1]
                if last < start - 1 or first > end + 1 or (stays and stays(row)):
                    self._untouched[party].append(row)
                    continue
                if first < start:
                    self.add(party, first, min(last, start - 1), row[2:])
                if last > end:
                    self.add(party, max(first, end + 1), last, row[2:])

    def staying(self) -> Iterator[StoredRun]:
        """The rows that stay on the fresh days, cut to them."""
        start, end = self._fresh
        for party, rows in self._untouched.items():
            for row in rows:
                if (first := max(row[0], start.day)) <= (last := min(row[1], end.day)):
                    yield Period(start.replace(day=first), end.replace(day=last)), party, row[2:]

    def add(self, party: str, first: int, last: int, cells: Stored) -> None:
        self._days[party].setdefault(cells, []).append((first, last))

    def add_runs(self, runs: Iterable[StoredRun]) -> None:
        start, end = self._fresh
        for (first, last), party, cells in runs:
            if first <= end and start <= last:
                self.add(party, max(first, start).day, min(last, end).day, cells)

    def write(self) -> dict[str, list[Stored]]:
        """Returns the month's rows, by party."""
        rows = self._untouched
        for party, own in self._days.items():
            rows[party] += [days + cells for cells, runs in own.items() for days in _joined(runs)]
        self._file.replace(self.table, self._span, rows, self._before)
        return rows


def _joined(runs: list[Days]) -> list[Days]:
    if len(runs) == 1:
        return runs
    joined: list[Days] = []
    for first, last in sorted(runs):
        if joined and joined[-1][1] + 1 == first:
            first = joined.pop()[0]
        joined.append((first, last))
    return joined
