"""Finds the sheets of a workbook that only add up its other sheets."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from events.records import ENVELOPE, fields_of
from ledger.feeds.tables.results import ReadResult

_NAMED_SO = re.compile(
    r"(?<![a-z])(summary|totals?|pivot|roll-? ?up|recap|overview)(?![a-z])", re.I
)
_Sums = dict[tuple[object, ...], Decimal]


def drop_summaries(sheets: Sequence[ReadResult]) -> None:
    for sheet in sorted(sheets, key=lambda sheet: (not _is_named_so(sheet), len(sheet.records))):
        others = [each for each in sheets if each is not sheet and each.records]
        if _is_named_so(sheet):
            _judge_named(sheet, [each for each in others if not _is_named_so(each)])
        elif sheet.records and (detail := _added_up_by(sheet, others)):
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
    elif detail := _added_up_by(sheet, others) or _added_up_by(sheet, others, in_all=True):
        _skip(sheet, f"only adds up {_names(detail)}")
    elif any(_sums(sheet, [sheet]).keys() & _sums(sheet, [each]).keys() for each in others):
        message = (
            "is named as a summary, but its figures are not the sums of the other sheets; "
            "name the sheets to read with --sheet"
        )
        sheet.refuse(None, None, message)


def _added_up_by(
    sheet: ReadResult, others: list[ReadResult], *, in_all: bool = False
) -> list[ReadResult]:
    """One other sheet, or all of them, whose sums are this one's: by its names, or `in_all`."""
    ours = _sums(sheet, [sheet], in_all=in_all)
    for detail in [*([each] for each in others), others] if any(ours.values()) else ():
        if _sums(sheet, detail, in_all=in_all) == ours:
            return [each for each in detail if _sums(sheet, [each])]
    return []


def _sums(summary: ReadResult, sheets: list[ReadResult], *, in_all: bool = False) -> _Sums:
    """The MW and dollars of some sheets, by the names and dates that the summary has."""
    sums: _Sums = defaultdict(Decimal)
    for cls in {type(source.record) for source in summary.records}:
        specs = fields_of(cls)
        given = [n for n in specs if n in summary.columns or specs[n].required]
        names = [n for n in given if specs[n].kind.form != "decimal" and n not in ENVELOPE]
        figures = [name for name in given if name.endswith(("mw", "amount"))]
        events: list[Any] = [s.record for each in sheets for s in each.records]
        for event in (event for event in events if type(event) is cls):
            key = () if in_all else tuple(getattr(event, name) for name in names)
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
