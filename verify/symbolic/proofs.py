"""Has sympy prove or disprove an identity, by cancelling the difference of its sides."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy

from verify.formula.tree import Node
from verify.symbolic.translation import VARIABLES, Expression, NotClosedError, difference

_MOST_NODES = 120
_RING = sympy.ring([sympy.Symbol("i"), *VARIABLES], sympy.ZZ)[0]
_i, *_GENERATORS = _RING.gens
_ATOMS = {sympy.I: _i, **dict(zip(VARIABLES, _GENERATORS, strict=True))}

Polynomial = Any  # of _RING


def prove(left: Node, right: Node) -> bool | None:
    """Whether the identity holds; None if the method does not decide."""
    if left.size + right.size > _MOST_NODES:
        return None
    with suppress(NotClosedError, ZeroDivisionError):
        return _is_zero(difference(left, right))
    return None


def _is_zero(value: Expression) -> bool:
    if value.has(sympy.zoo, sympy.nan):
        raise NotClosedError
    with suppress(NotClosedError):  # unless a root or logarithm is left, the far quicker sparse polynomials decide
        return not _as_ratio(value)[0] % (_i**2 + 1)
    numerator = sympy.expand(sympy.numer(sympy.together(value)))
    if numerator != 0 and not numerator.is_polynomial(*VARIABLES):
        raise NotClosedError
    return bool(numerator == 0)


@lru_cache(maxsize=1024)
def _as_ratio(value: Expression) -> tuple[Polynomial, Polynomial]:
    """A numerator and a denominator. Only sums seek a common factor, which is the dear step."""
    if value in _ATOMS:
        return _ATOMS[value], _RING.one
    if value.is_Rational:
        return _RING(value.p), _RING(value.q)
    if value.is_Pow and value.exp.is_Integer:
        above, below = _as_ratio(value.base)[:: 1 if value.exp > 0 else -1]
        if not below % (_i**2 + 1):
            raise ZeroDivisionError
        return above ** abs(int(value.exp)), below ** abs(int(value.exp))
    if not (value.is_Add or value.is_Mul):
        raise NotClosedError
    (above, below), *others = map(_as_ratio, value.args)
    for other_above, other_below in others:
        if value.is_Mul:
            above, below = above * other_above, below * other_below
        elif below == other_below:
            above = above + other_above
        else:
            _, own_part, other_part = below.cofactors(other_below)
            above, below = above * other_part + other_above * own_part, below * other_part
    return above, below
