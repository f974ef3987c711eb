"""Judges the printed series of one file: coefficients, values, signs before ellipses and missing terms."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from verify.formula.literal import shortest, significant
from verify.formula.quantity import Wave
from verify.formula.units import RADIAN, UNITS
from verify.judge.causes import Diagnosis, Doctor
from verify.judge.comparands import Case
from verify.judge.edits import edited
from verify.judge.findings import Finding, blank_finding, term_id
from verify.judge.truth import Term, Truth
from verify.meaning.compare import Comparer, Comparison
from verify.meaning.printed import Entry, Tail
from verify.numeric.ellipse import UndecidedError
from verify.progress import track
from verify.readers.written import Row
from verify.verdicts import Cause, Kind, Verdict

NUMERIC_ORDER = 60  # past this power of e only the exact route stands behind a finding
BOTH_ROUTES_UP_TO = 100  # in a file with more numbers, the numeric route confirms the faults alone
PLANETS = {"Earth": Fraction("0.0167"), "Mars": Fraction("0.0934"), "Mercury": Fraction("0.2056")}
_NEIGHBOURING_ROWS = 4
_LARGEST_ULPS = Fraction(10) ** 300


class SeriesJudge:
    def __init__(self, cases: list[Case], comparer: Comparer, order: int | None, uses_minus_dots: bool):
        self.cases, self.comparer, self.order, self.uses_minus_dots = cases, comparer, order, uses_minus_dots
        entries = [entry for case in cases for entry in case.series.entries]
        self.entries = sorted(entries, key=lambda entry: entry.claim.source.position)
        self.position = {id(entry): at for at, entry in enumerate(self.entries)}
        self.comparisons = {id(entry): self._compare(entry) for entry in track(self.entries, "comparing")}
        upward = [
            c.verdict == Verdict.CORRECT for e in entries if (c := self.comparisons[id(e)]).ulps and _is_above(e, c)
        ]
        chopped = [
            c
            for c in self.comparisons.values()
            if c.verdict == Verdict.ROUNDING and c.ulps and abs(c.ulps) > Fraction(11, 20)
        ]
        self.habit_is_rounding = sum(upward) > len(chopped)

    def _compare(self, entry: Entry) -> Comparison:
        return self.comparer.compare(entry, entry.exact)

    def findings(self) -> list[Finding]:
        findings: list[Finding] = []
        to_confirm: dict[object, tuple[Truth, list[tuple[Finding, Term]]]] = {}
        for case in track(self.cases, "judging"):
            doctor = Doctor(case.series, case.truth, self.comparer)
            judged = [self._entry(case, doctor, entry) for entry in case.series.entries]
            judged += self._missing(case, doctor)
            judged += filter(None, (self._tail(case, tail) for tail in case.series.tails))
            findings += [finding for finding, _ in judged]
            for finding, term in judged:
                if term and (finding.verdict != Verdict.CORRECT or len(self.entries) <= BOTH_ROUTES_UP_TO):
                    if term[1] <= NUMERIC_ORDER:
                        to_confirm.setdefault(case.series.quantity, (case.truth, []))[1].append((finding, term))
                    else:
                        _add_note(finding, f"past e^{NUMERIC_ORDER} only the exact route stands behind a finding")
        for truth, pending in track(to_confirm.values(), "confirming numerically"):
            try:
                numeric = truth.confirm({term for _, term in pending}, self.comparer.digits)
            except UndecidedError as error:
                for finding, _ in pending:
                    _add_note(finding, f"only the exact route stands behind it: {error.reason}")
                continue
            for finding, term in pending:
                finding.routes = ("exact", "numeric")
                if finding.power is not None and finding.power >= 0:
                    finding.numeric = significant(numeric[term], self.comparer.digits) if finding.exact != "0" else "0"
        return findings

    def _finding(self, case: Case, entry: Entry, kind: Kind, verdict: Verdict) -> Finding:
        series, unit = case.series, entry.unit or RADIAN
        quantity, wave, logarithm = series.quantity, entry.wave, entry.is_logarithm
        e = None if series.e is None else shortest(series.e)
        parts = [term_id(quantity, wave.harmonic, f"-{e}" if entry.power is None else entry.power)]
        parts += ([wave.trig] if wave.trig != case.truth.expansion.trig else []) + (
            [unit.name] if unit is not RADIAN else []
        )
        parts += (["log"] if logarithm else []) + (["tail"] if kind == "tail" else [])
        finding = blank_finding(entry.claim, ":".join(parts).replace(":e-0", ":at0"), kind)
        finding.quantity, finding.formula, finding.verdict = entry.label, (quantity.tree,), verdict
        if quantity.angle:
            finding.harmonic, finding.trig, finding.angle = wave.harmonic, wave.trig, quantity.angle
        finding.power = entry.power if isinstance(entry.power, int) else None
        finding.variable, finding.unit, finding.e, finding.routes = entry.variable, unit.name, e, ("exact",)
        finding.exact = None if entry.power is None else str(entry.exact)
        if (value := self.comparer.printed_form(entry, entry.exact)) is not None:
            finding.value = significant(value, self.comparer.digits)
        finding.form = "logarithm" if logarithm else "fraction"
        return finding

    def _entry(self, case: Case, doctor: Doctor, entry: Entry) -> tuple[Finding, Term | None]:
        comparison = self.comparisons[id(entry)]
        finding = self._finding(
            case, entry, Kind.VALUE if entry.power is None else Kind.COEFFICIENT, comparison.verdict
        )
        if comparison.rounded and not entry.is_logarithm:
            finding.form = "decimal"
        if comparison.ulps is not None:  # a float from here on: the verdict has been reached
            finding.error_ulps = float(significant(max(min(comparison.ulps, _LARGEST_ULPS), -_LARGEST_ULPS), 6))
        diagnosis = Diagnosis()
        if comparison.verdict == Verdict.ROUNDING:
            diagnosis = doctor.last_place(entry, comparison, self.habit_is_rounding)
        elif comparison.verdict == Verdict.WRONG:
            at = self.position[id(entry)]
            diagnosis = doctor.wrong(entry, self.entries[max(at - _NEIGHBOURING_ROWS, 0) : at + _NEIGHBOURING_ROWS + 1])
        text, spot = entry.claim.source.text, doctor.editor.spot(entry, diagnosis.edits, whole=bool(diagnosis.whole))
        finding.printed = text[spot[0] : spot[1]] if isinstance(entry.claim, Row) else edited(text, spot, [])
        finding.point_at(entry.claim, spot)
        if comparison.verdict != Verdict.CORRECT:
            finding.correction = diagnosis.whole or edited(text, spot, diagnosis.edits)
            finding.cause, finding.note = diagnosis.cause, diagnosis.note
            finding.effect = _effect(case, entry, self.comparer.printed_value(entry) - entry.exact)
        if entry.power is not None:
            return finding, (entry.wave, max(floor(entry.power), 0))
        partial = case.partial_sums[entry.wave]
        agrees = partial is not None and self.comparer.compare(entry, partial).verdict == comparison.verdict
        finding.routes = ("exact", "numeric") if agrees else ("numeric",)
        finding.numeric = significant(entry.exact, self.comparer.digits)
        if not agrees:
            _add_note(
                finding, "the power series converges too slowly at this e: only the numeric route stands behind it"
            )
        return finding, None

    def _missing(self, case: Case, doctor: Doctor) -> list[tuple[Finding, Term | None]]:
        series, truth = case.series, case.truth
        if series.e is not None:
            return []
        last: dict[Wave, Entry] = {}
        for entry in series.entries:
            if entry.wave not in last or (entry.power or 0) > (last[entry.wave].power or 0):
                last[entry.wave] = entry
        orders = {wave: order for wave, order in series.orders.items() if wave}
        if not isinstance(series.claim, Row) and not series.elided:
            orders |= {wave: max(ceil(entry.power or 0) - 1, orders.get(wave, 0)) for wave, entry in last.items()}
        everywhere = max(-1 if self.order is None else self.order, series.orders.get(None, -1))
        if series.only:
            orders[series.only], everywhere = max(everywhere, orders.get(series.only, -1)), -1
        due = {(wave, p) for wave, order in orders.items() for p in range(order + 1) if truth.coefficient(wave, p)}
        due |= truth.terms_through(everywhere).keys() if everywhere >= 0 else set()
        judged: list[tuple[Finding, Term | None]] = []
        for wave, power in sorted(due - doctor.printed.keys(), key=lambda term: (term[0].harmonic, term)):
            like = last.get(wave, series.entries[-1])
            entry = replace(like, wave=wave, power=power, exact=truth.coefficient(wave, power))
            finding, diagnosis = self._finding(case, entry, Kind.COEFFICIENT, Verdict.MISSING), doctor.missing(entry)
            finding.correction, finding.cause, finding.effect = (
                diagnosis.whole,
                diagnosis.cause,
                _effect(case, entry, entry.exact),
            )
            finding.point_at(like.claim, doctor.editor.spot(like, []))
            judged.append((finding, (wave, power)))
        return judged

    def _tail(self, case: Case, tail: Tail) -> tuple[Finding, Term | None] | None:
        in_table = isinstance(tail.claim, Row)
        if not (in_table or tail.shows_minus or self.uses_minus_dots):
            return None
        last = max(tail.after, key=lambda entry: entry.power or 0)
        candidates = _next_terms(case, tail, last)
        if len(candidates) != 1 and not (in_table or tail.shows_minus):
            return None
        fitting = [term for term in candidates if (case.truth.coefficient(*term) < 0) == tail.negative]
        wave, power = (fitting or candidates or [(last.wave, floor(last.power or 0) + 1)])[0]
        entry = replace(last, claim=tail.claim, wave=wave, power=power, exact=case.truth.coefficient(wave, power))
        finding = self._finding(case, entry, Kind.TAIL, Verdict.CORRECT if fitting else Verdict.WRONG)
        finding.printed, finding.form = edited(tail.claim.source.text, tail.span, []), None
        if not candidates:
            finding.verdict, finding.note = (
                Verdict.UNCHECKED,
                "no further term was found in the next twelve powers of e",
            )
            finding.power = finding.exact = finding.value = None
            finding.routes = ()
        elif not fitting:
            finding.cause, finding.correction = Cause.SIGN, "-+"[tail.shows_minus] + finding.printed[1:]
        finding.point_at(tail.claim, tail.span)
        return finding, (wave, power) if candidates else None


def _next_terms(case: Case, tail: Tail, last: Entry) -> list[Term]:
    """What "the next term" may mean: of this harmonic, of the next harmonic, or of the next power."""
    truth, highest = case.truth, floor(last.power or 0) if tail.at_power is None else tail.at_power - 1
    if tail.within_row:
        power = truth.next_power(last.wave, highest)
        return [] if power is None else [(last.wave, power)]
    printed = {(entry.wave, entry.power) for entry in case.series.entries}
    widest = max(entry.wave.harmonic for entry in tail.after)
    absent = sorted(
        (term for term in truth.terms_through(highest + 4) if term not in printed), key=lambda term: term[1]
    )
    by_power = [term for term in absent if term[1] > highest]
    by_harmonic = sorted((term for term in absent if term[0].harmonic > widest), key=lambda term: term[0].harmonic)
    same_row = [term for term in by_power if term[0] == tail.after[-1].wave]
    return list(dict.fromkeys(by_harmonic[:1] + [t for t in by_power if t[1] == by_power[0][1]] + same_row[:1]))


def _is_above(entry: Entry, comparison: Comparison) -> bool:
    """Whether the printed digits exceed the true ones in magnitude."""
    return ((comparison.ulps or 0) > 0) == (entry.is_logarithm or entry.exact > 0)


def _effect(case: Case, entry: Entry, error: Fraction) -> dict[str, str] | None:
    """The amplitude of the error that a fault leaves in the quantity, for three planets."""
    if entry.power is not None and (not isinstance(entry.power, int) or entry.power < 0):
        return None
    is_angle = case.series.quantity.is_angle
    size = abs(Comparer(10).in_unit(replace(entry, unit=UNITS["arcsec"]), error) if is_angle else error)
    orbits = PLANETS if entry.power is not None else {"this orbit": Fraction(1)}
    effects = {orbit: _two_digits(size * e ** (entry.power or 0)) for orbit, e in orbits.items()}
    return effects | {"unit": "arcsec" if is_angle else "absolute"}


def _two_digits(size: Fraction) -> str:
    text = significant(size, 2)
    return str(Fraction(text)) if 10 <= size < 10**9 else text


def _add_note(finding: Finding, note: str) -> None:
    finding.note = f"{finding.note}; {note}" if finding.note else note
