"""The rows of `explain` as a tree. A step with too much below it opens as a page of its own."""

from collections import deque
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ledger.errors import UsageError
from ledger.reports.tree import formulas_of
from ledger.web.address import WORKING, Address
from ledger.web.answers import Answers
from ledger.web.links import Links, Row
from ledger.web.paging import PAGE_ROWS
from ledger.web.views.report import asked
from projections.core.exact import Fraction
from projections.core.facts import grouped
from projections.core.steps import Step

_MOST_STEPS, _MOST_TERMS = 160, 12


class Branch(NamedTuple):
    step: Step
    value: str
    formulas: list[str]
    events: Sequence[tuple[Row, Address]]
    more_events: int
    terms: list["Branch"]
    term_count: int


def view(answers: Answers, address: Address) -> dict[str, Any]:
    answer, links, values = asked(answers, address, WORKING, whole=True)
    # A step has a row for each of its events.
    steps = grouped(answer.records(), lambda row: row["step"])
    below = grouped(steps, lambda number: steps[number][0]["parent"])
    top, page = address.number("step", 0), max(1, address.number("page", 1))
    if top and top not in steps:
        raise UsageError(f"this working has no step {top}; its last is {len(steps)}")
    numbers = [top] if top else below[None]
    # The top step's terms and events come a page at a time, and those of the others are cut short.
    own, first = slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS), slice(_MOST_TERMS)
    part = own if top else first
    roots = [_branch(steps[n], len(below.get(n, ())), links, part) for n in numbers]
    waiting, drawn = deque((root, part) for root in roots), set(numbers)
    while waiting and len(drawn) < _MOST_STEPS:
        branch, part = waiting.popleft()
        for n in below.get(branch.step.number, [])[part]:
            branch.terms.append(_branch(steps[n], len(below.get(n, ())), links, first))
            if branch.terms[-1].term_count <= _MOST_TERMS:  # or a long sum would bury the rest
                waiting.append((branch.terms[-1], first))
            drawn.add(n)
    trail, parent = list[Row](), top and steps[top][0]["parent"]
    while parent:
        trail.insert(0, steps[parent][0])
        parent = trail[0]["parent"]
    has_more = bool(top) and own.stop < max(len(below.get(top, ())), len(steps[top]))
    return values | {
        "roots": roots,
        "drawn": drawn,
        "top": top,
        "trail": trail,
        "steps": {
            "Previous": page > 1 and address.changed(page=page - 1),
            "Next": has_more and address.changed(page=page + 1),
        },
    }


def _branch(rows: list[dict[str, Any]], term_count: int, links: Links, part: slice) -> Branch:
    row = rows[0]
    step = Step(
        *(row["step"], row["parent"], row["depth"], row["name"], row["subject"] or ""),
        Fraction(row["value"]),
        *(row["formula"] or "", row["numbers"] or "", row["source"] or "", (), row["same_as"]),
    )
    value: Decimal = row["value"] if row["amount"] is None else row["amount"]
    cited = [each for each in rows if each["event_id"]]
    events = [(each, links.event(each["event_id"], each["source_row"])) for each in cited[part]]
    formulas = [] if step.same_as else formulas_of(step)
    return Branch(step, f"{value:,f}", formulas, events, len(cited) - len(events), [], term_count)
