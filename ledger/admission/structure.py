"""The shapes that definitions must keep: a tree of LDAs, sub-zones, and aggregates."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter

from events.base import Entry
from events.calendar import ALL_TIME, DeliveryYear
from events.definitions import RTO, LdaDefined, ResourceRegistered, ZoneDefined
from events.problems import quoted
from events.supply import BilateralTransfer
from ledger.admission.review import Review
from projections.core.facts import grouped

Registration = Entry[ResourceRegistered]


def check_trees(review: Review) -> None:
    new = (*review.new_of(LdaDefined), *review.new_of(ZoneDefined))
    for year in sorted({entry.event.delivery_year for entry in new}):
        ldas = review.in_force.entries(LdaDefined, year.period)
        placing = {entry.event.lda: entry for entry in ldas if entry.event.parent}
        for entry in ldas:
            if review.is_new(entry) and entry.event.lda not in (RTO, *placing):
                message = f"is missing; every LDA but {RTO} needs the LDA that contains it"
                review.refuse(entry, "parent", message)
        _check_cycles(review, ldas)
        _check_sub_zones(review, year, placing)


def _check_cycles(review: Review, ldas: list[Entry[LdaDefined]]) -> None:
    """Checks the tree as it stands at each posting time, since --as-of can ask for any."""
    # The first definition of an LDA is visible from the start.
    placing = {entry.event.lda: entry for entry in reversed(ldas)}
    refused = set()
    for _, posted in groupby(ldas, attrgetter("posted_at")):
        placing.update({entry.event.lda: entry for entry in posted if entry.event.parent})
        for lda, entry in placing.items():
            path = _way_up(lda, placing)
            if len(path) > 1 and path[-1] == lda and review.is_new(entry) and lda not in refused:
                refused.add(lda)
                message = f"makes a cycle ({' in '.join(path)}); parents must lead up to {RTO}"
                review.refuse(entry, "parent", message)


def _way_up(lda: str, placing: dict[str, Entry[LdaDefined]]) -> list[str]:
    """From an LDA to the top, or to the first that is met twice."""
    path, seen = [lda], set()
    while lda not in seen and lda in placing and (parent := placing[lda].event.parent):
        seen.add(lda)
        path.append(lda := parent)
    return path


def _check_sub_zones(
    review: Review, year: DeliveryYear, placing: dict[str, Entry[LdaDefined]]
) -> None:
    zones = review.in_force.entries(ZoneDefined, year.period)
    latest = {entry.event.zone: entry for entry in zones}
    for zone, naming in {entry.event.zone: entry for entry in zones if entry.event.sub_lda}.items():
        sub_lda, lda = naming.event.sub_lda or "", latest[zone].event.lda
        placed = placing.get(sub_lda)
        # An LDA that is undefined or has no parent has been refused already.
        if sub_lda != RTO and (placed is None or placed.event.parent == lda):
            continue
        message = (
            f"{quoted(sub_lda)} is the sub_lda of zone {quoted(zone)}, so its parent must be "
            f"that zone's LDA, {quoted(lda)}; correct one of them"
        )
        for entry, field in ((naming, "sub_lda"), (latest[zone], "lda"), (placed, "parent")):
            if entry and review.is_new(entry):
                review.refuse(entry, field, message)
                break


def check_aggregates(review: Review) -> None:
    new_transfers = [entry for entry in review.new_of(BilateralTransfer) if entry.event.resource]
    if not new_transfers and not review.new_of(ResourceRegistered):
        return
    everyone = review.in_force.entries(ResourceRegistered, ALL_TIME)
    members = {entry.event.resource for entry in everyone if entry.event.aggregate}
    registrations = [entry for entry in everyone if entry.event.resource in members]
    _check_members_agree(review, registrations)
    for transfer in new_transfers:
        if transfer.id not in review.superseded and transfer.event.resource in members:
            for message in _traded_singly(transfer.event, registrations):
                review.refuse(transfer, "resource", message)
    joining = [entry for entry in registrations if review.is_new(entry) and entry.event.aggregate]
    for transfer in review.in_force.entries(BilateralTransfer, ALL_TIME) if joining else ():
        if not review.is_new(transfer):
            for message in _traded_singly(transfer.event, joining):
                review.warnings.append(f"{review.describe(transfer)} is a transfer, but {message}")


def _check_members_agree(review: Review, registrations: list[Registration]) -> None:
    problems: dict[int, tuple[Registration, str]] = {}
    for first_day in sorted({entry.event.period.start for entry in registrations}):
        applying = [entry for entry in registrations if entry.event.period.covers(first_day)]
        for aggregate, members in _aggregates(applying).items():
            # Those in the log come first, so that the newcomer is the one at fault.
            first, *others = sorted(members, key=attrgetter("seq"))
            for entry in filter(review.is_new, others):
                if first.event.party != entry.event.party:
                    problems[entry.seq] = (
                        entry,
                        f"the members of the aggregate {quoted(aggregate)} must share one party, "
                        f"and {quoted(first.event.resource)} has {quoted(first.event.party)}",
                    )
    for entry, message in problems.values():
        review.refuse(entry, "party", message)


def _aggregates(applying: Iterable[Registration]) -> dict[str, list[Registration]]:
    """Aggregate -> the latest registration of each member."""
    latest, aggregate_of = {}, {}
    for entry in applying:
        latest[entry.event.resource] = entry
        if entry.event.aggregate:
            aggregate_of[entry.event.resource] = entry.event.aggregate
    members = (latest[resource] for resource in aggregate_of)
    return grouped(members, lambda entry: aggregate_of[entry.event.resource])


def _traded_singly(transfer: BilateralTransfer, registrations: list[Registration]) -> Iterator[str]:
    for entry in reversed(registrations):
        member = entry.event
        is_member = member.resource == transfer.resource and member.aggregate
        if is_member and member.period.overlap(transfer.period):
            yield (
                f"{quoted(member.resource)} belongs to the aggregate {quoted(member.aggregate)}, "
                "whose members cannot be traded singly"
            )
            return
