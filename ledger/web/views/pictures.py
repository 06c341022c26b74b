"""The pictures above a report. Each is drawn from the rows that a command gives.

One that needs a second question is deferred if the first was slow, so that the table need not wait.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any

from events.calendar import DeliveryYear, Month, Period
from ledger.pages import charts, comparisons
from ledger.web.address import DAYS, FILTERS, HORIZON, Address
from ledger.web.answers import Answer, Answers
from ledger.web.links import Links, days_of
from projections.core.exact import Fraction
from projections.performance.units import Unit
from projections.totals import LineKey

Pictures = dict[str, Any]

_CAPACITY = ("owned_mw", "committed_mw", "deficiency_mw")
_STOP_LOSS = ("charge", "stop_loss_used", "stop_loss_left", "over_stop_loss")
_TOO_MANY = "There are too many rows to draw. Choose a resource, or fewer days, for a picture."


def pictures_of(answers: Answers, answer: Answer, links: Links) -> Pictures:
    draw = _BY_PAGE.get(links.address.path)
    return draw(answers, answer, links) if draw and answer.held else {}


def _same_question(links: Links, **keys: object) -> Address:
    return links.address.only(*DAYS, *FILTERS, *HORIZON, "basis").changed(**keys)


def _cents(amount: Decimal | None) -> int | None:
    return None if amount is None else int(Fraction(amount) * 100)


def _money(answers: Answers, answer: Answer, links: Links) -> Pictures:
    period = links.period
    if period is None or Month.of(period.start) == Month.of(period.end):
        return {}
    monthly = _same_question(links, by="month")
    if answer.was_slow and links.address.every("by") != ["month"]:
        return {"deferred": ("Money by month and item", monthly)}
    by_month: dict[Month, Counter[LineKey]] = {month: Counter() for month in period.months()}
    for row in answers.answer(monthly, whole=True).records():
        key = "", row["item"], None, None, None
        by_month[Month.parse(row["month"])][key] += _cents(row["amount"]) or 0

    def link(item: str | None, month: Month | None) -> Address | None:
        filters = links.filters({"item": item})
        days = month.period.overlap(period) if month else period
        basis = links.address.get("basis") or None
        if month and item and filters["party"]:
            return links.of_figure("amount", {**filters, "month": str(month)})
        return links.to("statement", days, **filters, basis=basis, by=None if month else "month")

    return {"money": charts.money_chart(by_month), "link": link}


def _capacity(answers: Answers, answer: Answer, links: Links) -> Pictures:
    if links.period is None or links.period.day_count == 1:
        return {}
    if not answer.is_whole:
        return {"note": _TOO_MANY}
    by_day: dict[date, list[Fraction]] = defaultdict(lambda: [Fraction(0)] * len(_CAPACITY))
    for day, sums in _runs(answer, ["day"], _CAPACITY):
        by_day[day] = [Fraction(mw) for mw in sums if mw is not None]
        if None in sums:
            return {"note": f"There is no picture, as some MW on {day} are not known."}
    runs = []
    for mws, each in groupby(links.period.days(), by_day.__getitem__):
        days = list(each)
        runs.append((Period(days[0], days[-1]), mws))
    return {"capacity": charts.capacity_chart(runs)}


def _emergency(answers: Answers, answer: Answer, links: Links) -> Pictures:
    pictures = _stop_loss(answers, answer, links)
    if links.address.get("by", "interval") != "interval":
        return pictures
    if not answer.is_whole:
        return pictures | {"note": _TOO_MANY}
    readings = []
    for (start, minutes), mws in _runs(answer, ("start", "minutes"), ("expected_mw", "actual_mw")):
        readings.append(comparisons.Reading(start, timedelta(minutes=minutes), *mws))
    return pictures | {"emergency": comparisons.emergency_chart(readings)}


def _stop_loss(answers: Answers, answer: Answer, links: Links) -> Pictures:
    """The limit is a year's, so the picture is of the whole year, whichever days are shown."""
    assert links.period is not None
    year = DeliveryYear.of(links.period.start)
    if not year.period.covers(links.period.end):
        return {"note": "Each delivery year has its own stop-loss. Choose one to see it drawn."}
    totals = _same_question(links, by="resource")
    if links.period != year.period:
        totals = totals.changed(**days_of(year.period))
    if answer.was_slow and (links.period != year.period or links.address.get("by") != "resource"):
        return {"deferred": ("Stop-loss use", totals)}
    units = {
        Unit(row["resource"] or "", row["party"], row["zone"] or ""): {
            name: _cents(row[name]) for name in _STOP_LOSS
        }
        for row in answers.answer(totals, whole=True).records()
    }

    def link(unit: Unit) -> Address:
        names = {"resource": unit.resource or None, "zone": unit.zone or None}
        return links.to("performance", year.period, party=unit.party, **names)

    chart = charts.stop_loss_chart(units)
    return {"stop_loss": chart, "link": link, "totals": totals, "year": year}


def _runs(
    answer: Answer, keys: Sequence[str], summed: Sequence[str]
) -> Iterator[tuple[Any, list[Decimal | None]]]:
    """Sums some columns over each run of rows that agree in `keys`. An unknown part spreads."""
    place = {column.name: n for n, column in enumerate(answer.report.columns)}
    rows: list[Any] = answer.held
    for key, run in groupby(rows, itemgetter(*(place[name] for name in keys))):
        columns = zip(*map(itemgetter(*(place[name] for name in summed)), run), strict=True)
        yield key, [_sum(cells) for cells in columns]


def _sum(cells: Sequence[Any]) -> Decimal | None:
    return None if type(None) in map(type, cells) else sum(cells, Decimal(0))


def _invoices(answers: Answers, answer: Answer, links: Links) -> Pictures:
    lines = [row for row in answer.records() if row["status"] != "unmatched"]
    return {"invoices": comparisons.invoice_chart(lines), "link": links.of_figure}


_BY_PAGE: dict[str, Callable[[Answers, Answer, Links], Pictures]] = {
    "statement": _money,
    "positions": _capacity,
    "performance": _emergency,
    "compare": _invoices,
}
