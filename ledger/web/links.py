"""Where each name and figure leads: year, month, day, line, working, event."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from events.billing import InvoiceReceived, MonthClosed
from events.calendar import DeliveryYear, Month, Period
from events.clock import operating_day
from events.performance import PaiRecorded
from ledger.queries.invoices.billed import is_billed_as_accrued
from ledger.web.address import DAYS, FILTERS, HORIZON, TABLE, Address
from ledger.web.commands import pages
from projections.items import ITEMS

Row = Mapping[str, Any]


def days_of(period: Period | None) -> dict[str, object]:
    """The keys that name a period, in place of any that named another."""
    keys: dict[str, object] = dict.fromkeys(DAYS)
    if period is None:
        return keys
    if period.day_count == 1:
        return keys | {"day": period.start}
    for key, whole in ("month", Month.of(period.start)), ("year", DeliveryYear.of(period.start)):
        if whole.period == period:
            return keys | {key: whole}
    return keys | {"from": period.start, "to": period.end}


class Links:
    """The links from one page. Each keeps its point of knowledge."""

    def __init__(self, address: Address, years: Sequence[DeliveryYear]) -> None:
        self.address, self.years = address, years
        self._horizon = address.only(*HORIZON)
        whole = Period(years[0].period.start, years[-1].period.end) if years else None
        self._days = address.period()
        self.period = self._days or whole
        self._filters = {key: address.get(key) or None for key in FILTERS}
        self.to = cache(self._to)  # most of a table's links repeat

    def _to(self, path: str, period: Period | None = None, **keys: object) -> Address:
        """Leaves out the keys that the page does not take."""
        address = self._horizon.at(path).changed(**days_of(period), **keys)
        return address.only(*pages()[path].options, *HORIZON, *TABLE)

    def event(self, id: str, row: int | None = None) -> Address:
        return self._horizon.at("event").changed(id=id, row=row)

    def filters(self, row: Row | None = None) -> dict[str, Any]:
        """This page's, narrowed to a row."""
        return {key: (row or {}).get(key) or value for key, value in self._filters.items()}

    def period_of(self, row: Row) -> Period | None:
        if day := row.get("day") or (row.get("start") and operating_day(row["start"])):
            return Period(day, day)
        if row.get("month"):
            month = Month.parse(row["month"]).period
            return (self.period and month.overlap(self.period)) or month
        return self.period

    def money(self, period: Period | None, **filters: Any) -> Address:
        """The next level down from a sum over these days."""
        if period and period.day_count == 1:
            return self.to("lines", period, **filters)
        is_one_month = period and Month.of(period.start) == Month.of(period.end)
        return self.to("statement", period, **filters, by="day" if is_one_month else "month")

    def billed(self, period: Period | None, **filters: Any) -> Address:
        if is_billed_as_accrued(filters["item"]):
            return self.money(period, **filters)
        return self.to("billing", period, **filters)

    def of_name(self, column: str, row: Row) -> Address | None:
        name, path = row[column], self.address.path
        if path.startswith("calc/"):
            return None
        if column == "party":
            return self.to("statement", self._open_days(row), party=name)
        if column == "resource":
            start = (self.period_of(row) or Period(date.min, date.min)).start
            return self.to("positions", DeliveryYear.of(start).period, resource=name)
        if column == "zone":
            return self.to("prices", self._open_days(row), zone=name)
        if column in ("day", "month") and path != "dispute/list":
            same = self.address.only(*pages()[path].options).without("by")
            return same.changed(**days_of(self.period_of({column: name})))
        if column == "dispute":
            return self.to("dispute/list", **self.filters(row))
        if (path, column) == ("dispute/list", "id"):
            month = Month.parse(row["month"]).period
            return self.to("log", month, party=row["party"], find=f"dispute={name}")
        if path == "log" and column in ("seq", "id", "supersedes", "source_row"):
            return self.event(name if column == "supersedes" else row["id"])
        return None

    def of_figure(self, column: str, row: Row) -> Address | None:
        lead = _FIGURES.get(self.address.path)
        return lead(self, column, row) if lead else None

    def _open_days(self, row: Row) -> Period | None:
        """The page's days, or else the last open year that had begun by the row's."""
        if self._days or not (days := self.period_of(row)):
            return self._days
        begun = [year for year in self.years if year.period.start <= days.end]
        return begun[-1].period if begun else None


def _statement(links: Links, column: str, row: Row) -> Address:
    period, filters = links.period_of(row), links.filters(row)
    if column == "as_closed":
        return links.to("log", period, type=MonthClosed.TYPE)
    if column == "prior_period_adjustment":
        return links.to("log", type=MonthClosed.TYPE)
    if links.address.get("basis").lower() == "billed":
        return links.billed(period, **filters)
    return links.money(period, **filters)


def _line(links: Links, column: str, row: Row) -> Address:
    return links.to("explain", links.period_of(row), **links.filters(row), lda=row["lda"])


def _own_working(links: Links, column: str, row: Row) -> Address:
    names = {key: row.get(key) for key in ("party", "resource", "zone")}
    return links.to("explain", links.period_of(row), **names, item=column)


def _performance(links: Links, column: str, row: Row) -> Address:
    period, filters = links.period_of(row), links.filters(row)
    if "start" not in row:
        return links.to(
            "performance", period, **filters, by=None if "resource" in row else "resource"
        )
    whose = {key: row[key] for key in ("party", "resource", "zone")}
    if row["credit"] and (column in ("credit", "bonus_mw") or not row["charge"]):
        return links.to("explain", period, **whose, item="bonus_credit")
    if row["charge"]:
        return links.to("explain", period, **whose, item="non_performance_charge")
    return links.to("log", period, type=PaiRecorded.TYPE)


def _billing(links: Links, column: str, row: Row) -> Address:
    return links.money(Month.parse(row["accrued_in"]).period, **links.filters(row))


def _compare(links: Links, column: str, row: Row) -> Address:
    month = Month.parse(row["month"]).period
    if column == "invoiced" or row["item"] not in ITEMS or row["computed"] is None:
        return links.to("log", month, party=row["party"], type=InvoiceReceived.TYPE)
    return links.billed(month, **links.filters(row))


def _diff(links: Links, column: str, row: Row) -> Address | None:
    address, after = links.address, links.money(links.period, **links.filters(row))
    if column == "before" and not row["before"]:
        return None  # its year may not have been open
    if address.period() is None and len(links.years) > 1:
        # Not every year in that span need be open at both times, so a year is chosen first.
        is_alone = links.filters(row) == links.filters()
        return None if is_alone else address.without(*TABLE).changed(**links.filters(row))
    if column != "before":
        return after
    return after.changed(
        as_of=address.get("since") or address.get("as_of") or None,
        seq=address.get("since_seq") or address.get("seq") or None,
    )


def _dispute(links: Links, column: str, row: Row) -> Address:
    return links.to("compare", Month.parse(row["month"]).period, **links.filters(row))


def _exposure(links: Links, column: str, row: Row) -> Address | None:
    """The emergency is supposed, so only the commitment has a working."""
    if column == "committed_mw" and row["resource"]:
        return links.to("positions", links.period, resource=row["resource"], party=row["party"])
    return None


def _replay(links: Links, column: str, row: Row) -> Address:
    year = DeliveryYear.parse(row["delivery_year"]).period
    is_one_period = links.period and len(links.address.every("year")) < 2
    period = (is_one_period and links.period and links.period.overlap(year)) or year
    return links.to("statement", period, **links.filters(row))


_FIGURES: dict[str, Callable[[Links, str, Row], Address | None]] = {
    "statement": _statement,
    "lines": _line,
    "positions": _own_working,
    "prices": _own_working,
    "performance": _performance,
    "billing": _billing,
    "compare": _compare,
    "diff": _diff,
    "dispute/list": _dispute,
    "exposure": _exposure,
    "reconcile": lambda links, column, row: links.to("statement", links.period_of(row)),
    "replay": _replay,
}
