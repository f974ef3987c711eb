"""Recovers the coefficients of a truncated series from samples of a function that computes it.

A Fourier transform in the angle and a Chebyshev transform in e give coefficients that are pure rounding noise past
the series' end. That shows whether the function is a truncated series at all, and how finely it can be read.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import comb

from verify.formula.quantity import CONSTANT, Wave
from verify.numeric.precision import Context, Number, from_fraction, to_fraction

_SPARE_DEGREES = 20
_SPARE_HARMONICS = 14
_NOISE_BAND = 4


class InconclusiveError(Exception):
    """The function could be neither passed nor faulted."""


@dataclass
class Recovered:
    """coefficients[wave][p] is within uncertainty[p] of the function's coefficient of e^p wave."""

    coefficients: dict[Wave, list[Fraction]]
    uncertainty: list[Fraction]
    spectra: dict[Wave, list[Fraction]]
    noise: Fraction
    powers: list[list[Fraction]]  # the Chebyshev spectrum of each power of e

    def scaled(self, factor: Fraction) -> "Recovered":
        """The same for the function times a factor near 1."""
        return replace(
            self,
            coefficients={wave: [factor * value for value in row] for wave, row in self.coefficients.items()},
            spectra={wave: [factor * value for value in row] for wave, row in self.spectra.items()},
        )

    def unexplained(self, wave: Wave, coefficients: list[Fraction]) -> list[Fraction]:
        """The spectrum of the function's harmonic minus that of this polynomial."""
        return [
            size - sum(c * power[j] for c, power in zip(coefficients, self.powers, strict=True) if c)
            for j, size in enumerate(self.spectra[wave])
        ]


def recover(
    sample: Callable[[Number, Number], Number], ctx: Context, unit_roundoff: Fraction,
    order: int, widest: int | None, e_max: Fraction,
) -> Recovered:  # fmt: skip
    """`widest` is the highest harmonic expected, or None for a function of e alone."""
    count, last = order + _SPARE_DEGREES, 0 if widest is None else widest + _SPARE_HARMONICS
    spectra, largest = _spectra(sample, ctx, count, last, e_max)
    if widest is not None:  # a harmonic past the grid would pass for a lower one, but not between the grid's points
        x, e = ctx.one, from_fraction(ctx, e_max)
        rebuilt = ctx.fsum(
            from_fraction(ctx, sum(row, Fraction(0))) * getattr(ctx, trig)(k * x) for (trig, k), row in spectra.items()
        )
        if to_fraction(abs(rebuilt - sample(e, x))) > 10**4 * unit_roundoff * largest * count:
            raise _no_truncated_series(order)
    beyond = max(
        abs(size)
        for wave, row in spectra.items()
        for size in (row if last and wave.harmonic > last - _NOISE_BAND else row[-_NOISE_BAND:])
    )
    noise = max(10 * beyond, unit_roundoff * largest / 4)
    envelope = [max(map(abs, column)) for column in zip(*spectra.values(), strict=True)]
    degree = max([order, *(j for j, size in enumerate(envelope) if size > 10 * noise)])
    # A polynomial's spectrum ends abruptly; that of any other smooth function fades into the noise.
    if beyond > 100 * unit_roundoff * largest or (degree > order and envelope[degree] < 10**4 * noise):
        raise _no_truncated_series(order)
    polynomials = [_chebyshev_polynomial(j, e_max) for j in range(degree + 1)]
    columns = [[(j, row[p]) for j, row in enumerate(polynomials) if j >= p] for p in range(degree + 1)]
    spectra = {wave: row[: degree + 1] for wave, row in spectra.items()}
    return Recovered(
        {
            wave: [sum((row[j] * weight for j, weight in column), Fraction(0)) for column in columns]
            for wave, row in spectra.items()
        },
        [noise * sum(abs(weight) for _, weight in column) for column in columns],
        spectra,
        noise,
        [
            [(2 if j else 1) * comb(2 * p, p + j) * (e_max / 4) ** p for j in range(degree + 1)]
            for p in range(degree + 1)
        ],
    )


def _spectra(
    sample: Callable[[Number, Number], Number], ctx: Context, count: int, last: int, e_max: Fraction
) -> tuple[dict[Wave, list[Fraction]], Fraction]:
    """For each harmonic up to `last`, its Chebyshev coefficients on [0, e_max]; and the largest sample."""
    cosines = [ctx.cospi(ctx.mpf(j) / (2 * count)) for j in range(4 * count)]
    eccentricities = [from_fraction(ctx, e_max) * (1 + cosines[2 * i + 1]) / 2 for i in range(count)]
    size = 2 * last + 1
    circle = [ctx.cos_sin(ctx.pi * j / size) for j in range(2 * size)]
    samples = [[sample(e, ctx.pi * (2 * i + 1) / size) for i in range(size)] for e in eccentricities]
    chebyshev = [[cosines[j * (2 * i + 1) % (4 * count)] for i in range(count)] for j in range(count)]
    spectra = {}
    for wave in [CONSTANT, *(Wave(trig, k) for k in range(1, last + 1) for trig in ("sin", "cos"))]:
        weights = [circle[wave.harmonic * (2 * i + 1) % (2 * size)][wave.trig == "sin"] for i in range(size)]
        amplitudes = [ctx.fdot(row, weights) * (2 if wave.harmonic else 1) / size for row in samples]
        spectra[wave] = [
            to_fraction(ctx.fdot(amplitudes, row) * (2 if j else 1) / count) for j, row in enumerate(chebyshev)
        ]
    return spectra, to_fraction(max(abs(value) for row in samples for value in row))


def _chebyshev_polynomial(degree: int, e_max: Fraction) -> list[Fraction]:
    """The coefficients of e^0..e^degree in T_degree(2e/e_max - 1)."""
    if not degree:
        return [Fraction(1)]
    return [
        (-1) ** (degree - p) * Fraction(degree * comb(degree + p, 2 * p), degree + p) * (4 / e_max) ** p
        for p in range(degree + 1)
    ]


def _no_truncated_series(order: int) -> InconclusiveError:
    return InconclusiveError(
        f"the function is no truncated series of about order {order}: to its working precision it is not a polynomial "
        "in e with finitely many harmonics. It may solve Kepler's equation, use a closed form, wrap its result, "
        "take degrees, or compute in single precision. Nothing was passed or faulted"
    )
