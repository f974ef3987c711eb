"""Writes a closed form in t = tan(E/2), in which r/a and the sines and cosines of E and v are rational."""

from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import sympy

from verify.formula.quantity import anomaly_multiples
from verify.formula.tree import ANOMALIES, Node, rational

Expression = Any  # sympy's
_MOST_DEGREE = 12  # of all exponents and multiples together; cancellation grows steeply with it

_s = sympy.Symbol("s", positive=True)
_t, _E, _v = sympy.symbols("t E v", real=True)
VARIABLES = (_s, _t, _E, _v)

# With beta = 1/(1+s) and s > 0, both e and sqrt(1-e^2) are rational in s, and sympy can draw squares out of roots.
_beta = 1 / (1 + _s)
_e = 2 * (1 + _s) / (_s**2 + 2 * _s + 2)
_minor_axis = _s * (_s + 2) / (_s**2 + 2 * _s + 2)
_cos_E, _sin_E = (1 - _t**2) / (1 + _t**2), 2 * _t / (1 + _t**2)
_x, _y, _r = _cos_E - _e, _minor_axis * _sin_E, 1 - _e * _cos_E
_CIRCLE = {"E": (_cos_E, _sin_E), "v": (_x / _r, _y / _r)}
_NAMES = {
    "e": _e, "beta": _beta, "a": sympy.S.One, "r": _r, "E": _E, "v": _v, "M": _E - _e * _sin_E, "i": sympy.I,
    "pi": sympy.pi,
}  # fmt: skip


class NotClosedError(Exception):
    """The formula cannot be written, or cannot be decided, in these variables."""


def difference(left: Node, right: Node) -> Expression:
    translator = _Translator()
    return translator.expression(left) - translator.expression(right)


class _Translator:
    def __init__(self) -> None:
        self.degree = 0

    def expression(self, node: Node) -> Expression:
        match node.op:
            case "num":
                return sympy.Rational(node.value.numerator, node.value.denominator)
            case "name" if node.value in _NAMES:
                return _NAMES[node.value]
            case "add":
                return reduce(add, map(self.expression, node.args))
            case "mul":
                return reduce(mul, map(self.expression, node.args))
            case "neg":
                return -self.expression(node.args[0])
            case "inv":
                return 1 / self.expression(node.args[0])
            case "pow":
                return self._power(node.args[0], rational(node.args[1]))
            case "call":
                return self._call(node.value, node.args[0])
            case "diff" if node.value in ANOMALIES:
                return self._derivative(node.args[0]) / _rate(_NAMES[node.value])
        raise NotClosedError

    def _spend(self, degree: int) -> None:
        self.degree += degree
        if self.degree > _MOST_DEGREE:
            raise NotClosedError

    def _power(self, base: Node, exponent: Fraction | None) -> Expression:
        if exponent is None or abs(exponent.numerator) > 6 or exponent.denominator > 2:
            raise NotClosedError
        before = self.degree
        value = self.expression(base)
        self._spend((abs(exponent.numerator) - 1) * (self.degree - before + 1))
        return (sympy.sqrt(sympy.factor(value)) if exponent.denominator > 1 else value) ** exponent.numerator

    def _call(self, function: str, argument: Node) -> Expression:
        if function == "sqrt":
            return self._power(argument, Fraction(1, 2))
        if function == "ln":
            return sympy.log(self.expression(argument))
        if function == "exp" and argument.op == "mul":
            real = [factor for factor in argument.args if factor.value != "i"]
            if len(real) == len(argument.args) - 1:
                cosine, sine = self._cosine_and_sine(Node("mul", *real))
                return cosine + sympy.I * sine
        if function == "tan":
            halves = any(multiple.denominator == 2 for multiple in (anomaly_multiples(argument) or {}).values())
            cosine, sine = self._cosine_and_sine(argument, 2 if halves else 1)
            return sine / (1 + cosine) if halves else sine / cosine
        if function in ("cos", "sin"):
            return self._cosine_and_sine(argument)[function == "sin"]
        raise NotClosedError

    def _cosine_and_sine(self, angle: Node, times: int = 1) -> tuple[Expression, Expression]:
        """Of `times` times a combination of E and v, by the addition theorems."""
        multiples = anomaly_multiples(angle)
        if not multiples or "M" in multiples or any((times * m).denominator > 1 for m in multiples.values()):
            raise NotClosedError
        cosine, sine = sympy.S.One, sympy.S.Zero
        for anomaly, multiple in multiples.items():
            steps = abs(int(times * multiple))
            self._spend(steps)
            c, s = _CIRCLE[anomaly]
            s = s if multiple > 0 else -s
            for _ in range(steps):
                cosine, sine = cosine * c - sine * s, sine * c + cosine * s
        return cosine, sine

    def _derivative(self, body: Node) -> Expression:
        self._spend(4)
        if body.op == "call" and body.value == "ln":  # rational, though the logarithm is not
            argument = self.expression(body.args[0])
            return _rate(argument) / argument
        return _rate(self.expression(body))


def _rate(value: Expression) -> Expression:
    """d/dE, by the chain rule through t, E and v."""
    rate = value.diff(_t) * (1 + _t**2) / 2 if value.has(_t) else sympy.S.Zero
    if value.has(_E):
        rate += value.diff(_E)
    if value.has(_v):  # the rate of the polar angle comes from the coordinates
        rate += value.diff(_v) * (_x * _rate(_y) - _y * _rate(_x)) / _r**2
    return rate
