"""Bessel functions of the large orders that Kapteyn sums run to."""

from verify.numeric.precision import Context, Number


def bessel_and_derivative(ctx: Context, n: int, x: Number) -> tuple[Number, Number]:
    """J_n(x) and J_n'(x), Bessel functions of the first kind.

    For 0 < x < n, mpmath's besselj retries at rising precision to beat cancellation, which makes a
    Kapteyn sum ten times slower than it need be. There one fixed-point pass over the defining sum gives both values.
    """
    if ctx.im(x) or not 0 < ctx.re(x) < n:
        below, middle, above = (ctx.besselj(n + step, x, maxprec=200_000, maxterms=10**6) for step in (-1, 0, 1))
        return middle, (below - above) / 2
    x = ctx.re(x)
    bits = ctx.prec + int(x * x / n) + 30  # the terms exceed their sum by less than exp(x^2 / 2n)
    mantissa, exponent = int(x.man), int(x.exp) - 1
    square, shift = mantissa**2 << max(2 * exponent, 0), max(-2 * exponent, 0)
    term, total, moment, j = 1 << bits, 0, 0, 0
    while term:
        signed = -term if j % 2 else term
        total, moment, j = total + signed, moment + j * signed, j + 1
        term = (term * square >> shift) // (j * (n + j))
    first = ctx.ldexp((x / 2) ** n / ctx.factorial(n), -bits)
    return first * total, first * (n * total + 2 * moment) / x
