"""Blank tables to fill in, each with an example row."""

import csv
import io
from collections.abc import Sequence
from datetime import date
from typing import Any

from events.kinds import Kind, choice
from events.performance import PaiRecorded
from events.records import ENVELOPE
from ledger.feeds.tables.columns import FEED_TYPES, TIME_COLUMNS, columns_of, columns_read_for
from ledger.feeds.tables.prd_rows import PRD_FIELDS
from ledger.feeds.templates.examples import example_rows

_LAST_ROW = 1_048_575
_LONGEST_LIST = 255
# These follow the envelope, so that the columns of the first release keep their places.
_LAST_COLUMNS = {
    "year_opened": (
        "rules.accreditation_deficiency",
        "rules.billing_instalments",
        "rules.performance_charge_scale",
    ),
    "zone_defined": ("load_adjustment_mw",),
    "resource_registered": ("must_run",),
    "capacity_rated": ("unit_icap_mw",),
    "bilateral_transfer": ("ucap_factor", "zone", "frr"),
    "replacement": ("with_excess_credit",),
    "lda_defined": ("cone", "vrr_point_1"),
    "zonal_price_posted": ("ctr_settlement_rate", "ia3_share"),
    "ictr_granted": ("start", "end"),
    "pai_recorded": ("areas", "dispatched_mw", *PRD_FIELDS),
}


def template_columns(event_type: str) -> dict[str, Kind]:
    """Nested fields are spread over columns, and an interval has a row for each reading."""
    cls = FEED_TYPES[event_type]
    kinds = columns_read_for(cls) if cls is PaiRecorded else columns_of(cls)
    other_times = set(TIME_COLUMNS) - {"start"} if "start_utc" in kinds else set()
    names = [name for name, kind in kinds.items() if not kind.member and name not in other_times]
    names = [name for name in names if name != "imported"]  # which `import` alone writes
    names.sort(key=lambda name: (name in _LAST_COLUMNS.get(event_type, ()), name in ENVELOPE))
    return {"type": choice(event_type)} | {name: kinds[name] for name in names}


def csv_template(event_type: str) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(template_columns(event_type)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(example_rows(event_type))
    return text.getvalue().encode()


def xlsx_template(event_type: str) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    examples = example_rows(event_type)
    with Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet(event_type)
        sheet.freeze_panes(1, 0)
        heading = book.add_format({"bold": True, "bottom": 1})
        for column, (name, kind) in enumerate(template_columns(event_type).items()):
            texts = [example.get(name, "") for example in examples]
            style = book.add_format({"num_format": _number_format(kind)})
            sheet.set_column(column, column, max(len(name), *map(len, texts), 9) + 3, style)
            sheet.write_string(0, column, name, heading)
            for row, text in enumerate(texts, 1):
                if text:
                    _write(sheet, row, column, text, kind, style)
            if kind.choices:
                rule = {"validate": "list", "source": _choices(book, name, kind.choices)}
                sheet.data_validation(1, column, _LAST_ROW, column, rule)
    return data.getvalue()


def _choices(book: Any, name: str, choices: Sequence[str]) -> list[str] | str:
    """Excel takes only a short list in the rule itself, so a long one goes on a hidden sheet."""
    if len(",".join(choices)) <= _LONGEST_LIST:
        return list(choices)
    sheet = book.add_worksheet(f"{name}_choices")
    sheet.write_column(0, 0, choices)
    sheet.hide()
    return f"={name}_choices!$A$1:$A${len(choices)}"


def _number_format(kind: Kind) -> str:
    # As text, Excel leaves a month, a year or a name such as 007 as it was typed.
    return {"date": "yyyy-mm-dd", "decimal": "General", "integer": "General"}.get(kind.form, "@")


def _write(sheet: Any, row: int, column: int, text: str, kind: Kind, style: Any) -> None:
    if kind.form == "date":
        sheet.write_datetime(row, column, date.fromisoformat(text), style)
    elif kind.form in ("decimal", "integer"):
        sheet.write_number(row, column, kind.parse(text), style)
    else:
        sheet.write_string(row, column, text, style)
