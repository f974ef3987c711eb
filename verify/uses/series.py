"""`verify.series` and `verify.hansen`: exact series for library users."""

from collections.abc import Iterator
from fractions import Fraction
from operator import index
from typing import Any

from verify import limits
from verify.errors import InputError
from verify.exact import route
from verify.exact.expansion import Expansion
from verify.exact.hansen import coefficients as hansen_coefficients
from verify.formula.quantity import Quantity, Wave, read_quantity


class Series:
    """slope * x + the sum of coefficient(k, p) e^p trig(kx), through e^order.

    x is the anomaly `angle` (None for a function of e alone). `trig` is "sin" for an odd quantity and "cos" for an
    even one. `slope` is 0 unless the quantity is itself an anomaly, such as v.
    """

    def __init__(self, quantity: Quantity, expansion: Expansion):
        self._quantity, self._expansion = quantity, expansion
        self.quantity, self.angle, self.order = quantity.text, quantity.angle, expansion.order
        self.trig, self.slope = route.require_parity(quantity, expansion), expansion.slope

    def __repr__(self) -> str:
        return f"<series of {self.quantity} through e^{self.order}>"

    def coefficient(self, harmonic: int | None, power: int) -> Fraction:
        """The coefficient of e^power trig(harmonic x). For a function of e alone the harmonic is 0 or None."""
        if power > self.order:
            raise InputError(f"e^{power} is beyond this series' order, {self.order}; ask for a higher order")
        if (harmonic or 0) < 0 or (harmonic is None and self.angle):
            raise InputError("the harmonic must be 0, 1, 2, ...")
        return self._expansion.coefficient(Wave(self.trig, harmonic or 0), power)

    def terms(self) -> Iterator[tuple[int, int, Fraction]]:
        """(harmonic, power, coefficient) of each nonzero term, by harmonic and then by power."""
        return ((wave.harmonic, power, value) for wave, power, value in self._expansion.items())

    @limits.exclusive()
    def evaluate(self, e: Any, angle: Any = None) -> Any:
        """The truncated series at this e and anomaly in radians.

        A float if an argument is one. Otherwise an mpmath number of 50 digits, or of the caller's precision if higher.
        """
        import mpmath

        from verify.numeric.precision import context

        if angle is None and self.angle:
            raise InputError(f"{self.quantity} depends on {self.angle}; pass that angle too")
        ctx = context(max(50, mpmath.mp.dps) + 10 + self.order // 2)
        eccentricity, x = ctx.convert(e), ctx.convert(angle or 0)
        total = self.slope * x + ctx.fsum(
            ctx.fsum(eccentricity**power * value.numerator / value.denominator for power, value in terms.items())
            * getattr(ctx, trig)(harmonic * x)
            for (trig, harmonic), terms in self._expansion.terms.items()
        )
        return float(total) if isinstance(e, float) or isinstance(angle, float) else mpmath.mp.convert(total)

    def to_sympy(self) -> Any:
        """The series as an expression in the plain symbols e and M (or E, or v)."""
        import sympy

        e, x, trig = sympy.Symbol("e"), sympy.Symbol(self.angle or "M"), getattr(sympy, self.trig)
        terms = (sympy.Rational(*value.as_integer_ratio()) * e**p * trig(k * x) for k, p, value in self.terms())
        return sympy.Add(sympy.Rational(*self.slope.as_integer_ratio()) * x, *terms)


def series(quantity: str, order: int, *, angle: str | None = None) -> Series:
    """The exact series of a quantity through e^order, in multiples of `angle`.

    The angle is M by default, or the second of a difference of two anomalies.

    >>> series("v-M", order=7).coefficient(5, 7)
    Fraction(-5957, 4608)
    """
    limits.check_order(order)
    with limits.exclusive():
        parsed = read_quantity(quantity, angle)
        return Series(parsed, route.expand(parsed, index(order)))


def hansen(n: int, m: int, k: int, order: int) -> dict[int, Fraction]:
    """The Hansen coefficient X(n,m,k) as {power of e: coefficient}, nonzero terms only, through e^order.

    It is defined by (r/a)^n exp(imv) = sum over all integers k of X(n,m,k) exp(ikM).

    >>> hansen(-3, 2, 4, 4)
    {2: Fraction(17, 2), 4: Fraction(-115, 6)}
    """
    if not (type(order) is int and 0 <= order <= limits.ORDER):  # whole families are asked for, so calls are spared
        limits.check_order(order)
    n, m, k, order = index(n), index(m), index(k), index(order)  # NumPy integers would overflow
    if abs(n) + abs(m) + abs(k) > limits.HANSEN_INDEX:
        limits.check_index(max(abs(n), abs(m), abs(k)), "the index", limits.HANSEN_INDEX)
    return hansen_coefficients(n, m, k, order)
