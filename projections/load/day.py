"""What is worked out afresh each day: the zones' prices, and load's lines in columns."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import compress
from typing import NamedTuple

from projections.core.exact import product_cents
from projections.core.working import Fraction, named
from projections.items import is_charge
from projections.lines import Line, line
from projections.load.accounts import Account
from projections.load.rights.allocation import LoadCtrs, settlement_rate, zonal_ctr_mw

Rates = Mapping[str, Fraction]  # by zone


class ZonePrice(NamedTuple):
    zone: str
    obligation_mw: Fraction | None  # None: some of it cannot be worked out
    preliminary_price: Fraction | None
    ctr_rate: Fraction | None
    fzcp: Fraction | None
    posted_ctr_rate: Fraction | None
    posted_fzcp: Fraction | None
    posted_stage: str | None
    scaling_factor: Fraction | None
    daily_factor: Fraction | None  # None: the zone has no peak load to scale
    posted_settlement_rate: Fraction | None = None
    lda_ctrs: Sequence[LoadCtrs] | None = None  # of the LDAs that it is inside

    @property
    def billed_fzcp(self) -> Fraction | None:
        return self.fzcp if self.posted_fzcp is None else self.posted_fzcp

    @property
    def ctr_mw(self) -> Fraction | None:
        if self.lda_ctrs is None or self.obligation_mw is None:
            return None
        return zonal_ctr_mw(self.zone, self.obligation_mw, self.lda_ctrs)

    @property
    def derived_settlement_rate(self) -> Fraction | None:
        if (mw := self.ctr_mw) is None or self.obligation_mw is None or self.ctr_rate is None:
            return None
        return settlement_rate(self.zone, self.obligation_mw * self.ctr_rate, mw)

    @property
    def ctr_settlement_rate(self) -> Fraction | None:
        posted = self.posted_settlement_rate
        return self.derived_settlement_rate if posted is None else posted

    @property
    def net_load_price(self) -> Fraction | None:
        price = self.billed_fzcp
        rate = self.ctr_rate if self.posted_ctr_rate is None else self.posted_ctr_rate
        if price is None or rate is None:
            return None
        return named("net load price", price - rate, "M18 5.9", self.zone)


class Billed(NamedTuple):
    """One item's lines for many accounts. Sums need only the columns, which are far cheaper."""

    item: str
    accounts: Sequence[Account]
    mws: Sequence[Fraction]
    cents: Sequence[int]
    rates: Rates

    def lines(self) -> Iterator[Line]:
        for (party, zone), mw, cents in zip(self.accounts, self.mws, self.cents, strict=True):
            at = Line(party, zone=zone)
            yield line(at, self.item, cents, mw, self.rates[zone])

    def only(self, kept: Sequence[bool]) -> "Billed":
        return self._replace(
            accounts=list(compress(self.accounts, kept)),
            mws=list(compress(self.mws, kept)),
            cents=list(compress(self.cents, kept)),
        )


class Day(NamedTuple):
    day: date
    billed: list[Billed]
    others: list[Line]
    prices: list[ZonePrice]

    @property
    def lines(self) -> list[Line]:
        return [*self.others, *(each for billed in self.billed for each in billed.lines())]


def at_rates(item: str, basis: Mapping[Account, Fraction], rates: Rates) -> Billed:
    """An account whose zone has no rate is left out."""
    signed = {zone: -rate if is_charge(item) else rate for zone, rate in rates.items()}
    accounts = [account for account in basis if account[1] in rates]
    mws = [basis[account] for account in accounts]
    cents = list(map(product_cents, mws, [signed[zone] for _, zone in accounts]))
    return Billed(item, accounts, mws, cents, rates)


def posted_or_shared(
    item: str,
    basis: Mapping[Account, Fraction],
    shares: list[int] | None,
    derived: Rates,
    posted: Rates,
) -> list[Billed]:
    """A posted rate wins for billing. Elsewhere, each account has its share of the pot."""
    billed = [at_rates(item, basis, posted)] if posted else []
    if shares is not None:
        shared = Billed(item, list(basis), list(basis.values()), shares, derived)
        billed.append(shared.only([zone not in posted for _, zone in basis]) if posted else shared)
    return billed
