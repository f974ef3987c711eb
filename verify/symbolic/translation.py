"""Writes a closed form in t = tan(E/2), in which r/a and the sines and cosines of E and v are rational."""

from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any, Protocol

from verify.formula.quantity import anomaly_multiples
from verify.formula.tree import ANOMALIES, Node, rational

Element = Any  # of an algebra, with + - * / and whole powers
_MOST_DEGREE = 12  # of all exponents and multiples together; cancellation grows steeply with it


class NotClosedError(Exception):
    """The formula cannot be written, or cannot be decided, in this algebra."""


class Algebra(Protocol):
    variables: dict[str, Element]
    minor_axis: Element

    def number(self, value: Fraction) -> Element: ...
    def tidied(self, value: Element) -> Element: ...
    def root(self, value: Element) -> Element: ...
    def log(self, value: Element) -> Element: ...
    def partial(self, value: Element, variable: str) -> Element: ...


def difference_in(algebra: Algebra, left: Node, right: Node) -> Element:
    translator = _Translator(algebra)
    return translator.expression(left) - translator.expression(right)


class _Translator:
    def __init__(self, algebra: Algebra):
        self.algebra, self.degree = algebra, 0
        self.one = one = algebra.number(Fraction(1))
        e, t, b = algebra.variables["e"], algebra.variables["t"], algebra.minor_axis
        cosine, sine = (one - t * t) / (one + t * t), (t + t) / (one + t * t)
        self.x, self.y, r = cosine - e, b * sine, algebra.tidied(one - e * cosine)
        self.circle = {"E": (cosine, sine), "v": (algebra.tidied(self.x / r), algebra.tidied(self.y / r))}
        self.names = {word: value for word, value in algebra.variables.items() if word != "t"}
        self.names |= {"a": one, "r": r, "beta": algebra.tidied(e / (one + b)), "M": self.names["E"] - e * sine}

    def expression(self, node: Node) -> Element:
        match node.op:
            case "num":
                return self.algebra.number(node.value)
            case "name" if node.value in self.names:
                return self.names[node.value]
            case "add":
                return reduce(add, map(self.expression, node.args))
            case "mul":
                return reduce(mul, map(self.expression, node.args))
            case "neg":
                return -self.expression(node.args[0])
            case "inv":
                return self.one / self.expression(node.args[0])
            case "pow":
                return self._power(node.args[0], rational(node.args[1]))
            case "call":
                return self._call(node.value, node.args[0])
            case "diff" if node.value in ANOMALIES:
                return self._derivative(node.args[0]) / self._rate(self.names[node.value])
        raise NotClosedError

    def _spend(self, degree: int) -> None:
        self.degree += degree
        if self.degree > _MOST_DEGREE:
            raise NotClosedError

    def _power(self, base: Node, exponent: Fraction | None) -> Element:
        if exponent is None or abs(exponent.numerator) > 6 or exponent.denominator > 2:
            raise NotClosedError
        before = self.degree
        value = self.expression(base)
        self._spend((abs(exponent.numerator) - 1) * (self.degree - before + 1))
        return (self.algebra.root(value) if exponent.denominator > 1 else value) ** exponent.numerator

    def _call(self, function: str, argument: Node) -> Element:
        if function == "sqrt":
            return self._power(argument, Fraction(1, 2))
        if function == "ln":
            return self.algebra.log(self.expression(argument))
        if function == "exp" and argument.op == "mul":
            real = [factor for factor in argument.args if factor.value != "i"]
            if len(real) == len(argument.args) - 1:
                cosine, sine = self._cosine_and_sine(Node("mul", *real))
                return cosine + self.names["i"] * sine
        if function == "tan":
            halves = any(multiple.denominator == 2 for multiple in (anomaly_multiples(argument) or {}).values())
            cosine, sine = self._cosine_and_sine(argument, 2 if halves else 1)
            return sine / (self.one + cosine) if halves else sine / cosine
        if function in ("cos", "sin"):
            return self._cosine_and_sine(argument)[function == "sin"]
        raise NotClosedError

    def _cosine_and_sine(self, angle: Node, times: int = 1) -> tuple[Element, Element]:
        """Of `times` times a combination of E and v, by the addition theorems."""
        multiples = anomaly_multiples(angle)
        if not multiples or "M" in multiples or any((times * m).denominator > 1 for m in multiples.values()):
            raise NotClosedError
        cosine, sine = self.one, self.one - self.one
        for anomaly, multiple in multiples.items():
            steps = abs(int(times * multiple))
            self._spend(steps)
            c, s = self.circle[anomaly]
            s = s if multiple > 0 else -s
            for _ in range(steps):
                cosine, sine = cosine * c - sine * s, sine * c + cosine * s
        return cosine, sine

    def _derivative(self, body: Node) -> Element:
        self._spend(4)
        if body.op == "call" and body.value == "ln":  # rational, though the logarithm is not
            argument = self.expression(body.args[0])
            return self._rate(argument) / argument
        return self._rate(self.expression(body))

    def _rate(self, value: Element) -> Element:
        """d/dE. That of the polar angle v comes from the coordinates x and y."""
        partial, t = self.algebra.partial, self.algebra.variables["t"]

        def through_t(function: Element) -> Element:
            return partial(function, "t") * (self.one + t * t) / (self.one + self.one)

        turning = (self.x * through_t(self.y) - self.y * through_t(self.x)) / self.names["r"] ** 2
        return through_t(value) + partial(value, "E") + partial(value, "v") * turning
