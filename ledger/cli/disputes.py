"""The commands that follow a claim against an invoice from its opening to its outcome."""

from pathlib import Path

import click

from events.billing.disputes import OUTCOMES
from ledger.cli.common.questions import question_options
from ledger.cli.options import OUTPUT_FILE, horizon_options, report_command
from ledger.queries.question import Question
from ledger.reports.model import Report
from ledger.terminal import say, warn
from projections.core.in_force import Horizon

_id_argument = click.argument("id")


@click.group()
def dispute() -> None:
    """Track a claim against an invoice, and write its evidence."""


@dispute.command("open")
@report_command
@click.option("--party", required=True, help="Whose invoice it is.")
@click.option("--month", required=True, metavar="MONTH", help="The month, like 2029-06.")
@click.option("--item", required=True, help="The item, as compare names it.")
@click.option("--id", metavar="ID", help="A name for the dispute. Default: D1, D2 and so on.")
@click.option("--note", help="The grounds for it.")
@click.pass_obj
def open_dispute(
    db: Path, party: str, month: str, item: str, id: str | None, note: str | None
) -> Report:
    """Open a dispute on a line of `compare` that differs.

    It pins the computed and invoiced amounts, and the log's position.
    """
    from ledger.disputes.recording import open_dispute

    return open_dispute(db, party, month, item, id, note)


@dispute.command("note")
@report_command
@_id_argument
@click.argument("text")
@click.pass_obj
def note_dispute(db: Path, id: str, text: str) -> Report:
    """Add a note to a dispute, open or closed."""
    from ledger.disputes.recording import note_dispute

    return note_dispute(db, id, text)


@dispute.command("close")
@report_command
@_id_argument
@click.option(
    "--outcome",
    required=True,
    type=click.Choice(OUTCOMES, case_sensitive=False),
    help="How it ended.",
)
@click.option("--note", help="A last note.")
@click.pass_obj
def close_dispute(db: Path, id: str, outcome: str, note: str | None) -> Report:
    """Close a dispute with its outcome."""
    from ledger.disputes.recording import close_dispute

    return close_dispute(db, id, outcome, note)


@dispute.command("list")
@report_command
@question_options("party", "item")
@click.option(
    "--state",
    type=click.Choice(["open", *OUTCOMES], case_sensitive=False),
    help="Only disputes in this state.",
)
def list_disputes(question: Question, state: str | None) -> Report:
    """List disputes, with what was claimed and what is outstanding.

    Both are invoiced less computed, so a negative one is against the party.
    """
    from ledger.disputes.listing import dispute_list

    return dispute_list(question, state)


@dispute.command()
@_id_argument
@click.option(
    "--output", "-o", required=True, type=OUTPUT_FILE, help="A page (.html) or workbook (.xlsx)."
)
@click.option("--no-notes", is_flag=True, help="Leave out the dispute's notes.")
@horizon_options
@click.pass_obj
def evidence(db: Path, id: str, output: Path, no_notes: bool, horizon: Horizon) -> None:
    """Write one file that makes the case, to send to PJM.

    It holds the claim, its daily lines, the working, the source rows and the head hash, all as
    they stood when the dispute was opened.
    """
    from ledger.disputes.documents import write_evidence

    claim = write_evidence(Question(db, horizon=horizon), id, output, notes=not no_notes)
    say(f"Wrote {output}")
    for label, text in claim.summary:
        if label in ("Claim", "Notes"):
            say(f"{label}: {text}")
    for warning in claim.warnings:
        warn(warning)
