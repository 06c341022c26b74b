"""Sets a workbook's events against those that an earlier import of it left in the log.

An event's id names its year, workbook and subject, and not its figures. So the same workbook
again adds nothing, and a revised one supersedes what changed, as ID#2, ID#3 and so on.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from attrs import evolve, frozen

from events.base import Entry, Event, EventVoided
from events.calendar import DeliveryYear
from events.wording import first_names
from ledger.admission.names import LDA, NAMING_FIELDS, ZONE
from ledger.feeds.values.spellings import area_key
from ledger.pjm_import.draft import Draft
from ledger.sourced import Sourced
from ledger.store import StoredLog

_MAX_IDS_SHOWN = 5
_FIELDS_OF_RULES_2 = ("imported", "load_adjustment_mw")


@frozen
class Earlier:
    """The last imported version of each event of one workbook, by the id of its first."""

    latest: dict[str, Entry[Event]]
    corrected: set[str]  # the ids that a user's own event has superseded since

    @classmethod
    def read(cls, log: StoredLog, year: DeliveryYear, prefix: str) -> "Earlier":
        ours = sorted(h.seq for h in log.headers(year.period) if h.id.startswith(prefix))
        latest = {_first_id(entry.id): entry for entry in map(log.entry, ours)}
        return cls(latest, log.superseded.keys() & {entry.id for entry in latest.values()})


def revised(
    draft: Draft, earlier: Earlier, file: str, *, revising: bool = True
) -> list[Sourced[Event]]:
    """The batch that leaves the log holding just this workbook. Says so in the draft's warnings.

    Unless `revising`, it only adds what the log lacks.
    """
    batch, changed = [], []
    withdrawals = _withdrawals(draft, earlier, file) if revising else ()
    for source in [*draft.events, *withdrawals]:
        first_id = source.record.id or ""
        last = earlier.latest.get(first_id)
        if last is None:
            event = source.record
        elif _content(source.record) == _content(last.event):
            event = evolve(last.event, id=last.id)
        elif _completes(source.record, last.event):
            event = evolve(last.event, id=last.id)
            if last.id not in earlier.corrected:
                # At the same posting time, so that the facts appended since still win.
                posted_at = datetime.fromisoformat(last.posted_at)
                event = evolve(
                    source.record, id=_next_id(last.id), supersedes=last.id, posted_at=posted_at
                )
        elif not revising:
            changed.append(first_id.removeprefix(draft.prefix))
            continue
        elif last.id in earlier.corrected:
            message = f"differs from {last.id}, which was corrected since; the correction stands"
            draft.warnings.append(str(source.problem(None, message)))
            continue
        else:
            supersedes = None if isinstance(last.event, EventVoided) else last.id
            event = evolve(source.record, id=_next_id(last.id), supersedes=supersedes)
            changed.append(first_id.removeprefix(draft.prefix))
        batch.append(source._replace(record=event))
    listed = first_names(changed, _MAX_IDS_SHOWN)
    if changed and not revising:
        draft.warnings.append(
            f"the ledger's figures for {draft.year} stand where they differ from {file}: {listed}; "
            "`log` shows where they came from"
        )
    elif changed:
        draft.warnings.append(
            f"{file} revises the earlier import of {draft.year}, and replaces these: {listed}; "
            "`diff` shows the effect, and importing the earlier workbook again undoes it"
        )
    return batch


def _withdrawals(draft: Draft, earlier: Earlier, file: str) -> Iterator[Sourced[Event]]:
    given = {source.record.id for source in draft.events}
    for first_id, last in earlier.latest.items():
        if first_id not in given and not isinstance(last.event, EventVoided):
            yield Sourced(EventVoided(id=first_id, supersedes=last.id), file)


def _completes(event: Event, earlier: Event) -> bool:
    """Whether an event only adds fields that an import under rules version 1 did not write."""
    lacking: dict[str, Any] = {
        field: None
        for field in _FIELDS_OF_RULES_2
        if hasattr(event, field) and getattr(earlier, field, None) is None
    }
    return _content(evolve(event, **lacking)) == _content(earlier)


def _content(event: Event) -> Event:
    """The log keeps an area under the spelling that it met first, which may not be PJM's."""
    if isinstance(event, EventVoided):
        return event
    areas: dict[str, Any] = {
        field: area_key(name)
        for field, kind in NAMING_FIELDS[type(event)].items()
        if kind in (LDA, ZONE) and (name := getattr(event, field))
    }
    return evolve(event, id=None, supersedes=None, posted_at=None, **areas)


def _first_id(id: str) -> str:
    stem, _, version = id.rpartition("#")
    return stem if stem and version.isdecimal() else id


def _next_id(id: str) -> str:
    first = _first_id(id)
    return f"{first}#{int(id[len(first) + 1 :] or 1) + 1}"
