"""The `demo` command."""

import json
from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path

import click

import ledger
from events.base import Event
from events.codec import event_from
from ledger import admission
from ledger.cli.options import OUTPUT_FILE, print_report
from ledger.demo import FULL, SEED, SMALL, YEAR, SyntheticYear
from ledger.demo.market import FeedRow
from ledger.errors import InputError, LedgerError
from ledger.files import replacing
from ledger.progress import track
from ledger.sourced import Sourced
from ledger.store import open_log
from ledger.terminal import say, shell_word, warn

SOURCE = "synthetic demo"


@click.command()
@click.option("--full", is_flag=True, help="A market of PJM's size: 4,000 resources.")
@click.option("--seed", type=click.IntRange(0), default=SEED, metavar="N", help="Another market.")
@click.option(
    "--feed",
    type=OUTPUT_FILE,
    help="Write the events to this file as JSON Lines, and leave the ledger alone.",
)
@click.pass_obj
def demo(db: Path, full: bool, seed: int, feed: Path | None) -> None:
    """Build a synthetic market in a new ledger, and replay its year."""
    size = FULL if full else SMALL
    market = SyntheticYear(size, seed)
    rows = track(market, "Drawing up the market")
    if feed is not None:
        say(f"Wrote {_write_feed(feed, rows):,} synthetic events to {feed}", err=True)
        return

    outcome = _add_once(db, rows)
    say(f"A synthetic market for {YEAR}, seed {seed}. No party, resource or figure is real.")
    say(
        f"{size.resources:,} resources, {size.sellers} sellers, {size.loads} loads, "
        f"and a storm from {market.storm_days}."
    )
    say(f"{outcome}\n")
    print_report(ledger.Ledger(db).replay(year=str(YEAR)))
    say("\nThree queries to try:")
    for question, words in _suggestions(market).items():
        say(f"\n  # {question}\n  capledger --db {shell_word(str(db))} {words}")


def _write_feed(path: Path, rows: Iterable[FeedRow]) -> int:
    count = 0
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        for row in rows:
            file.write(json.dumps(row) + "\n")
            count += 1
    return count


def _add_once(db: Path, rows: Iterable[FeedRow]) -> str:
    batch = [Sourced(event_from(row), SOURCE, number) for number, row in enumerate(rows, 1)]
    if not _has_events(db):
        result = admission.append(db, batch)
        for warning in result.warnings:
            warn(str(warning))
        return f"Added {result.added:,} events to {db}. Keep real data in another file."
    if _holds_all(db, batch):
        return f"{db} already holds its {len(batch):,} events; nothing was added."
    raise LedgerError(
        f"{db} holds other events, and synthetic ones are never mixed with them; "
        "name a new file, as in: capledger --db new-demo.db demo"
    )


def _has_events(db: Path) -> bool:
    if not db.exists() or db.stat().st_size == 0:
        return False
    with open_log(db) as log:
        return log.head.seq > 0


def _holds_all(db: Path, batch: list[Sourced[Event]]) -> bool:
    try:
        return admission.append(db, batch, dry_run=True).added == 0
    except InputError:  # another seed or size: the same ids with other content
        return False


def _suggestions(market: SyntheticYear) -> dict[str, str]:
    frozen, backstop, storm = market.frozen, market.backstop, market.storm_days
    return {
        f"What the storm cost {frozen.name}, which never ran, and where its stop-loss set in": (
            f"performance --from {storm.start} --to {storm.end} --resource {frozen.name}"
        ),
        "What the late corrections did to January's bills": (
            f"diff --month {storm.start:%Y-%m} --since {market.late_posting_day - timedelta(1)}"
        ),
        f"How {backstop.name}'s backstop credit is worked out, down to the events": (
            f"explain --day {YEAR.period.start} --party {backstop.party} "
            f"--resource {backstop.name} --item cfd_credit"
        ),
    }
