"""The fast path in M: polynomials in e, r/a, a/r and sines and cosines of anomalies.

Such a quantity is a short sum of monomials, each of whose harmonics is one kernel. Differences of anomalies and
ln(r/a) have kernels of their own.
"""

from collections.abc import Collection
from fractions import Fraction
from math import factorial, lcm
from operator import add
from typing import NamedTuple

from verify import limits
from verify.exact import kernels
from verify.exact.expansion import Expansion
from verify.exact.hansen import hansen
from verify.formula.quantity import CONSTANT, Wave, anomaly_multiples
from verify.formula.tree import Node, bits, name, rational
from verify.progress import track

_MOST_MONOMIALS = 120
_LOG_RADIUS = [Node("call", r, value="ln") for r in (name("r"), Node("mul", name("r"), Node("inv", name("a"))))]


class _Monomial(NamedTuple):
    """i^imaginary e^power (r/a)^radius exp(i (true v + eccentric E + mean M))."""

    imaginary: int = 0
    power: int = 0
    radius: int = 0
    true: int = 0
    eccentric: int = 0
    mean: int = 0


_Polynomial = dict[_Monomial, Fraction]


class _NotTunedError(Exception):
    pass


def expand(node: Node, order: int, harmonics: Collection[int] | None = None) -> Expansion | None:
    """The series of `node` in M, or only the given harmonics of it; None if `node` is not of the tuned kind."""
    if multiples := anomaly_multiples(node):
        return _anomalies(multiples, order, harmonics)
    if node in _LOG_RADIUS:
        return _log_radius(order, harmonics)
    try:
        polynomial = _polynomial(node)
    except _NotTunedError:
        return None
    parts = {monomial.imaginary for monomial in polynomial}
    if len(parts) != 1 or any(m.power < 0 or (m.eccentric and (m.radius or m.true)) for m in polynomial):
        return None
    trig = "sin" if parts == {1} else "cos"
    denominator = lcm(*(weight.denominator for weight in polynomial.values()))
    weights = [(m, int(w * denominator) * (-1 if m.imaginary else 1) << m.power) for m, w in polynomial.items()]
    widest = order + max(abs(m.true + m.eccentric + m.mean) for m in polynomial)
    denominator *= factorial(order)
    terms = {}
    for k in track(_wanted(int(trig == "sin"), widest, harmonics), "expanding harmonics"):
        totals = [0] * (order + 1)
        for monomial, weight in weights:
            first, numerators = _harmonic(monomial, k - monomial.mean, order)
            for p, numerator in zip(range(first + monomial.power, order + 1, 2), numerators, strict=False):
                totals[p] += weight * numerator
        if any(totals):
            both = 2 if k else 1  # exp(ikM) and exp(-ikM)
            terms[Wave(trig, k)] = {p: Fraction(both * n, denominator << p) for p, n in enumerate(totals) if n}
    return Expansion(terms, order, trig)


def _wanted(first: int, last: int, harmonics: Collection[int] | None) -> Collection[int]:
    return range(first, last + 1) if harmonics is None else sorted(k for k in harmonics if first <= k <= last)


def _harmonic(monomial: _Monomial, k: int, order: int) -> kernels.Kernel:
    multiple = monomial.eccentric
    if not multiple:
        return hansen(monomial.radius, monomial.true, k, order)
    if not k:  # the mean of exp(ijE) over M is -e/2 for j = 1 or -1, and otherwise 0
        return 1, ([-factorial(order)] if abs(multiple) == 1 else [])
    first, numerators = kernels.bessel(k - multiple, k, order)
    return first, [multiple * numerator // k for numerator in numerators]


def _anomalies(multiples: dict[str, Fraction], order: int, harmonics: Collection[int] | None) -> Expansion:
    """v - M is the sum of H_k sin kM, and E - M that of (2/k) J_k(ke) sin kM."""
    true, eccentric = multiples.get("v", Fraction(0)), 2 * multiples.get("E", Fraction(0))
    denominator = lcm(true.denominator, eccentric.denominator)
    terms = {}
    for k in track(_wanted(1, order, harmonics), "expanding harmonics"):
        totals = [0] * ((order - k) // 2 + 1)
        for weight, (_, numerators) in (
            (int(true * denominator), kernels.centre(k, order) if true else (k, totals)),
            (int(eccentric * denominator), kernels.bessel(k, k, order) if eccentric else (k, totals)),
        ):
            totals = [total + weight * numerator for total, numerator in zip(totals, numerators, strict=True)]
        if any(totals):
            terms[Wave("sin", k)] = kernels.fractions((k, totals), order, k * denominator)
    return Expansion(terms, order, "sin", sum(multiples.values(), Fraction(0)))


def _log_radius(order: int, harmonics: Collection[int] | None) -> Expansion:
    terms = {CONSTANT: kernels.mean_log_radius(order)}
    for k in track(_wanted(1, order, harmonics), "expanding harmonics"):
        terms[Wave("cos", k)] = kernels.fractions(kernels.log_radius(k, order), order, k * k)
    return Expansion({wave: row for wave, row in terms.items() if row}, order, "cos")


def _polynomial(node: Node) -> _Polynomial:
    if not node.names and (constant := rational(node)) is not None:
        return {_Monomial(): constant} if constant else {}
    match node.op, node.value:
        case "name", "e" | "r" | "a":
            return {_Monomial(power=int(node.value == "e"), radius=int(node.value == "r")): Fraction(1)}
        case "neg", _:
            return {monomial: -weight for monomial, weight in _polynomial(node.args[0]).items()}
        case "add", _:
            return _collected([item for arg in node.args for item in _polynomial(arg).items()])
        case "mul", _:
            return _product([_polynomial(arg) for arg in node.args])
        case "inv" | "pow", _:
            return _power(node.args[0], Fraction(-1) if node.op == "inv" else rational(node.args[1]))
        case "call", "sin" | "cos":
            return _circular(node)
    raise _NotTunedError


def _circular(node: Node) -> _Polynomial:
    multiples = anomaly_multiples(node.args[0])
    if multiples is None or any(multiple.denominator > 1 for multiple in multiples.values()):
        raise _NotTunedError
    turns = [limits.check_index(int(multiples.get(anomaly, 0)), "the multiple of the angle") for anomaly in "vEM"]
    sine = int(node.value == "sin")
    forward, back = _Monomial(sine, 0, 0, *turns), _Monomial(sine, 0, 0, *(-turn for turn in turns))
    return _collected([(forward, Fraction(-1 if sine else 1, 2)), (back, Fraction(1, 2))])


def _power(base: Node, exponent: Fraction | None) -> _Polynomial:
    if exponent is None or exponent.denominator > 1:
        raise _NotTunedError
    times = limits.check_index(int(exponent), "the exponent")
    polynomial = _polynomial(base)
    if times < 0:
        if len(polynomial) != 1 or any(monomial.imaginary for monomial in polynomial):
            raise _NotTunedError
        polynomial = {_Monomial(*(-part for part in monomial)): 1 / weight for monomial, weight in polynomial.items()}
    return _product([polynomial] * abs(times))


def _product(factors: list[_Polynomial]) -> _Polynomial:
    product = {_Monomial(): Fraction(1)}
    for factor in factors:
        terms = []
        for left, left_weight in product.items():
            for right, right_weight in factor.items():
                imaginary, *rest = map(add, left, right)
                weight = left_weight * right_weight
                terms.append((_Monomial(imaginary % 2, *rest), -weight if imaginary == 2 else weight))
        product = _collected(terms)
    return product


def _collected(terms: list[tuple[_Monomial, Fraction]]) -> _Polynomial:
    total: _Polynomial = {}
    for monomial, weight in terms:
        limits.check_bits(bits(weight))
        limits.check_index(max(map(abs, monomial)), "the exponent or multiple")
        total[monomial] = total.get(monomial, 0) + weight
    if len(total) > _MOST_MONOMIALS:
        raise _NotTunedError
    return {monomial: weight for monomial, weight in total.items() if weight}
