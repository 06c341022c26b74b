"""Finds the sheets of a workbook that only add up its other sheets."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from events.records import ENVELOPE, fields_of
from ledger.feeds.tables.results import ReadResult
from ledger.feeds.values.numbers import exact_sum, is_near

_NAMED_SO = re.compile(
    r"(?<![a-z])(summary|totals?|pivot|roll-? ?up|recap|overview)(?![a-z])", re.I
)
_NAMED_AS_TEXT = re.compile(r"notes?|read ?me|cover|instructions|comments|change ?log|about", re.I)
_ADDED = ("mw", "amount")
# What is added up besides rows with the same names and dates: all their days, or all the rows.
_Over = Literal["days", "all", None]
_Sums = dict[tuple[object, ...], Decimal]


def drop_summaries(sheets: Sequence[ReadResult]) -> None:
    for sheet in sorted(sheets, key=lambda sheet: (not _is_named_so(sheet), len(sheet.records))):
        others = [each for each in sheets if each is not sheet and each.records]
        if _is_named_so(sheet):
            _judge_named(sheet, [each for each in others if not _is_named_so(each)])
        elif not sheet.records:
            _judge_unread(sheet, others)
        elif detail := _added_up_by(sheet, others) or _added_up_by(sheet, others, "days"):
            if len(sheet.records) < sum(len(each.records) for each in detail):
                _skip(sheet, f"only adds up {_names(detail)}")
            elif sheets.index(sheet) > sheets.index(detail[0]) and _add_up_in_the_log(sheet):
                sheet.warn(
                    f"has the same figures as {_names(detail)}, and both were counted; "
                    "if one is a copy, pick the other with --sheet"
                )


def _judge_named(sheet: ReadResult, others: list[ReadResult]) -> None:
    if not others:
        return
    if sheet.problems:
        _skip(sheet, "is named as a summary and is no table of events")
    elif detail := _added_up_by(sheet, others) or _added_up_by(sheet, others, "all"):
        _skip(sheet, f"only adds up {_names(detail)}")
    elif any(_sums(sheet, [sheet]).keys() & _sums(sheet, [each]).keys() for each in others):
        sheet.clear()
        sheet.warn(
            "is named as a summary and was skipped, but its figures are not the sums of the other "
            "sheets; check which is right, and name the sheets to read with --sheet"
        )


def _judge_unread(sheet: ReadResult, others: list[ReadResult]) -> None:
    """A sheet of notes, or of sums by party, has some of our columns but not enough."""
    if not sheet.problems or not others:
        return
    if _NAMED_AS_TEXT.fullmatch(sheet.name.rpartition("[")[2][:-1]):
        _skip(sheet, "is named as text and is no table of events")
        return
    if not all(p.message.startswith("is missing") and p.field != "type" for p in sheet.problems):
        return
    ours = {name: mw for name, mw in sheet.unread_sums.items() if name.endswith(_ADDED) and mw}
    for detail in _choices(others) if ours else ():
        events = [source.record for each in detail for source in each.records]
        theirs = {
            name: exact_sum(getattr(e, name, None) or Decimal(0) for e in events) for name in ours
        }
        if sheet.unread_rows < len(events) and all(is_near(ours[n], theirs[n]) for n in ours):
            _skip(sheet, f"only adds up {_names(detail)}")
            return


def _choices(others: list[ReadResult]) -> list[list[ReadResult]]:
    return [*([each] for each in others), others]


def _added_up_by(
    sheet: ReadResult, others: list[ReadResult], over: _Over = None
) -> list[ReadResult]:
    """One other sheet, or all of them, whose sums are this one's."""
    ours = _sums(sheet, [sheet], over)
    for detail in _choices(others) if any(ours.values()) else ():
        theirs = _sums(sheet, detail, over)
        if over == "days" and (not theirs or _span([sheet]) != _span(detail)):
            continue
        if theirs.keys() == ours.keys() and all(is_near(ours[key], theirs[key]) for key in ours):
            return [each for each in detail if _sums(sheet, [each])]
    return []


def _span(sheets: list[ReadResult]) -> tuple[date, date]:
    periods = [source.record.period for sheet in sheets for source in sheet.records]
    return min(period.start for period in periods), max(period.end for period in periods)


def _sums(summary: ReadResult, sheets: list[ReadResult], over: _Over = None) -> _Sums:
    """The MW and dollars of some sheets, by the names and dates that the summary has."""
    sums: _Sums = defaultdict(Decimal)
    for cls in {type(source.record) for source in summary.records}:
        specs = fields_of(cls)
        given = [n for n in specs if n in summary.columns or specs[n].required]
        names = [n for n in given if specs[n].kind.form != "decimal" and n not in ENVELOPE]
        if over:
            names = [name for name in names if over == "days" and name not in ("start", "end")]
        figures = [name for name in given if name.endswith(_ADDED)]
        events: list[Any] = [s.record for each in sheets for s in each.records]
        for event in (event for event in events if type(event) is cls):
            key = tuple(getattr(event, name) for name in names)
            for name in figures:
                sums[cls, name, key] += getattr(event, name) or 0
    return sums


def _add_up_in_the_log(sheet: ReadResult) -> bool:
    return any(source.record.SUBJECT is None for source in sheet.records)


def _is_named_so(sheet: ReadResult) -> bool:
    return bool(_NAMED_SO.search(sheet.name.rpartition("[")[2]))


def _names(sheets: list[ReadResult]) -> str:
    return " and ".join(sheet.name for sheet in sheets)


def _skip(sheet: ReadResult, cause: str) -> None:
    sheet.clear()
    sheet.note(f"{cause}, and was skipped; --sheet reads it")
