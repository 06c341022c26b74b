"""A worksheet: the figures that a calculator works out, in order, each with its working."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from textwrap import wrap
from typing import NamedTuple

from attrs import define, field

from ledger.reports import cells
from ledger.reports.model import Column, Report, ReportRow
from ledger.terminal import printable
from projections.core.exact import rounded
from projections.core.steps import figure, steps_of
from projections.core.working import Fraction, Traced, given, named

MW, PRICE, RATIO, COUNT = "MW", "$/MW-day", "ratio", "count"
_MONEY_UNITS = ("$", "$/day", "$/year")
_WIDTH = 80

_COLUMNS = (
    Column("subject"),
    Column("figure"),
    Column("value", "number"),
    Column("unit"),
    Column("check"),
    Column("formula"),
    Column("working"),
    Column("source"),
)


def given_if_any(name: str, value: Decimal | None) -> Fraction | None:
    return None if value is None else given(name, value)


class Figure(NamedTuple):
    subject: str
    name: str
    value: Fraction
    unit: str
    source: str
    check: str | None = None  # pass or fail

    @property
    def shown(self) -> Fraction:
        return rounded(self.value, 2) if self.unit in _MONEY_UNITS else self.value

    @property
    def working(self) -> tuple[str, str]:
        """Its formula, in words and in numbers."""
        step = next(steps_of(self.value))
        return step.formula, step.numbers


@define
class Sheet:
    title: str
    subject: str = ""  # what the next figures are about
    figures: list[Figure] = field(factory=list)
    warnings: list[str] = field(factory=list)
    summary: list[tuple[str, str]] = field(factory=list)

    def show(self, name: str, value: Fraction, unit: str, source: str) -> Fraction:
        """Adds a figure. Later formulas that use the result call it by this name."""
        named_already = type(value) is Traced and value.operation == "named" and value.name == name
        result = value if named_already else named(name, value, source)
        self.figures.append(Figure(self.subject, name, result, unit, source))
        return result

    def check(self, name: str, breach: Fraction, unit: str, source: str) -> None:
        """Adds the amount by which a rule is broken, which passes if it is zero."""
        self.show(name, breach, unit, source)
        self.figures[-1] = self.figures[-1]._replace(check="fail" if breach else "pass")

    def report(self) -> Report:
        checks = [each.check for each in self.figures if each.check]
        summary = list(self.summary)
        if checks:
            summary.append(("Checks", f"{checks.count('pass')} of {len(checks)} passed"))
        return Report(
            self.title,
            _COLUMNS,
            lambda: map(_row, self.figures),
            warnings=self.warnings,
            summary=summary,
            failed="fail" in checks,
            drawn=lambda: _drawn(self.title, self.figures, summary),
        )


def _row(each: Figure) -> ReportRow:
    value = cells.figure(each.shown)
    formula, numbers = each.working
    subject = each.subject or None
    return (subject, each.name, value, each.unit, each.check, formula, numbers, each.source)


def _drawn(title: str, figures: Sequence[Figure], summary: list[tuple[str, str]]) -> Iterator[str]:
    yield printable(title)
    for subject, own in groupby(figures, key=lambda each: each.subject):
        yield ""
        if subject:
            yield printable(subject)
        for each in own:
            yield from _figure_lines(each, indent="  " if subject else "")
    yield ""
    yield from (f"{label}: {printable(text)}" for label, text in summary)
    sources = (source for each in figures for source in each.source.split("; "))
    yield from wrap(f"Sources: {'; '.join(dict.fromkeys(sources))}", _WIDTH)


def _figure_lines(each: Figure, indent: str) -> Iterator[str]:
    verdict = {"pass": "  [pass]", "fail": "  [FAIL]", None: ""}[each.check]
    yield f"{indent}{each.name[0].upper()}{each.name[1:]}: {_with_unit(each)}{verdict}"
    for text in each.working:
        if text != figure(each.value):
            lead = f"{indent}    = "
            yield from wrap(
                printable(text),
                _WIDTH,
                initial_indent=lead,
                subsequent_indent=" " * len(lead),
                break_on_hyphens=False,
            )


def _with_unit(each: Figure) -> str:
    number = figure(each.shown)
    if not each.unit.startswith("$"):
        return number if each.unit in (RATIO, COUNT) else f"{number} {each.unit}"
    whole, _, places = number.removeprefix("-").partition(".")
    return f"{'-' if each.shown < 0 else ''}${whole}.{places:0<2}{each.unit[1:]}"
