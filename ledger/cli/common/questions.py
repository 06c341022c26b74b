"""The options that make up a Question, which every report on a ledger takes."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ledger.cli.common.what_if import what_if_options
from ledger.cli.options import Command, horizon_options, stacked, time_options
from ledger.queries.question import Question

_FILTERS = {
    "party": click.option("--party", help="Only this party."),
    "resource": click.option("--resource", help="Only this resource."),
    "zone": click.option("--zone", help="Only this zone."),
    "item": click.option("--item", help="Only this item, like auction_credit."),
}


def question_options(
    *filters: str, many_years: bool = False, days: bool = True
) -> Callable[[Command], Command]:
    """Adds the time options, these filters and --with, and passes a Question first.

    Without `days`, the only time options are --as-of and --seq.
    """

    def decorate(command: Command) -> Command:
        @stacked(*(_FILTERS[name] for name in filters))
        @what_if_options
        @click.pass_obj
        @wraps(command)
        def run(db: Path, /, **options: Any) -> Any:
            names = "period", "horizon", "supposed", *filters
            fields = {name: options.pop(name) for name in names if name in options}
            return command(Question(db, **fields), **options)

        return time_options(run, many_years=many_years) if days else horizon_options(run)

    return decorate
