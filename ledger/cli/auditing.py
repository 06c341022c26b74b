"""The commands that check, explain and pin a settlement."""

from pathlib import Path

import click

from events.calendar import Period
from ledger.cli.common.questions import question_options
from ledger.cli.options import report_command
from ledger.queries.question import Question
from ledger.reports.model import Report
from ledger.selection import horizon_from


@click.command()
@report_command
@question_options("party", "item")
@click.option("--tolerance", default="0", metavar="DOLLARS", help="Let a line differ by this much.")
@click.option(
    "--ignore-unmatched", is_flag=True, help="Do not fail on items that are not computed."
)
def compare(question: Question, tolerance: str, ignore_unmatched: bool) -> Report:
    """Check invoices against the ledger. Exits 1 on a difference.

    The difference is invoiced less computed, so a negative one is against the party.
    A line that differs has a hint: a sum that would give the invoice's figure.
    """
    from ledger.queries.compare import compare

    return compare(question, tolerance, ignore_unmatched=ignore_unmatched)


@click.command()
@report_command
@question_options("party", "resource", "zone", "item")
@click.option("--lda", help="Only the line for this LDA.")
@click.option("--all", "in_full", is_flag=True, help="Draw every term of a long sum.")
def explain(question: Question, lda: str | None, in_full: bool) -> Report:
    """Show the working of one day's figure, down to its events.

    \b
    A line:      --party P --item cfd_credit
    A position:  --resource R [--item owned_mw]
    A price:     --zone Z [--item ctr_rate]
    FRR's MW:    --party P --item frr_added_mw
    """
    from ledger.queries.explain import explain

    return explain(question, lda, in_full=in_full)


@click.command()
@report_command
@question_options("party", "resource", "zone", "item")
@click.option("--since", metavar="WHEN", help="Compare with what had been posted by then.")
@click.option(
    "--since-seq", type=click.IntRange(0), metavar="N", help="Or with the first N events."
)
def diff(question: Question, since: str | None, since_seq: int | None) -> Report:
    """Show what changed since an earlier point, and which events did it."""
    from ledger.queries.diff import diff

    return diff(question, horizon_from(since, since_seq, "--since"))


@click.command()
@report_command
@click.option("--month", required=True, metavar="MONTH", help="The month to close, like 2029-06.")
@click.pass_obj
def close(db: Path, month: str) -> Report:
    """Pin a month as it stands. Later changes become prior-period adjustments."""
    from ledger.queries.closing import close

    return close(db, month)


@click.command()
@report_command
@question_options("party", "resource", "zone", many_years=True)
@click.option("--strict", is_flag=True, help="Exit 1 on any finding.")
@click.option("--findings", "list_findings", is_flag=True, help="List the findings as the rows.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write an audit pack into this folder.",
)
def replay(
    question: Question, periods: list[Period], strict: bool, list_findings: bool, out: Path | None
) -> Report:
    """Rebuild a year from the log alone, and run every check.

    Give --year more than once to replay several years side by side.
    """
    from ledger.queries.replay import replay

    bom = click.get_current_context().params["bom"]
    return replay(question, periods, strict=strict, list_findings=list_findings, out=out, bom=bom)
