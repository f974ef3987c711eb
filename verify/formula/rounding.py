"""The one policy on rounded numbers, for printed text and for a user's function alike."""

from fractions import Fraction

from verify.formula.literal import Literal, significant
from verify.verdicts import Verdict

DOUBLE_NOISE = Fraction(1, 10**12)  # generators of code compute in doubles
SINGLE_NOISE = Fraction(1, 2**24)  # old standards fixed their constants in single precision
FEWEST_DIGITS = 3  # of a rounded conversion factor, or of a coefficient that is known only by its effect
_DOUBLE_DIGITS = 17


def verdict_on(ulps: Fraction, printed: Fraction, true: Fraction) -> Verdict:
    """For a number that is `ulps` units of its last place off. A tie may be rounded either way."""
    if printed * true < 0:
        return Verdict.WRONG
    if 2 * abs(ulps) <= 1:
        return Verdict.CORRECT
    within_a_factor_of_two = abs(printed) <= 2 * abs(true) and abs(true) <= 2 * abs(printed)
    return Verdict.ROUNDING if abs(ulps) < 1 and within_a_factor_of_two else Verdict.WRONG


def roundings(value: Fraction) -> list[Fraction]:
    """The decimals that rightly stand for `value`, longest first."""
    return [Fraction(significant(value, digits)) for digits in range(15, FEWEST_DIGITS - 1, -1)]


def stands_for(literal: Literal, constant: Fraction) -> bool:
    """Whether a literal is a constant such as pi or 180/pi, rounded or cut off."""
    if literal.form not in ("integer", "decimal") or literal.length < FEWEST_DIGITS:
        return False
    error = constant - literal.value
    return -literal.last_place / 2 <= error < literal.last_place or abs(error) <= constant * DOUBLE_NOISE


def is_dyadic(value: Fraction) -> bool:
    """Whether a decimal such as 13.0 or 0.125 is exact on its face."""
    return value.denominator.bit_count() == 1


def names_nearest_float(literal: Literal, true: Fraction, bits: int) -> bool:
    """Whether a literal denotes, or is a printout of, the binary number of so many bits that is nearest to `true`."""
    if literal.length < bits * 3 // 10 or not true:
        return False
    printed, nearest = abs(literal.value), _nearest_float(abs(true), bits)
    if 2 * abs(printed - nearest) <= literal.last_place:
        return True
    return bits == 53 and literal.length <= _DOUBLE_DIGITS and _nearest_float(printed, bits) == nearest


def _nearest_float(value: Fraction, bits: int) -> Fraction:
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    if value >= Fraction(2) ** exponent:
        exponent += 1
    spacing = Fraction(2) ** (exponent - bits)
    return round(value / spacing) * spacing
