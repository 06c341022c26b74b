"""Credit-limited offers: cut back until each resource's exposure is within its MPCE."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import floor
from typing import NamedTuple

from events.problems import quoted
from ledger.auctions.inputs.offer_rules import BrokenRule, OfferChecks
from ledger.auctions.inputs.offers import BraOffer, Offer
from ledger.auctions.results import Award
from ledger.auctions.solving.market import Area, Market
from ledger.auctions.units import tenths
from ledger.calculators.credit import credit_rate
from projections.core.exact import Fraction, to_decimal
from projections.core.facts import grouped


class CreditLimit(NamedTuple):
    """One resource's maximum post-auction credit exposure, in $/year."""

    offers: list[BraOffer]  # cheapest first
    mpce: Decimal

    def cuts(
        self, market: Market, awards: Mapping[Offer, Award], caps: Mapping[Offer, int]
    ) -> dict[Offer, int]:
        """Lower maximums for its segments, if it has passed its limit. Notes each exposure."""
        rates = {offer: _rate(market, awards[offer]) for offer in self.offers}
        exposures = {o: rate * awards[o].committed_tenths / 10 for o, rate in rates.items()}
        for offer, exposure in exposures.items():
            awards[offer].extras["credit_rate"] = to_decimal(rates[offer], 2)
            awards[offer].extras["credit_exposure"] = to_decimal(exposure, 2)
        left, cuts = Fraction(self.mpce), dict[Offer, int]()
        if sum(exposures.values()) <= left:
            return cuts
        for offer, rate in rates.items():
            cap = min(caps.get(offer, tenths(offer.mw)), floor(left * 10 / rate))
            cuts[offer] = cap if cap >= tenths(offer.min_mw or Decimal(0)) else 0
            left -= rate * cuts[offer] / 10
        return cuts


def _rate(market: Market, award: Award) -> Fraction:
    ucap, icap = _net_cone(market.areas, award.good.lda) or (None, None)
    return credit_rate(
        award.good.product,
        "post_bra",
        days=market.year.season_days(award.good.season),
        price=Fraction(award.price_cents or 0, 100),
        net_cone=ucap,
        net_cone_icap=icap,
    )


def _net_cone(areas: Mapping[str, Area], lda: str | None) -> tuple[Fraction, Fraction] | None:
    """In UCAP and in ICAP terms, from the LDA or else the nearest that contains it."""
    while lda is not None:
        area = areas[lda]
        if area.net_cone_ucap is not None and area.net_cone_icap is not None:
            return Fraction(area.net_cone_ucap), Fraction(area.net_cone_icap)
        lda = area.parent
    return None


def credit_limits(
    checks: OfferChecks[BraOffer], areas: Mapping[str, Area], ldas: Mapping[str | None, str]
) -> list[CreditLimit]:
    limits = []
    for rows in checks.groups(lambda offer: (offer.resource_name, offer.party)):
        mpce = checks.agreed(rows, "mpce", "a resource")
        if mpce is None:
            continue
        for row in rows:
            for column, rule in _problems(row.record, areas, ldas.get(row.record.lda)):
                checks.refuse(row, column, rule)
        offers = sorted((row.record for row in rows), key=lambda offer: (offer.price, offer.key))
        limits.append(CreditLimit(offers, mpce))
    _check_available_credit(checks, limits)
    return limits


def _check_available_credit(checks: OfferChecks[BraOffer], limits: Sequence[CreditLimit]) -> None:
    by_party = grouped(limits, lambda limit: limit.offers[0].party_name)
    for rows in checks.groups(lambda offer: offer.party_name):
        party = rows[0].record.party_name
        available = checks.agreed(rows, "available_credit", f"party {quoted(party)}")
        nominated = sum(limit.mpce for limit in by_party.get(party, ()))
        if available is not None and nominated > available:
            row = next(row for row in rows if row.record.available_credit is not None)
            rule = (
                f"the mpce of party {quoted(party)} add up to ${nominated:,f}, over its "
                f"available credit of ${available:,f}; lower them, or post more credit"
            )
            checks.refuse(row, "available_credit", rule)


def _problems(offer: BraOffer, areas: Mapping[str, Area], lda: str | None) -> Iterator[BrokenRule]:
    if offer.couple:
        yield "mpce", "a coupled offer cannot be credit-limited"
    if offer.self_scheduled or offer.returning_entrant:
        yield "mpce", "an offer that must clear cannot be credit-limited"
    if offer.product_name == "cp" and lda and _net_cone(areas, lda) is None:
        yield "mpce", "the cp credit rate needs net_cone_ucap and net_cone_icap in the curve file"
