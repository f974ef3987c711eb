"""What the exact route returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from verify.formula.quantity import Wave

_ZERO = Fraction(0)


@dataclass(frozen=True)
class Expansion:
    """slope * x + the sum of terms[wave][p] e^p wave(x), through e^order. Only nonzero terms are held.

    `trig` is "sin" for an odd quantity, "cos" for an even one, and None for one that is neither.
    """

    terms: dict[Wave, dict[int, Fraction]]
    order: int
    trig: str | None
    slope: Fraction = _ZERO

    def coefficient(self, wave: Wave, power: int) -> Fraction:
        return self.terms.get(wave, {}).get(power, _ZERO)

    def items(self) -> Iterator[tuple[Wave, int, Fraction]]:
        """(wave, power, coefficient), by harmonic and then by power."""
        for wave in sorted(self.terms, key=lambda wave: (wave.harmonic, wave.trig)):
            for power, coefficient in sorted(self.terms[wave].items()):
                yield wave, power, coefficient
