"""Makes the page at an address, or the page that says why there is none."""

import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from events.problems import quoted, suggestion
from ledger.errors import LedgerError, UsageError
from ledger.pages.rendering import environment_of
from ledger.store import BrokenChain, open_log
from ledger.web import frame
from ledger.web.address import HORIZON, VIEW, Address
from ledger.web.answers import Answers, Unreadable
from ledger.web.commands import pages
from ledger.web.links import Links
from ledger.web.travel import travel_of
from ledger.web.views import event, home, report, working
from projections.core.in_force import EventsInForce

PACKAGE = "ledger.web"

View = Callable[[Answers, Address], dict[str, Any]]
_VIEWS: dict[str, tuple[str, View]] = {
    "status": ("home", home.view),
    "explain": ("working", working.view),
    "event": ("event", event.view),
    "calc": ("calculators", report.calculators),
}
_FAULT = "capledger failed on this page, which is a fault of its own. Its terminal has the details."


class Page(NamedTuple):
    status: int
    html: str  # all but the opening


class NoSuchPage(LedgerError):
    pass


def load_templates() -> None:
    environment = environment_of(PACKAGE)
    for name in environment.list_templates(extensions=["jinja"]):
        environment.get_template(name)


def opening(*, slow: bool) -> str:
    """The start of every page, which can be sent before the rest is known."""
    return _rendered("opening", {"slow": slow})


def page_at(answers: Answers, given: Address) -> Page:
    address = _without_blanks(given.at(given.path or "status"))
    try:
        template, view = _view_at(address.path)
        answers.head()
        status, values = 200, view(answers, address)
    except LedgerError as error:
        template, status, values = "refusal", status_of(error), {"message": str(error)}
    except Exception:
        traceback.print_exc()
        template, status, values = "refusal", 500, {"message": _FAULT}
    return Page(status, _rendered(template, _frame(answers, address, status) | values))


def status_of(error: LedgerError) -> int:
    if isinstance(error, NoSuchPage):
        return 404
    # Damage deep in the file is met only by the question that reads that part.
    is_damaged = not isinstance(error, UsageError) and " is damaged " in str(error)
    return 503 if is_damaged or isinstance(error, Unreadable | BrokenChain) else 400


def _view_at(path: str) -> tuple[str, View]:
    if path in _VIEWS:
        return _VIEWS[path]
    if path in pages():
        return "report", report.view
    hint = suggestion(path, pages()) or "; only the commands that write nothing are pages"
    raise NoSuchPage(f"there is no page {quoted(path)}{hint}")


def _without_blanks(address: Address) -> Address:
    """A form sends the fields that were left empty too."""
    options = pages()[address.path].options if address.path in pages() else {}
    fields = {*HORIZON, *VIEW, *(key for key, each in options.items() if not each.is_flag)}
    return Address(address.path, tuple(p for p in address.pairs if p[1] or p[0] not in fields))


def _frame(answers: Answers, address: Address, status: int) -> dict[str, Any]:
    """As much of it as a bad address or a damaged ledger allows."""
    is_report = address.path in pages()
    values: dict[str, Any] = {
        "address": address,
        "status": status,
        "label": frame.label_of(address.path),
        "ledger": answers.db.name,
        "horizon": address.only(*HORIZON),
        "command": pages().get(address.path),
        "form": frame.form(address) if is_report else None,
        "menu": frame.menu(Links(Address(address.path), [])),
        **dict.fromkeys(("head", "calendar", "travel")),
    }
    with suppress(LedgerError), open_log(answers.db) as log:
        values["head"], years = log.head, EventsInForce(log).years()
        with suppress(UsageError):  # a year that was opened later cannot be asked about
            years = EventsInForce(log, address.horizon()).years()
        values["menu"] = frame.menu(Links(address.only(*HORIZON), years))
        with suppress(ValueError):  # a day in the year 9999 has no delivery year
            links = Links(address, years)
            values["menu"] = frame.menu(links)
            values["calendar"] = frame.calendar(links) if is_report else None
            values["travel"] = travel_of(log, links)
    return values


def _rendered(template: str, values: dict[str, Any]) -> str:
    return environment_of(PACKAGE).get_template(f"{template}.html.jinja").render(values)
