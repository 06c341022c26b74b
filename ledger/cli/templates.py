"""The `template` and `schema` commands, for those who write feeds."""

import codecs
import json
from pathlib import Path

import click

from events.problems import quoted, suggestion
from ledger.cli.options import bom_option, check_bom, check_destination, output_option
from ledger.feeds.tables.columns import FEED_TYPES, type_named
from ledger.feeds.templates.blanks import csv_template, xlsx_template
from ledger.feeds.templates.schema import event_schema, feed_schema
from ledger.files import replacing
from ledger.terminal import say

_TYPES = f"The types are {', '.join(FEED_TYPES)}."
_WRITERS = {"csv": csv_template, "xlsx": xlsx_template}


def _feed_type(context: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
    if name is None:
        return None
    if (found := type_named(name)) in FEED_TYPES:
        return found
    if found:
        raise click.BadParameter(f"{found} comes from no feed: the `close` command writes it")
    hint = suggestion(name, FEED_TYPES) or f". {_TYPES}"
    raise click.BadParameter(f"{quoted(name)} is not an event type{hint}")


@click.command(epilog=_TYPES)
@click.argument("event_type", metavar="TYPE", callback=_feed_type)
@click.option(
    "--format",
    type=click.Choice(list(_WRITERS), case_sensitive=False),
    help="Default: csv, or what the name of --output says.",
)
@output_option
@bom_option
def template(event_type: str, format: str | None, output: Path | None, bom: bool) -> None:
    """Write a blank table for one type of event, with an example row."""
    format = format or ("xlsx" if output and output.suffix.lower() == ".xlsx" else "csv")
    check_destination(format, output)
    data = _WRITERS[format](event_type)
    if bom:
        check_bom(format)
        data = codecs.BOM_UTF8 + data
    if output is None:
        click.echo(data, nl=False)
        return
    with replacing(output) as scratch:
        scratch.write_bytes(data)
    say(f"Wrote {output}", err=True)


@click.command(epilog=_TYPES)
@click.argument("event_type", metavar="[TYPE]", required=False, callback=_feed_type)
def schema(event_type: str | None) -> None:
    """Print the JSON Schema of one type of event, or of all."""
    click.echo(json.dumps(event_schema(event_type) if event_type else feed_schema(), indent=2))
