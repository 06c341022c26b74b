"""The demand curves in PJM's planning-parameter workbook."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from events.calendar import DeliveryYear
from ledger.auctions.inputs.areas import CurveRow, Tree, curves
from ledger.errors import LedgerError
from ledger.sourced import Sourced

# Since then, a posted curve that stops above $0 stops on its floor (M18 3.4).
_FIRST_YEAR_WITH_FLOOR = DeliveryYear(2026)


def workbook_curves(path: Path) -> Tree | None:
    """The curves in PJM's planning parameters. None if the file is not a workbook of PJM's."""
    from ledger.pjm_import.parameters import is_parameter_workbook, read_demand

    if is_parameter_workbook(path):
        demands = read_demand(path)
        rows = [Sourced(row, str(path)) for demand in demands for row in _rows_of(demand)]
        return curves(path, rows)._replace(year=demands[0].delivery_year)
    if year := _results_year(path):
        raise LedgerError(
            f"{path} holds the results of the {year} auction, and no demand curve; "
            "give --demand that year's planning-parameter workbook"
        )
    return None


def _results_year(path: Path) -> DeliveryYear | None:
    from ledger.pjm_import.results import TITLE
    from ledger.pjm_import.tables import Book

    if path.suffix.lower().startswith(".xls"):
        with suppress(LedgerError):  # the table reader will say what is wrong with it
            if year := Book.read(path).year(TITLE):
                return year.record
    return None


def _rows_of(demand: Any) -> Iterator[CurveRow]:
    facts = "import_limit_mw", "reliability_requirement_mw", "net_cone_ucap", "net_cone_icap"
    about = {name: getattr(demand, name) for name in ("lda", "parent", *facts)}
    last_price = demand.points[-1][1]
    if last_price and demand.delivery_year >= _FIRST_YEAR_WITH_FLOOR:
        about["price_floor"] = last_price
    return (CurveRow(mw=mw, price=price, **about) for mw, price in demand.points)
