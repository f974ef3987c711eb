"""Decides one identity with no free parameter: a closed form, an infinite sum, or a few terms and an ellipsis."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from verify import limits
from verify.errors import NoSeriesError, RouteDisagreementError
from verify.exact import route
from verify.exact.route import Leading
from verify.formula.literal import shortest, significant
from verify.formula.quantity import Quantity, Wave
from verify.formula.tree import (
    ANGLE_DEPENDENT,
    INDEXED_FUNCTIONS,
    Node,
    contains,
    name,
    number,
    replace,
    subtract,
    transform,
    walk,
)
from verify.formula.typeset import plain
from verify.judge.products import NotPolynomialError, multiply_out
from verify.numeric.coefficients import harmonics_at, taylor_sizes
from verify.numeric.ellipse import UndecidedError
from verify.numeric.residuals import ANGLES, ECCENTRICITIES, Residuals, residuals, vanishing_order
from verify.readers.claims import Domain

EXACT_ORDER = 20
_ZERO = number(0)


@dataclass
class Outcome:
    verdict: str
    note: str | None = None
    methods: dict[str, str] = field(default_factory=dict)  # by route
    residual: Fraction | None = None
    first_difference: int | None = None  # the lowest power of e at which the sides differ


def plainly_differ(left: Node, right: Node) -> bool:
    """A quick test of a closed form: by the first powers of e, or else at one point."""
    try:
        return _leading(subtract(left, right), base_angle(right, left), 4) is not None
    except NoSeriesError:
        sizes = residuals(left, right, 20, ECCENTRICITIES[1:2], ANGLES[:1]).at.values()
        return not sizes or max(sizes) * 10**20 > 1


def check_closed(left: Node, right: Node, domain: Domain, digits: int) -> Outcome:
    """Both sides must be equal at every point of the orbit."""
    difference = subtract(left, right)
    outcome, first, has_series = Outcome("correct"), None, True
    try:
        first = _leading(difference, base_angle(right, left), EXACT_ORDER)
        outcome.methods["exact"] = f"power series through e^{EXACT_ORDER}"
    except NoSeriesError:
        has_series = False
    # Large eccentricities are dear, and add nothing once the series differ.
    found = residuals(left, right, digits, ECCENTRICITIES[1:3] if first else domain.eccentricities or ECCENTRICITIES)
    failing = [point for point, size in found.at.items() if size * 10**digits > 1]
    if any(e for e, _ in found.at) or (found.at and not found.obstacle):
        outcome.methods["numeric"], outcome.residual = _numeric_method(found, digits), max(found.at.values())
    if first:
        outcome.verdict, outcome.first_difference = "wrong", first.power
        outcome.note = f"the sides first differ at e^{first.power}"
        if "numeric" in outcome.methods and not failing and first.power >= 0:
            _require_numeric_difference(difference, first.power, digits)
        return outcome
    if found.divergent and not has_series:
        return Outcome("wrong", found.obstacle, {"numeric": "the first 400 terms of the sum"})
    if not outcome.methods:
        return Outcome("unchecked", found.obstacle)
    proved = None if contains(difference, "sum") or _has_indexed_function(difference) else _prove(left, right)
    if proved is not None:
        if proved == bool(failing) and (proved or has_series):
            raise RouteDisagreementError(f"{plain(left)} = {plain(right)}")
        outcome.methods["symbolic"] = "proved with sympy" if proved else "disproved with sympy"
    if failing or proved is False:
        _explain_failure(outcome, found, failing, has_series, proved)
    return outcome


def _explain_failure(
    outcome: Outcome, found: Residuals, failing: list[tuple[Fraction, Fraction]], has_series: bool, proved: bool | None
) -> None:
    inside = {point for point in found.at if point[0]}
    holds_at_an_angle = {angle for _, angle in inside} - {angle for _, angle in failing}
    holds_at_an_e = {e for e, _ in inside if e > Fraction(1, 10)} - {e for e, _ in failing}
    if proved is None and (holds_at_an_angle or holds_at_an_e):
        outcome.verdict, outcome.methods = "unchecked", {}
        outcome.note = "it holds on part of the orbit, or for some e, only; it may depend on a choice of branch"
        return
    if has_series and any(
        e < Fraction(1, 50) and found.at[e, angle] > e**10 + Fraction(1, 10**20) for e, angle in failing
    ):
        raise RouteDisagreementError("an identity whose power series vanishes")
    outcome.verdict, outcome.note = (
        "wrong",
        f"the sides differ by up to {significant(outcome.residual or Fraction(0), 2)}",
    )
    if outcome.methods.pop("exact", None):
        outcome.note += f", though they agree through e^{EXACT_ORDER}"


def check_open(left: Node, right: Node, domain: Domain, digits: int, signs: bool, order: int | None = None) -> Outcome:
    """What is left out must be of higher order in e than the last printed term (or than `order`, if given).

    `signs` says whether `+ ...` claims a sign, as `- ...` always does.
    """
    whole, angle = subtract(left, right), base_angle(right, left)
    difference = without_markers(whole)
    try:
        gaps = [_Gap(whole, home, angle) for home in walk(whole) if home.op == "add" and any(map(_marker, home.args))]
        if not gaps and order is None:
            raise NoSeriesError("its ellipsis does not end a sum")
        through = min([gap.through for gap in gaps] + ([] if order is None else [order]))
        first = _leading(difference, angle, min(through + 4, limits.ORDER))
        sizes = taylor_sizes(difference, ANGLES, through, digits)
    except (NoSeriesError, UndecidedError, ZeroDivisionError) as error:
        if _leaves_out_too_much(whole):
            note = "the sides differ by as much as its last printed term"
            return Outcome("wrong", note, {"numeric": "how the remainder shrinks with e"})
        return Outcome("unchecked", f"the order of its terms cannot be decided: {str(error) or 'it divides by zero'}")
    methods = {
        "exact": f"printed terms, remainder beyond e^{through}",
        "numeric": f"Taylor coefficients of the remainder at {len(ANGLES)} angles, {digits} digits",
    }
    outcome = Outcome("correct", None, methods, max(sizes), first.power if first else None)
    differs = bool(first and first.power <= through)
    if differs != (max(sizes) * 10**digits > 1):
        if not first or first.power >= 0:
            raise RouteDisagreementError(f"{plain(left)} = {plain(right)}")
        del methods["numeric"]  # a pole is no Taylor coefficient
    if first and differs:
        outcome.verdict = "wrong"
        outcome.note = f"the sides differ at e^{first.power}, but the printed terms run to e^{through}"
    elif first and len(gaps) == 1 and gaps[0].contradicts(first, signs):
        _require_numeric_difference(difference, first.power, digits)
        outcome.verdict, outcome.note = "wrong", f"the next term, at e^{first.power}, has the other sign"
    elif domain.harmonics_of:
        _check_whole_harmonics(outcome, difference, without_markers(right), domain, digits)
    return outcome


def _leaves_out_too_much(whole: Node) -> bool:
    """For a formula with no exact series: whether the remainder is no smaller than the terms before an ellipsis."""
    difference = without_markers(whole)
    homes = [home for home in walk(whole) if home.op == "add" and any(map(_marker, home.args))]
    if len(homes) != 1 or any(map(_marker, homes[0].args[:-1])):
        return False
    try:
        dropped = (subtract(difference, without_markers(replace(whole, term, _ZERO))) for term in homes[0].args[:-1])
        orders = [order for order in map(vanishing_order, dropped) if order is not None]
        remainder = vanishing_order(difference)
    except (UndecidedError, ZeroDivisionError):
        return False
    return bool(orders) and remainder is not None and remainder < max(orders) + Fraction(1, 10)


class _Gap:
    """An ellipsis or O() that ends a sum, and the power of e through which the terms before it must be right."""

    def __init__(self, whole: Node, home: Node, angle: str):
        at = next(at for at, term in enumerate(home.args) if _marker(term))
        marker = _marker(home.args[at])
        if not marker or not all(map(_marker, home.args[at:])):
            raise NoSeriesError("an ellipsis stands between terms; write the sum with a summation sign")
        self.is_dots, self.shows_minus = marker.op == "dots", home.args[at].op == "neg"
        self.is_fourier = any(part.value in ("sin", "cos") for part in walk(home))
        terms = home.args[:at] if self.is_dots else marker.args
        powers = [first.power for term in terms if (first := _lowest(without_markers(term), angle))]
        omitted = max(powers, default=EXACT_ORDER) + self.is_dots
        # Putting e^omitted in the marker's place shows what the rest of the formula makes of a term of that order.
        probed = replace(whole, marker, Node("pow", name("e"), number(omitted)))
        self.response = _lowest(subtract(without_markers(whole), without_markers(probed)), angle)
        self.through = max(self.response.power - 1, 0) if self.response else EXACT_ORDER

    def contradicts(self, remainder: Leading, signs: bool) -> bool:
        if not (self.is_dots and self.response and remainder.waves and self.response.waves):
            return False
        one_number = len(remainder.waves) == len(self.response.waves) == 1
        claimed = (one_number and (self.shows_minus or signs)) or (self.shows_minus and not self.is_fourier)
        return claimed and _sign_after_periapsis(remainder) != _sign_after_periapsis(self.response)


def _sign_after_periapsis(first: Leading) -> bool:
    """Whether a trigonometric polynomial is positive just after x = 0, by its first nonzero derivative there."""
    for degree in range(2 * len(first.waves) + 2):
        trig = "sin" if degree % 2 else "cos"
        if total := sum(c * wave.harmonic**degree for wave, c in first.waves.items() if wave.trig == trig):
            return bool(total > 0) == (degree % 4 < 2)
    return True


def _check_whole_harmonics(outcome: Outcome, difference: Node, right: Node, domain: Domain, digits: int) -> None:
    quantity = Quantity.of(difference, domain.harmonics_of)
    try:
        expansion = route.expand_generically(quantity, EXACT_ORDER)
        waves = sorted({wave for wave, _ in fourier_outline(right) if wave.harmonic or expansion.trig != "sin"})
    except (NotPolynomialError, NoSeriesError):
        outcome.verdict, outcome.note = "unchecked", f"its terms are not harmonics of {domain.harmonics_of}"
        return
    eccentricities = [e for e in domain.eccentricities or ECCENTRICITIES if e]
    sizes = [abs(size) for e in eccentricities for size in harmonics_at(quantity, waves, e, digits + 3)]
    outcome.residual = max([outcome.residual or Fraction(0), *sizes])
    outcome.methods["exact"] += f"; each printed harmonic through e^{EXACT_ORDER}"
    outcome.methods["numeric"] += f"; each printed harmonic at e = {_listed(eccentricities)}"
    if any(wave in expansion.terms for wave in waves) or outcome.residual * 10**digits > 1:
        outcome.verdict, outcome.note = "wrong", f"a printed term is not a whole harmonic of {domain.harmonics_of}"


def fourier_outline(node: Node) -> list[tuple[Wave, int]]:
    """The harmonics of a Fourier polynomial whose coefficients are any functions of e, with each one's order in e."""

    def outline(part: Node) -> Node:
        if not part.names.isdisjoint(ANGLE_DEPENDENT):
            return part.with_args(*map(outline, part.args))
        if not part.names and not _has_indexed_function(part):
            return part
        first = _lowest(part, "M")
        return Node("pow", name("e"), number(first.power if first else 0))

    return [(product.wave, int(product.power)) for product in multiply_out(outline(node))[0] if not product.linear]


def base_angle(*sides: Node) -> str:
    """The anomaly that the formula's sines and cosines are of."""
    for part in (part for side in sides for part in walk(side)):
        if part.value in ("sin", "cos", "exp") and len(angles := part.names & {"M", "E", "v"}) == 1:
            return min(angles)
    return "M"


def without_markers(node: Node) -> Node:
    return transform(node, lambda part: _ZERO if part.op in ("dots", "order") else part)


_leading = lru_cache(maxsize=256)(route.leading)


def _lowest(node: Node, angle: str) -> Leading | None:
    return next(filter(None, (_leading(node, angle, order) for order in (4, 8, 16, 2 * EXACT_ORDER))), None)


def _marker(term: Node) -> Node | None:
    inner = term.args[0] if term.op == "neg" else term
    if inner.op == "mul" and len(inner.args) == 2 and not inner.args[0].names:  # ± ...
        inner = inner.args[1]
    return inner if inner.op in ("dots", "order") else None


def _has_indexed_function(node: Node) -> bool:
    return any(part.op == "call" and part.value in INDEXED_FUNCTIONS for part in walk(node))


def _prove(left: Node, right: Node) -> bool | None:
    from verify import symbolic  # sympy takes most of a second to import

    return symbolic.holds(left, right)


def _require_numeric_difference(difference: Node, power: int, digits: int) -> None:
    if not taylor_sizes(difference, ANGLES, power, digits + 30)[power]:
        raise RouteDisagreementError(plain(difference))


def _listed(eccentricities: list[Fraction]) -> str:
    return ", ".join(shortest(e) if e else "0 (the limit)" for e in eccentricities)


def _numeric_method(found: Residuals, digits: int) -> str:
    angles = len({angle for _, angle in found.at})
    method = f"{digits} digits at e = {_listed(sorted({e for e, _ in found.at}))}"
    method += f" and {angles} angles, one in each quadrant" * (angles > 1)
    if not found.sums.all_bounded:
        return method + "; sums ended when their terms died away, with no tail bound"
    return method + f"; sums of up to {found.sums.most_terms} terms, tail bound below 1e-{digits}" * bool(
        found.sums.most_terms
    )
