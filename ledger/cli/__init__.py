"""The `capledger` command."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ledger import progress, windows
from ledger.cli.common.ledger_option import accept_ledger_option
from ledger.cli.common.paths import expand_paths
from ledger.errors import INTERRUPTED, LedgerError, UsageError
from ledger.terminal import say
from ledger.workers import use_all_cores

# By job, as --help lists them: command -> "module:function". A module is imported only when its
# command runs.
JOBS = {
    "Start a ledger and feed it": {
        "init": "importing:init",
        "import": "importing:import_workbooks",
        "append": "appending:append",
        "void": "appending:void",
        "status": "outlook:status",
        "template": "templates:template",
        "schema": "templates:schema",
        "demo": "demo:demo",
    },
    "See the MW and the money": {
        "statement": "queries:statement",
        "lines": "queries:lines",
        "positions": "queries:positions",
        "prices": "queries:prices",
        "performance": "queries:performance",
        "billing": "queries:billing",
        "serve": "serve:serve",
    },
    "Check a bill": {
        "compare": "auditing:compare",
        "explain": "auditing:explain",
        "diff": "auditing:diff",
        "dispute": "disputes:dispute",
    },
    "Look ahead": {
        "exposure": "outlook:exposure",
        "clear": "clear:clear",
        "calc": "calc:calc",
    },
    "Close and audit": {
        "close": "auditing:close",
        "reconcile": "queries:reconcile",
        "replay": "auditing:replay",
        "log": "history:log",
    },
    "Look after the file": {
        "refresh": "refresh:refresh",
        "verify": "history:verify",
        "backup": "history:backup",
        "export": "history:export",
        "restore": "history:restore",
    },
}
COMMANDS = {name: place for commands in JOBS.values() for name, place in commands.items()}
_LONGEST_SUMMARY = 120
_FIRST_STEPS = """\b
To check a first bill (`template TYPE` writes a table to fill in):
  capledger init 2025/26
  capledger append obligation_set.xlsx invoice_received.xlsx
  capledger compare
"""


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, _, function = COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f"ledger.cli.{module}"), function)
        accept_ledger_option(command)
        expand_paths(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for job, names in JOBS.items():
            commands = {name: self.get_command(ctx, name) for name in names}
            with formatter.section(job):
                formatter.write_dl(
                    [
                        (name.ljust(width), command.get_short_help_str(_LONGEST_SUMMARY))
                        for name, command in commands.items()
                        if command
                    ]
                )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _blaming_the_log(ctx):
                return super().invoke(ctx)
        except LedgerError as error:
            say(f"Error: {error}", err=True)
            ctx.exit(2 if isinstance(error, UsageError) else 1)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            if not _is_closed_pipe(error):
                place = f"{error.filename}: " if error.filename else ""
                say(f"Error: {place}{error.strerror or error}", err=True)
            _drop_unwritten_output()
            ctx.exit(1)
        except KeyboardInterrupt:
            say("\nInterrupted.", err=True)
            ctx.exit(INTERRUPTED)


@contextmanager
def _blaming_the_log(ctx: click.Context) -> Iterator[None]:
    """Reports trust the log's columns. If an altered one trips them, that is the error to give."""
    try:
        yield
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
        from ledger.store import BrokenChain, check_chain

        try:
            check_chain(ctx.obj)
        except BrokenChain:
            raise
        except LedgerError:
            pass  # there is no log to blame
        raise


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    return windows.IS_WINDOWS and error.errno == errno.EINVAL and not error.filename


def _drop_unwritten_output() -> None:
    """Python would try a failed write again as it exits, and print a traceback."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    cls=_LazyGroup, epilog=_FIRST_STEPS, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.option(
    "--db",
    type=click.Path(path_type=Path),
    metavar="FILE",
    envvar="CAPLEDGER_DB",
    default="ledger.db",
    help="The ledger file. Default: $CAPLEDGER_DB, then ledger.db.",
)
@click.version_option(package_name="capledger")
@click.pass_context
def cli(ctx: click.Context, db: Path) -> None:
    """An exact settlement ledger for PJM's capacity market. It is not PJM's software."""
    ctx.obj = db


def run() -> None:
    """Sets the process up, as only the command may, and runs the command line."""
    use_all_cores()
    # numpy's BLAS, which is never used here, would start a spinning thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            # A pipe gets what a file would, whatever the locale. A terminal gets what it can show.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", write_through=False)
    progress.ENABLED.set(sys.stderr.isatty())
    expand_paths(cli)
    cli(prog_name="capledger", windows_expand_args=False)
