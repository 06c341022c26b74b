"""What an event may supersede."""

from typing import NamedTuple

from events.base import Entry, Event, EventVoided
from events.problems import quoted
from ledger.admission.resending.editions import Editions, first_edition
from ledger.admission.review import Review


class _Target(NamedTuple):
    type: str
    posted_at: str
    supersedes: str | None


def check_corrections(review: Review, *, whole_batch: bool) -> None:
    """Unless the batch is whole, an id that is not found may be among the missing rows."""
    targets = _targets(review)
    log = review.stored
    taken = {id: log.entry(log.superseded[id]) for id in targets if id in log.superseded}
    for entry in review.new_corrections:
        id = entry.event.supersedes or ""
        if id not in targets:
            if whole_batch:
                message = f"no event has the id {quoted(id)}; `capledger log` lists the ids"
                review.refuse(entry, "supersedes", message)
        elif (rival := taken.setdefault(id, entry)) is not entry:
            review.refuse(entry, "supersedes", _already_superseded(review, id, rival))
        elif _leads_back(entry, targets):
            message = "leads back to this event itself; name the earlier event that it replaces"
            review.refuse(entry, "supersedes", message)
        else:
            _check_target(review, entry, id, targets[id])


def _targets(review: Review) -> dict[str, _Target]:
    ids = {entry.event.supersedes or "" for entry in review.new_corrections}
    # Nothing in the log supersedes a new event, so a cycle cannot pass through it.
    targets = {
        id: _Target(header.type, header.posted_at, None)
        for id, header in review.stored.headers_by_id(ids).items()
    }
    for entry in review.new if len(targets) < len(ids) else ():
        if entry.id in ids:
            targets[entry.id] = _Target(entry.event.TYPE, entry.posted_at, entry.event.supersedes)
    return targets


def _already_superseded(review: Review, id: str, rival: Entry[Event]) -> str:
    latest = Editions(review.stored).latest(first_edition(id))
    if latest and latest.id != id and latest.id not in review.stored.superseded:
        rival = latest  # which --replace stored in its place
    if isinstance(rival.event, EventVoided):
        fix = "append this as a new event, with no supersedes"
    else:
        fix = f"supersede that one instead, by its id {quoted(rival.id)}"
    return f"{quoted(id)} is already superseded by {review.describe(rival)}; {fix}"


def _leads_back(entry: Entry[Event], targets: dict[str, _Target]) -> bool:
    seen = set()
    id = entry.event.supersedes
    while id in targets and id not in seen and id != entry.id:
        seen.add(id)
        id = targets[id].supersedes
    return id == entry.id


def _check_target(review: Review, entry: Entry[Event], id: str, target: _Target) -> None:
    if target.type != entry.event.TYPE and not isinstance(entry.event, EventVoided):
        review.refuse(
            entry,
            "supersedes",
            f"{quoted(id)} is of type {target.type}, not {entry.event.TYPE}; an event replaces "
            "only one of its own type, so void that one and append this as new",
        )
    elif target.posted_at > entry.posted_at:
        review.refuse(
            entry,
            "supersedes",
            f"{quoted(id)} was posted later ({target.posted_at}) than this event "
            f"({entry.posted_at}); give this one a posted_at that is no earlier",
        )
    elif target.type == EventVoided.TYPE:
        review.warn(
            entry,
            "supersedes",
            f"{quoted(id)} is itself a void, and voiding it revives nothing; "
            "append the original again under a new id",
        )
