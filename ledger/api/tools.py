"""The API's methods that need no ledger, so that they can be called on the class."""

from pathlib import Path
from typing import Any, Literal

from ledger.api.base import File
from ledger.reports.model import Report


class Tools:
    @staticmethod
    def clear(auction: Literal["bra", "ia", "rbp"], offers: File, /, **options: Any) -> Report:
        """The options are the command's, by the names of their flags."""
        from ledger.cli.common.answers import report_from_keywords

        return report_from_keywords(("clear", auction), [offers], options)

    @staticmethod
    def calc(calculator: str, /, *files: File, **options: Any) -> Report:
        """The options are the command's, by the names of their flags."""
        from ledger.cli.common.answers import report_from_keywords

        return report_from_keywords(("calc", calculator.replace("_", "-")), files, options)

    @staticmethod
    def template(
        type: str, output: File, *, format: Literal["csv", "xlsx"] | None = None, bom: bool = False
    ) -> None:
        from ledger.cli.common.answers import run_with_keywords

        run_with_keywords(("template",), [type], {"output": output, "format": format, "bom": bom})

    @staticmethod
    def schema(type: str | None = None) -> dict[str, Any]:
        from ledger.feeds.templates.schema import event_schema, feed_schema
        from ledger.selection import event_type_from

        name = event_type_from(type)
        return event_schema(name) if name else feed_schema()

    @staticmethod
    def save(
        report: Report,
        output: File,
        *,
        format: Literal["table", "csv", "json", "xlsx"] | None = None,
        bom: bool = False,
    ) -> None:
        """Writes a report as a command's --output does."""
        from ledger.errors import UsageError
        from ledger.reports.output import FORMATS, save

        if format not in (None, *FORMATS):
            raise UsageError(f"the formats are {', '.join(FORMATS)}, not {format}")
        save(report, Path(output), format, bom=bom)
