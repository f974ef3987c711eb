"""Fourier and Taylor coefficients recovered from values alone.

A harmonic is an integral over the orbit. Its coefficient of e^p is Cauchy's integral over a small circle of complex
e. The trapezoid rule does both.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from verify.formula.quantity import CONSTANT, Quantity, Wave
from verify.formula.tree import KNOWN_NAMES, Node, rational, walk
from verify.numeric.ellipse import Ellipse, Point, ellipse
from verify.numeric.evaluate import GUARD_DIGITS, Evaluator
from verify.numeric.precision import Number, context, from_fraction, to_fraction
from verify.numeric.residuals import vanishing_order
from verify.progress import track


def coefficients(
    quantity: Quantity, waves: Sequence[Wave], order: int, digits: int, slope: Fraction = Fraction(0)
) -> dict[Wave, list[Fraction]]:
    """For each wave, its coefficients of e^0..e^order in quantity - slope * angle, to `digits` decimal places."""
    circle = _Circle(quantity.tree, order, digits)
    nodes, even = 0, False

    def harmonics(orbit: Ellipse) -> list[Number]:
        nonlocal nodes, even
        integrands = _integrands(quantity, waves, slope)
        if quantity.angle is None:
            return integrands(Point(orbit, orbit.ctx.one))
        if nodes:  # the size that settled at the first point of the circle serves at all: |e| is the same
            return orbit.means(integrands, nodes, even)
        even = orbit.is_even(integrands)
        means, nodes = orbit.settled_means(integrands, max(wave.harmonic for wave in waves), circle.tolerance, even)
        return means

    columns = circle.taylor(harmonics, real=True)
    return {wave: [to_fraction(c.real) for c in column] for wave, column in zip(waves, columns, strict=True)}


def harmonics_at(
    quantity: Quantity, waves: Sequence[Wave], e: Fraction, digits: int, slope: Fraction = Fraction(0)
) -> list[Fraction]:
    """The whole amplitude of each wave at one eccentricity, to `digits` decimal places."""
    ctx = context(digits + GUARD_DIGITS)
    orbit = ellipse(from_fraction(ctx, e), digits + GUARD_DIGITS)
    integrands = _integrands(quantity, waves, slope)
    if quantity.angle is None:
        means = integrands(Point(orbit, ctx.one))
    else:
        widest = max(wave.harmonic for wave in waves)
        means, _ = orbit.settled_means(integrands, widest, ctx.mpf(10) ** -digits, orbit.is_even(integrands))
    return [to_fraction(mean.real) for mean in means]


def taylor_sizes(node: Node, angles: Sequence[Fraction], order: int, digits: int) -> list[Fraction]:
    """For e^0..e^order, the largest modulus of that Taylor coefficient of `node` at the given values of E."""
    evaluator = Evaluator()

    def values(orbit: Ellipse) -> list[Number]:
        return [evaluator.value(node, orbit.point(angle)) for angle in angles]

    columns = _Circle(node, order, digits).taylor(values, real="i" not in node.names)
    return [to_fraction(max(map(abs, row))) for row in zip(*columns, strict=True)]


def _integrands(quantity: Quantity, waves: Sequence[Wave], slope: Fraction) -> Callable[[Point], list[Number]]:
    evaluator, angle = Evaluator(), quantity.angle
    highest = dict(sorted(waves))
    few_and_high = 8 * len(waves) < max(highest.values())

    def integrands(point: Point) -> list[Number]:
        ctx, value = point.orbit.ctx, evaluator.value(quantity.tree, point)
        if angle is None:
            return [ctx.zero if wave.harmonic else value for wave in waves]
        x = point.anomaly(angle)
        weight = (value - from_fraction(ctx, slope) * x if slope else value) * point.rate(angle)
        if few_and_high:
            return [weight * getattr(ctx, trig)(k * x) * (2 if k else 1) for trig, k in waves]
        # Chebyshev's recurrence costs one product a harmonic, far less than a new sine.
        cosine, sine = ctx.cos_sin(x)
        twice, rows = 2 * cosine, {}
        for trig, last in highest.items():
            row = rows[trig] = [2 * weight, twice * weight] if trig == "cos" else [ctx.zero, 2 * sine * weight]
            while len(row) <= last:
                row.append(twice * row[-1] - row[-2])
        return [weight if wave == CONSTANT else rows[wave.trig][wave.harmonic] for wave in waves]

    return integrands


def _powers_lost(node: Node) -> int:
    """About how many powers of e the expression divides by: (1 - sqrt(1 - e^2))/e^2 cancels before it divides."""
    lost = 0
    for part in walk(node):
        times = Fraction(part.op == "inv")
        if part.op == "pow":
            times = -(rational(part.args[1]) or Fraction(0))
        if part.value == "Hut":  # two of them divide by e
            lost += 2
        if times > 0 and rational(divisor := part.args[0]) is None and divisor.value not in ("r", "a"):
            order = vanishing_order(divisor) if divisor.names <= KNOWN_NAMES else Fraction(2)
            lost += 2 * max(round(times * (64 if order is None else order)), 0)
    return min(lost, 150)


class _Circle:
    """Points of |e| = radius, enough for powers up to `order`.

    With n points the coefficient of e^p is mixed with that of e^(p+n) times radius^n, so the radius is chosen to make
    that negligible, and the working precision to pay for the division by radius^p and for the expression's own
    divisions by e.
    """

    def __init__(self, node: Node, order: int, digits: int):
        self.order, self.count = order, order + 2 + order % 2
        decades = 1 + -(-(digits + GUARD_DIGITS) // self.count)
        self.digits = digits + GUARD_DIGITS + decades * (order + _powers_lost(node))
        self.ctx = context(self.digits)
        self.radius = self.ctx.mpf(10) ** -decades
        self.tolerance = self.radius**order * self.ctx.mpf(10) ** -(digits + 5)

    def taylor(self, functions: Callable[[Ellipse], list[Number]], real: bool) -> list[list[Number]]:
        ctx, count = self.ctx, self.count
        roots = [ctx.expjpi(ctx.mpf(j) / count) for j in range(2 * count)]
        # A real function takes conjugate values on the lower half of the circle.
        odd = range(1, count if real else 2 * count, 2)
        samples = [functions(ellipse(self.radius * roots[j], self.digits)) for j in track(odd, "integrating")]
        weights = [[roots[-j * p % (2 * count)] for j in odd] for p in range(self.order + 1)]
        scales = [1 / (len(odd) * self.radius**p) for p in range(self.order + 1)]
        sums = [[ctx.fdot(row, column) for row in weights] for column in zip(*samples, strict=True)]
        return [[(s.real if real else s) * scale for s, scale in zip(row, scales, strict=True)] for row in sums]
