"""The data behind the page's drill-down."""

import shlex
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from events.calendar import Month, Period
from ledger.pack.facts import YearFacts
from ledger.pack.tables import key_order
from ledger.pages.charts import month_name
from ledger.queries.question import Question
from ledger.store import Head
from ledger.terminal import printable
from projections.items import ITEMS, is_charge
from projections.totals import LineKey, item_order


def drill_data(years: Sequence[YearFacts], head: Head) -> dict[str, Any]:
    """Lists throughout, as a name is not safe as a JavaScript key.

    A line's cents are one string, month by month, as a JSON number would become a float.
    """
    amounts = [each for facts in years for each in facts.amounts.values()]
    keys = sorted(set().union(*amounts), key=key_order)

    def line(key: LineKey) -> list[object]:
        cents = ",".join([str(each.get(key, "")) for each in amounts])
        return [item_order(key[1])[0], _place(key), cents]

    return {
        "items": [{"name": item, "isCharge": is_charge(item)} for item in ITEMS],
        "months": [_month(month, facts.window) for facts in years for month in facts.amounts],
        "parties": [
            {"name": printable(party), "word": shlex.quote(party), "lines": list(map(line, own))}
            for party, own in groupby(keys, itemgetter(0))
        ],
        "options": _options(years[0].question, head),
    }


def _place(key: LineKey) -> str:
    resource, zone, lda = key[2:]
    return printable(
        ", ".join(filter(None, (resource, zone and f"zone {zone}", lda and f"LDA {lda}")))
    )


def _month(month: Month, window: Period) -> dict[str, str]:
    days, name = month.period.overlap(window) or window, f"{month_name(month)} {month.year}"
    if days == month.period:
        return {"key": str(month), "name": name, "option": f"--month {month}"}
    option = f"--from {days.start} --to {days.end}"
    return {"key": str(month), "name": f"{name} (part)", "option": option}


def _options(question: Question, head: Head) -> str:
    """What makes a command answer as the pack does, however the log has grown since."""
    options = {
        "--resource": question.resource,
        "--zone": question.zone,
        "--as-of": question.horizon.as_of,
        "--seq": str(head.seq if question.horizon.seq is None else question.horizon.seq),
    }
    return shlex.join(word for name, value in options.items() if value for word in (name, value))
