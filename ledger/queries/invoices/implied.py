"""The hint of last resort: the rate that an invoice implies at our MW, and the MW at our rate."""

from collections.abc import Mapping, Sequence
from datetime import date

from events.calendar import Month
from ledger.queries.invoices.billed import BillKey
from ledger.queries.invoices.wording import told_apart
from ledger.queries.question import LedgerView
from projections.core.working import ZERO, Fraction
from projections.items import ITEMS, is_charge
from projections.lines import Line

_SMALL_RATE = 10  # below this, cents say too little
_MWH_TO_ROUNDING = 10_000  # an instalment's odd cent moves the MWh that it implies


def implied_by_lines(share: Fraction, days: Mapping[date, Sequence[Line]]) -> str | None:
    """`share` is invoiced over computed. None unless every line is its MW times its rate."""
    lines = [line for each in days.values() for line in each]
    mw_days = priced = ZERO
    for line in lines:
        if line.mw is None or line.rate is None:
            return None
        mw_days += line.mw
        priced += line.mw * line.rate
    if not mw_days or not priced:
        return None
    accrued = Fraction(sum(line.cents for line in lines), 100) * ITEMS[lines[0].item].sign
    if abs(accrued - priced) * 100 > len(lines):
        return None
    rate, mw = priced / mw_days, mw_days / len(days)
    mean_mw = len({sum(line.mw or 0 for line in each) for each in days.values()}) > 1
    mean_rate = len({line.rate for line in lines}) > 1
    scale = share * accrued / priced
    return _wording(scale, mw, rate, ("MW", "MW-day"), mean_mw=mean_mw, mean_rate=mean_rate)


def implied_by_intervals(
    view: LedgerView, key: BillKey, month: Month, share: Fraction, accrued: int
) -> str | None:
    """The same for an emergency, in MWh. None where a limit or a waiver broke the proportion."""
    from projections.performance.columns.results import interval_rows, unit_totals

    if (emergencies := view.settle(month.period).emergencies) is None:
        return None
    mwh = ZERO
    for total in unit_totals(emergencies, lambda unit: unit.party == key.party).values():
        if is_charge(key.item) and (total.over_stop_loss or total.waived or total.unpriced):
            return None
        mwh += total.shortfall_mwh if is_charge(key.item) else total.bonus_mwh
    if not mwh:
        return None
    rate = Fraction(abs(accrued), 100) / mwh
    text = _wording(share, mwh, rate, ("MWh", "MWh"), mean_mw=False, mean_rate=True)
    if is_charge(key.item) and share > 1:
        excused = sum(
            min(row.excused_mw, row.expected_mw - row.actual_mw) * Fraction(row.minutes, 60)
            for row in interval_rows(emergencies, lambda unit: unit.party == key.party)
            if row.excused_mw and row.expected_mw > row.actual_mw
        )
        if abs((mwh + excused) - mwh * share) * _MWH_TO_ROUNDING < excused:
            text += "; the extra MWh equal those that were excused"
    return text


def implied_share(share: Fraction) -> str:
    return f"{told_apart(share * 100, Fraction(100), 2, trim=True)[0]}% of the computed amount"


def _wording(
    scale: Fraction,
    mw: Fraction,
    rate: Fraction,
    units: tuple[str, str],
    *,
    mean_mw: bool,
    mean_rate: bool,
) -> str:
    places = 2 if abs(rate) >= _SMALL_RATE else 4
    rates = told_apart(rate * scale, rate, places, trim=False)
    their_rate, our_rate = (f"${text}/{units[1]}".replace("$-", "-$") for text in rates)
    their_mw, our_mw = (f"{text} {units[0]}" for text in told_apart(mw * scale, mw, 3, trim=True))
    return (
        f"implies {their_rate} at our {'average ' * mean_mw}{our_mw}, "
        f"or {their_mw} at our {'average ' * mean_rate}{our_rate}"
    )
