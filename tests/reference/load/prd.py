"""Price responsive demand on one day: who holds it, and its charges. MW are nominal."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from tests.reference.facts import facts, where
from tests.reference.lines import Line
from tests.reference.money import ZERO, number
from tests.reference.terms import reduction_target


@dataclass
class Provider:
    """A party's RPM or FRR PRD in one zone."""

    party: str
    zone: str
    frr: bool
    committed_mw: Fraction
    paid_mw: Fraction | None  # None if it holds IA3 MW, and their share is not posted
    registered_mw: Fraction


def by_provider(rows):
    return facts([{"frr": False} | row for row in rows], "party", "zone", "frr")


def providers_on(year, day):
    held = defaultdict(Counter)  # MW by auction

    def add(party, row, sign):
        key = party, row["zone"], row.get("frr", False)
        held[key][row.get("auction")] += sign * number(row, "mw")

    for row in year.rows("prd_committed"):
        add(row["party"], row, 1)
    for row in where(year.rows_on("bilateral_transfer", day), kind="prd"):
        add(row["buyer"], row, 1)
        add(row["seller"], row, -1)
    registered = by_provider(year.rows_on("prd_registered", day))
    for (party, zone, frr), net_mw in held.items():
        mw = +net_mw  # a seller that a correction has left below zero counts as zero
        ia3_share = year.zonal_figure(zone, "ia3_share") if mw["IA3"] else 0
        paid_mw = None if ia3_share is None else mw["BRA"] + mw["IA3"] * ia3_share
        registered_mw = number(registered.get((party, zone, frr), {}), "mw")
        yield Provider(party, zone, frr, ZERO + mw.total(), paid_mw, registered_mw)


def commitment_charges(terms, fzcp, day):
    """`fzcp` gives a zone's price on a day, or None."""
    for each in providers_on(terms.year, day):
        short_mw = each.committed_mw - each.registered_mw
        yield from _charge(terms, fzcp, "prd_commitment_charge", each, short_mw, day)


def failed_test_charges(terms, fzcp):
    """They are those of each test's own day, so they are the same all year."""
    for key, test in by_provider(terms.year.rows("prd_tested")).items():
        day = date.fromisoformat(test["day"])
        for each in providers_on(terms.year, day):
            if (each.party, each.zone, each.frr) == key and each.committed_mw:
                short_mw = reduction_target(each.committed_mw, test) - number(test, "actual_mw")
                yield from _charge(terms, fzcp, "prd_test_charge", each, short_mw, day)


def _charge(terms, fzcp, item, provider, short_mw, day):
    year, zone = terms.year, provider.zone
    if short_mw <= 0:
        return
    if provider.frr:
        rate = terms.frr_rate(year.zones[zone]["lda"], day)
    elif None in (price := fzcp(zone, day), provider.paid_mw):
        return
    else:
        rate = terms.penalty_rate(price * provider.paid_mw / provider.committed_mw)
    yield Line(provider.party, item, zone=zone), -short_mw * year.fpr * rate
