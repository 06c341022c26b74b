"""Why a line may differ. A hint states a sum that comes out, and claims no more."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from events.calendar import Month
from events.wording import counted
from ledger.queries.causes.changes import Changes
from ledger.queries.invoices.billed import BillKey, Bills, is_billed_as_accrued
from ledger.queries.invoices.corrections import EarlierAmounts
from ledger.queries.invoices.days import days_hint, instalments_hint, unchanged_hint
from ledger.queries.invoices.implied import implied_by_intervals, implied_by_lines, implied_share
from ledger.queries.invoices.matching import Invoiced, Pair, cents_of, differing
from ledger.queries.invoices.wording import in_dollars
from projections.core.facts import grouped
from projections.core.working import Fraction
from projections.items import ITEMS
from projections.lines import Line

Days = Mapping[date, Sequence[Line]]


def hints_for(
    wanted: Sequence[Pair], pairs: Sequence[Pair], bills: Bills, invoiced: Invoiced
) -> dict[BillKey, str]:
    """A hint for those of the `wanted` that differ. `pairs` is every line that was compared."""
    matched = differing(wanted)
    changes = Changes(bills.view.log, bills.view.question.horizon)
    earlier: dict[BillKey, str] = {}
    for month, alike in grouped(matched, lambda pair: pair.key.month).items():
        earlier |= EarlierAmounts(bills, changes, month).hints(alike)
    lines = bills.lines_behind([pair.key for pair in matched])
    by_size = grouped(pairs, lambda pair: (pair.key.party, pair.difference))
    hints = {}
    for pair in filter(lambda pair: pair.difference, wanted):
        key, opposites = pair.key, by_size.get((pair.key.party, -pair.difference), [])
        found = [earlier.get(key), *_invoice_hints(pair, invoiced), _offset_hint(pair, opposites)]
        if pair.is_matched:
            found.insert(0, _arithmetic_hint(pair, bills, lines[key]))
            implied = None if any(found) else _implied_hint(pair, bills, lines[key])
            found += _part_hint(pair, lines[key]), implied
        if text := "; ".join(filter(None, found)):
            hints[key] = text
    return hints


def _arithmetic_hint(pair: Pair, bills: Bills, days: Days) -> str | None:
    key, invoiced = pair.key, pair.invoiced or 0
    if invoiced == -(pair.computed or 0):
        return "the sign is reversed"
    by_day = _by_day(days)
    count = sum(map(len, days.values()))
    rounding = (count + 1) // 2
    if pair.computed and pair.invoiced and abs(pair.difference) <= rounding:
        return f"within the rounding of {counted(count, 'daily line')}"
    if not is_billed_as_accrued(key.item):
        if invoiced and invoiced == _accrued(bills, key):
            return f"equals what accrued in {key.month}, which the ledger bills later"
        if pair.computed != sum(by_day.values()):  # it is not billed all at once
            parts = bills.instalments.get(key, [])
            wholes = [(each, _in_month(by_day, each.accrued_in)) for each in parts]
            return instalments_hint(invoiced, wholes)
    return days_hint(invoiced, by_day, rounding)


def _by_day(days: Days) -> dict[date, int]:
    return {day: sum(line.cents for line in lines) for day, lines in days.items()}


def _part_hint(pair: Pair, days: Days) -> str | None:
    """One resource or zone that is missing or doubled, or one day's amount on every day."""
    lines = [line for each in days.values() for line in each]
    if not pair.invoiced or pair.computed != sum(line.cents for line in lines):
        return None
    by_place = grouped(lines, lambda line: line[2:5])
    for (resource, zone, lda), own in by_place.items() if len(by_place) > 1 else ():
        if abs(cents := sum(line.cents for line in own)) == abs(pair.difference):
            place = resource or (f"zone {zone}" if zone else f"LDA {lda}" if lda else "the party")
            way = "more" if cents == pair.difference else "less"
            return f"{way} than computed by the whole amount for {place}"
    return unchanged_hint(pair.invoiced, _by_day(days))


def _in_month(by_day: Mapping[date, int], month: Month) -> int:
    return sum(cents for day, cents in by_day.items() if month.period.covers(day))


def _accrued(bills: Bills, key: BillKey) -> int:
    lines = bills.accrued_in(key.month).items()
    return sum(cents for line, cents in lines if line[:2] == (key.party, key.item))


def _invoice_hints(pair: Pair, invoiced: Invoiced) -> Iterator[str]:
    """Where the invoiced amount is a sum, as after a true-up: one term that accounts for it all."""
    entries = invoiced.get(pair.key, [])
    for entry in reversed(entries if len(entries) > 1 and pair.is_matched else []):
        cents, month = cents_of(entry), entry.event.month
        kind = "line" if month == pair.key.month else "adjustment"
        which = f"the {kind} of {in_dollars(cents)} on the invoice for {month}"
        if pair.difference in (cents, 2 * cents):
            yield "agrees " + (
                f"without {which}" if pair.difference == cents else f"if {which} changes sign"
            )
            return


def _offset_hint(pair: Pair, opposites: Sequence[Pair]) -> str | None:
    """A line under another name, or a true-up that does not say which month it is for."""
    for other in (each.key for each in opposites):
        if other.month == pair.key.month:
            return f"offsets the difference in {other.item}"
        if other.item == pair.key.item:
            return f"offsets the difference in {other.month}, as a true-up with no for_month would"
    return None


def _implied_hint(pair: Pair, bills: Bills, days: Days) -> str | None:
    if not pair.computed or not pair.invoiced:
        return None
    key, share = pair.key, Fraction(pair.invoiced, pair.computed)
    text = implied_by_lines(abs(share), days)
    if text is None and ITEMS[key.item].pool == "performance":
        months = bills.months_behind(key)
        accrued = sum(line.cents for lines in days.values() for line in lines)
        # Instalments of several months are different parts of each, so they have no one rate.
        if len(months) == 1:
            text = implied_by_intervals(bills.view, key, months[0], abs(share), accrued)
    text = text or implied_share(abs(share))
    return text if share > 0 else f"has the opposite sign, and apart from that: {text}"
