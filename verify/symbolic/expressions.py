"""sympy's expressions, for identities with other roots or with logarithms.

With beta = 1/(1+s) and s > 0, both e and sqrt(1-e^2) are rational in s, and sympy can draw squares out of roots.
"""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from verify.symbolic.translation import NotClosedError

Expr = Any

_s = sympy.Symbol("s", positive=True)
_t, _E, _v = sympy.symbols("t E v", real=True)
_FIELD = sympy.QQ.frac_field(_s, _t, _E, _v).field


class Expressions:
    def __init__(self) -> None:
        beta = 1 / (1 + _s)
        e = sympy.factor(2 * beta / (1 + beta**2))
        self.variables = {"e": e, "t": _t, "E": _E, "v": _v, "i": sympy.I, "pi": sympy.pi}
        self.minor_axis = sympy.factor((1 - beta**2) / (1 + beta**2))

    def number(self, value: Fraction) -> Expr:
        return sympy.Rational(value.numerator, value.denominator)

    def tidied(self, value: Expr) -> Expr:
        return sympy.factor(value)

    def root(self, value: Expr) -> Expr:
        return sympy.sqrt(sympy.factor(value))

    def log(self, value: Expr) -> Expr:
        return sympy.log(value)

    def partial(self, value: Expr, variable: str) -> Expr:
        return sympy.diff(value, self.variables[variable])


def is_zero(difference: Expr) -> bool:
    if difference.has(sympy.zoo, sympy.nan):
        raise NotClosedError
    with suppress(ValueError):  # unless a root or logarithm is left, the far quicker field arithmetic decides
        return bool(_FIELD.from_expr(difference) == 0)
    numerator = sympy.expand(sympy.numer(sympy.together(difference)))
    if numerator != 0 and not numerator.is_polynomial(_s, _t, _E, _v):
        raise NotClosedError
    return bool(numerator == 0)
