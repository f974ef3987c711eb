"""Sets each printed series beside the truth, and settles the unit in which it is printed."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from verify.exact.route import require_parity
from verify.formula.quantity import Wave
from verify.formula.units import RADIAN, UNITS, Unit
from verify.judge.truth import Truth
from verify.meaning.compare import Comparer, with_exact_conversion
from verify.meaning.printed import Entry, PrintedSeries
from verify.readers.written import Row
from verify.verdicts import Verdict


@dataclass
class Case:
    """A printed series beside the truth about its quantity."""

    series: PrintedSeries
    truth: Truth
    partial_sums: dict[Wave, Fraction | None]


def open_case(series: PrintedSeries, comparer: Comparer, order: int | None) -> Case:
    """Looks up the true value of every entry. Raises InputError if the quantity has no series."""
    powers = [ceil(entry.power) for entry in series.entries if entry.power is not None]
    highest = max([0, *powers, *series.orders.values(), order or 0]) + 2 * bool(series.tails)
    truth = Truth(series.quantity, max(highest, 4), {entry.wave.harmonic for entry in series.entries})
    case = Case(series, truth, {})
    trig = require_parity(series.quantity, truth.expansion) if isinstance(series.claim, Row) else None
    for entry in series.entries:
        entry.wave = Wave(trig, entry.wave.harmonic) if trig else entry.wave
        if series.e is None:
            entry.exact = truth.coefficient(entry.wave, entry.power or 0)
        else:
            entry.exact, case.partial_sums[entry.wave] = truth.value_at(
                entry.wave, series.e, comparer.working_digits(entry)
            )
    return case


def settle_units(cases: list[Case], comparer: Comparer) -> Unit | None:
    """Gives every entry its unit. Returns the one inferred for logarithms, if any was."""

    def fit(entries: list[Entry], unit: Unit) -> tuple[int, Fraction]:
        results = [comparer.compare(replace(entry, unit=unit), entry.exact) for entry in entries]
        errors = (abs(r.ulps) * r.rounded[0].literal.last_place for r in results if r.ulps is not None)
        return sum(result.verdict != Verdict.WRONG for result in results), -sum(errors, Fraction(0))

    angles = [case.series for case in cases if case.series.quantity.is_angle]
    open_logarithms = [entry for series in angles for entry in series.entries if not entry.unit and entry.is_logarithm]
    inferred = max(UNITS.values(), key=lambda unit: fit(open_logarithms, unit)) if open_logarithms else None
    for entry in open_logarithms:
        entry.unit = inferred
    for case in cases:
        entries, claim = case.series.entries, case.series.claim
        if isinstance(claim, Row):
            continue
        converting = (unit for unit in UNITS.values() if _converts_to(case.series, unit))
        unit = next((entry.unit for entry in entries if entry.unit), None)
        unit = unit or max(converting, key=lambda unit: fit(entries, unit)[0], default=None)
        if not unit:
            continue
        for entry in entries:
            entry.products = [with_exact_conversion(product, unit) for product in entry.products]
        # --unit speaks for a whole document, which may well give some series in radians too.
        in_radians = claim.origin == "document" and fit(entries, RADIAN)[0] > fit(entries, unit)[0]
        for entry in entries:
            entry.unit = RADIAN if in_radians else unit
    return inferred


def _converts_to(series: PrintedSeries, unit: Unit) -> bool:
    """Whether a formula for an angle is multiplied throughout by something like 180/pi or 57.29578."""
    products = (with_exact_conversion(product, unit) for entry in series.entries for product in entry.products)
    return series.quantity.is_angle and all(product.pi == unit.pi_power == -1 for product in products)
