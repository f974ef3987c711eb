"""How far apart the two sides of an identity are, over a grid of eccentricities and angles."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from verify.formula.tree import ANGLE_DEPENDENT, Node
from verify.numeric.ellipse import UndecidedError, ellipse
from verify.numeric.evaluate import GUARD_DIGITS, DivergentSumError, Evaluator, SumRecord
from verify.numeric.precision import context, from_fraction, to_fraction

ECCENTRICITIES = tuple(map(Fraction, ("0", "0.0167", "0.2056", "0.5", "0.7")))
# Values of E in radians that put E, M and v in every quadrant at each of these eccentricities.
ANGLES = tuple(map(Fraction, ("0.4", "2.3", "-2.6", "-0.7")))


@dataclass
class Residuals:
    """|left - right| / max(1, |left|, |right|) at each (e, E) where both sides could be evaluated."""

    at: dict[tuple[Fraction, Fraction], Fraction] = field(default_factory=dict)
    sums: SumRecord = field(default_factory=SumRecord)
    obstacle: str | None = None
    divergent: bool = False


def residuals(
    left: Node, right: Node, digits: int, eccentricities: Sequence[Fraction], angles: Sequence[Fraction] = ANGLES
) -> Residuals:
    found = Residuals()
    evaluator = Evaluator(found.sums)
    if (left.names | right.names).isdisjoint(ANGLE_DEPENDENT):
        angles = angles[:1]

    def residual(e: Fraction, angle: Fraction, precision: int) -> Fraction:
        point = ellipse(from_fraction(context(precision), e), precision).point(angle)
        sides = evaluator.value(left, point), evaluator.value(right, point)
        if not all(map(point.orbit.ctx.isfinite, sides)):
            raise ZeroDivisionError
        size = abs(sides[0] - sides[1]) / max(1, *map(abs, sides))
        return to_fraction(size) if size > point.orbit.ctx.eps**2 else Fraction(0)

    for e in eccentricities:
        for angle in angles:
            try:
                if e:
                    size = residual(e, angle, digits + GUARD_DIGITS)
                    if size * 10**digits > 1:  # cancellation is no fault: it goes away with more digits
                        size = residual(e, angle, 2 * digits + 4 * GUARD_DIGITS)
                else:  # the limit, approached so closely that terms in e are below the tolerance
                    size = residual(Fraction(1, 10 ** (digits + GUARD_DIGITS)), angle, 6 * (digits + GUARD_DIGITS))
                found.at[e, angle] = size
            except ZeroDivisionError:
                found.obstacle = "it divides by zero"
            except UndecidedError as error:
                found.obstacle = error.reason
                found.divergent |= isinstance(error, DivergentSumError) and bool(e)
                break
    return found
