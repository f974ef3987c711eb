"""W2 on python-flint: every Hansen X_k^{n,m}, n=-5..4, m=0..5, through e^N, exactly.

Run: python hansen_flint.py 20      Prints CPU seconds and the count of nonzero coefficients.
"""

import sys
import time
from functools import cache
from math import factorial, prod

from flint import ctx, fmpq, fmpq_poly, fmpq_series

N = int(sys.argv[1])
ctx.cap = N + 2


def mul(a, b):
    return a.mul_low(b, N + 1)


def binom(a, j):
    return prod(range(a - j + 1, a + 1)) // factorial(j)


@cache
def bessel(s, k):
    if s < 0:
        return (-1) ** -s * bessel(-s, k)
    c = [0] * (N + 1)
    for j in range((N - s) // 2 + 1):
        c[s + 2 * j] = fmpq((-1) ** j * k ** (s + 2 * j), 2 ** (s + 2 * j) * factorial(j) * factorial(s + j))
    return fmpq_poly(c)


start = time.process_time()
root = fmpq_series([1, 0, -1]).sqrt()
half = (1 + root) / 2
beta = [fmpq_poly(1), fmpq_poly((1 - root).coeffs()[1:])]
while len(beta) <= N:
    beta.append(mul(beta[-1], beta[1]))
count = 0
for n in range(-5, 5):
    factor = fmpq_poly((half ** (n + 1) if n >= -1 else (1 / half) ** (-n - 1)).coeffs())
    for m in range(6):
        in_E = {
            s: mul(
                factor,
                sum(
                    (-1) ** abs(s)
                    * binom(n - m + 1, j + max(s, 0))
                    * binom(n + m + 1, j + max(-s, 0))
                    * beta[abs(s) + 2 * j]
                    for j in range((N - abs(s)) // 2 + 1)
                ),
            )
            for s in range(-N, N + 1)
        }
        for k in range(m - N, m + N + 1):
            x = sum(mul(in_E[s], bessel(k - m - s, k)) for s in in_E if abs(s) + abs(k - m - s) <= N)
            count += sum(map(bool, x.coeffs()))
print(f"{time.process_time() - start:.3f} {count}")
