"""The daily charge for an FRR plan that is short of its obligation (M18 11.4.1, 11.5, 11.8.1)."""

from collections.abc import Iterator, Mapping
from datetime import date

from events.calendar import DeliveryYear, Period
from projections.book import Book
from projections.core.facts import grouped
from projections.core.timeline import split
from projections.core.working import ZERO, Fraction, greatest, named, total
from projections.frr.obligations import FrrObligations, Obligation
from projections.frr.plan import plan_resources
from projections.lines import Line, Run, at_rate
from projections.terms import Terms, frr_cover

ITEM, SOURCE = "frr_deficiency_charge", "M18 11.8.1"
VRR_RATE_FROM = DeliveryYear(2025)

Cover = list[tuple[str, Fraction]]  # each resource's LDA and FRR cover


def deficiency_lines(terms: Terms, frr: FrrObligations, window: Period) -> Iterator[Run]:
    for party, obligations in frr.by_party.items():
        resources = plan_resources(terms.positions, party)
        changes = [day for name in resources for day in terms.positions.of(name).starts]
        for run in split(window, [*changes, *obligations.starts, *terms.lda_warcp.changes]):
            cover = _cover(terms, party, resources, run.start)
            for zone, mw in _shortages(terms.book, party, obligations.on(run.start), cover):
                if mw and (rate := _rate(terms, terms.book.zones[zone].lda, run)) is not None:
                    yield run, at_rate(Line(party, zone=zone), ITEM, mw, rate)


def _cover(terms: Terms, party: str, resources: list[str], day: date) -> Cover:
    states = {name: terms.positions.of(name).on(day) for name in resources}
    return [
        (terms.book.resource(name).lda, frr_cover(name, state.positions[party], state.factor))
        for name, state in states.items()
        if party in state.positions
    ]


def _shortages(
    book: Book, party: str, by_zone: Mapping[str, Obligation], cover: Cover
) -> Iterator[tuple[str, Fraction]]:
    """Ours: the zones share what is not an internal shortage by net FRR obligation."""
    net_mw = {zone: each.net_mw for zone, each in by_zone.items() if each.net_mw is not None}
    if len(net_mw) < len(by_zone):
        return
    internal = dict(_internal_shortages(book, party, by_zone, cover))
    owed_mw = named("net FRR obligations", total(net_mw.values()), of=party)
    position_mw = named("FRR position", total(mw for _, mw in cover), "M18 11.4.1", party)
    other_mw = greatest(ZERO, owed_mw - position_mw - total(internal.values()))
    other = _pro_rata(named("other FRR shortage", other_mw, SOURCE, party), net_mw)
    for zone in by_zone:
        mw = internal.get(zone, ZERO) + other.get(zone, ZERO)
        yield zone, named("FRR shortage", mw, SOURCE, (party, zone))


def _internal_shortages(
    book: Book, party: str, by_zone: Mapping[str, Obligation], cover: Cover
) -> Iterator[tuple[str, Fraction]]:
    """Ours: zones with the same LDA are one, and share its shortage by their internal MW."""
    bound = [zone for zone, each in by_zone.items() if each.internal_mw]
    for lda, zones in grouped(bound, lambda zone: book.zones[zone].lda).items():
        required = {zone: by_zone[zone].internal_mw for zone in zones}
        inside_mw = total(mw for where, mw in cover if lda in book.chain(where))
        inside_mw = named("FRR position inside the LDA", inside_mw, "M18 11.5", (party, lda))
        short_mw = greatest(ZERO, total(required.values()) - inside_mw)
        short_mw = named("internal FRR shortage", short_mw, SOURCE, (party, lda))
        yield from _pro_rata(short_mw, required).items()


def _pro_rata(mw: Fraction, weights: Mapping[str, Fraction]) -> dict[str, Fraction]:
    if len(weights) == 1:
        return dict.fromkeys(weights, mw)
    whole = total(weights.values())
    return {zone: mw * weight / whole for zone, weight in weights.items()} if mw else {}


def _rate(terms: Terms, lda: str, run: Period) -> Fraction | None:
    if terms.book.year < VRR_RATE_FROM:
        return terms.frr_rate(lda, run)
    rate = terms.book.lda_figure("vrr_point_1", lda, f"{ITEM} is left out", run)
    return rate if rate is None else named("FRR deficiency rate", rate, SOURCE, lda)
