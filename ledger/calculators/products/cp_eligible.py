"""The MW that intermittent and storage resources can offer as CP, alone and in aggregates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

from attrs import frozen

from events.kinds import Mw, Name, choice
from events.problems import quoted, suggestion
from ledger.calculators.offers.must_offer import KINDS
from ledger.calculators.products.hourly import Series, no_readings, window_average
from ledger.calculators.products.windows import PEAK_SUMMER, PEAK_WINTER
from ledger.calculators.sheet import MW, Sheet
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from projections.core.exact import rounded_down
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, given, greatest, least, total

_SOURCE = "CP deck"
# CP deck, slide 30; M18 4.9.
_MEMBER_KINDS = ("intermittent", "storage", "demand", "efficiency", "environmentally_limited")


@frozen(kw_only=True)
class ResourceRow:
    resource: Name
    ucap_mw: Mw
    average_mw: Mw | None = None  # in place of hourly output
    aggregate: Name | None = None
    lda: Name | None = None
    party: Name | None = None
    kind: Annotated[str, choice(*KINDS, "environmentally_limited")] | None = None


class _Member(NamedTuple):
    ucap_mw: Fraction
    average_mw: Fraction
    cp_mw: Fraction


def eligible_mw(rows: Sequence[Sourced[ResourceRow]], output: dict[str, Series]) -> Sheet:
    if problems := [*_problems(rows, output), *_mixed_aggregates(rows)]:
        raise InputError(problems)
    sheet = Sheet("MW eligible as Capacity Performance")
    aggregates: dict[str, list[_Member]] = defaultdict(list)
    for row in rows:
        sheet.subject = name = row.record.resource
        average = _average(sheet, row, output)
        cp_mw = _split(sheet, given("UCAP", row.record.ucap_mw), average)
        if row.record.aggregate:
            figures = (given(name, each) for each in (row.record.ucap_mw, average, cp_mw))
            aggregates[row.record.aggregate].append(_Member(*figures))
    for name, members in aggregates.items():
        sheet.subject = name
        ucap = sheet.show("UCAP", total(each.ucap_mw for each in members), MW, _SOURCE)
        average = total(each.average_mw for each in members)
        average = sheet.show("average output", average, MW, _SOURCE)
        sheet.show("CP-eligible singly", total(each.cp_mw for each in members), MW, _SOURCE)
        _split(sheet, ucap, average)
    sheet.summary += _spanning_ldas([row.record for row in rows])
    listed = {row.record.resource for row in rows}
    sheet.warnings += [
        f"the output of {quoted(name)} is not used, as it is not among the resources"
        for name in output
        if name not in listed
    ]
    return sheet


def _spanning_ldas(resources: Sequence[ResourceRow]) -> Iterator[tuple[str, str]]:
    """The CP deck kept an aggregate within one LDA, and M18 4.9 does not."""
    for name, members in grouped(resources, lambda each: each.aggregate).items():
        if name and len(ldas := sorted({each.lda for each in members if each.lda})) > 1:
            yield name, f"offered in the smallest modelled LDA that holds {' and '.join(ldas)}"


def _average(sheet: Sheet, row: Sourced[ResourceRow], output: dict[str, Series]) -> Fraction:
    if row.record.average_mw is not None:
        return given("average output", row.record.average_mw)
    name, seasons = row.record.resource, []
    for season, window in (("summer", PEAK_SUMMER), ("winter", PEAK_WINTER)):
        average = window_average(sheet, season, output[name], window, _SOURCE)
        if average is None:
            message = f"{no_readings(name, season, window)}; add them, with 0 for no output"
            raise InputError([row.problem("resource", message)])
        seasons.append(average)
    energy = total(each.mw * each.window_hours for each in seasons)
    hours = total(each.window_hours for each in seasons)
    return sheet.show("average output", energy / hours, MW, _SOURCE)


def _split(sheet: Sheet, ucap_mw: Fraction, average_mw: Fraction) -> Fraction:
    cp_mw = rounded_down(least(ucap_mw, greatest(ZERO, average_mw)), 1)
    cp_mw = sheet.show("CP-eligible", cp_mw, MW, _SOURCE)
    sheet.show("left for Base", ucap_mw - cp_mw, MW, _SOURCE)
    return cp_mw


def _problems(rows: Sequence[Sourced[ResourceRow]], output: dict[str, Series]) -> Iterator[Problem]:
    seen: set[str] = set()
    for row in rows:
        name, average = row.record.resource, row.record.average_mw
        if name in seen:
            yield row.problem("resource", f"{quoted(name)} is given twice; keep one row")
        seen.add(name)
        if average is None and name not in output:
            fix = suggestion(name, output) or "; give it, or a table of hourly output"
            yield row.problem("average_mw", f"is missing, and {quoted(name)} has no output{fix}")
        if average is not None and name in output:
            yield row.problem("average_mw", f"{quoted(name)} also has hourly output; keep one")


def _mixed_aggregates(rows: Sequence[Sourced[ResourceRow]]) -> Iterator[Problem]:
    names = {row.record.resource for row in rows}
    sellers: dict[str, str] = {}
    for row in rows:
        if (aggregate := row.record.aggregate) is None:
            continue
        if aggregate in names:
            yield row.problem("aggregate", f"{quoted(aggregate)} is also a resource; rename it")
        if row.record.kind not in (None, *_MEMBER_KINDS):
            yield row.problem(
                "kind",
                f"{quoted(row.record.resource)} is {row.record.kind}, so it cannot be in the "
                f"aggregate {quoted(aggregate)}; a member is one of {', '.join(_MEMBER_KINDS)}",
            )
        if (party := row.record.party) and party != (other := sellers.setdefault(aggregate, party)):
            yield row.problem(
                "party",
                f"aggregate {quoted(aggregate)} has both {quoted(other)} and {quoted(party)}; "
                "its members must share one seller",
            )
