"""Rational functions of e, t, E and v, with i, sqrt(1+e) and sqrt(1-e) adjoined.

No root is left squared, so a numerator is written in one way only, and is zero only if it has no terms.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import add, mul

from verify import limits
from verify.symbolic.translation import NotClosedError

_VARIABLES = ("e", "t", "E", "v", "i", "sqrt(1+e)", "sqrt(1-e)")
_SQUARES = {4: (-1, 0), 5: (1, 1), 6: (1, -1)}  # the root at each position, squared, is c + d e

Term = tuple[tuple[int, ...], int]  # the exponents of the variables, and a coefficient
Polynomial = frozenset[Term]


def _collected(terms: Iterable[Term]) -> Polynomial:
    total: dict[tuple[int, ...], int] = {}
    pending = list(terms)
    while pending:
        exponents, coefficient = pending.pop()
        if 2 not in exponents[4:]:
            total[exponents] = total.get(exponents, 0) + coefficient
            continue
        root = exponents.index(2, 4)
        for power, factor in enumerate(_SQUARES[root]):
            pending.append(
                ((exponents[0] + power, *exponents[1:root], 0, *exponents[root + 1 :]), coefficient * factor)
            )
    return frozenset(term for term in total.items() if term[1])


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    limits.spend(10 * len(left) * len(right))
    return _collected((tuple(map(add, a, b)), x * y) for a, x in left for b, y in right)


def _constant(value: int) -> Polynomial:
    return _collected([((0,) * len(_VARIABLES), value)])


def _partial(polynomial: Polynomial, at: int) -> Polynomial:
    return _collected(((*p[:at], p[at] - 1, *p[at + 1 :]), c * p[at]) for p, c in polynomial if p[at])


@dataclass(frozen=True)
class Ratio:
    """The denominator stays a product of factors, so that sums need no greatest common divisor."""

    numerator: Polynomial
    factors: Counter[Polynomial]

    def _over(self, factors: Counter[Polynomial]) -> Polynomial:
        return reduce(_times, (factors - self.factors).elements(), self.numerator)

    def __add__(self, other: "Ratio") -> "Ratio":
        factors = self.factors | other.factors
        return Ratio(_collected([*self._over(factors), *other._over(factors)]), factors)

    def __neg__(self) -> "Ratio":
        return Ratio(_times(_constant(-1), self.numerator), self.factors)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(_times(self.numerator, other.numerator), self.factors + other.factors)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        if not other.numerator:
            raise ZeroDivisionError
        numerator = reduce(_times, (other.factors - self.factors).elements(), self.numerator)
        return Ratio(numerator, self.factors - other.factors + Counter([other.numerator]))

    def __pow__(self, exponent: int) -> "Ratio":
        one = Ratio(_constant(1), Counter())
        power = reduce(mul, [self] * abs(exponent), one)
        return power if exponent >= 0 else one / power


class RationalFunctions:
    def __init__(self) -> None:
        self.variables = {
            word: Ratio(frozenset([(tuple(int(word == other) for other in _VARIABLES), 1)]), Counter())
            for word in _VARIABLES
        }
        self.minor_axis = self.variables["sqrt(1+e)"] * self.variables["sqrt(1-e)"]

    def number(self, value: Fraction) -> Ratio:
        factors = [_constant(value.denominator)] if value.denominator > 1 else []
        return Ratio(_constant(value.numerator), Counter(factors))

    def tidied(self, value: Ratio) -> Ratio:
        return value

    def root(self, value: Ratio) -> Ratio:
        for above, below in product((1, -1, 0), repeat=2):
            root = self.variables["sqrt(1+e)"] ** above * self.variables["sqrt(1-e)"] ** below
            if not (root * root - value).numerator:
                return root
        raise NotClosedError

    def log(self, value: Ratio) -> Ratio:
        raise NotClosedError

    def partial(self, value: Ratio, variable: str) -> Ratio:
        at = _VARIABLES.index(variable)
        slope = Ratio(_partial(value.numerator, at), value.factors)
        for factor in value.factors.elements():
            if change := _partial(factor, at):
                slope -= value * Ratio(change, Counter([factor]))
        return slope
