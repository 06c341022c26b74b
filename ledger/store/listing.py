"""The log itself as a report, read a page at a time."""

import shutil
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from itertools import groupby
from pathlib import Path
from textwrap import wrap
from typing import Any

import msgspec

from events.base import RESOURCE_FIELDS
from events.calendar import Period
from events.clock import EASTERN
from events.codec import EVENT_TYPES, READING_ROWS
from events.problems import quoted
from ledger.errors import LedgerError
from ledger.reports.model import Column, Report, ReportRow
from ledger.store.database import damaged
from ledger.store.holdings import Condition, members_of, or_with_readings, resources_held
from ledger.store.log import PARTY_FIELDS, StoredLog, naming, open_log
from ledger.store.supposing import Supposed
from ledger.terminal import printable
from projections.core.in_force import Horizon

_COLUMNS = (
    *(Column("seq", "count"), Column("id"), Column("type")),
    *(Column("posted_at", "time"), Column("recorded_at", "time")),
    *(Column("supersedes"), Column("source_file"), Column("source_row", "count")),
)
_PAGE_ROWS = 100
_TYPE_WIDTH = max(map(len, EVENT_TYPES))
_ID_WIDTH = 21

_decode_top_level = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode


def list_events(
    path: Path | str,
    period: Period | None = None,
    horizon: Horizon | None = None,
    *,
    party: str | None = None,
    resource: str | None = None,
    zone: str | None = None,
    event_type: str | None = None,
    event_id: str | None = None,
    payloads: bool = False,
    supposed: Supposed | None = None,
) -> Report:
    """Every event that meets all the filters, superseded ones included."""
    horizon = horizon or Horizon()
    with open_log(path, supposed) as log:
        if horizon.seq is not None:
            log.hash_at(horizon.seq)  # refuses a position that the log has not reached
        conditions = []
        if party is not None:
            named = _known(log, "party", party, naming(PARTY_FIELDS, party))
            held = resources_held(log, party, horizon)
            conditions.append(or_with_readings(named, naming(["party"], party), held))
        if resource is not None:
            fields = (*RESOURCE_FIELDS, "aggregate")
            named = _known(log, "resource", resource, naming(fields, resource))
            members = members_of(log, resource, horizon)
            conditions.append(or_with_readings(named, naming(["resource"], resource), members))
        if zone is not None:
            conditions.append(_known(log, "zone", zone, naming(("zone",), zone)))
        if event_id is not None:
            conditions.append(_known(log, "id", event_id, _with_id(event_id)))
        if event_type is not None:
            conditions.append(("type = ?", [event_type]))
        if horizon.as_of is not None:
            conditions.append(("posted_at <= ?", [horizon.as_of]))
        if period is not None:
            _refuse_unopened(log, period)
            conditions.append(("first_day <= ? AND last_day >= ?", [str(d) for d in period[::-1]]))
        last = log.head.seq if horizon.seq is None else horizon.seq
    rows = partial(_rows, Path(path), supposed, conditions, last, payloads)
    title = f"Events in {path}" + (f", bearing on {period}" if period else "")
    columns = (*_COLUMNS, Column("payload" if payloads else "summary"))
    if supposed:
        title += f", {supposed}"
    report = Report(title, columns, rows, list(supposed.warnings if supposed else ()))
    report.drawn = lambda: _drawn(title, rows(), len(str(last)), wrapped=not payloads)
    return report


def _with_id(id: str) -> Condition:
    return "id = ?", [id.encode(errors="backslashreplace").decode()]


def _known(log: StoredLog, what: str, name: str, condition: Condition) -> Condition:
    if not log.database.rows(f"SELECT 1 FROM events WHERE {condition[0]} LIMIT 1", condition[1]):
        raise LedgerError(f"unknown {what} {quoted(name)}: no event in {log.path} has it")
    return condition


def _refuse_unopened(log: StoredLog, period: Period) -> None:
    overlapping, values = log.overlapping(period, EVENT_TYPES)
    sql = f"SELECT 1 FROM events WHERE {overlapping} AND last_day < '9999' LIMIT 1"
    if not log.database.rows(sql, values):
        raise LedgerError(
            f"no delivery year that is open covers {period}, and no event is dated then"
        )


def _rows(
    path: Path, supposed: Supposed | None, conditions: list[Condition], last: int, payloads: bool
) -> Iterator[ReportRow]:
    names = ", ".join(column.name for column in _COLUMNS)
    wanted = "".join(f" AND {sql}" for sql, _ in conditions)
    values = [value for _, some in conditions for value in some]
    sql = (
        f"SELECT {names}, CAST(payload AS BLOB) FROM events WHERE seq > ? AND seq <= ?{wanted}"
        f" ORDER BY seq LIMIT {_PAGE_ROWS}"
    )
    seq = 0
    # No lock is held between pages, so a pager that is left open does not stop writers.
    with open_log(path, supposed) as log:
        while page := log.database.rows(sql, [seq, last, *values]):
            for seq, id, type_name, posted_at, recorded_at, *rest, payload in page:
                try:
                    times = map(datetime.fromisoformat, (posted_at, recorded_at))
                    content = payload.decode() if payloads else _summary(payload)
                    row = (seq, id, type_name, *times, *rest, content)
                except (ValueError, TypeError, RecursionError, msgspec.DecodeError):
                    raise damaged(path, f"event {seq} cannot be read") from None
                yield row


def _summary(payload: bytes) -> str:
    parts = []
    for name, raw in _decode_top_level(payload).items():
        text = bytes(raw)
        if name == READING_ROWS:
            continue
        if text.startswith(b"["):
            members = msgspec.json.decode(text, type=list[msgspec.Raw])
            parts.append(f"{name}=({len(members):,} listed)")
        elif name not in ("posted_at", "supersedes"):
            plain = b" " not in text and b"\\" not in text
            shown = text.strip(b'"') if plain else text
            parts.append(f"{name}={shown.decode()}")
    return " ".join(parts)


def _drawn(title: str, rows: Iterable[Any], seq_width: int, *, wrapped: bool) -> Iterator[str]:
    """Events under the append that brought them, each with its content on the lines below."""
    seq_width = max(seq_width, len("Seq"))
    indent = " " * (seq_width + 4)
    room = shutil.get_terminal_size((120, 24)).columns - len(indent)

    def line(seq: object, id: str, type_name: str, posted: str, row: object) -> str:
        text = (
            f"{seq:>{seq_width}}  {id:{_ID_WIDTH}}  {type_name:{_TYPE_WIDTH}}  {posted:20}  {row}"
        )
        return printable(text.rstrip())

    yield printable(title)
    found = False
    for (recorded_at, file), appended in groupby(rows, lambda row: (row[4], row[6])):
        found = True
        yield ""
        yield printable(f"Recorded {_eastern(recorded_at)}" + (f" from {file}" if file else ""))
        yield line("Seq", "ID", "Type", "Posted", "Row")
        for seq, id, type_name, posted_at, _, supersedes, _, row, content in appended:
            yield line(seq, id, type_name, _eastern(posted_at), row or "")
            if supersedes:
                content = f"supersedes={supersedes} {content}".strip()
            text = printable(content)
            parts = [text]
            if wrapped and len(text) > room:
                parts = wrap(text, max(room, 20), break_on_hyphens=False, break_long_words=False)
            yield from (indent + part for part in parts)
    if not found:
        yield "No event matches."


def _eastern(moment: datetime) -> str:
    return f"{moment.astimezone(EASTERN):%Y-%m-%d %H:%M %Z}"
