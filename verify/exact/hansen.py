"""Hansen coefficients, by two integer recurrences. Both come from differentiating (r/a)^n exp(imv).

Below, s = 1 - e^2, D = e d/de and X_j = X(n,j,k). Results are kernels, as in kernels.py.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import repeat
from math import comb, factorial, gcd
from operator import mul, sub
from struct import unpack
from typing import Any

from verify.exact.kernels import Kernel, fractions

_ALL_HARMONICS_UP_TO = 30  # the order up to which a whole family costs little more than one member
_BLOCK = 8  # values of m found in one sweep
_blank: Callable[[type[Fraction]], Any] = object.__new__


def hansen(n: int, m: int, k: int, order: int) -> Kernel:
    """X(n,m,k), defined by (r/a)^n exp(imv) = sum over k of X(n,m,k) exp(ikM)."""
    if m < 0:
        m, k = -m, -k
    first = abs(k - m)
    if first > order:
        return first, []
    if order <= _ALL_HARMONICS_UP_TO:
        return first, every_harmonic(n, m, order)[k - m + order]
    return one_harmonic(n, m, k, order)


def coefficients(n: int, m: int, k: int, order: int) -> dict[int, Fraction]:
    """X(n,m,k) as {power of e: coefficient}, nonzero terms only."""
    if m >= 0 and -order <= k - m <= order <= _ALL_HARMONICS_UP_TO:
        return _every_harmonic_in_fractions(n, m, order)[k - m + order].copy()
    return fractions(hansen(n, m, k, order), order)


@lru_cache(maxsize=256)
def every_harmonic(n: int, m: int, order: int) -> list[list[int]]:
    """The numerators of X(n,m,k) for k = m - order .. m + order."""
    rows: list[list[int]] = [[] for _ in range(2 * order + 1)]
    whole = factorial(order)
    for numerator, (row, power, denominator) in zip(_numerators(n, m, order), _layout(order), strict=True):
        rows[row].append(numerator * ((whole << power) // denominator))
    return rows


@lru_cache(maxsize=64)
def _every_harmonic_in_fractions(n: int, m: int, order: int) -> list[dict[int, Fraction]]:
    rows: list[dict[int, Fraction]] = [{} for _ in range(2 * order + 1)]
    for numerator, (row, power, denominator) in zip(_numerators(n, m, order), _layout(order), strict=True):
        if numerator:
            # Fraction's constructor spends longer on checking its arguments than on reducing them.
            common = gcd(numerator, denominator)
            rows[row][power] = fraction = _blank(Fraction)
            fraction._numerator = numerator // common
            fraction._denominator = denominator // common
    return rows


@cache
def _layout(order: int) -> list[tuple[int, int, int]]:
    """For each of a family's numerators: k - m + order, the power p of e, and the denominator p! 2^p."""
    return [(row, p, factorial(p) << p) for p in range(order + 1) for row in range(order + p, order - p - 1, -2)]


def _numerators(n: int, m: int, order: int) -> Iterator[int]:
    size, levels = _sweep(n, m // _BLOCK, order)
    half, bias, packed = 1 << 8 * size - 1, 0, b""
    for p, level in enumerate(levels):
        bias = bias << 8 * size | half  # makes every slot positive, so that none borrows from the next
        packed += (level[m % _BLOCK] + bias).to_bytes(size * (p + 1))
    slots = unpack(f"{size}s" * (len(packed) // size), packed)
    return map(sub, map(int.from_bytes, slots), repeat(half))


@lru_cache(maxsize=64)
def _sweep(n: int, block: int, order: int) -> tuple[int, list[list[int]]]:
    """Power by power, by the derivative in e at fixed M:

        2 s D X_m = (2m-n) e X_(m+1) - (2m+n) e X_(m-1) + e^2 ((m-n)/2 X_(m+2) - n X_m - (m+n)/2 X_(m-2)).

    k does not appear, so the terms of e^p for k = m-p, m-p+2, ..., m+p ride in the slots of one long integer.
    They are scaled by p! 2^p, which keeps them whole with no division.
    Returns the bytes in a slot and, for each p, those integers for each m of the block.
    """
    first = block * _BLOCK - order
    bounds = [0, 1]
    for p in range(1, order + 1):
        reach = (block + 1) * _BLOCK + order - p + abs(n)
        bounds.append(4 * (reach * bounds[-1] + (p - 1) * (reach + p) * bounds[-2]))
    size = max(bounds).bit_length() // 8 + 1
    slot, width = 8 * size, _BLOCK + 2 * order
    older, old = [0] * (width + 2), [1] * width
    levels = [old[order : order + _BLOCK]]
    for p in range(1, order + 1):
        lag, new = p - 1, []
        own = (4 * p - 8 - 2 * n) * lag
        neighbours = zip(range(first + p, first + width - p), old, old[2:], older, older[2:], older[4:], strict=False)
        for m, below, above, far_below, same, far_above in neighbours:
            raised = (2 * m - n) * above + own * same + ((m - n) * lag * far_above << slot)
            new.append((raised << slot) - (2 * m + n) * below - (m + n) * lag * far_below)
        older, old = old, new
        levels.append(new[order - p : order - p + _BLOCK])
    return size, levels


def one_harmonic(n: int, m: int, k: int, order: int) -> Kernel:
    """For k >= m, combining the derivatives in e and in M gives

        (s D - k s^(3/2) + m) X_m = -(2m+n) e X_(m-1) - (m+n)/2 e^2 (X_(m-2) + X_m),

    which yields each term of X_m from earlier terms and from X_(m-1) and X_(m-2), which start at higher powers.
    """
    if k < m:
        m, k = -m, -k
    leading, known = _known_rows(n, k, order)
    rows = list(known[0])  # a copy: other threads may be reading the shared one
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
    if len(rows) > len(known[0]):
        known[0] = tuple(rows)
    return k - m, rows[order + 2 - (k - m)]


_Start = tuple[list[int], list[tuple[list[int], ...]]]


@lru_cache(maxsize=1)
def _tables(order: int) -> dict[tuple[int, int], _Start]:
    return {}


def _known_rows(n: int, k: int, order: int) -> _Start:
    """The first term of X(n, k-d, k) for each d; and, in a box, the series found so far from d = order + 2 down."""
    tables = _tables(order)
    if start := tables.get((n, k)):
        return start
    if len(tables) * (order + 1) ** 3 > 50_000_000:  # bounds the memory held, to some tens of MB
        tables.clear()
    leading, before = [last := factorial(order)], 0
    for d in range(1, order + 1):
        before, last = last, ((2 * (k - d) - n) * last + (k - d - n) * before) // d
        leading.append(last)
    start = tables[n, k] = leading, [([], [])]
    return start


@cache
def _half_three_halves_power(order: int) -> list[int]:
    """Half the coefficients of x^2, x^4, ... in (1 - 4x^2)^(3/2)."""
    return [3 * comb(2 * t, t) // ((2 * t - 1) * (2 * t - 3)) // 2 for t in range(1, order // 2 + 1)]
