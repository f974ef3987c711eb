"""The true coefficients of a quantity: from the exact route, confirmed on request by the numeric one."""

from collections.abc import Collection
from fractions import Fraction

from verify import limits
from verify.errors import RouteDisagreementError
from verify.exact import route
from verify.formula.literal import leading_zeros
from verify.formula.quantity import Quantity, Wave
from verify.numeric.coefficients import coefficients, harmonics_at

Term = tuple[Wave, int]

_LOOKAHEAD = 12  # how many powers past the last printed one are searched for a next term
_ALL_HARMONICS_UP_TO = 30
_EXTRA_DIGITS = (5, 80, 400)  # large indices make huge coefficients, whose cancellation costs digits
_SEARCH_DIGITS = (0, 100, 300)


class Truth:
    """`harmonics` are those expected to be asked for; others cost a second expansion."""

    def __init__(self, quantity: Quantity, order: int, harmonics: Collection[int] | None = None):
        self.quantity = quantity
        self._expand(order, harmonics if order > _ALL_HARMONICS_UP_TO else None)

    def _expand(self, order: int, harmonics: Collection[int] | None) -> None:
        self.is_fast = route.is_fast(self.quantity)
        self.harmonics = set(harmonics) if harmonics is not None and self.is_fast else None
        self.expansion = route.expand(self.quantity, order, self.harmonics)

    def coefficient(self, wave: Wave, power: int | Fraction) -> Fraction:
        if not isinstance(power, int) or power < 0:
            return Fraction(0)
        if power > self.expansion.order or (self.harmonics is not None and wave.harmonic not in self.harmonics):
            harmonics = None if self.harmonics is None else self.harmonics | {wave.harmonic}
            self._expand(max(power + 3, self.expansion.order), harmonics)
        return self.expansion.coefficient(wave, power)

    def terms_through(self, order: int) -> dict[Term, Fraction]:
        if order > self.expansion.order or self.harmonics is not None:
            self._expand(max(order, self.expansion.order), None)
        return {(wave, power): value for wave, power, value in self.expansion.items() if power <= order}

    def next_power(self, wave: Wave, after: int) -> int | None:
        powers = range(max(after + 1, 0), after + _LOOKAHEAD + 1)
        return next((power for power in powers if self.coefficient(wave, power)), None)

    def confirm(self, terms: Collection[Term], digits: int) -> dict[Term, Fraction]:
        """The numeric route's values for these terms, which must agree with the exact ones to `digits` digits."""
        exact = {term: self.coefficient(*term) for term in terms}
        waves, order = sorted({wave for wave, _ in terms}), max(power for _, power in terms)
        places = digits + max(map(leading_zeros, exact.values()))
        for extra in _EXTRA_DIGITS:
            table = coefficients(self.quantity, waves, order, places + extra, self.expansion.slope)
            numeric = {(wave, power): table[wave][power] for wave, power in terms}
            if all(
                abs(numeric[term] - value) * 10 ** (digits + 2) <= (abs(value) or 1) for term, value in exact.items()
            ):
                return numeric
        raise RouteDisagreementError(f"a coefficient of {self.quantity.text} up to e^{order}")

    def value_at(self, wave: Wave, e: Fraction, digits: int) -> tuple[Fraction, Fraction | None]:
        """A whole harmonic at one eccentricity, and the exact series' sum if that has converged to 12 digits."""
        order = min(wave.harmonic + 60, limits.ORDER) if self.is_fast else min(wave.harmonic + 24, 36)
        self.coefficient(wave, order)
        terms = {power: value * e**power for power, value in self.expansion.terms.get(wave, {}).items()}
        partial = sum(terms.values(), Fraction(0))
        remainder = sum((abs(term) for power, term in terms.items() if power > order - 6), e ** (order + 1))
        places = digits + min(leading_zeros(partial or e**wave.harmonic), limits.DIGITS)
        for extra in _SEARCH_DIGITS:  # a series that starts beyond `order` says nothing of how small the value is
            (value,) = harmonics_at(self.quantity, [wave], e, places + extra, self.expansion.slope)
            noise = Fraction(1, 10 ** (places + extra - 3))
            if partial or abs(value) > noise * 10 ** (digits - 5):
                break
        if not partial and abs(value) <= noise:
            return partial, partial
        if remainder * 10**12 > abs(partial):
            return value, None
        if abs(partial - value) > max(10**6 * remainder, noise * (1 + abs(value))):
            raise RouteDisagreementError(f"harmonic {wave.harmonic} of {self.quantity.text} at one eccentricity")
        return (partial if abs(partial - value) <= noise else value), partial
