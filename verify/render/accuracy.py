"""A truncation error as text or JSON."""

from fractions import Fraction

from verify.formula.literal import fixed, shortest, significant
from verify.render.escaping import json_text
from verify.uses.accuracy import Accuracy


def render_accuracy(result: Accuracy, format: str) -> str:
    quantity = result.quantity
    if format == "json":
        error = _number(result.error)
        return json_text({
            "schema": 1, "quantity": quantity.text, "e": shortest(result.e), "order": result.order,
            "error_order": result.best_order, "max_error_arcsec": error if quantity.is_angle else None,
            "max_error": error, "max_error_text": significant(result.error, 6), "angle": quantity.angle,
            "worst_angle_deg": _number(result.worst_anomaly_deg), "tolerance": _number(result.tolerance),
            "laplace_limit": significant(result.laplace_limit, 20), "diverges": result.diverges,
        })  # fmt: skip
    unit, lines = (" arcsec" if quantity.is_angle else ""), []
    if result.tolerance is not None:
        goal = f"{shortest(result.tolerance)}{unit}"
        met = result.order is not None
        lines.append(
            f"The lowest order that meets {goal} is {result.order}." if met else f"No order tried meets {goal}."
        )
    where = (
        "" if result.worst_anomaly_deg is None else f", at {quantity.angle} = ±{fixed(result.worst_anomaly_deg, 1)} deg"
    )
    lines.append(
        f"{quantity.text} through e^{result.best_order} at e = {shortest(result.e)}: "
        f"the worst error is {significant(result.error, 6)}{unit}{where}."
    )
    if result.diverges:
        lines.append(
            f"This e is beyond the Laplace limit, {significant(result.laplace_limit, 10)}: the power series diverges "
            "on part of the orbit, so higher orders end up worse. Solve Kepler's equation instead."
        )
    return "\n".join(lines) + "\n"


def _number(value: Fraction | None) -> float | None:
    return None if value is None else float(significant(min(value, Fraction(10) ** 308), 8))
