"""The daily charge for a commitment that a resource cannot cover (M18 9.1.3, 9.1.4)."""

from collections.abc import Iterator
from datetime import date

from events.calendar import Period
from projections import formulas
from projections.book import Resource
from projections.core.timeline import split
from projections.core.working import ZERO, Fraction, greatest, least, named
from projections.lines import Line, Run, at_rate, summed
from projections.parameters import ACCREDITATION_RELIEF_FROM, QTU_DELAY_MULTIPLE
from projections.supply.lda_warcp import LdaWarcp
from projections.supply.positions import Position, Positions

ITEM = "deficiency_charge"


class DeficiencyCharges:
    item = ITEM

    def __init__(self, positions: Positions) -> None:
        self._awards, self._book = positions.awards, positions.book
        self._positions = positions
        self._lda_warcp = LdaWarcp(positions.awards)

    def lines_of(self, name: str, window: Period) -> Iterator[Run]:
        """A deficient day that lacks a price has a line for 0, so that it breaks no run."""
        for period, state in self._positions.of(name).runs(window):
            for party, position in state.positions.items():
                if position.deficiency_mw:
                    yield period, Line(party, ITEM, name)
                    yield from self.lines(name, period, position)

    def lines(self, name: str, period: Period, position: Position) -> Iterator[Run]:
        """Before the greater-of rule."""
        resource, at = self._book.resource(name), Line(position.party, resource=name)
        if resource.kind == "qtu":
            if (rate := self._qtu_rate(resource, position)) is not None:
                rate = named("deficiency rate", rate, "M18 9.1.4", name)
                yield period, at_rate(at, ITEM, position.deficiency_mw, rate, "M18 9.1.4")
            return
        for run in [period] if position.lots else split(period, self._lda_warcp.changes):
            warcp = position.warcp if position.lots else self.lda_warcp(resource, run)
            if warcp is None:
                continue
            rate = formulas.penalty_rate(warcp, self._book.rules.deficiency_floor)
            rate = named("deficiency rate", rate, "M18 9.1.3", name)
            if relieved_mw := self._price_only_mw(resource, position, run):
                parts = [(position.deficiency_mw - relieved_mw, rate), (relieved_mw, warcp)]
                yield run, summed(at, ITEM, parts)
            else:
                yield run, at_rate(at, ITEM, position.deficiency_mw, rate, "M18 9.1.3")

    def _price_only_mw(self, resource: Resource, position: Position, run: Period) -> Fraction:
        """The deficient MW that pay WARCP alone."""
        choice = self._book.rules.accreditation_deficiency
        if choice == "full" or (choice is None and self._book.year < ACCREDITATION_RELIEF_FROM):
            return ZERO
        mw = self._lost_to_accreditation(resource, position, run.start)
        if choice is None and mw:
            text = (
                "these resources are deficient because their UCAP factor fell after the auction, "
                "and are charged the full rate, which FERC is reported to have cut; check PJM's "
                "bill, and set accreditation_deficiency in year_opened.rules to full or price_only"
            )
            self._book.doubt(text, run, [position.party], [resource.name])
        return mw if choice else ZERO

    def _lost_to_accreditation(self, resource: Resource, position: Position, day: date) -> Fraction:
        name = resource.name
        awarded = self._awards.by_resource.get(name, ())
        won = [entry for entry in awarded if entry.event.party == position.party]
        now = self._positions.of(name).on(day).factor
        if not won or now is None:
            return ZERO
        then = self._positions.factors.known_at(won, resource, day)
        if then <= now:
            return ZERO
        icap_mw = named("owned ICAP", position.owned_mw / now, of=(name, position.party))
        fall = named("UCAP factor at the award", then, of=name) - now
        mw = least(position.deficiency_mw, icap_mw * fall)
        return named("MW deficient by accreditation", mw, "FERC ER25-2002, as reported", name)

    def _qtu_rate(self, resource: Resource, position: Position) -> Fraction | None:
        mw_by_auction = [(lot.auction, lot.product, lot.mw) for lot in position.lots]
        price = self._awards.weighted_price(resource.lda, mw_by_auction)
        left_out = f"the deficiency charge of {resource.name} is left out"
        net_cone = self._book.net_cone(resource.lda, left_out)
        if price is None or net_cone is None:
            return None
        return greatest(QTU_DELAY_MULTIPLE * price, net_cone)

    def lda_warcp(self, resource: Resource, run: Period) -> Fraction | None:
        """For a commitment on a resource that cleared nothing itself."""
        return self._lda_warcp.of(resource.lda, run, resource.name)
