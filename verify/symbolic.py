"""Proofs of closed-form identities with sympy, which is slow to import: import this module only when needed.

With beta = 1/(1+s), s > 0, and t = tan(E/2), the numbers e, sqrt(1-e^2) and r/a and the sine and cosine of E and v
are rational in s and t. An identity is proved when the difference of its sides cancels to zero.
"""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from verify.formula.quantity import anomaly_multiples
from verify.formula.tree import ANOMALIES, Node, rational

Expr = Any
_MOST_NODES = 120
_MOST_DEGREE = 12  # of all exponents and multiples together; cancellation grows steeply with it

_s, _t = sympy.Symbol("s", positive=True), sympy.Symbol("t", real=True)
_E, _v = sympy.symbols("E v", real=True)
_beta = 1 / (1 + _s)
_e = sympy.factor(2 * _beta / (1 + _beta**2))
_minor_axis = sympy.factor((1 - _beta**2) / (1 + _beta**2))
_cos_E, _sin_E = (1 - _t**2) / (1 + _t**2), 2 * _t / (1 + _t**2)
_x, _y = _cos_E - _e, _minor_axis * _sin_E
_r = sympy.factor(1 - _e * _cos_E)
_FIELD = sympy.QQ.frac_field(_s, _t, _E, _v).field
_CIRCLE = {"E": (_cos_E, _sin_E), "v": (sympy.factor(_x / _r), sympy.factor(_y / _r))}
_NAMES = {
    "e": _e,
    "beta": _beta,
    "a": sympy.Integer(1),
    "r": _r,
    "E": _E,
    "v": _v,
    "M": _E - _e * _sin_E,
    "i": sympy.I,
    "pi": sympy.pi,
}


class _NotClosedError(Exception):
    pass


def holds(left: Node, right: Node) -> bool | None:
    """True if the sides are proved equal, False if proved different, None if the method does not decide."""
    if left.size + right.size > _MOST_NODES:
        return None
    translator = _Translator()
    try:
        difference = translator.expression(left) - translator.expression(right)
    except _NotClosedError:
        return None
    if difference.has(sympy.zoo, sympy.nan):
        return None
    with suppress(ValueError):  # unless a root or logarithm is left, the far quicker field arithmetic decides
        return bool(_FIELD.from_expr(difference) == 0)
    numerator = sympy.expand(sympy.numer(sympy.together(difference)))
    if numerator == 0:
        return True
    return False if numerator.is_polynomial(_s, _t, _E, _v) else None


class _Translator:
    def __init__(self) -> None:
        self.degree = 0

    def expression(self, node: Node) -> Expr:
        match node.op:
            case "num":
                return sympy.Rational(node.value.numerator, node.value.denominator)
            case "name" if node.value in _NAMES:
                return _NAMES[node.value]
            case "add":
                return sympy.Add(*map(self.expression, node.args))
            case "mul":
                return sympy.Mul(*map(self.expression, node.args))
            case "neg":
                return -self.expression(node.args[0])
            case "inv":
                return 1 / self.expression(node.args[0])
            case "pow":
                return self._power(node.args[0], rational(node.args[1]))
            case "call":
                return self._call(node.value, node.args[0])
            case "diff" if node.value in ANOMALIES:
                self._spend(4)
                return _rate(self.expression(node.args[0])) / _rate(_NAMES[node.value])
        raise _NotClosedError

    def _spend(self, degree: int) -> None:
        self.degree += degree
        if self.degree > _MOST_DEGREE:
            raise _NotClosedError

    def _power(self, base: Node, exponent: Fraction | None) -> Expr:
        if exponent is None or abs(exponent.numerator) > 6 or exponent.denominator > 2:
            raise _NotClosedError
        before = self.degree
        value = self.expression(base)
        self._spend((abs(exponent.numerator) - 1) * (self.degree - before + 1))
        # Factoring lets sympy draw the square out of a root, since s is positive.
        return (sympy.factor(value) if exponent.denominator > 1 else value) ** sympy.Rational(
            *exponent.as_integer_ratio()
        )

    def _call(self, function: str, argument: Node) -> Expr:
        if function == "sqrt":
            return self._power(argument, Fraction(1, 2))
        if function == "ln":
            return sympy.log(self.expression(argument))
        if function == "exp" and argument.op == "mul":
            real = [factor for factor in argument.args if factor.value != "i"]
            if len(real) == len(argument.args) - 1:
                cosine, sine = self._circle(Node("mul", *real))
                return cosine + sympy.I * sine
        if function == "tan":
            halves = any(multiple.denominator == 2 for multiple in (anomaly_multiples(argument) or {}).values())
            cosine, sine = self._circle(argument, 2 if halves else 1)
            return sine / (1 + cosine) if halves else sine / cosine
        if function in ("cos", "sin"):
            return self._circle(argument)[function == "sin"]
        raise _NotClosedError

    def _circle(self, angle: Node, times: int = 1) -> tuple[Expr, Expr]:
        """The cosine and sine of `times` times a combination of E and v, by the addition theorems."""
        multiples = anomaly_multiples(angle)
        if not multiples or "M" in multiples or any((times * m).denominator > 1 for m in multiples.values()):
            raise _NotClosedError
        cosine, sine = sympy.Integer(1), sympy.Integer(0)
        for anomaly, multiple in multiples.items():
            steps = abs(int(times * multiple))
            self._spend(steps)
            c, s = _CIRCLE[anomaly][0], _CIRCLE[anomaly][1] * (1 if multiple > 0 else -1)
            for _ in range(steps):
                cosine, sine = cosine * c - sine * s, sine * c + cosine * s
        return cosine, sine


def _rate(value: Expr) -> Expr:
    """d/dE. That of the polar angle v comes from the coordinates x and y."""

    def through_t(function: Expr) -> Expr:
        return sympy.diff(function, _t) * (1 + _t**2) / 2

    rate = through_t(value) + sympy.diff(value, _E)
    if value.has(_v):
        rate += sympy.diff(value, _v) * (_x * through_t(_y) - _y * through_t(_x)) / _r**2
    return rate
