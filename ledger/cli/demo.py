"""The `demo` command."""

from datetime import timedelta
from pathlib import Path

import click

import ledger
from ledger.cli.options import OUTPUT_FILE, print_report
from ledger.demo import FULL, SEED, SMALL, YEAR, SyntheticYear
from ledger.demo.storing import add_once, write_feed
from ledger.progress import track
from ledger.terminal import say, shell_word, warn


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
        say(f"Wrote {write_feed(feed, rows):,} synthetic events to {feed}", err=True)
        return

    result = add_once(db, rows)
    outcome = f"{db} already holds its {result.skipped:,} events; nothing was added."
    if result.added:
        outcome = f"Added {result.added:,} events to {db}. Keep real data in another file."
        for warning in result.warnings:
            warn(warning)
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
    say(f"\nTo browse it, run: capledger --db {shell_word(str(db))} serve --open")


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
