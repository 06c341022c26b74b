"""The most that a provider's registered sites can offer as each demand response product."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from attrs import frozen

from events.kinds import FLAG, Kind, Mw, Name
from ledger.calculators.sheet import MW, Sheet
from ledger.feeds.values.spellings import area_key
from ledger.sourced import Sourced
from projections.core.facts import grouped
from projections.core.working import Fraction, given, total

_SOURCE = "Supplement"
_PRODUCTS = ("annual", "extended_summer", "limited")

# The deck ticks a product with an x.
_Tick = Annotated[bool, Kind("boolean", lambda value: value in ("x", "X") or FLAG.parse(value))]


@frozen(kw_only=True)
class Registration:
    zone: Name
    mw: Mw
    annual: _Tick = False
    extended_summer: _Tick = False
    limited: _Tick = False


def product_maximums(rows: Sequence[Sourced[Registration]]) -> Sheet:
    sheet = Sheet("Pre-registered demand response")
    for own in grouped(rows, lambda row: area_key(row.record.zone)).values():
        sheet.subject = own[0].record.zone
        for product in _PRODUCTS:
            able = (row for row in own if getattr(row.record, product))
            sheet.show(f"{product.replace('_', ' ')} maximum", _total_mw(able), MW, _SOURCE)
        sheet.show("nominated total", _total_mw(own), MW, _SOURCE)
    if idle := [row for row in rows if not any(getattr(row.record, p) for p in _PRODUCTS)]:
        where = f"row {idle[0].row}" + (f" and {len(idle) - 1:,} more" if len(idle) > 1 else "")
        sheet.warnings.append(
            f"no product is flagged in {where}, so those MW count only in the total; "
            f"flag one of {', '.join(_PRODUCTS)}"
        )
    return sheet


def _total_mw(rows: Iterable[Sourced[Registration]]) -> Fraction:
    mws = [given(f"row {row.row}", row.record.mw) for row in rows]
    return total(mws) if mws else given("MW flagged", 0)
