"""The events of one workbook, as they are gathered, and the checks against its own totals."""

from decimal import Decimal

from attrs import Factory, define

from events.base import DatedEvent, Event
from events.calendar import DeliveryYear
from events.kinds import decimal_text
from events.problems import InvalidRecord
from events.records import fields_of, structure
from ledger.errors import InputError
from ledger.pjm_import.tables import Line, SheetRow, Table
from ledger.sourced import Sourced

TOLERANCE = Decimal("0.001")


def denoised(figure: Decimal) -> Decimal:
    """A difference of spreadsheet figures, less the noise in their last digits."""
    return round(figure, 8)


@define
class Draft:
    year: DeliveryYear
    part: str  # the workbook that the events come from, as their ids name it
    events: list[Sourced[Event]] = Factory(list)
    warnings: list[str] = Factory(list)

    @property
    def prefix(self) -> str:
        return f"pjm-{self.year.start_year}-{self.year.start_year + 1}:{self.part}:"

    def add(
        self, source: SheetRow | Sourced[object], key: str, cls: type[Event], **fields: object
    ) -> None:
        """Adds an event for the whole year. Its key is the same in every revision of a workbook."""
        place = source.source_of(None) if isinstance(source, SheetRow) else source
        if issubclass(cls, DatedEvent):
            fields |= self.year.period._asdict()
        else:
            fields["delivery_year"] = self.year
        if "imported" in fields_of(cls):
            fields["imported"] = True
        try:
            event = structure(cls, {"id": self.prefix + key, **fields})
        except InvalidRecord as error:
            raise InputError(place.problem(p.field, p.message) for p in error.problems) from None
        self.events.append(Sourced(event, place.file, place.row))

    def compare(self, line: Line, column: str, figure: Decimal, what: str) -> None:
        """Warns where PJM's money is not what its own MW and prices give."""
        if message := _disagreement(line, column, figure, what):
            problem = line.row.problem(line.table.heading(column), message)
            self.warnings.append(f"{problem}; the ledger will differ from PJM here")


def require(line: Line, column: str, figure: Decimal, what: str) -> None:
    """Refuses MW that do not add up, which is how a missed or altered row shows."""
    if message := _disagreement(line, column, figure, what):
        fix = "use the workbook as PJM published it, or make the two agree"
        raise line.row.refusal(line.table.heading(column), f"{message}; {fix}")


def require_total(table: Table, column: str) -> None:
    if total := table.total():
        figure = sum((line[column] for line in table.lines()), Decimal(0))
        require(total, column, figure, "the rows above add up to")


def _disagreement(line: Line, column: str, figure: Decimal, what: str) -> str | None:
    printed = line.printed(column)
    if printed is None or abs(printed - figure) <= TOLERANCE:
        return None
    shown, expected = (decimal_text(round(number, 4)) for number in (printed, figure))
    return f"is {shown}, but {what} {expected}"
