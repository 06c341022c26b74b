"""One event: its fields, the row that it came from, and what came before and after it."""

import json
import re
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import Any

from events.base import Entry, Event
from events.codec import READING_ROWS
from events.records import ENVELOPE
from ledger.errors import UsageError
from ledger.queries.causes.changes import Changes
from ledger.reports.model import Cell, Column, Report
from ledger.store import StoredLog, open_log
from ledger.web.address import FILTERS, HORIZON, TABLE, Address
from ledger.web.answers import Answers, held
from ledger.web.links import Links
from ledger.web.paging import time_text
from ledger.web.tables import table_of
from ledger.web.views.report import links_from
from projections.core.in_force import EventsInForce, Horizon

_MOST_RESTATEMENTS = 20
_FIGURE = re.compile(r"-?\d+(\.\d+)?")
_UTC = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:00Z")


def view(answers: Answers, address: Address) -> dict[str, Any]:
    address.refuse_all_but("id", "row", *HORIZON, *TABLE)
    if not address.get("id"):
        raise UsageError("say which event: give id")
    listing = Address("log").changed(id=address.get("id"), payload="true")
    [record] = answers.answer(listing, whole=True).records()
    fields, links = json.loads(record["payload"]), links_from(answers, address)
    reading_rows = fields.pop(READING_ROWS, [])
    lists = {name: each for name, each in fields.items() if _is_table(each)}
    longest = max(lists, key=lambda name: len(lists[name]), default=None)
    members = [dict(each) for each in lists[longest]] if longest else []
    for member, row in zip(members if longest == "performance" else (), reading_rows, strict=False):
        member["source_row"] = row
    cited = address.number("row", 0)
    with open_log(answers.db) as log:
        history = _history(log, log.entry(record["seq"]), links)
    return history | {
        "event": record,
        "time_text": time_text,
        "note": fields.get("note"),
        "fields": {
            name: _lines(value)
            for name, value in fields.items()
            if name not in ENVELOPE and name != longest
        },
        "reading": next((each for each in members if each.get("source_row") == cited), None),
        "members": longest,
        "table": table_of(held(_report(members)), address, None) if members else None,
    }


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, dict) for x in value)


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _lines(value: Any) -> list[str]:
    if _is_table(value):
        return [", ".join(f"{name} {_text(each[name])}" for name in each) for each in value]
    if isinstance(value, str) and _UTC.fullmatch(value):
        with suppress(ValueError):
            return [f"{time_text(datetime.fromisoformat(value))} ({value})"]
    return [_text(value)]


def _report(members: list[dict[str, Any]]) -> Report:
    columns, cells = [], list[list[Cell]]()
    for name in dict.fromkeys(name for member in members for name in member):
        texts = [_text(each[name]) if name in each else None for each in members]
        if name not in FILTERS and all(_FIGURE.fullmatch(text) for text in texts if text):
            columns.append(Column(name, "number"))
            cells.append([Decimal(text) if text else None for text in texts])
        else:
            columns.append(Column(name))
            cells.append([*texts])
    return Report("", columns, lambda: zip(*cells, strict=True))


def _history(log: StoredLog, entry: Entry[Event], links: Links) -> dict[str, Any]:
    """All of it, whatever the point of knowledge. What lies beyond that is marked."""
    horizon, changes = links.address.horizon(), Changes(log, Horizon())

    def about(other: Entry[Event]) -> dict[str, Any]:
        return {
            "id": other.id,
            "link": links.event(other.id),
            "posted": time_text(datetime.fromisoformat(other.posted_at)),
            "change": changes.described(other.seq).removeprefix(other.id).strip(),
            "is_known": horizon.sees(other.posted_at, other.seq),
        }

    successors, last = [], entry
    while last.id in log.superseded:
        last = log.entry(log.superseded[last.id])
        successors.append(last)
    later = [] if successors else _restatements(log, entry)
    return {
        "is_known": horizon.sees(entry.posted_at, entry.seq),
        "earlier": entry.event.supersedes and links.event(entry.event.supersedes),
        "change": about(entry)["change"] if entry.event.supersedes else None,
        "successors": list(map(about, successors)),
        "restatements": list(map(about, later[:_MOST_RESTATEMENTS])),
        "restatement_count": len(later),
    }


def _restatements(log: StoredLog, entry: Entry[Event]) -> list[Entry[Event]]:
    """Later facts about the same subject and days, which need not name the one they outrank."""
    event = entry.event
    if event.SUBJECT is None:
        return []
    superseded = EventsInForce(log).superseded_at
    return sorted(
        each
        for each in log.entries(type(event), event.period, like=[event])
        if each[:2] > entry[:2]
        and each.id not in superseded
        and each.event.subject == event.subject
    )
