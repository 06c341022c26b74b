"""Options that the commands share."""

import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from events.wording import first_lines
from ledger.reports.folding import folded
from ledger.reports.model import Report
from ledger.reports.output import FORMATS, format_of, save, write_text
from ledger.selection import horizon_from, period_from
from ledger.terminal import say, warn

Command = Callable[..., Any]

MAX_WARNINGS_SHOWN = 25
# Set in the `meta` of click's context, it has a report command return its Report unprinted.
RETURN_REPORT = "capledger.return_report"

# The readers report an unreadable input themselves, along with its other problems.
INPUT_PATH = click.Path(path_type=Path, readable=False)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)

output_option = click.option("--output", "-o", type=OUTPUT_FILE, help="Write to this file.")
bom_option = click.option(
    "--bom", is_flag=True, help="Start CSV with a byte order mark, so that Excel shows accents."
)
dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Run every check and report, but write nothing."
)


def stacked(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that adds several options, in this order."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def horizon_options(command: Command) -> Command:
    """Adds --as-of and --seq, and passes `horizon: Horizon`."""

    @click.option("--as-of", metavar="WHEN", help="Use only what had been posted by then.")
    @click.option("--seq", type=click.IntRange(0), metavar="N", help="Use only the first N events.")
    @wraps(command)
    def run(*args: Any, as_of: str | None, seq: int | None, **options: Any) -> Any:
        return command(*args, horizon=horizon_from(as_of, seq), **options)

    return run


def time_options(command: Command, *, many_years: bool = False) -> Command:
    """Adds every time option, and passes `period: Period | None` and `horizon: Horizon`.

    With `many_years`, it also passes `periods`, a list with one for each --year.
    """
    with_horizon = horizon_options(command)

    @click.option("--day", metavar="DATE", help="One operating day, like 2029-06-01.")
    @click.option("--from", "start", metavar="DATE", help="The first day of a range.")
    @click.option("--to", "end", metavar="DATE", help="The last day of a range.")
    @click.option("--month", metavar="MONTH", help="A month, like 2029-06.")
    @click.option(
        "--year", "years", multiple=True, metavar="YEAR", help="A delivery year, like 2029/2030."
    )
    @wraps(with_horizon)
    def run(*args: Any, years: tuple[str, ...], **options: Any) -> Any:
        days = {name: options.pop(name) for name in ("day", "start", "end", "month")}
        periods = [period_from(**days, year=year) for year in years or [None]]
        if many_years:
            options["periods"] = [period for period in periods if period]
        elif len(periods) > 1:
            raise click.UsageError("give --year once; --from and --to can span years")
        return with_horizon(*args, period=periods[0], **options)

    return run


def report_command(command: Callable[..., Report]) -> Command:
    """Adds --format, --output and --bom to a function that returns a Report, and prints it."""

    @click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="Default: table, or what the name of --output says.",
    )
    @output_option
    @bom_option
    @wraps(command)
    def run(*args: Any, format: str | None, output: Path | None, bom: bool, **options: Any) -> Any:
        if click.get_current_context().meta.get(RETURN_REPORT):
            return command(*args, **options)
        check_destination(format, output)
        if bom and not options.get("out"):  # an audit pack's tables are CSV
            check_bom(format or (format_of(output) if output else "table"))
        report = command(*args, **options)
        print_report(report, format, output, bom=bom)
        if report.failed:
            click.get_current_context().exit(1)
        return None

    return run


def check_destination(format: str | None, output: Path | None) -> None:
    if format == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError("a workbook cannot go to the terminal; add --output FILE.xlsx")


def check_bom(format: str) -> None:
    if format != "csv":
        raise click.UsageError("--bom is for CSV; add --format csv, or leave it out")


def print_report(
    report: Report, format: str | None = None, output: Path | None = None, *, bom: bool = False
) -> None:
    if output is not None:
        save(report, output, format, bom=bom)
        say(f"Wrote {output}", err=True)
    elif format == "xlsx":
        _pipe_workbook(report)
    else:
        write_text(report, format or "table", sys.stdout, bom=bom)
    sys.stdout.flush()
    if report.summary and (output is not None or format not in (None, "table")):
        from ledger.reports.table import summary_lines

        say("\n".join(summary_lines(report)), err=True)
    advice = "; a report written as xlsx lists them all"
    for warning in first_lines(folded(report.warnings), MAX_WARNINGS_SHOWN, advice):
        warn(warning)


def _pipe_workbook(report: Report) -> None:
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder:
        path = Path(folder, "report.xlsx")
        save(report, path)
        sys.stdout.buffer.write(path.read_bytes())
