"""Integer recurrences for the Hansen coefficients, the equation of the centre and Bessel functions.

Each kernel returns `(first, numerators)`: numerators[j] / (order! 2^p) is the coefficient of e^p, p = first + 2j.
In powers of x = e/2 every denominator divides order!, so each division below is exact.
"""

from fractions import Fraction
from functools import cache, lru_cache
from math import comb, factorial
from operator import mul

Kernel = tuple[int, list[int]]


def fractions(kernel: Kernel, order: int, divisor: int = 1) -> dict[int, Fraction]:
    """{power of e: coefficient / divisor}, nonzero terms only."""
    power, numerators = kernel
    denominator = factorial(order) * divisor
    return {p: Fraction(n, denominator << p) for p, n in zip(range(power, order + 1, 2), numerators, strict=False) if n}


def hansen(n: int, m: int, k: int, order: int) -> Kernel:
    """X(n,m,k), defined by (r/a)^n exp(imv) = sum over k of X(n,m,k) exp(ikM).

    Differentiating the left side in e and in M gives, with s = 1 - e^2 and X_j = X(n,j,k),

        (s e d/de - k s^(3/2) + m) X_m = -(2m+n) e X_(m-1) - (m+n)/2 e^2 (X_(m-2) + X_m),

    which yields each term of X_m from earlier terms and from X_(m-1) and X_(m-2), which start at higher powers.
    """
    if k < m:
        m, k = -m, -k
    if k - m > order:
        return k - m, []
    leading, rows = _hansen_rows(n, k, order)
    root = _half_three_halves_power(order)
    for first in range(order + 2 - len(rows), k - m - 1, -1):
        j = k - first
        row = [last := leading[first]]
        near, far = 2 * j + n, j + n
        own = 2 * first - far - 4
        beyond, further = rows[-1], [0, *rows[-2]]
        for step in range(1, (order - first) // 2 + 1):
            own += 4
            total = own * last + k * sum(map(mul, root, reversed(row)))
            row.append(last := (total - near * beyond[step - 1] - far * further[step - 1]) // step)
        rows.append(row)
    return k - m, rows[order + 2 - (k - m)]


@lru_cache(maxsize=1)
def _hansen_tables(order: int) -> dict[tuple[int, int], tuple[list[int], list[list[int]]]]:
    return {}


def _hansen_rows(n: int, k: int, order: int) -> tuple[list[int], list[list[int]]]:
    """The first term of X(n, k-d, k) for each d, and the series found so far, from d = order + 2 downwards."""
    tables = _hansen_tables(order)
    if (n, k) not in tables:
        if len(tables) * (order + 1) ** 3 > 50_000_000:  # bounds the memory held, to some tens of MB
            tables.clear()
        leading, before = [last := factorial(order)], 0
        for d in range(1, order + 1):
            before, last = last, ((2 * (k - d) - n) * last + (k - d - n) * before) // d
            leading.append(last)
        tables[n, k] = leading, [[], []]
    return tables[n, k]


@cache
def _half_three_halves_power(order: int) -> list[int]:
    """Half the coefficients of x^2, x^4, ... in (1 - 4x^2)^(3/2)."""
    return [3 * comb(2 * t, t) // ((2 * t - 1) * (2 * t - 3)) // 2 for t in range(1, order // 2 + 1)]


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
    slope = [(k + 2 * j) * term for j, term in enumerate(bessel(k, k, order)[1])]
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


@cache
def _inverse_root(order: int) -> list[int]:
    """The coefficients of 1, x^2, x^4, ... in (1 - 4x^2)^(-1/2)."""
    return [comb(2 * t, t) for t in range(order // 2 + 1)]
