"""Looks for the one small change that would make a false identity true."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from verify import limits
from verify.errors import InputError
from verify.formula.code import as_intended
from verify.formula.literal import MINUS_SIGNS
from verify.formula.tree import ANOMALIES, SIGN, Node, Span, name, number, replace, unwrap, walk
from verify.judge.edits import Edit
from verify.readers.written import Source
from verify.verdicts import Cause

_MOST_NODES = 200
_MOST_TRIES = 400
_MOST_WORK = 10_000_000


class Repair(NamedTuple):
    spot: Span
    edit: Edit
    cause: Cause | None


def find_repair(source: Source, left: Node, right: Node, holds: Callable[[Node, Node], bool]) -> Repair | None:
    both = Node("add", right, left)
    if both.size > _MOST_NODES:
        return None
    with limits.allow_work(_MOST_WORK):
        for changed, repair in islice(_candidates(source, both), _MOST_TRIES):
            with suppress(InputError):
                if holds(changed.args[1], changed.args[0]):
                    return repair
    return None


def _candidates(source: Source, both: Node) -> Iterator[tuple[Node, Repair]]:
    nodes = [(node, node.span) for node in {id(node): node for node in walk(both)}.values() if node.span]
    exponents = {id(unwrap(node.args[1])) for node, _ in nodes if node.op == "pow"}
    for node, span in nodes:
        if node.literal and node.literal.repair:
            yield as_intended(both), Repair(span, Edit(span, node.literal.repair), Cause.INTEGER_DIVISION)
    for node, span in nodes:
        if (node.op == "neg" or node.value == "+") and (edit := _opposite_sign(source, node.args[0], span)):
            flipped = Node("wrap", *node.args, value="+") if node.op == "neg" else Node("neg", *node.args)
            yield replace(both, node, flipped), Repair(span, edit, Cause.SIGN)
    for node, span in nodes:
        is_number = node.literal and node.literal.form in ("integer", "decimal") and source[span].isascii()
        if node.literal and is_number and len(node.literal.digits) < 7:
            for digits, cause in _misprints(node.literal.digits):
                value = int(digits) * node.literal.last_place
                edit = Edit(span, node.literal.rewrite(value))
                cause = Cause.WRONG_POWER if id(node) in exponents else cause
                yield replace(both, node, number(value)), Repair(span, edit, cause)
    for node, span in nodes:
        if node.op == "name" and source[span] in ANOMALIES:
            for other in sorted(ANOMALIES - {node.value}):
                yield replace(both, node, name(other)), Repair(span, Edit(span, other), None)
        elif node.op == "call" and node.value in ("sin", "cos") and (at := source[span].find(node.value)) >= 0:
            other = "cos" if node.value == "sin" else "sin"
            edit = Edit((span[0] + at, span[0] + at + 3), other)
            yield replace(both, node, Node("call", *node.args, value=other)), Repair(span, edit, None)


def _opposite_sign(source: Source, operand: Node, span: Span) -> Edit | None:
    if operand.op == "mul" and (sign := operand.args[0].span) and SIGN in operand.args[0].names and sign[0] == span[0]:
        opposite = {"±": "∓", "∓": "±", "\\pm": "\\mp", "\\mp": "\\pm"}.get(source[sign])
        return Edit(sign, opposite) if opposite else None
    symbol = source.text[span[0]]
    return Edit((span[0], span[0] + 1), "-" if symbol == "+" else "+") if symbol in "+" + MINUS_SIGNS else None


def _misprints(digits: str) -> Iterator[tuple[str, Cause]]:
    for at in range(len(digits) - 1):
        yield digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :], Cause.TRANSPOSED_DIGITS
    for at in range(len(digits)):
        for digit in ["", *"1234567890"]:
            if (changed := digits[:at] + digit + digits[at + 1 :]) and changed != digits:
                yield changed, Cause.DIGIT
