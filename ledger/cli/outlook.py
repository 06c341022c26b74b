"""The commands that say where a ledger stands, and what lies ahead."""

import click

from ledger.cli.common.questions import question_options
from ledger.cli.options import report_command
from ledger.queries.question import Question
from ledger.reports.model import Report


@click.command()
@report_command
@question_options("party")
def status(question: Question) -> Report:
    """Show what the ledger holds, and what is missing or doubtful.

    Each thing to do comes with the event type or the command that would fix it.
    """
    from ledger.queries.status import status

    return status(question)


@click.command()
@report_command
@click.option("--day", required=True, metavar="DATE", help="The day of the emergency.")
@click.option("--hours", required=True, metavar="HOURS", help="How long it lasts, like 10 or 2.5.")
@click.option("--ratio", required=True, metavar="RATIO", help="Its balancing ratio, like 0.85.")
@click.option("--area", default="RTO", metavar="LDA", help="Where it is. Default: RTO.")
@question_options("party", "resource", "zone", days=False)
def exposure(question: Question, day: str, hours: str, ratio: str, area: str) -> Report:
    """What delivering nothing in an emergency would cost.

    Every hour is assessed on that day's commitments, and within demand's hours. The stop-loss left
    and the hours to reach it are those before this emergency. Nothing is stored.
    """
    from ledger.queries.exposure import exposure

    return exposure(question, day, hours, ratio, area)
