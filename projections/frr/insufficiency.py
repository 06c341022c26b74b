"""The charge for an FRR plan that was short when it was filed, and who receives it (M18 11.3)."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from functools import cached_property

from events.calendar import DeliveryYear
from events.compliance.frr import FrrInsufficiencySet
from projections.core.exact import add_cents, named_cents, opposite, share
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, named, plain, total
from projections.frr.obligations import FrrObligations
from projections.lines import Line, at_rate
from projections.load.accounts import Account
from projections.load.day import Billed
from projections.load.pots import pot_lines
from projections.prd.commitments import in_defined_zones

CHARGE, CREDIT, SOURCE = "frr_insufficiency_charge", "frr_insufficiency_credit", "M18 11.3"
CONE_MULTIPLE = 2
NO_CHARGE_FROM, VRR_RATE_FROM = DeliveryYear(2025), DeliveryYear(2029)


class Insufficiency:
    def __init__(self, frr: FrrObligations) -> None:
        self._frr, self._book = frr, frr.book

    @cached_property
    def charges(self) -> list[Line]:
        """The same on every day of the year."""
        book, lines = self._book, []
        entries = in_defined_zones(book, book.entries(FrrInsufficiencySet))
        standing = {(entry.event.party, entry.event.zone): entry for entry in entries}
        for (party, zone), entry in sorted(standing.items()):
            mw = book.number(entry, "mw")
            if mw and (rate := self._rate(book.zones[zone].lda)) is not None:
                rate = named("FRR insufficiency rate", rate, SOURCE, zone)
                lines.append(at_rate(Line(party, zone=zone), CHARGE, mw, rate))
        return lines

    def _rate(self, lda: str) -> Fraction | None:
        book, left_out = self._book, f"{CHARGE} is left out"
        if book.year < NO_CHARGE_FROM:
            cone = book.lda_figure("cone", lda, left_out)
            return None if cone is None else CONE_MULTIPLE * cone
        if book.year >= VRR_RATE_FROM:
            return book.lda_figure("vrr_point_1", lda, left_out)
        return None

    def credits(self, day: date, obligations: Mapping[Account, Fraction]) -> list[Billed]:
        """By UCAP obligation + net FRR obligation. In a zone with a posted rate, that wins."""
        basis = dict(obligations)
        for account, mw in self._frr.net_mw(day).items():
            basis[account] = basis.get(account, ZERO) + mw
        basis = {account: basis[account] for account in sorted(basis)}
        posted = pot_lines(self._book, CREDIT, day, basis, 0)
        if not self._book.is_market:
            return posted
        paid = {account for billed in posted for account in billed.accounts}
        shared = [each.only([a not in paid for a in each.accounts]) for each in self._shared(basis)]
        return [*posted, *shared]

    def _shared(self, basis: Mapping[Account, Fraction]) -> list[Billed]:
        """Each payer's charges go to all the other parties."""
        shares: dict[Account, list[int]] = defaultdict(list)
        rates: dict[str, Fraction] = {}  # by payer
        for payer, lines in grouped(self.charges, lambda charge: charge.party).items():
            others = {account: mw for account, mw in basis.items() if account[0] != payer}
            whole_mw = named("other parties' MW", total(others.values()), SOURCE, payer)
            pot = named_cents("pot", opposite(add_cents([x.cents for x in lines])), SOURCE, payer)
            if (parts := share(pot, list(others.values()), whole_mw)) is not None:
                rates[payer] = Fraction(int(pot), 100) / plain(whole_mw)
                for account, cents in zip(others, parts, strict=True):
                    shares[account].append(cents)
        billed = []
        # Those that pay nothing have one rate, and each payer has its own.
        for own, accounts in grouped(shares, lambda a: a[0] if a[0] in rates else None).items():
            rate = total(rate for payer, rate in rates.items() if payer != own)
            mws, amounts = [basis[a] for a in accounts], [add_cents(shares[a]) for a in accounts]
            billed.append(
                Billed(CREDIT, accounts, mws, amounts, dict.fromkeys(self._book.zones, rate))
            )
        return billed
