"""Compares a printed number with the true one, in rational arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from verify.formula.products import Product, Use, is_dyadic
from verify.formula.tree import bits
from verify.formula.units import RADIAN, VARIABLES, Unit
from verify.meaning.printed import Entry
from verify.numeric import precision
from verify.verdicts import Verdict

_HALF = Fraction(1, 2)
_GUARD_DIGITS = 30
_DOUBLE_BITS = 53
_DOUBLE_DIGITS = 17


class Comparison(NamedTuple):
    verdict: Verdict
    ulps: Fraction | None = None  # printed minus true, in units of the last printed place
    rounded: tuple[Use, ...] = ()  # the literals that are allowed to be rounded


@dataclass(frozen=True)
class Comparer:
    digits: int
    rtol: Fraction = Fraction(0)

    def working_digits(self, entry: Entry) -> int:
        longest = max((len(use.literal.text) for product in entry.products for use in product.uses), default=0)
        return max(self.digits, longest) + _GUARD_DIGITS

    def pi_power(self, exponent: int, entry: Entry) -> Fraction:
        return precision.pi(self.working_digits(entry)) ** exponent if exponent else Fraction(1)

    def in_unit(self, entry: Entry, exact: Fraction) -> Fraction:
        return precision.in_unit(exact, entry.unit, self.working_digits(entry)) if entry.unit else exact

    def sides(self, entry: Entry, exact: Fraction) -> tuple[list[Fraction], Fraction]:
        """The values of the printed products and what they should add up to, with a common power of pi removed."""
        unit, common = entry.unit or RADIAN, entry.products[0].pi
        values = [p.value if p.pi == common else p.value * self.pi_power(p.pi - common, entry) for p in entry.products]
        if unit is RADIAN and not common:
            return values, exact
        return values, exact * unit.per_half_turn * self.pi_power(unit.pi_power - common, entry)

    def printed_form(self, entry: Entry, exact: Fraction) -> Fraction | None:
        """The true number as the entry would print it: in its unit and variable, or as its logarithm."""
        value = self.in_unit(entry, exact)
        if entry.variable != "e" and isinstance(entry.power, int):
            value /= VARIABLES[entry.variable] ** entry.power
        if not entry.is_logarithm:
            return value
        return precision.log10(abs(value), self.working_digits(entry)) if value else None

    def printed_value(self, entry: Entry) -> Fraction:
        """What the entry amounts to, in radians."""
        total = sum((product.value * self.pi_power(product.pi, entry) for product in entry.products), Fraction(0))
        for use in entry.products[0].uses if entry.is_logarithm else ():
            total *= precision.antilog(use.literal.value, 30) if use.literal.form == "log" else 1
        return total / self.in_unit(entry, Fraction(1))

    def compare(self, entry: Entry, exact: Fraction) -> Comparison:
        values, target = self.sides(entry, exact)
        total = values[0] if len(values) == 1 else sum(values, Fraction(0))
        if entry.is_logarithm:
            return self._logarithm(entry, total, target)
        irrational = entry.power is None or any(p.pi != (entry.unit or RADIAN).pi_power for p in entry.products)
        rounded = [_rounded_literals(product, irrational) for product in entry.products]
        uses = tuple(use for found in rounded for use in found)
        if not uses:
            close = entry.power is None and abs(total - target) * 10**self.digits <= abs(target)
            return Comparison(Verdict.CORRECT if total == target or close else Verdict.WRONG)
        last_place = sum(
            abs(use.exponent * (value / use.literal.value if use.literal.value else cofactor(product, use)))
            * use.literal.last_place
            for product, value, found in zip(entry.products, values, rounded, strict=True)
            for use in found
        )
        if not last_place:
            return Comparison(Verdict.CORRECT if total == target else Verdict.WRONG)
        ulps = (total - target) / last_place
        if total * target < 0:
            return Comparison(Verdict.WRONG, ulps, uses)
        tolerated = abs(total - target) <= self.rtol * abs(target) or (
            len(values) == len(uses) == 1 and total and _is_nearest_double(uses[0], target / total)
        )
        return Comparison(Verdict.CORRECT if tolerated else _verdict(ulps), ulps, uses)

    def _logarithm(self, entry: Entry, cofactor: Fraction, target: Fraction) -> Comparison:
        use = next(use for use in entry.products[0].uses if use.literal.form == "log")
        if not target or not cofactor:
            return Comparison(Verdict.WRONG, None, (use,))
        error = use.literal.value - precision.log10(abs(target / cofactor), self.working_digits(entry))
        ulps = error / use.literal.last_place
        tolerated = self.rtol and abs(precision.antilog(error, 30) - 1) <= self.rtol
        tolerated = tolerated or (use.literal.value and _is_nearest_double(use, 1 - error / use.literal.value))
        verdict = Verdict.WRONG if target * cofactor < 0 else Verdict.CORRECT if tolerated else _verdict(ulps)
        return Comparison(verdict, ulps, (use,))


def cofactor(product: Product, use: Use) -> Fraction:
    return product._replace(uses=tuple(other for other in product.uses if other.span != use.span)).value


def with_exact_conversion(product: Product, unit: Unit) -> Product:
    """57.29578 beside other numbers is the radian in degrees: its rounding must not excuse a slip in the others."""
    radian = precision.in_unit(Fraction(1), unit, 40)
    for use in product.uses if unit is not RADIAN and not product.pi and len(product.uses) > 1 else ():
        literal = use.literal
        near = abs(literal.value - radian) <= max(literal.last_place / 2, radian / 10**15)
        if use.exponent == 1 and literal.form != "log" and len(literal.digits) > 2 and near:
            others = tuple(other for other in product.uses if other is not use)
            return product._replace(uses=others, scale=product.scale * unit.per_half_turn, pi=unit.pi_power)
    return product


def _verdict(ulps: Fraction) -> Verdict:
    return Verdict.CORRECT if abs(ulps) <= _HALF else Verdict.ROUNDING if abs(ulps) < 1 else Verdict.WRONG


def _rounded_literals(product: Product, irrational: bool) -> list[Use]:
    """A decimal that stands alone may be rounded, and so may an integer for an irrational number.

    Among other literals, 13.0 and 0.125 are exact: their last place must not excuse a slip in the others.
    """
    if len(product.uses) == 1 and product.uses[0].exponent == 1:
        form = product.uses[0].literal.form
        return list(product.uses) if form == "decimal" or (form == "integer" and irrational) else []
    return [use for use in product.uses if use.literal.form == "decimal" and not is_dyadic(use.literal.value)]


def _is_nearest_double(use: Use, ratio: Fraction) -> bool:
    """Whether a literal denotes, or is a printout of, the double nearest to `ratio` times itself."""
    literal = use.literal
    length = len(literal.digits.lstrip("0"))
    if use.exponent != 1 or length < _DOUBLE_DIGITS - 2 or ratio <= 0 or bits(ratio) > 100_000:
        return False
    printed = abs(literal.value)
    double = _nearest_double(printed * ratio)
    return 2 * abs(printed - double) <= literal.last_place or (
        length <= _DOUBLE_DIGITS and _nearest_double(printed) == double
    )


def _nearest_double(value: Fraction) -> Fraction:
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    exponent += value >= Fraction(2) ** exponent
    spacing = Fraction(2) ** (exponent - _DOUBLE_BITS)
    return round(value / spacing) * spacing
