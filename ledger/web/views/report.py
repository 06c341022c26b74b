"""Any report: its pictures, a page of its rows, and the command that gives it."""

from collections.abc import Sequence
from typing import Any

from ledger.reports.folding import folded
from ledger.store import open_log
from ledger.terminal import shell_word
from ledger.web.address import HORIZON, TABLE, Address
from ledger.web.answers import Answer, Answers
from ledger.web.commands import option_words, pages
from ledger.web.links import Links
from ledger.web.tables import table_of
from ledger.web.views.pictures import pictures_of
from projections.core.in_force import EventsInForce


def view(answers: Answers, address: Address) -> dict[str, Any]:
    answer, links, values = asked(answers, address, TABLE)
    with answers.working():
        table = table_of(answer, address, links)
    if "Unmatched" in dict(answer.report.summary):
        table["totals"] = None  # the report leaves those lines out of its own
    return values | {"table": table, "pictures": pictures_of(answers, answer, links)}


def asked(
    answers: Answers, address: Address, own_keys: Sequence[str] = (), *, whole: bool = False
) -> tuple[Answer, Links, dict[str, Any]]:
    """The command's answer, the links from it, and what any page shows of it.

    The command is given every key but the page's own, and refuses those that it does not know.
    """
    command = pages()[address.path]
    unused = (key for key in HORIZON if key not in command.options)
    question = address.without(*own_keys, *unused)
    answer = answers.answer(question, whole=whole)
    typed = ["capledger", "--db", str(answers.db), *command.words, *option_words(question)]
    values = {
        "report": answer.report,
        "warnings": folded(answer.report.warnings),
        "downloads": {
            name: question.at(f"{question.path}.{name}") for name in ("csv", "xlsx", "json")
        },
        "typed": " ".join(map(shell_word, typed)),
    }
    return answer, links_from(answers, address), values


def links_from(answers: Answers, address: Address) -> Links:
    with open_log(answers.db) as log:
        return Links(address, EventsInForce(log, address.horizon()).years())


def calculators(answers: Answers, address: Address) -> dict[str, Any]:
    address.refuse_all_but(*HORIZON)
    address.horizon()  # refuses a bad one
    horizon = address.only(*HORIZON)
    listed = {path: each for path, each in pages().items() if each.words[0] == "calc"}
    return {"listed": [(each.words[-1], horizon.at(p), each.summary) for p, each in listed.items()]}
