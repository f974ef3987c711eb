"""Judges an equation as an identity: over its parameters, and by how strictly it is meant."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from verify.errors import NoSeriesError, ZeroDivisorError
from verify.formula.literal import significant
from verify.formula.products import NotPolynomialError
from verify.formula.rounding import is_dyadic
from verify.formula.tree import ANGLE_DEPENDENT, Node, bare, contains, number, substitute, unwrap, walk
from verify.formula.typeset import plain
from verify.judge.closed import Outcome, check_closed, plainly_differ
from verify.judge.edits import edited
from verify.judge.findings import Finding, blank_finding, digest
from verify.judge.remainders import check_open, fourier_outline, without_markers
from verify.judge.repairs import find_repair
from verify.readers.written import Domain, Equation
from verify.verdicts import Kind, Verdict

_FEWEST_DIGITS = 20  # below this a true identity and a near miss could not be told apart


class IdentityJudge:
    """`signs` fixes ± for this finding; `uses_minus_dots` says whether `+ ...` claims a sign in this file."""

    def __init__(
        self, equation: Equation, signs: dict[str, Node], digits: int, order: int | None, uses_minus_dots: bool
    ):
        self.equation, self.signs, self.order, self.uses_minus_dots = equation, signs, order, uses_minus_dots
        self.digits = max(digits, _FEWEST_DIGITS)

    def finding(self) -> Finding:
        equation = self.equation
        left, right = equation.left, equation.right
        text = f"{plain(left)} = {plain(right)}"
        branch = "".join(":upper" if sign.value > 0 else ":lower" for sign in self.signs.values())
        finding = blank_finding(equation, (equation.id or f"identity:{digest(text)}") + branch, Kind.IDENTITY)
        finding.quantity, finding.printed, finding.formula = plain(left), text, (left, right)
        outcome, spot = self._outcome(left, right), equation.span
        if outcome.verdict == Verdict.WRONG:
            if repair := find_repair(equation.source, left, right, partial(self._holds, outcome)):
                source, spot, finding.cause = equation.source.text, repair.spot, repair.cause
                start, end = next((s.span for s in (right, left) if s.span and s.span[0] <= spot[0] < s.span[1]), spot)
                shown = (min(start, spot[0]), max(end, spot[1]))
                finding.printed, finding.correction = edited(source, shown, []), edited(source, shown, [repair.edit])
                spot = repair.edit.span
            elif excuse := self._excuse(outcome):
                outcome = Outcome(Verdict.UNCHECKED, excuse)
        finding.verdict, finding.note, finding.routes = outcome.verdict, outcome.note, tuple(outcome.methods)
        finding.methods = tuple(f"{route}: {method}" for route, method in outcome.methods.items())
        if equation.domain.parameters and outcome.verdict == Verdict.CORRECT:
            ranges = (f"{word} = {', '.join(map(str, values))}" for word, values in equation.domain.parameters.items())
            finding.methods += (f"for {'; '.join(ranges)}",)
        finding.residual = None if outcome.residual is None else significant(outcome.residual, 2)
        finding.point_at(equation, spot)
        return finding

    def _cases(self, left: Node, right: Node) -> Iterator[tuple[dict[str, int], Node, Node]]:
        parameters = self.equation.domain.parameters
        for values in sorted(product(*parameters.values()), key=lambda values: 1 in values):
            case = dict(zip(parameters, values, strict=True))
            meanings = self.signs | {word: number(value) for word, value in case.items()}
            yield case, bare(substitute(left, meanings)), bare(substitute(right, meanings))

    def _outcome(self, left: Node, right: Node) -> Outcome:
        """That of the first case that fails, or else of all together."""
        outcomes = []
        for case, case_left, case_right in self._cases(left, right):
            try:
                outcome = self._check(case_left, case_right)
            except ZeroDivisorError as error:
                # Books leave the term k = 0 out of a two-sided sum, and a pole out of a range, without saying so.
                two_sided = any(
                    part.op == "sum" and "inf" in part.args[0].names for part in walk(Node("add", left, right))
                )
                if case or two_sided:
                    raise
                outcome = Outcome(Verdict.WRONG, error.reason, {"exact": "rational arithmetic"})
            if outcome.verdict == Verdict.WRONG and 1 in case.values() and self.equation.origin == "document":
                outcome = Outcome(
                    Verdict.UNCHECKED, "it fails, but it holds for 2 and 3: its range may be given in words"
                )
            if outcome.verdict != Verdict.CORRECT:
                label = ", ".join(f"{word} = {value}" for word, value in case.items())
                outcome.note = f"for {label}, {outcome.note}" if label else outcome.note
                return outcome
            outcomes.append(outcome)
        methods = {
            route: text for route, text in outcomes[0].methods.items() if all(route in o.methods for o in outcomes)
        }
        if len({outcome.methods.get("exact") for outcome in outcomes}) > 1 and "exact" in methods:
            methods["exact"] = "printed terms and the order of the remainder"
        sizes = [outcome.residual for outcome in outcomes if outcome.residual is not None]
        return Outcome(Verdict.CORRECT, None, methods, max(sizes, default=None))

    def _check(self, left: Node, right: Node) -> Outcome:
        equation = self.equation
        if contains(left, "dots", "order") or contains(right, "dots", "order"):
            return check_open(left, right, equation.domain, self.digits, self.uses_minus_dots)
        outcome = check_closed(left, right, equation.domain, self.digits)
        if outcome.verdict == Verdict.WRONG and equation.origin != "identities":
            order = self.order if equation.approximate and self.order is not None else _order_of_partial_sum(right)
            if (
                order is not None
                and (truncated := check_open(left, right, Domain(), self.digits, False, order)).methods
            ):
                return truncated
        return outcome

    def _holds(self, failure: Outcome, left: Node, right: Node) -> bool:
        """For trying repairs. Nearly all of them fail, so first see whether the difference found is gone."""
        _, *sides = next(self._cases(left, right))
        order = failure.claimed_order if failure.first_difference is None else max(failure.first_difference, 0)
        first_left, first_right = map(without_markers, sides)
        if plainly_differ(first_left, first_right, min(order, failure.claimed_order)):
            return False
        return self._outcome(left, right).verdict == Verdict.CORRECT

    def _excuse(self, outcome: Outcome) -> str | None:
        """Why an equation that is not an identity may never have been meant as one."""
        equation = self.equation
        if equation.origin == "identities":
            return None
        both = Node("add", equation.left, equation.right)
        if any(part.literal and part.literal.form == "decimal" and not is_dyadic(part.value) for part in walk(both)):
            return "it is not a plain series, so its rounded decimals cannot be judged one by one"
        subject = unwrap(equation.left).value
        at_a_point = subject == "e" or (subject in ANGLE_DEPENDENT and equation.right.names.isdisjoint(ANGLE_DEPENDENT))
        if at_a_point and equation.origin == "document" and not contains(both, "dots", "order"):
            return "it does not hold all round the orbit; it reads as a condition for one point of it"
        approximation = equation.approximate and self.order is None and "numeric" in outcome.methods
        if approximation and (outcome.first_difference or 0) > 0 and "printed terms" not in (outcome.note or ""):
            return (
                f"it is neither an identity nor a plain series; {outcome.note}. "
                "Say with --order how far it is meant to hold"
            )
        return None


def _order_of_partial_sum(right: Node) -> int | None:
    """For two or more harmonics of a Fourier series with no ellipsis after them, the order of the last."""
    try:
        outline = fourier_outline(right)
    except (NotPolynomialError, NoSeriesError):
        return None
    return max(power for _, power in outline) if len({wave for wave, _ in outline if wave.harmonic}) > 1 else None
