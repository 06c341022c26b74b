"""The reports on positions and money."""

import click

from ledger.cli.common.questions import question_options
from ledger.cli.options import report_command
from ledger.queries import daily
from ledger.queries.question import Question
from ledger.reports.model import Report


@click.command()
@report_command
@question_options("party", "resource", "zone")
def positions(question: Question) -> Report:
    """Owned, cleared and committed MW, by day, resource and party."""
    return daily.positions(question)


@click.command()
@report_command
@question_options("party", "resource", "zone", "item")
def lines(question: Question) -> Report:
    """Each day's credits (positive) and charges (negative)."""
    return daily.lines(question)


@click.command()
@report_command
@question_options("party", "resource", "zone", "item")
@click.option(
    "--by",
    type=click.Choice(["month", "day", "resource", "zone"], case_sensitive=False),
    multiple=True,
    help="Split each amount by this. It can be given more than once.",
)
@click.option(
    "--basis",
    type=click.Choice(["accrued", "billed"], case_sensitive=False),
    default="accrued",
    help="billed puts each amount in the month whose invoice bills it. Default: accrued.",
)
def statement(question: Question, by: tuple[str, ...], basis: str) -> Report:
    """A period's money, by party and item.

    The month after a closed one also shows prior-period adjustments. The column `billed` is the
    accrued amount with those adjustments; to lay a month beside its invoice, use --basis billed.
    """
    from ledger.queries.statement import statement

    return statement(question, by, basis)


@click.command()
@report_command
@question_options("zone")
def prices(question: Question) -> Report:
    """Zonal obligations and prices, derived and posted."""
    return daily.prices(question)


@click.command()
@report_command
@question_options()
def reconcile(question: Question) -> Report:
    """Each pool's credits against its charges, by day."""
    return daily.reconcile(question)


@click.command()
@report_command
@question_options("party", "resource", "zone")
@click.option(
    "--by",
    type=click.Choice(["interval", "resource", "party"]),
    default="interval",
    help="Sum by resource or party, with the stop-loss used and left. Default: interval.",
)
def performance(question: Question, by: str) -> Report:
    """Shortfalls, bonuses and their money in emergencies."""
    from ledger.queries.performance import performance

    return performance(question, by)


@click.command()
@report_command
@question_options("party", "item")
def billing(question: Question) -> Report:
    """What is billed after it accrues: performance instalments, and the sums for tests.

    --year gives all that accrued in the year. Other periods give what their months bill.
    """
    from ledger.queries.billing import billing

    return billing(question)
