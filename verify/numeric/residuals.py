"""How far apart the two sides of an identity are, over a grid of eccentricities and angles."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from verify import limits
from verify.errors import WorkLimitError
from verify.formula.tree import ANGLE_DEPENDENT, Node
from verify.numeric.ellipse import OPERATION_COST, UndecidedError, ellipse
from verify.numeric.evaluate import GUARD_DIGITS, DivergentSumError, Evaluator, SumRecord
from verify.numeric.precision import context, from_fraction, to_fraction

ECCENTRICITIES = tuple(map(Fraction, ("0", "0.0167", "0.2056", "0.7")))
# Values of E in radians that put E, M and v in every quadrant at each of these eccentricities.
ANGLES = tuple(map(Fraction, ("0.4", "2.3", "-2.6", "-0.7")))
_WORK_PER_DIGIT = 60_000  # at each e; ten times what a Kapteyn sum takes at e = 0.7


@dataclass
class Residuals:
    """|left - right| / max(1, |left|, |right|) at each (e, E) where both sides could be evaluated."""

    at: dict[tuple[Fraction, Fraction], Fraction] = field(default_factory=dict)
    sums: SumRecord = field(default_factory=SumRecord)
    obstacle: str | None = None
    not_reached: list[Fraction] = field(default_factory=list)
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

    def settled(e: Fraction, angle: Fraction) -> Fraction:
        if not e:  # the limit, approached so closely that terms in e are below the tolerance
            return residual(Fraction(1, 10 ** (digits + GUARD_DIGITS)), angle, 6 * (digits + GUARD_DIGITS))
        size = residual(e, angle, digits + GUARD_DIGITS)
        # Cancellation is no fault: it goes away with more digits.
        return size if size * 10**digits <= 1 else residual(e, angle, 2 * digits + 4 * GUARD_DIGITS)

    for e in eccentricities:
        try:
            with limits.allow_work(_WORK_PER_DIGIT * max(digits, 50) * (10 if e > Fraction(4, 5) else 1)):
                for angle in angles:
                    found.at[e, angle] = settled(e, angle)
        except ZeroDivisionError:
            found.obstacle = "it divides by zero"
        except (UndecidedError, WorkLimitError) as error:
            found.not_reached.append(e)
            found.obstacle = error.reason
            found.divergent |= isinstance(error, DivergentSumError) and bool(e)
    return found


def vanishing_order(node: Node) -> Fraction | None:
    """The power of e, not always whole, with which an expression tends to 0; None if that is above 30."""
    limits.spend(30 * OPERATION_COST * node.size)  # operations at this precision cost several times the usual
    ctx, evaluator = context(400), Evaluator()
    far, near = (
        max(abs(evaluator.value(node, ellipse(ctx.mpf(10) ** -decades, 400).point(angle))) for angle in ANGLES)
        for decades in (6, 12)
    )
    return to_fraction(ctx.log10(far / near) / 6) if min(far, near) > ctx.mpf(10) ** -365 else None
