"""The ellipse with a = 1, for real e or small complex e, and integration around it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from math import isqrt
from typing import Any

from verify import limits
from verify.errors import InputError
from verify.numeric.precision import Number, context, from_fraction

Integrands = Callable[["Point"], list[Number]]
OPERATION_COST = 40  # of one mpmath operation, in the units of limits.allow_work
_MOST_NODES = 10_000
_MOST_NODES_KEPT = 125
_MARGIN = 10**4


class UndecidedError(InputError):
    """A sum or integral that the numeric route cannot bring to the precision asked for."""


class Ellipse:
    def __init__(self, e: Number, digits: int):
        self.digits, self.ctx = digits, context(digits)
        self.e = self.ctx.convert(e)
        self.is_complex = isinstance(self.e, self.ctx.mpc)
        self.minor_axis = self.ctx.sqrt(1 - self.e**2)
        self.memory: dict[Any, Number] = {}  # values that depend on e alone
        self._points: dict[Fraction, Point] = {}
        self._grids: dict[tuple[int, int], list[Point]] = {}

    @cached_property
    def beta(self) -> Number:
        """tan(phi/2), where e = sin(phi)."""
        return self.ctx.tan(self.ctx.asin(self.e) / 2)

    def point(self, eccentric: Fraction) -> "Point":
        if eccentric not in self._points:
            self._points[eccentric] = Point(self, from_fraction(self.ctx, eccentric))
            self._points[eccentric].memory = {}
        return self._points[eccentric]

    def grid(self, count: int, side: int) -> list["Point"]:
        """`count` equally spaced points between the apsides, on the upper (1) or lower (-1) half of the orbit."""
        if (count, side) in self._grids:
            return self._grids[count, side]
        points = [Point(self, side * angle, cosine, side * sine) for angle, cosine, sine in _nodes(count, self.digits)]
        if count <= _MOST_NODES_KEPT:
            self._grids[count, side] = points
        return points

    def is_even(self, integrands: Integrands) -> bool:
        """Whether the integrands are the same at E and -E, tried at an angle unrelated to pi."""
        ahead, behind = (integrands(self.point(side * Fraction("1.234567"))) for side in (1, -1))
        return self._agree(ahead, behind, 0)

    def means(self, integrands: Integrands, count: int, even: bool) -> list[Number]:
        """Mean values over E by the trapezoid rule, whose error falls geometrically for periodic functions."""
        limits.spend(10 * OPERATION_COST * count)
        points = self.grid(count, 1) + ([] if even else self.grid(count, -1))
        return [self.ctx.fsum(column) / len(points) for column in zip(*map(integrands, points), strict=True)]

    def settled_means(
        self, integrands: Integrands, harmonic: int, tolerance: Number, even: bool
    ) -> tuple[list[Number], int]:
        """Means on ever finer grids until two agree, and the size of the coarser of those two.

        Harmonics of E above `harmonic` fall off as powers of beta, times a factor that the margin allows for, which
        tells where to start. Means that vanish need no second grid: too coarse a grid adds an error, and does not
        cancel a true value to the last digit.
        """
        ctx = self.ctx
        spread = int(ctx.ln(max(tolerance / _MARGIN, ctx.eps * 10**5)) / ctx.ln(abs(self.beta))) if self.e else 0
        before: tuple[list[Number], int] | None = None
        for count in _counts((harmonic + spread) // 2):
            means = self.means(integrands, count, even)
            if tolerance and self.e and not self.is_complex and max(map(abs, means)) <= tolerance:
                return means, count
            if before and self._agree(means, before[0], tolerance):
                return means, before[1]
            before = means, count
        raise UndecidedError(f"an integral over the orbit does not settle with {2 * _MOST_NODES} points")

    def _agree(self, first: list[Number], second: list[Number], tolerance: Number) -> bool:
        tolerance = max(tolerance, max(1, *map(abs, first)) * self.ctx.eps * 10**5)
        return all(abs(a - b) <= tolerance for a, b in zip(first, second, strict=True))


ellipse = limits.cached(40)(Ellipse)


class Point:
    """The body's place at eccentric anomaly E: x = cos E - e and y = b sin E from the focus."""

    def __init__(self, orbit: Ellipse, eccentric: Number, cosine: Number = None, sine: Number = None):
        self.orbit, self.eccentric = orbit, eccentric
        self.cosine, self.sine = orbit.ctx.cos_sin(eccentric) if cosine is None else (cosine, sine)
        self.x, self.y = self.cosine - orbit.e, orbit.minor_axis * self.sine
        self._harmonics = {("E", 1): (self.cosine, self.sine)}
        self.memory: dict[Any, Number] | None = None  # kept only at the few points that formula after formula visits

    @cached_property
    def radius(self) -> Number:
        return self.orbit.ctx.sqrt(self.x * self.x + self.y * self.y)

    @cached_property
    def mean(self) -> Number:
        """Kepler's equation."""
        return self.eccentric - self.orbit.e * self.sine

    @cached_property
    def mean_rate(self) -> Number:
        """dM/dE, from Kepler's equation. It equals the radius, and needs no root."""
        return 1 - self.orbit.e * self.cosine

    @cached_property
    def true(self) -> Number:
        """The polar angle of (x, y), measured from E so that it stays in E's revolution."""
        ctx = self.orbit.ctx
        across, along = self.y * self.cosine - self.x * self.sine, self.x * self.cosine + self.y * self.sine
        if self.orbit.is_complex:  # e is small, so the angle is too
            turn = ctx.j * across
            return self.eccentric + ctx.ln((along + turn) / (along - turn)) * ctx.j / -2
        return self.eccentric + ctx.atan2(across, along)

    def anomaly(self, name: str) -> Number:
        if name == "E":
            return self.eccentric
        return self.mean if name == "M" else self.true

    def harmonic(self, name: str, k: int) -> tuple[Number, Number]:
        """The cosine and sine of k times an anomaly; by the addition theorems, if the multiple before is at hand."""
        known = self._harmonics
        if (name, k) not in known:
            if (name, k - 1) in known and (name, 1) in known:
                (cosine, sine), (c, s) = known[name, k - 1], known[name, 1]
                known[name, k] = cosine * c - sine * s, sine * c + cosine * s
            elif (name, k) == ("v", 1):
                known[name, k] = self.x / self.radius, self.y / self.radius
            else:
                known[name, k] = self.orbit.ctx.cos_sin(k * self.anomaly(name))
        return known[name, k]

    def rate(self, name: str) -> Number:
        """The derivative of an anomaly with respect to E."""
        if name == "E":
            return 1
        return self.mean_rate if name == "M" else self.orbit.minor_axis / self.mean_rate


@lru_cache(maxsize=32)
def _nodes(count: int, digits: int) -> list[tuple[Number, Number, Number]]:
    ctx = context(digits)
    angles = [ctx.pi * (2 * j + 1) / (2 * count) for j in range(count)]
    near = [ctx.cos_sin(angle) for angle in angles[: (count + 1) // 2]]
    far = [(-cosine, sine) for cosine, sine in reversed(near[: count // 2])]
    return [(angle, *place) for angle, place in zip(angles, near + far, strict=True)]


def _counts(at_least: int) -> Iterator[int]:
    """One ladder of grid sizes for all callers, so that they share points. Primes share no aliasing error."""
    count = 11
    while count <= _MOST_NODES:
        if count >= at_least:
            yield count
        count = next(n for n in range(count * 7 // 6 + 1, 2 * count) if all(n % d for d in range(2, isqrt(n) + 1)))
