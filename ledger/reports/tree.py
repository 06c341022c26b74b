"""The working of a figure, drawn as a tree."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

from events.base import Entry, Event
from events.wording import first_lines
from ledger.reports.cells import money
from ledger.terminal import printable
from projections.core.exact import to_cents
from projections.core.steps import Step, evidence_of, figure, steps_of
from projections.core.working import Fraction
from projections.items import ITEMS

# What is drawn unless the whole tree is asked for.
_MOST_STEPS, _MOST_CHILDREN, _MOST_EVENTS = 160, 12, 40


def is_money(step: Step) -> bool:
    return step.name in ITEMS or (step.name == "total" and step.parent is None)


def tree_lines(title: str, results: Sequence[Fraction], *, in_full: bool) -> Iterator[str]:
    yield printable(title)
    for result in results:
        steps = list(steps_of(result)) if in_full else fitting_steps(result)
        yield ""
        yield from map(printable, _branches(steps, in_full))
        if any(step.left_off for step in steps):
            events = evidence_of(result)
            yield from (
                "",
                f"Some steps are folded; --all draws them. Events used ({len(events):,}):",
            )
            for text in first_lines(events, _MOST_EVENTS, text=cited):
                yield printable(f"  {text}")


def fitting_steps(result: Fraction) -> list[Step]:
    """The whole tree if it is small, and otherwise as many levels as fit."""
    whole = list(islice(steps_of(result), _MOST_STEPS + 1))
    if len(whole) <= _MOST_STEPS:
        return whole
    steps: list[Step] = []
    for depth in count(1):
        deeper = list(islice(steps_of(result, _MOST_CHILDREN, depth), _MOST_STEPS + 1))
        if len(deeper) > _MOST_STEPS or len(deeper) == len(steps):
            break
        steps = deeper
    return steps


def _branches(steps: list[Step], in_full: bool) -> Iterator[str]:
    last_child = {step.parent: step.number for step in steps}
    margins: dict[int | None, str] = {}
    for step in steps:
        above, is_last = margins.get(step.parent, ""), last_child[step.parent] == step.number
        branch, margin = ("└─ ", "   ") if is_last else ("├─ ", "│  ")
        margins[step.number] = above + margin if step.depth else ""
        yield (above + branch if step.depth else "") + _heading(step)
        has_children = step.number in last_child
        details = [] if step.same_as else formulas_of(step)
        if len(step.entries) > 1:
            most = len(step.entries) if in_full else 3
            details += (f"<- {text}" for text in first_lines(step.entries, most, text=cited))
        if step.left_off and has_children:
            details.append(f"({step.left_off:,} of its terms are not drawn)")
        under = margins[step.number] + ("│  " if has_children else "   ")
        yield from (under + text for text in details)


def _heading(step: Step) -> str:
    value = f"{money(to_cents(step.value)):,}" if is_money(step) else figure(step.value)
    text = f"{step.name}{step.subject and f' ({step.subject})'} = {value}"
    if step.same_as:
        return f"{text}  (as above)"
    if len(step.entries) == 1:
        return f"{text}  <- {cited(step.entries[0])}"
    return f"{text}  [{step.source}]" if step.source else text


def formulas_of(step: Step) -> list[str]:
    """In words, then in numbers, leaving out either if it only repeats the heading."""
    if step.numbers in ("", figure(step.value)):
        return [f"= {step.formula}"] if "sum of" in step.formula else []
    return [f"= {text}" for text in dict.fromkeys([step.formula, step.numbers])]


def cited(entry: Entry[Event]) -> str:
    row = None if entry.source_row is None else f"row {entry.source_row}"
    place = " ".join(filter(None, (entry.source_file, row)))
    return f"{entry.event.TYPE} {entry.id}{place and f', {place}'}"
