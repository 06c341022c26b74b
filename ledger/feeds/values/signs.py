"""Turns an invoice's amounts to the party's side, where credits are positive."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from events.base import Event
from events.billing import InvoiceReceived
from events.problems import quoted
from ledger.errors import Problem
from ledger.sourced import Sourced

SIGNS = ("credits-positive", "charges-positive", "by-item")


def from_the_partys_side(
    records: Iterable[Sourced[Event]], signs: str, problems: list[Problem]
) -> Iterator[Sourced[Event]]:
    for source in records:
        line = source.record
        if not isinstance(line, InvoiceReceived) or signs == "credits-positive":
            yield source
            continue
        is_charge, is_credit = (word in line.item.casefold() for word in ("charge", "credit"))
        if signs == "by-item" and is_charge == is_credit:
            message = (
                f"{quoted(line.item)} does not say whether it is a charge or a credit; "
                "map it to a name that does"
            )
            problems.append(source.problem("item", message))
        elif signs == "by-item" and is_credit:
            yield source
        else:
            yield source._replace(record=evolve(line, amount=line.amount.copy_negate()))
