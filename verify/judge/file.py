"""Sends each claim of a file to the judge of its kind."""

from collections.abc import Iterator

from verify.errors import InputError, LimitError, NoSeriesError
from verify.formula.products import NotPolynomialError
from verify.formula.tree import SIGN, Node, bare, contains, number, substitute, subtract, unwrap, walk
from verify.formula.typeset import plain
from verify.formula.units import Unit
from verify.judge.closed import EXACT_ORDER, base_angle, leading
from verify.judge.coefficients import SeriesJudge
from verify.judge.comparands import Case, open_case, settle_units
from verify.judge.findings import Finding, blank_finding, digest
from verify.judge.identities import IdentityJudge
from verify.meaning.compare import Comparer
from verify.meaning.printed import PrintedSeries, from_formula, from_rows
from verify.progress import track
from verify.readers.tables.rows import combined
from verify.readers.written import Claim, Equation, Reading, Row, Unreadable
from verify.verdicts import Kind


def judge_file(
    reading: Reading, comparer: Comparer, order: int | None, unit: Unit | None
) -> tuple[list[Finding], list[str]]:
    """The findings in the order of the file, and what the report should say about how they were reached."""
    judge = _FileJudge(reading, comparer, order, unit)
    judge.add_rows([claim for claim in reading.claims if isinstance(claim, Row)])
    for claim in track([claim for claim in reading.claims if not isinstance(claim, Row)], "checking equations"):
        if isinstance(claim, Unreadable):
            judge.findings.append(_unchecked(claim, claim.reason))
        else:
            judge.add_equation(claim)
    notes = list(reading.notes)
    if inferred := settle_units(judge.cases, comparer):
        file = reading.claims[0].source.file
        notes.append(f"{file}: logarithms are read in {inferred.name}, the unit under which most of them fit")
    findings = judge.findings + SeriesJudge(judge.cases, comparer, order, judge.uses_minus_dots).findings()
    return sorted(findings, key=lambda finding: (finding.sheet, finding.line, finding.column or 0)), notes


class _FileJudge:
    def __init__(self, reading: Reading, comparer: Comparer, order: int | None, unit: Unit | None):
        self.comparer, self.order, self.unit = comparer, order, unit
        self.cases: list[Case] = []
        self.findings: list[Finding] = []
        self.uses_minus_dots = any(
            part.op == "neg" and unwrap(part.args[0]).op == "dots"
            for claim in reading.claims
            if isinstance(claim, Equation)
            for side in (claim.left, claim.right)
            for part in walk(side)
        )

    def add_rows(self, rows: list[Row]) -> None:
        errors = []
        for series in track(from_rows(rows), "expanding quantities"):
            try:
                self.cases.append(open_case(series, self.comparer, self.order))
            except LimitError as error:
                raise series.claim.source.place(error, 0) from None
            except InputError as error:
                errors.append(series.claim.source.place(error, 0))
        if errors:
            raise combined(errors)

    def add_equation(self, equation: Equation) -> None:
        has_sign = SIGN in equation.left.names | equation.right.names
        for signs in ({SIGN: number(1)}, {SIGN: number(-1)}) if has_sign else ({},):
            try:
                if not self._add_series(equation, signs):
                    judge = IdentityJudge(equation, signs, self.comparer.digits, self.order, self.uses_minus_dots)
                    self.findings.append(judge.finding())
            except LimitError as error:
                raise equation.source.place(error, equation.span[0]) from None
            except InputError as error:
                self.findings.append(_unchecked(equation, error.reason))

    def _add_series(self, equation: Equation, signs: dict[str, Node]) -> bool:
        """Whether the equation prints a series, to be judged number by number."""
        if equation.origin == "identities" or equation.domain.parameters:
            return False
        for left, right in _orientations(substitute(equation.left, signs), substitute(equation.right, signs)):
            try:
                series = from_formula(equation, left, right, self.unit)
                if equation.origin == "document" and _is_identity(series, left, right):
                    return False
                case = open_case(series, self.comparer, self.order)
            except (NotPolynomialError, NoSeriesError):
                continue
            if case.truth.expansion.slope:
                if equation.origin == "document":
                    return False
                raise InputError(
                    f"the formula and {plain(equation.left)} differ by a whole anomaly; "
                    "if the formula includes M, name v or E with --quantity, and if not, v-M or E-M"
                )
            if series.e is None and not any(entry.power for entry in series.entries) and _has_decimals(right):
                raise InputError("its numbers stand for one eccentricity; give that, as in --let e=0.0167")
            if _is_condition(equation, series, left, right):
                return False
            self.cases.append(case)
            if series.unclear_tail:
                reason = "it is not clear which term the sign before the ellipsis belongs to"
                self.findings.append(_unchecked(Unreadable(equation.source, series.unclear_tail, None, reason), reason))
            return True
        return False


def _orientations(left: Node, right: Node) -> Iterator[tuple[Node, Node]]:
    """The series stands on the right, unless the left is plainly one."""
    if not contains(left, "dots", "order", "log"):
        yield left, right
    powers = sum(part.op == "pow" and "e" in part.names for part in walk(left))
    if not contains(right, "dots", "order", "log") and (contains(left, "dots", "order", "log") or powers > 1):
        yield right, left


def _is_identity(series: PrintedSeries, left: Node, right: Node) -> bool:
    """Whether a short polynomial is no truncation but the whole of its left side, as in Kepler's equation."""
    if len(series.entries) > 8 or contains(right, "dots", "order", "log") or series.e is not None:
        return False
    if any(not 0 <= (entry.power or 0) <= EXACT_ORDER // 2 for entry in series.entries):
        return False
    difference, angle = bare(subtract(left, right)), base_angle(right, left)
    try:
        return not any(leading(difference, angle, order) for order in (6, EXACT_ORDER))
    except NoSeriesError:
        return False


def _is_condition(equation: Equation, series: PrintedSeries, left: Node, right: Node) -> bool:
    """r = a(1-e) speaks of perihelion, not of the constant term of r."""
    constant = series.quantity.angle and not series.only and not any(entry.wave.harmonic for entry in series.entries)
    return (
        bool(constant)
        and equation.origin == "document"
        and unwrap(left).op == "name"
        and not (contains(right, "dots", "order") or equation.approximate)
    )


def _has_decimals(node: Node) -> bool:
    return any(part.literal and part.literal.form == "decimal" and part.value.denominator > 1 for part in walk(node))


def _unchecked(claim: Claim, reason: str) -> Finding:
    text = " ".join(claim.source[claim.span].split())
    finding = blank_finding(claim, getattr(claim, "id", None) or f"equation:{digest(text)}", Kind.IDENTITY)
    finding.printed, finding.note = text[:500], reason
    finding.point_at(claim, claim.span)
    return finding
