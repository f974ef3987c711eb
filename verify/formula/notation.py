"""Writes one term of a series the way a given source would."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from verify.formula.dialects import Dialect
from verify.formula.quantity import Wave


@dataclass(frozen=True)
class Notation:
    """Plain text by default. `spelling` maps e and the anomalies to the source's own names for them."""

    latex: bool = False
    dialect: Dialect | None = None
    spelling: Mapping[str, str] = field(default_factory=dict)

    def fraction(self, value: Fraction) -> str:
        """A magnitude, safe from integer division."""
        suffix = self.dialect.real_suffix if self.dialect and self.dialect.truncates else ""
        above, below = f"{abs(value.numerator)}{suffix}", f"{value.denominator}{suffix}"
        if value.denominator == 1:
            return above
        return rf"\frac{{{above}}}{{{below}}}" if self.latex else f"{above}/{below}"

    def power(self, exponent: int, base: str | None = None) -> str:
        base = base or self.spelling.get("e", "e")
        if exponent in (0, 1):
            return base if exponent else ""
        if self.dialect:
            return self.dialect.power.format(base, exponent)
        return f"{base}^{{{exponent}}}" if self.latex else f"{base}^{exponent}"

    def wave(self, wave: Wave, angle: str | None) -> str:
        trig, k = wave
        if not k or not angle:
            return ""
        angle = self.spelling.get(angle, angle)
        if not self.dialect:
            return ("\\" if self.latex else "") + f"{trig} {k if k > 1 else ''}{angle}"
        multiple = f"{k}{'.0' * (self.dialect.name == 'rust')}*{angle}" if k > 1 else angle
        return f"{self.dialect.function.format(trig)}({multiple})"

    def product(self, *factors: str) -> str:
        shown = [factor for factor in factors if factor]
        return ("*" if self.dialect else " ").join(shown[1:] if shown[0] == "1" and shown[1:] else shown)
