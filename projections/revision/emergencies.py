"""Whether a change in a few resources' positions leaves every interval's charges as they were."""

from collections.abc import Iterable
from datetime import date

from projections.core.working import ZERO
from projections.performance.commitments import with_replacing
from projections.performance.duties import Duty, duty_of
from projections.performance.emergencies import Emergencies
from projections.performance.rates import Rates
from projections.performance.units import Unit, Units
from projections.supply.deficiency import DeficiencyCharges


def charges_are_the_same(
    earlier: Emergencies, units: Units, deficiency: DeficiencyCharges, changed: Iterable[str]
) -> bool:
    """Readings, duties, rates and limits decide them. Only the last three rest on positions."""
    rates = Rates(units, deficiency)
    moves = [*earlier.units.positions.replacements, *units.positions.replacements]
    for name in with_replacing(changed, moves):
        for day in earlier.days_assessed:
            duties = _duties(units, name, day)
            if duties != _duties(earlier.units, name, day):
                return False
            for unit in (units.of(name, party) for party in duties):
                if _terms(rates, units, unit, day) != _terms(
                    earlier.rates, earlier.units, unit, day
                ):
                    return False
    return True


def _duties(units: Units, name: str, day: date) -> dict[str, Duty]:
    """By party. A unit's whole ICAP is left out, as only a warning rests on it."""
    resource = units.book.resource(name)
    parties = filter(None, {resource.party, *units.positions.of(name).on(day).positions})
    return {p: duty_of(units, resource, p, day)._replace(unit_icap_mw=ZERO) for p in parties}


def _terms(rates: Rates, units: Units, unit: Unit, day: date) -> tuple[object, ...]:
    limits = rates.cp_limits(unit, day)
    if not rates.has_base(unit):
        return (limits,)
    return limits, rates.base_limit(unit), units.on(unit, day) and rates.base_rate(unit, day)
