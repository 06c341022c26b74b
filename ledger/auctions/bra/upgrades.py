"""Offers of qualifying transmission upgrades (Manual 18, 4.5 and 5.4.6).

An upgrade raises the import limit of its LDA, and is paid that LDA's price less its parent's.
"""

from collections.abc import Iterable, Iterator, Mapping

from ledger.auctions.inputs.offer_rules import BrokenRule, OfferChecks
from ledger.auctions.inputs.offers import BraOffer
from ledger.auctions.results import Award
from ledger.auctions.solving.market import Area


def check_upgrades(
    checks: OfferChecks[BraOffer], areas: Mapping[str, Area], ldas: Mapping[str | None, str]
) -> None:
    def problems(offer: BraOffer) -> Iterator[BrokenRule]:
        if offer.is_upgrade:
            yield from _problems(offer)
            if (lda := ldas.get(offer.lda)) and areas[lda].parent is None:
                yield "lda", f"nothing is imported into {lda}; name the LDA that the upgrade feeds"

    checks.each(problems)


def _problems(offer: BraOffer) -> Iterator[BrokenRule]:
    barred = {
        "product": (offer.product_name not in ("cp", "annual"), "any product but cp or annual"),
        "season": (offer.season_name != "annual", "seasonal"),
        "couple": (offer.couple, "coupled"),
        "schedule": (offer.self_scheduled, "self-scheduled"),
        "mpce": (offer.mpce is not None, "credit-limited"),
        "new_entry_year": (offer.new_entry_year, "a new entrant"),
    }
    for column, (given, what) in barred.items():
        if given:
            yield column, f"a transmission upgrade cannot be {what}"


def remark_on_upgrades(awards: Iterable[Award], areas: Mapping[str, Area]) -> None:
    for award in awards:
        if award.good.upgrade and areas[award.good.lda].curve is None:
            award.remarks.append(f"{award.good.lda} has no import limit to raise")
