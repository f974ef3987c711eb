"""Hut's and Peters's functions, written in Hansen coefficients.

Below, b = sqrt(1 - e^2), a = 1 and the mean motion is 1.
"""

from fractions import Fraction

from verify.exact import kernels
from verify.exact.algebra import Series
from verify.exact.hansen import hansen


def hansen_series(n: int, m: int, k: int, order: int) -> Series:
    return Series.of_e(kernels.fractions(hansen(n, m, k, order), order), order)


def hut(k: int, order: int) -> Series:
    """Hut's tidal polynomial f_k, for k = 1..5:

        f_1 = b^15 mean(r^-8 (r^2 v'^2 + 3 r'^2)),    f_2 = b^13 X(-8,0,0),    f_3 = 2 b^15 X(-9,1,0)/(7e),
        f_4 = 2 b^11 X(-7,1,0)/(5e),                  f_5 = b^9 X(-6,0,0).

    In f_1 the law of areas gives r^2 v'^2 = b^2/r^2, and the energy integral r'^2 = 2/r - 1 - b^2/r^2.
    """
    square = Series.of_e({0: Fraction(1), 2: Fraction(-1)}, order + 1)

    def mean(n: int, m: int = 0) -> Series:
        return hansen_series(n, m, 0, order + 1)

    if k == 1:
        across = square * mean(-10)
        radial = mean(-9).scaled(2) - mean(-8) - across
        power, average = 15, across + radial.scaled(3)
    elif k == 2:
        power, average = 13, mean(-8)
    elif k == 3:
        power, average = 15, mean(-9, 1).scaled(Fraction(2, 7), shift=-1)
    elif k == 4:
        power, average = 11, mean(-7, 1).scaled(Fraction(2, 5), shift=-1)
    else:
        power, average = 9, mean(-6)
    return (square.power(Fraction(power, 2)) * average).truncated(order)


def peters(n: int, order: int) -> Series:
    """Peters and Mathews's g(n,e): the gravitational power in harmonic n, over that of a circular orbit.

    The quadrupole has the parts r^2 exp(2iv), r^2 exp(-2iv) and r^2, and radiates with its third derivative:

        g = (n/2)^6 (X(2,2,n)^2 + X(2,2,-n)^2 + 2/3 X(2,0,n)^2).
    """
    ahead, behind, radial = (hansen_series(2, m, k, order) for m, k in ((2, n), (2, -n), (0, n)))
    total = ahead * ahead + behind * behind + (radial * radial).scaled(Fraction(2, 3))
    return total.scaled(Fraction(n, 2) ** 6)
