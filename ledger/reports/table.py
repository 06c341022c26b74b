"""Reports as tables for a terminal. Names and money are never cut short to fit."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal, localcontext
from itertools import groupby, islice, zip_longest
from textwrap import wrap

from attrs import define

from events.clock import EASTERN
from events.kinds import decimal_text
from ledger.progress import track
from ledger.reports.cells import cell_text
from ledger.reports.model import Cell, Column, Report, ReportRow
from ledger.terminal import printable

_UNITS = {"money": "$", "mw": "MW", "price": "$/MW-day"}
LEAST_PLACES = {"money": 2, "price": 2, "mw": 1}
_CROWDED_PLACES = {"mw": 3, "price": 2, "ratio": 4, "number": 3}
_ACRONYMS = {"ctr", "frr", "fzcp", "lda", "rbp", "warcp", "ucap", "icap", "edc", "id", "mw"}
_ROWS_AT_ONCE = 1 << 14
_NUMBERS = (Decimal, int, bool)
_GAP = "  "
EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP)


def cell_len(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich import cells  # slow to import, and seldom needed

    return cells.cell_len(text)


def heading_of(column: Column) -> list[str]:
    """Its words, and last its unit."""
    unit = _UNITS.get(column.unit)
    name = column.name.removesuffix("_mw") if unit == "MW" else column.name
    words = [
        word.upper() if word in _ACRONYMS else word.replace("mwh", "MWh")
        for word in name.split("_")
    ]
    words[0] = words[0][:1].upper() + words[0][1:]
    return [printable(word) for word in words] + ([unit] if unit and words != [unit] else [])


@define
class _Layout:
    """What one pass over the rows found out about a column."""

    index: int
    column: Column
    text_width: int = 0
    whole_width: int = 0
    places: int = 0
    total: Decimal | None = None
    first: Cell = None
    varies: bool = False
    filled: bool = False
    width: int = 0
    is_rounded: bool = False

    def set_width(self) -> None:
        number = self.whole_width + self.places + bool(self.places)
        self.width = max(self.text_width, number, *map(cell_len, self.heading))

    def shorten(self) -> None:
        if self.places > (places := _CROWDED_PLACES.get(self.column.unit, self.places)):
            self.places, self.is_rounded = places, True
            self.set_width()

    def see(self, cells: Sequence[Cell], are_first: bool) -> None:
        if are_first:
            self.first = cells[0]
        kinds = set(map(type, cells)) - {type(None)}
        distinct = set(cells) if len(kinds) < 2 else cells  # or True would pass for 1
        self.filled = self.filled or bool(kinds)
        self.varies = self.varies or any(cell != self.first for cell in distinct)
        for cell in distinct:
            if cell is not None:
                self.fit(cell)
        if self.column.totalled and not kinds.isdisjoint(_NUMBERS):
            numbers = [cell for cell in cells if isinstance(cell, _NUMBERS)]
            with localcontext(EXACT):
                self.total = (self.total or Decimal(0)) + sum(numbers)

    def fit(self, cell: Cell) -> None:
        if isinstance(cell, Decimal):
            whole, _, places = decimal_text(cell).partition(".")
            self.whole_width = max(self.whole_width, len(whole) + (len(whole.lstrip("-")) - 1) // 3)
            self.places = max(self.places, len(places), LEAST_PLACES.get(self.column.unit, 0))
        else:
            self.text_width = max(self.text_width, cell_len(self.text(cell)))

    def text(self, cell: Cell) -> str:
        if isinstance(cell, Decimal):
            if self.is_rounded:
                cell = EXACT.quantize(cell, Decimal(1).scaleb(-self.places))
            return f"{cell or Decimal(0):,.{self.places}f}"
        if isinstance(cell, datetime):
            return f"{cell.astimezone(EASTERN):%Y-%m-%d %H:%M %Z}"
        if type(cell) is int:
            return f"{cell:,}"
        text = cell_text(cell, self.column.unit)
        return printable(self.column.brief(text) if self.column.brief else text)

    @property
    def heading(self) -> list[str]:
        return heading_of(self.column)

    def padded(self, text: str) -> str:
        padding = " " * (self.width - cell_len(text))
        left = self.column.unit in ("text", "day", "time", "flag")
        return text + padding if left else padding + text

    def written(self, cells: Sequence[Cell]) -> Iterable[str]:
        """Once its width and places are fixed."""
        if len(set(map(type, cells)) - {type(None)}) > 1:
            return map(self.padded, map(self.text, cells))
        return map({cell: self.padded(self.text(cell)) for cell in set(cells)}.__getitem__, cells)


def table_lines(report: Report, width: int) -> Iterator[str]:
    layouts, count = _measure(report)
    yield printable(report.title)
    if not count:
        yield "No rows."
    else:
        shown, constants, grouping, omitted = _select(layouts, count, width)
        facts = [_as_fact(layout, layout.first) for layout in constants]
        yield from _packed(facts, width)
        yield ""
        yield from _body(report, shown, grouping, count, width)
        losses = ["figures other than money are rounded"] * any(each.is_rounded for each in shown)
        if omitted:
            losses.append(f"{', '.join(each.column.name for each in omitted)} left out")
        if losses:
            yield from wrap(f"To fit: {'; '.join(losses)}. --format csv has it all.", width)
    if report.summary:
        yield ""
        yield from summary_lines(report)


def _as_fact(layout: _Layout, cell: Cell) -> str:
    text, unit = layout.text(cell), _name_and_unit(layout)[1]
    return f"{_title(layout)}: " + (f"${text}" if unit == ["$"] else " ".join([text, *unit]))


def _packed(facts: list[str], width: int) -> list[str]:
    lines: list[str] = []
    for fact in facts:
        if lines and len(lines[-1]) + len(fact) + 3 <= width:
            lines[-1] += f"   {fact}"
        else:
            lines.append(fact)
    return lines


def summary_lines(report: Report) -> Iterator[str]:
    width = max((cell_len(printable(label)) for label, _ in report.summary), default=0)
    for label, text in report.summary:
        yield f"{printable(label) + ':':<{width + 1}} {printable(text)}"


def _measure(report: Report) -> tuple[list[_Layout], int]:
    layouts = [_Layout(index, column) for index, column in enumerate(report.columns)]
    count = 0
    for rows in _batches(track(report.rows(), "Laying out the table")):
        for layout, cells in zip(layouts, zip(*rows, strict=True), strict=True):
            layout.see(cells, not count)
        count += len(rows)
    for layout in layouts:
        layout.fit(layout.total)
        layout.set_width()
    return layouts, count


def _batches(rows: Iterable[ReportRow]) -> Iterator[list[ReportRow]]:
    """Work goes a column at a time, where most cells repeat."""
    rest = iter(rows)
    return iter(lambda: list(islice(rest, _ROWS_AT_ONCE)), [])


def _select(layouts: list[_Layout], count: int, width: int) -> tuple[list[_Layout], ...]:
    """The columns to show, those that go above the table or a run of rows, and those left out."""
    shown = [layout for layout in layouts if layout.filled] or layouts
    constants: list[_Layout] = []
    omitted: list[_Layout] = []
    # Columns of zeros go first, as a line above the table says all that they did.
    for layout in sorted(shown, key=lambda each: (each.first != 0, not each.column.minor)):
        is_constant = not layout.varies and not (layout.total and count > 1)
        if is_constant and _span(shown) > width and len(shown) > 1:
            shown.remove(layout)
            constants.append(layout)
    for layout in shown if _span(shown) > width else ():
        layout.shorten()
    grouping = [layout for layout in shown if layout.column.groups] if _span(shown) > width else []
    shown = [layout for layout in shown if layout not in grouping]
    for layout in reversed(shown):
        if layout.column.minor and _span(shown) > width:
            shown.remove(layout)
            omitted.insert(0, layout)
    return shown, sorted(constants, key=lambda layout: layout.index), grouping, omitted


def _span(layouts: list[_Layout]) -> int:
    return sum(layout.width for layout in layouts) + len(_GAP) * (len(layouts) - 1)


def _body(
    report: Report, shown: list[_Layout], grouping: list[_Layout], count: int, width: int
) -> Iterator[str]:
    def line(texts: Iterable[str]) -> str:
        return _GAP.join(map(_Layout.padded, shown, texts)).rstrip()

    totals = [layout.text(layout.total) for layout in shown]
    has_totals = count > 1 and any(totals)
    if has_totals and not totals[0]:
        totals[0], shown[0].width = "Total", max(shown[0].width, len("Total"))
    for layout in shown:
        # A heading takes one line where there is room for that.
        spare = max(0, width - _span(shown))
        if cell_len(title := _title(layout)) <= layout.width + spare:
            layout.width = max(layout.width, cell_len(title))
    headings = [_heading_lines(layout) for layout in shown]
    rows = zip_longest(*(reversed(heading) for heading in headings), fillvalue="")
    yield from (line(texts) for texts in reversed(list(rows)))
    rule = line("-" * layout.width for layout in shown)
    yield rule
    runs: Iterable[tuple[list[Cell], Iterable[ReportRow]]] = [([], report.rows())]
    if grouping:
        runs = groupby(report.rows(), lambda row: [row[layout.index] for layout in grouping])
    for number, (cells, run) in enumerate(runs):
        if number:
            yield ""
        shared = zip(grouping, cells, strict=True)
        yield from _packed([_as_fact(*each) for each in shared if each[1] is not None], width)
        for batch in _batches(run):
            every = list(zip(*batch, strict=True))
            columns = [layout.written(every[layout.index]) for layout in shown]
            yield from map(str.rstrip, map(_GAP.join, zip(*columns, strict=True)))
    if has_totals:
        yield rule
        yield line(totals)


def _name_and_unit(layout: _Layout) -> tuple[list[str], list[str]]:
    words = layout.heading
    has_unit = len(words) > 1 and layout.column.unit in _UNITS
    return (words[:-1], words[-1:]) if has_unit else (words, [])


def _title(layout: _Layout) -> str:
    return " ".join(_name_and_unit(layout)[0])


def _heading_lines(layout: _Layout) -> list[str]:
    return wrap(_title(layout), layout.width, break_on_hyphens=False) + _name_and_unit(layout)[1]
