"""Bessel functions of the large orders that Kapteyn sums run to."""

from functools import lru_cache
from itertools import accumulate, count
from math import factorial

from verify.numeric.precision import Context, Number


def bessel_and_derivative(ctx: Context, n: int, x: Number) -> tuple[Number, Number]:
    """J_n(x) and J_n'(x), Bessel functions of the first kind.

    For 0 < x < n, mpmath's besselj retries at rising precision to beat cancellation, which makes a
    Kapteyn sum ten times slower than it need be. There one fixed-point pass over the defining sum gives both values.
    """
    if x.imag or not 0 < x.real < n:
        below, middle, above = (ctx.besselj(n + step, x, maxprec=200_000, maxterms=10**6) for step in (-1, 0, 1))
        return middle, (below - above) / 2
    x = x.real
    # The sum is above 2^(-0.45 x^2/n) times its first term. Terms alternate, so their rounding errors do not grow.
    bits = ctx.prec + int(x) ** 2 // (2 * n) + 30
    shift = ctx.prec + 30 - 2 * min(ctx.mag(x), 0)
    square = int(x.man) ** 2
    places = 2 * int(x.exp) - 2 + shift
    square = square << places if places >= 0 else square >> -places
    terms = [term := 1 << bits]
    for divisor in accumulate(count(-n - 1, -2)):  # -j (n + j)
        terms.append(term := (term * square >> shift) // divisor)
        if not term:
            break
    total = sum(terms)
    moment = len(terms) * total - sum(accumulate(terms))  # the sum of j times term j
    first = ctx.ldexp(x**n / _factorial(ctx, n), -bits - n)
    return first * total, first * (n * total + 2 * moment) / x


@lru_cache(maxsize=4096)
def _factorial(ctx: Context, n: int) -> Number:
    whole = factorial(n)
    spare = max(whole.bit_length() - ctx.prec - 30, 0)
    return ctx.ldexp(whole >> spare, spare)
