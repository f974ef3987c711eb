"""Proves or disproves an identity, by writing the difference of its sides in t = tan(E/2) and cancelling."""

from contextlib import suppress
from typing import NamedTuple

from verify import limits
from verify.errors import WorkLimitError
from verify.formula.tree import Node
from verify.symbolic.rational import RationalFunctions
from verify.symbolic.translation import NotClosedError, difference_in

_MOST_NODES = 120
_MOST_WORK = 3_000_000


class Proof(NamedTuple):
    holds: bool
    means: str


def prove(left: Node, right: Node) -> Proof | None:
    """None if the method does not decide."""
    if left.size + right.size > _MOST_NODES:
        return None
    with suppress(NotClosedError, ZeroDivisionError):
        return _decided(left, right)
    return None


def _decided(left: Node, right: Node) -> Proof:
    with suppress(NotClosedError, WorkLimitError), limits.allow_work(_MOST_WORK):
        return Proof(not difference_in(RationalFunctions(), left, right).numerator, "by cancelling rational functions")
    from verify.symbolic.expressions import Expressions, is_zero  # importing sympy takes longer than most audits

    return Proof(is_zero(difference_in(Expressions(), left, right)), "with sympy")
