"""Unfolds a traced number into the steps of its working."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from events.base import Entry, Event
from events.kinds import decimal_text
from projections.core.exact import to_decimal
from projections.core.working import Fraction, Traced, plain

# A longer sum is written as a count, with its terms as steps below it.
_INLINE_TERMS = 4
_PRECEDENCE = {"+": 1, "-": 1, "sum": 1, "x": 2, "/": 2, "negate": 2}


class Step(NamedTuple):
    number: int  # from 1, parents before their children
    parent: int | None
    depth: int
    name: str
    subject: str
    value: Fraction
    formula: str  # in words; empty for an input
    numbers: str  # the formula with its figures
    source: str
    entries: tuple[Entry[Event], ...]
    same_as: int | None = None  # the earlier step that holds this one's children
    left_off: int = 0  # children that are not unfolded


def steps_of(
    result: Fraction, most_children: int | None = None, deepest: int | None = None
) -> Iterator[Step]:
    """Every step, depth first. One that is used twice is unfolded only the first time."""
    seen: dict[int, int] = {}
    stack: list[tuple[Fraction, int | None, int]] = [(result, None, 0)]
    number = 0
    while stack:
        node, parent, depth = stack.pop()
        number += 1
        if type(node) is not Traced:
            yield Step(number, parent, depth, "constant", "", node, "", "", "", ())
            continue
        body = node.operands[0] if node.operation == "named" else node
        formula = numbers = ""
        same_as, left_off = None, 0
        if node.operation != "given":
            formula, numbers = _written(body, _word), _written(body, figure)
            same_as = seen.get(id(node))
            if same_as is None:
                children = list({id(child): child for child in _children(body)}.values())
                shown = children[: 0 if depth == deepest else most_children]
                if shown:
                    seen[id(node)] = number
                left_off = len(children) - len(shown)
                stack += [(child, number, depth + 1) for child in reversed(shown)]
        yield Step(
            number, parent, depth, node.name or "term", node.subject, plain(node),
            formula, numbers, node.source, node.entries, same_as, left_off,
        )  # fmt: skip


def nodes_of(*results: Fraction) -> Iterator[Traced]:
    """Every traced number behind these, once each."""
    seen, stack = set(), list[Fraction | int](results)
    while stack:
        if type(node := stack.pop()) is Traced and id(node) not in seen:
            seen.add(id(node))
            stack += node.operands
            yield node


def evidence_of(result: Fraction) -> list[Entry[Event]]:
    """The events at the leaves, in the log's order."""
    entries = {entry.seq: entry for node in nodes_of(result) for entry in node.entries}
    return [entries[seq] for seq in sorted(entries)]


def figure(value: Fraction | int) -> str:
    """Up to six places, and '...' where more were left off."""
    shown = to_decimal(plain(value), 6)
    whole, point, places = decimal_text(shown).partition(".")
    sign = "-" if whole.startswith("-") else ""
    return f"{sign}{abs(int(whole)):,}{point}{places}{'' if Fraction(shown) == value else '...'}"


def _word(value: Fraction | int) -> str:
    return value.name if type(value) is Traced and value.name else figure(value)


def _is_long_sum(node: Traced) -> bool:
    return node.operation == "sum" and len(node.operands) > _INLINE_TERMS


def _children(node: Fraction | int) -> Iterator[Fraction]:
    if type(node) is not Traced:
        return
    if node.name:
        yield node
    elif _is_long_sum(node):
        yield from (term for term in node.operands if not isinstance(term, int))
    else:
        for operand in node.operands:
            yield from _children(operand)


def _written(node: Fraction | int, leaf: Callable[[Fraction | int], str], within: int = 0) -> str:
    """`within` is the precedence that the expression needs, to go without brackets."""
    if type(node) is not Traced or node.name:
        text = leaf(node)
        return f"({text})" if within > 1 and text.startswith("-") else text
    if _is_long_sum(node):
        return f"sum of {len(node.operands):,} terms" if leaf is _word else figure(node)
    operation, operands = node.operation, node.operands
    precedence = _PRECEDENCE.get(operation)
    if precedence is None:
        return f"{operation}({', '.join(_written(operand, leaf) for operand in operands)})"
    if operation == "negate":
        text = f"-{_written(operands[0], leaf, 3)}"
    else:
        later = precedence + (operation in "-/")
        parts = [_written(operands[0], leaf, precedence)]
        parts += [_written(operand, leaf, later) for operand in operands[1:]]
        text = f" {'+' if operation == 'sum' else operation} ".join(parts)
    return f"({text})" if precedence < within else text
