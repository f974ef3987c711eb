"""Integer recurrences for the equation of the centre and Bessel functions (for Hansen's, see hansen.py).

Each kernel returns `(first, numerators)`: numerators[j] / (order! 2^p) is the coefficient of e^p, p = first + 2j.
In powers of x = e/2 every denominator divides order!, so each division below is exact.
"""

from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import comb, factorial
from operator import mul

Kernel = tuple[int, list[int]]


def fractions(kernel: Kernel, order: int, divisor: int = 1) -> dict[int, Fraction]:
    """{power of e: coefficient / divisor}, nonzero terms only."""
    power, numerators = kernel
    denominator, terms = factorial(order) * divisor << power if numerators else 0, {}
    for numerator in numerators:
        if numerator:
            terms[power] = Fraction(numerator, denominator)
        power, denominator = power + 2, denominator << 2
    return terms


def bessel(index: int, multiple: int, order: int) -> Kernel:
    """J_index(multiple * e) = sum over j of (-1)^j (multiple e/2)^(index+2j) / (j! (index+j)!)."""
    first = abs(index)
    if first > order:
        return first, []
    term = factorial(order) // factorial(first) * (multiple if index >= 0 else -multiple) ** first
    row = [term]
    for j in range(1, (order - first) // 2 + 1):
        row.append(term := -term * multiple * multiple // (j * (first + j)))
    return first, row


def centre(k: int, order: int) -> Kernel:
    """k H_k, where v - M = sum over k >= 1 of H_k sin kM. The factor k keeps the numerators whole.

    With D = e d/de and s = 1 - e^2, H_k solves

        s D^2 H + e^2 D H - k^2 s^2 H = (4/k) e^2 D J_k(ke) / sqrt(s),

    and k H_k starts with 2 (e/2)^k times the sum of k^j / j! over j = 0..k.
    """
    if k > order:
        return k, []
    slope = _slope(bessel(k, k, order))
    inverse_root = _inverse_root(order)
    term = total = factorial(order)
    for j in range(1, k + 1):
        term = term * k // j
        total += term
    row, before, square = [last := 2 * total], 0, k * k
    for j, p in enumerate(range(k, order - 1, 2)):
        source = sum(map(mul, inverse_root, slope[j::-1]))
        total = 4 * (p * p - p - 2 * square) * last + 16 * (square * before + source)
        before, last = last, total // ((p + 2) ** 2 - square)
        row.append(last)
    return k, row


def log_radius(k: int, order: int) -> Kernel:
    """k^2 L_k for k >= 1, where ln(r/a) is the sum of L_k cos kM. With D and s as for `centre`,

    k^2 L_k = 2 D J_k(ke) / s - D (k H_k) / sqrt(s).
    """
    slope, inverse_root = _slope(centre(k, order)), _inverse_root(order)
    divided = accumulate(_slope(bessel(k, k, order)), lambda total, term: 4 * total + term)
    return k, [2 * term - sum(map(mul, inverse_root, slope[j::-1])) for j, term in enumerate(divided)]


def mean_log_radius(order: int) -> dict[int, Fraction]:
    """L_0 = ln((1 + sqrt(s))/2) + 1 - sqrt(s)."""
    return {2 * t: Fraction(comb(2 * t, t), 2 * t * (2 * t - 1) * 4**t) for t in range(1, order // 2 + 1)}


def _slope(kernel: Kernel) -> list[int]:
    """The numerators of e d/de."""
    first, numerators = kernel
    return [(first + 2 * j) * numerator for j, numerator in enumerate(numerators)]


@cache
def _inverse_root(order: int) -> list[int]:
    """The coefficients of 1, x^2, x^4, ... in (1 - 4x^2)^(-1/2)."""
    return [comb(2 * t, t) for t in range(order // 2 + 1)]
