"""Self-scheduling, and flexible self-scheduling (Supplement; Manual 18, 5.4.1 and 5.4.2)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ledger.auctions.inputs.offer_rules import BrokenRule, OfferChecks, word_problems
from ledger.auctions.inputs.offers import BraOffer
from ledger.auctions.units import tenths
from projections.core.exact import Fraction, nearest_whole

_WHOSE = "a party's self-supply in a zone"


class SelfSupply(NamedTuple):
    """One load's self-scheduled and flexible segments in one zone."""

    offers: list[BraOffer]
    factor: Decimal | None
    obligation_mw: Decimal | None
    zone_share: Decimal | None

    def target_tenths(self, system_tenths: int) -> int:
        """The zone's obligation times the factor, to the nearest tenth."""
        if self.obligation_mw is not None:
            obligation = Fraction(self.obligation_mw) * 10
        else:
            obligation = Fraction(self.zone_share or 0) * system_tenths
        target = obligation * Fraction(self.factor or 0)
        return int(nearest_whole(target.numerator, target.denominator))

    def needed(self, system_tenths: int) -> Iterator[tuple[BraOffer, int]]:
        """Tenths that clear at any price: all that are self-scheduled, then the cheapest."""
        short = self.target_tenths(system_tenths)
        for offer in sorted(self.offers, key=lambda o: (o.schedule != "self", o.price, o.key)):
            size = tenths(offer.mw)
            taken = size if offer.schedule == "self" else max(0, min(size, short))
            short -= taken
            yield offer, taken


def self_supplies(checks: OfferChecks[BraOffer]) -> list[SelfSupply]:
    checks.each(_problems)
    supplies = []
    for rows in checks.groups(lambda o: (o.party, o.zone) if o.self_scheduled else None):
        columns = "self_schedule_factor", "zonal_obligation_mw", "zone_share"
        factor, obligation, share = (checks.agreed(rows, column, _WHOSE) for column in columns)
        flexible = next((row for row in rows if row.record.schedule == "flexible"), None)
        if flexible and (factor is None or (obligation is None) == (share is None)):
            rule = "flexible self-scheduling needs {}, and one of {} and {}".format(*columns)
            checks.refuse(flexible, columns[factor is not None], rule)
        supplies.append(SelfSupply([row.record for row in rows], factor, obligation, share))
    return supplies


def _problems(offer: BraOffer) -> Iterator[BrokenRule]:
    yield from word_problems(offer, "schedule", ("regular", "self", "flexible"))
    if offer.schedule == "self":
        if offer.price:
            yield "price", "a self-scheduled offer must be priced at 0"
        if offer.min_mw not in (None, offer.mw):
            yield "min_mw", "a self-scheduled offer's minimum must equal its maximum"
    if offer.self_scheduled and offer.couple:
        yield "schedule", "a coupled offer must use the regular schedule"
    if offer.self_scheduled and offer.season_name != "annual":
        yield "schedule", "a seasonal offer must use the regular schedule"
