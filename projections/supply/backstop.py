"""The reliability backstop: delivered MW, the contract for differences, and shortfalls."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from events.auctions import RbpCleared
from events.base import Entry
from events.calendar import ONE_DAY, DeliveryYear, Period
from events.supply import Shortfall
from projections.book import Book
from projections.core.working import ZERO, Fraction, greatest, least, named, total, weighted_mean
from projections.lines import Line, Run, at_rate
from projections.parameters import RBP_SHORTFALL_SHARE, RBP_SHORTFALL_YEARS

SOURCE = "Backstop deck"


class Backstop(NamedTuple):
    mw: Fraction
    price: Fraction | None  # None: a shortfall was assessed where no backstop MW cleared
    delivered_mw: Fraction
    derived_shortfall_mw: Fraction
    shortfall_mw: Fraction


def backstop_of(
    book: Book,
    subject: tuple[str, str],
    awards: Sequence[Entry[RbpCleared]],
    assessments: Sequence[Entry[Shortfall]],
    cleared_mw: Fraction,
    owned_mw: Fraction,
) -> Backstop | None:
    if not awards and not assessments:
        return None
    priced = [(book.number(entry, "mw"), book.number(entry, "price")) for entry in awards]
    mw = named("RBP MW", total(mw for mw, _ in priced), of=subject)
    price = weighted_mean(priced)
    delivered_mw = named("delivered MW", least(mw, cleared_mw, owned_mw), SOURCE, subject)
    shortfall_mw = derived_mw = mw - delivered_mw
    if (assessed_mw := book.stated(assessments, "mw")) is not None:
        shortfall_mw = assessed_mw
        capped_mw = least(delivered_mw, greatest(ZERO, mw - assessed_mw))
        delivered_mw = named("delivered MW after the assessed shortfall", capped_mw, of=subject)
    return Backstop(
        mw,
        None if price is None else named("RBP price", price, of=subject),
        delivered_mw,
        derived_mw,
        named("shortfall MW", shortfall_mw, SOURCE, subject),
    )


def backstop_lines(
    book: Book,
    period: Period,
    at: Line,
    backstop: Backstop,
    warcp: Fraction | None,
    history: Sequence[Entry[RbpCleared]],
) -> Iterator[Run]:
    if backstop.price is None:
        if backstop.shortfall_mw:
            book.missing(
                f"{at.party} is assessed a shortfall on {at.resource} but has no backstop award "
                "to price it, so it is left out; append an rbp_cleared",
                period,
            )
        return
    if warcp is not None:
        yield period, at_rate(at, "cfd_credit", backstop.delivered_mw, backstop.price - warcp)
    if backstop.shortfall_mw:
        last_day = _last_charged_day(book, str(at.resource), history, period)
        if charged := period.overlap(Period(date.min, last_day)):
            rate = RBP_SHORTFALL_SHARE * backstop.price
            yield charged, at_rate(at, "shortfall_charge", backstop.shortfall_mw, rate)


def _last_charged_day(
    book: Book, resource: str, history: Sequence[Entry[RbpCleared]], period: Period
) -> date:
    if book.rules.rbp_shortfall == "always":
        return date.max
    first_year = min(entry.event.delivery_year for entry in history).start_year
    limit = DeliveryYear(first_year + RBP_SHORTFALL_YEARS - 1).period.end
    if (in_service := book.resource(resource).in_service) is not None:
        return min(limit, in_service - ONE_DAY)
    if period.start <= limit:
        book.missing(
            f"{resource} has no in_service date, so its backstop shortfall is charged as if it "
            "were not yet in operation; register one",
            period,
        )
    return limit
