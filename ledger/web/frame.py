"""What surrounds every page: the menu, the steps through the calendar, and the form of options."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import click

from events.calendar import ONE_DAY, DeliveryYear, Month, Period
from events.codec import EVENT_TYPES
from ledger.cli import JOBS
from ledger.pages.charts import month_name
from ledger.queries.question import described
from ledger.reports.model import Column
from ledger.reports.table import heading_of
from ledger.web.address import DAYS, FILTERS, HORIZON, VIEW, Address
from ledger.web.commands import pages
from ledger.web.links import Links, days_of
from ledger.web.travel import changes_since
from projections.items import ITEMS

_LABELS = {
    "calc": "Calculators",
    "compare": "Invoices",
    "diff": "Changes",
    "dispute/list": "Disputes",
    "explain": "Working",
    "log": "Events",
    "status": "Home",
}
# The other reports need days named, in a ledger of several years.
_OF_ALL_DAYS = ("status", "compare", "dispute/list", "diff", "log")
_BY_MONTH = ("billing", "compare", "dispute/list")
_EXAMPLE = re.compile(r"like ([\w./]*\w)")
_FORMATS = {"DATE": "YYYY-MM-DD", "WHEN": "YYYY-MM-DD", "MONTH": "YYYY-MM", "YEAR": "YYYY/YYYY"}
_SUGGESTED = {"item": list(ITEMS), "type": list(EVENT_TYPES)}


class Link(NamedTuple):
    text: str
    address: Address
    is_current: bool = False


class Field(NamedTuple):
    key: str
    label: str
    values: list[str]
    option: click.Option
    example: str
    choices: list[str]
    suggestions: list[str]


def label_of(path: str) -> str:
    return _LABELS.get(path) or path.replace("/", " ").capitalize()


def menu(links: Links) -> dict[str, list[Link]]:
    """By job, as --help lists the commands. Each link keeps the days and the names chosen."""
    here, jobs = links.address, {}
    for job, names in JOBS.items():
        paths = [path for path, each in pages().items() if each.words[0] in names]
        # Home stands apart, and a working is reached from its figure.
        paths = [path for path in paths if path not in ("status", "explain")]
        paths = ["calc" if path.startswith("calc/") else path for path in paths]
        if paths:
            jobs[job] = [
                Link(label_of(path), _kept(links, path), f"{here.path}/".startswith(f"{path}/"))
                for path in dict.fromkeys(paths)
            ]
    return jobs


def _kept(links: Links, path: str) -> Address:
    if path == "calc":
        return links.address.only(*HORIZON).at(path)
    if path == "diff" and links.address.only(*HORIZON).pairs:
        return changes_since(links)
    period = links.address.period()
    if period is None and len(links.years) > 1 and path not in _OF_ALL_DAYS:
        period = links.years[-1].period
    return links.to(path, period, **links.filters() | {"item": None})


def calendar(links: Links) -> dict[str, Any] | None:
    """The way up from the days shown, and the way down."""
    address, period = links.address, links.address.period()
    if "month" not in pages()[address.path].options or not links.years:
        return None
    if period is None and len(links.years) == 1:
        period = links.years[0].period

    def link(text: str, days: Period | None) -> Link:
        same = address.without("page", "step", "totals")
        if address.path == "explain" and not (days and days.day_count == 1):
            return Link(text, links.to(_report_of(address), days, **links.filters()))
        if address.every("by") == ["day"] and not (days and days.day_count <= 31):
            same = same.changed(by="month")  # the way up, from a month's days
        return Link(text, same.changed(**days_of(days)), days == period)

    years = [link(str(year), year.period) for year in links.years]
    if period is None:
        return {"above": [link("All years", None)], "below": years, "years": []}
    above = [link(text, days) for text, days in _enclosing(period)]
    parts = [] if address.path == "explain" else _parts(period)
    is_monthly = address.path in _BY_MONTH or address.get("basis") == "billed"
    below = [link(text, days) for text, days in parts if days.day_count > 1 or not is_monthly]
    return {"above": above, "below": below, "years": years if len(years) > 1 else []}


def _report_of(working: Address) -> str:
    """The report that has the figure which a working explains."""
    item = working.get("item")
    if item in ITEMS or (not item and working.get("party")):
        return "statement"
    return "positions" if working.get("resource") else "prices"


def _enclosing(period: Period) -> Iterator[tuple[str, Period]]:
    year, month = DeliveryYear.of(period.start), Month.of(period.start)
    for text, whole in (str(year), year), (f"{month_name(month)} {month.year}", month):
        if whole.period.covers(period.end):
            yield text, whole.period
    if period not in (year.period, month.period):
        yield described(period), period


def _parts(period: Period) -> list[tuple[str, Period]]:
    month = Month.of(period.start)
    if month.period.covers(period.end):
        return [(str(day.day), Period(day, day)) for day in month.period.days()]
    if period.end - period.start > 366 * ONE_DAY:
        return []
    return [(month_name(each), each.period) for each in period.months()]


def form(address: Address) -> dict[str, Any]:
    """The command's options. Those for days are folded away, as the calendar sets them."""
    options = pages()[address.path].options
    fields = [_field(key, each, address) for key, each in options.items() if key not in HORIZON]
    has_calendar = "month" in options
    wider = address.without("page", "step")
    if address.path == "explain":  # a working is of one figure, so fewer names give a report
        path = _report_of(address)
        wider = address.at(path).only(*pages()[path].options)
    chosen = [
        Link(f"{key}: {value}", wider.without(key))
        for key, value in address.pairs
        if key in FILTERS
    ]
    # The menu brings days and names to a report, but none to a calculator.
    brought = () if address.path.startswith("calc/") else (*DAYS, *FILTERS)
    return {
        "fields": [each for each in fields if not (has_calendar and each.key in DAYS)],
        "days": [each for each in fields if has_calendar and each.key in DAYS],
        "chosen": chosen,
        "asked": address.without(*VIEW, *HORIZON, *brought).pairs,
    }


def _field(key: str, option: click.Option, address: Address) -> Field:
    choices = list(map(str, option.type.choices)) if isinstance(option.type, click.Choice) else []
    label = " ".join(heading_of(Column(key)))
    like = _EXAMPLE.search(option.help or "") if key not in FILTERS else None
    example = _FORMATS.get(option.metavar or "") or (f"like {like[1]}" if like else "")
    suggestions = _SUGGESTED.get(key, [])
    return Field(key, label, address.every(key), option, example, choices, suggestions)
