"""Each unit's non-performance charge rates and stop-loss limits (M18 8.4A; CP deck)."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from events.calendar import Month, Period, season_of
from events.definitions import RTO
from projections import formulas
from projections.core.exact import dollars
from projections.core.findings import NOTE
from projections.core.working import ZERO, Fraction, greatest, named, total, weighted_mean
from projections.parameters import STOP_LOSS_MULTIPLE, era_of
from projections.performance.duties import financial_frr_mw
from projections.performance.stop_loss import scaled_limit, stop_loss
from projections.performance.units import Unit, Units
from projections.prd.performance import most_committed_mw
from projections.supply.auction_money import award_lines
from projections.supply.deficiency import DeficiencyCharges
from projections.supply.lots import warcp_of


class Limits(NamedTuple):
    """In dollars, as they stand at the end of one month."""

    annual: Fraction = ZERO
    summer: Fraction = ZERO
    winter: Fraction = ZERO
    monthly: Fraction = ZERO


class Rates:
    """A figure that lacks an input is None, and the book is told."""

    def __init__(self, units: Units, deficiency: DeficiencyCharges) -> None:
        self._units, self._deficiency, self._book = units, deficiency, units.book
        self._era = era_of(self._book.year)
        self._cp_rates: dict[str, Fraction | None] = {}

    def _net_cone(self, lda: str, today: Period) -> Fraction | None:
        left_out = "the non-performance charges that need it are left out"
        return self._book.net_cone(lda, left_out, today)

    def cp_rate(self, unit: Unit, day: date) -> Fraction | None:
        """In $/MWh."""
        return self._lda_rate(RTO if self._era.rate_on_rto else self._lda(unit), day)

    def _lda(self, unit: Unit) -> str:
        return self._book.zones[unit.zone].lda if unit.is_prd else self._units.lda(unit.resource)

    def aggregate_rate(
        self, unit: Unit, short_members: Sequence[tuple[str, Fraction]], day: date
    ) -> Fraction | None:
        """The rates of the members' own LDAs, weighted by the MW by which each fell short."""
        rates = [(mw, self._lda_rate(lda, day)) for lda, mw in short_members]
        known = [(mw, rate) for mw, rate in rates if rate is not None]
        if len(known) < len(rates) or (mean := weighted_mean(known)) is None:
            return None
        return named("aggregate's charge rate ($/MWh)", mean, "M18 4.9", unit)

    def _lda_rate(self, lda: str, day: date) -> Fraction | None:
        if self._cp_rates.get(lda) is None:
            self._cp_rates[lda] = self._rate(self._net_cone(lda, Period(day, day)), lda)
        return self._cp_rates[lda]

    def base_rate(self, unit: Unit, day: date) -> Fraction | None:
        held = self._units.on(unit, day)
        if lots := [lot for _, position in held for lot in position.lots]:
            warcp = held[0][1].warcp if len(held) == 1 else warcp_of(lots)
        else:
            warcp = self._deficiency.lda_warcp(self._book.resource(held[0][0]), Period(day, day))
        return self._rate(warcp, unit)

    def _rate(self, price: Fraction | None, subject: object) -> Fraction | None:
        if price is None:
            return None
        rate = self._era.scale * formulas.hourly_charge_rate(price, self._book.period.day_count)
        return named("charge rate ($/MWh)", rate, self._era.source, subject)

    def cp_limits(self, unit: Unit, day: date) -> Limits | None:
        if unit.is_prd:
            return self._prd_limits(unit.party, day)
        return self._limits(unit, self._most_committed(unit, Month.of(day)), day)

    def _prd_limits(self, party: str, day: date) -> Limits | None:
        """One stop-loss, summed over the party's zones. Ours: its MW are committed x FPR."""
        prd, by_zone = self._units.prd, []
        if (fpr := prd.fpr(Period(day, day))) is None:
            return None
        for zone in sorted({each.zone for each in prd.providers if each.party == party}):
            mw = most_committed_mw(self._units.frr, party, zone, Month.of(day).period.end)
            limits = self._limits(Unit("", party, zone), {"annual": mw * fpr} if mw else {}, day)
            if limits is None:
                return None
            by_zone.append(limits)
        return Limits(*map(total, zip(*by_zone, strict=True)))

    def _limits(self, unit: Unit, most_mw: dict[str, Fraction], day: date) -> Limits | None:
        book, era, today = self._book, self._era, Period(day, day)
        if not most_mw:
            return Limits()
        lda = RTO if era.limit_on_rto else self._lda(unit)
        if not era.limit_on_bra_price:
            price = self._net_cone(lda, today)
        elif (price := self._units.positions.awards.lda_price("BRA", lda)) is None:
            self._units.positions.awards.report_no_price("BRA", lda)
        monthly_multiple = book.rules.monthly_stop_loss
        net_cone = ZERO if monthly_multiple is None else self._net_cone(lda, today)
        if price is None or net_cone is None:
            return None
        mw_days = {
            term: named(f"most {term} MW committed", mw, of=unit) * book.year.season_days(term)
            for term, mw in most_mw.items()
        }
        limits = {t: stop_loss(STOP_LOSS_MULTIPLE, price, n, era) for t, n in mw_days.items()}
        if monthly_multiple is not None:
            current = total(mw_days.get(term, ZERO) for term in ("annual", season_of(day)))
            limits["monthly"] = stop_loss(monthly_multiple, net_cone, current, era)
        return Limits(
            **{t: named(f"{t} stop-loss", x, era.source, unit) for t, x in limits.items()}
        )

    def _most_committed(self, unit: Unit, month: Month) -> dict[str, Fraction]:
        """CP MW from June 1 to the month's end, by the term that they are committed for."""
        seen: dict[str, dict[Fraction, None]] = {}
        units, so_far = self._units, Period(self._book.period.start, month.period.end)
        for period, held in units.runs(unit, so_far, units.frr.election_changes(unit.party)):
            parts = [units.commitments.of(name, each, period.start) for name, each in held]
            frr_mws = [financial_frr_mw(units, name, each, period.start) for name, each in held]
            seasonal_mw = total([part.seasonal_mw for part in parts])
            cp_mw = total([*(part.cp_mw for part in parts), *filter(None, frr_mws)])
            annual_mw = cp_mw - seasonal_mw
            for term, mw in ("annual", annual_mw), (season_of(period.start), seasonal_mw):
                if mw:
                    seen.setdefault(term, {})[mw] = None
        return {t: greatest(*mws) if len(mws) > 1 else next(iter(mws)) for t, mws in seen.items()}

    def has_base(self, unit: Unit) -> bool:
        return not unit.is_prd and any(
            self._units.commitments.of(name, position, period.start).base_mw
            for period, held in self._units.runs(unit, self._book.period)
            for name, position in held
        )

    def base_limit(self, unit: Unit) -> Fraction:
        positions = self._units.positions
        credits = [
            dollars(line.cents) * days.day_count
            for name in self._units.members(unit.resource)
            for period, state in positions.of(name).runs(self._book.period)
            for days, line in award_lines(positions.awards, name, period, state)
            if line.party == unit.party and line.item == "auction_credit"
        ]
        if not credits:
            text = (
                f"{unit.resource} earns {unit.party} no auction credit, so its Base stop-loss is $0"
            )
            self._book.findings.add(NOTE, text)
        return named("Base stop-loss", scaled_limit(total(credits), self._era), "CP deck", unit)
