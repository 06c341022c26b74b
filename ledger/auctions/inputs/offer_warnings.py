"""Offers that can be cleared, but may not be what the seller meant."""

from collections import Counter
from collections.abc import Iterable, Sequence

from events.calendar import DeliveryYear
from events.problems import quoted
from ledger.auctions.inputs.offers import Offer
from ledger.auctions.years import out_of_year

MAX_SEGMENTS = 10


def offer_warnings(offers: Sequence[Offer], auction: str, year: DeliveryYear | None) -> list[str]:
    mixed = any(offer.product_name != "cp" for offer in offers)
    blank = [offer for offer in offers if mixed and not offer.product and not offer.is_upgrade]
    guesses = [f"{offer.label} has no product, and is taken to be cp" for offer in blank]
    years = _year_warnings(offers, auction, year) if year else []
    return [*guesses, *years, *_couple_warnings(offers), *_segment_warnings(offers)]


def _year_warnings(offers: Iterable[Offer], auction: str, year: DeliveryYear) -> list[str]:
    products = {offer.product_name for offer in offers}
    return sorted({text for each in products for _, text in out_of_year(year, auction, each)})


def _couple_warnings(offers: Iterable[Offer]) -> list[str]:
    rivals = Counter((offer.couple, offer.segment or 1) for offer in offers if offer.couple)
    idle = {couple for couple, _ in rivals} - {c for (c, _), count in rivals.items() if count > 1}
    return [
        f"couple {quoted(couple)} has no two rows with the same `segment`, so all of it may clear"
        for couple in sorted(idle)
    ]


def _segment_warnings(offers: Iterable[Offer]) -> list[str]:
    sells = (offer for offer in offers if offer.sign > 0)
    counts = Counter((o.resource_name, o.party_name, o.product_name, o.season_name) for o in sells)
    return [
        f"resource {quoted(resource)} has {count} segments of one product; PJM takes {MAX_SEGMENTS}"
        for (resource, *_), count in sorted(counts.items())
        if count > MAX_SEGMENTS
    ]
