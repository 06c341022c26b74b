"""What one owner of a resource owes in a day's emergencies, and its part of the meter."""

from datetime import date
from typing import NamedTuple

from projections.book import Resource
from projections.core.working import ONE, ZERO, Fraction, greatest, named, total
from projections.parameters import BASE_CHARGE_MONTHS
from projections.performance.assessment import SOURCE
from projections.performance.units import Units
from projections.supply.positions import Position, ResourceState

GENERATING = ("generation", "storage")
REDUCING = ("demand", "efficiency")


class Duty(NamedTuple):
    kind: str  # that it is assessed as
    share: Fraction  # of each MW figure in the resource's reading
    unit_icap_mw: Fraction  # that the reading is shared by
    assessable: bool
    committed: bool = False  # so that a reading is due
    # Expected before the balancing ratio. Each includes the one before, and the first FRR MW.
    cp_mw: Fraction = ZERO
    charged_mw: Fraction = ZERO  # with the Base MW, in the months when they are charged
    expected_mw: Fraction = ZERO
    # Committed, in UCAP. FRR MW that are assessed financially count as RPM's CP.
    rpm_cp_mw: Fraction = ZERO
    rpm_mw: Fraction = ZERO
    frr_mw: Fraction = ZERO
    unmetered_mw: Fraction | None = None  # what it performs if it has no reading


def duty_of(units: Units, resource: Resource, party: str, day: date) -> Duty:
    state = units.positions.of(resource.name).on(day)
    share, unit_icap_mw = _share_of_reading(resource, party, state)
    duty = Duty(_assessed_as(resource, state), share, unit_icap_mw, bool(share))
    if (position := state.positions.get(party)) is None:
        return duty
    if resource.kind == "qtu" and (position.cleared_mw or position.committed_mw):
        duty = duty._replace(assessable=True, unmetered_mw=_qtu_mw(resource, position, day))
    if not _is_committed(position):
        return duty
    factor, frr_mw = state.factor or units.positions.factors.default(resource), ZERO
    rpm_cp_mw, base_mw, _ = units.commitments.of(resource.name, position, day)
    rpm_mw = position.committed_mw
    if financial_mw := financial_frr_mw(units, resource.name, position, day):
        rpm_cp_mw, rpm_mw = rpm_cp_mw + financial_mw, rpm_mw + financial_mw
    elif position.frr_mw:
        frr_mw = named("FRR MW", position.frr_mw * factor, "M18 11.8.7", (resource.name, party))
    cp_mw, expected_mw = (rpm_cp_mw + frr_mw, rpm_mw + frr_mw) if frr_mw else (rpm_cp_mw, rpm_mw)
    charged_mw = cp_mw
    if base_mw and day.month in BASE_CHARGE_MONTHS:
        charged_mw = cp_mw + base_mw
    elif base_mw and resource.kind in REDUCING:
        expected_mw = expected_mw - base_mw
        if resource.kind == "efficiency" and not expected_mw:
            return duty._replace(assessable=False)
    if resource.kind in REDUCING:
        cp_mw, charged_mw, expected_mw = cp_mw / factor, charged_mw / factor, expected_mw / factor
    return Duty(
        duty.kind, share, unit_icap_mw, True, True, cp_mw, charged_mw, expected_mw,
        rpm_cp_mw, rpm_mw, frr_mw, duty.unmetered_mw,
    )  # fmt: skip


def financial_frr_mw(units: Units, resource: str, position: Position, day: date) -> Fraction:
    """The FRR MW, in UCAP, that their party has elected to have settled as CP."""
    if not position.frr_mw or not (elected := units.frr.financial(position.party, day)):
        return ZERO
    mw = elected * position.frr_mw * (units.positions.of(resource).on(day).factor or ONE)
    return named("FRR MW assessed financially", mw, "M18 11.8.6", (resource, position.party))


def outside_demand_hours(duty: Duty) -> Duty:
    """CP demand expects nothing then. Ours: what it delivers is a bonus."""
    if duty.kind != "demand" or not duty.cp_mw:
        return duty
    nothing = named("CP MW outside demand's hours", duty.cp_mw * ZERO, "M18 4.3.1")
    others_mw = duty.expected_mw - duty.cp_mw
    return duty._replace(
        committed=bool(others_mw),
        cp_mw=nothing,
        charged_mw=duty.charged_mw - duty.cp_mw,
        expected_mw=others_mw,
    )


def _is_committed(position: Position) -> bool:
    return bool(position.committed_mw or position.frr_mw)


def _assessed_as(resource: Resource, state: ResourceState) -> str:
    """An import or an energy-only resource that holds a commitment is generation."""
    may_be_capacity = resource.kind in ("import", "energy_only")
    if may_be_capacity and any(map(_is_committed, state.positions.values())):
        return "generation"
    return resource.kind


def _share_of_reading(
    resource: Resource, party: str, state: ResourceState
) -> tuple[Fraction, Fraction]:
    """The owner's ICAP over the whole unit's, and that whole. With no ICAP, the registrant's."""
    owners = {name: each.icap_mw for name, each in state.positions.items() if each.icap_mw}
    if state.factor is None or not (owners or state.unit_icap_mw):
        return ONE if party == resource.party else ZERO, ZERO
    whole_mw = total(owners.values())
    if state.unit_icap_mw:
        whole_mw = greatest(state.unit_icap_mw, whole_mw)
    if party not in owners:
        return ZERO, whole_mw
    share = ONE if owners[party] == whole_mw else owners[party] / whole_mw
    return named("share of ICAP", share, f"{SOURCE}, note 25", (resource.name, party)), whole_mw


def _qtu_mw(resource: Resource, position: Position, day: date) -> Fraction:
    """Its cleared MW, if it was in service before the day began."""
    subject = resource.name, position.party
    if resource.in_service is None or resource.in_service < day:
        return named("MW of a QTU in service", position.cleared_mw, SOURCE, subject)
    return named("MW of a QTU not yet in service", position.cleared_mw * ZERO, SOURCE, subject)
