"""Single coefficients, confirmed by both routes and written out for citation."""

from dataclasses import dataclass
from fractions import Fraction

from verify import limits
from verify.errors import InputError
from verify.exact.route import require_parity
from verify.formula.literal import significant
from verify.formula.notation import Notation
from verify.formula.quantity import Quantity, Wave, read_quantity
from verify.formula.tree import walk
from verify.formula.units import RADIAN, Unit, require_angle
from verify.judge.confirmation import confirm
from verify.judge.findings import term_id
from verify.meaning.truth import Truth
from verify.numeric.precision import in_unit, log10
from verify.shell import command_line

_CONVENTIONS = {
    "e": "e is the eccentricity",
    "M": "M is the mean anomaly",
    "E": "E is the eccentric anomaly",
    "v": "v is the true anomaly",
    "r": "r is the radius vector, in units of the semi-major axis a",
    "beta": "beta = e/(1+sqrt(1-e^2))",
    "H": "H(k) is the coefficient of sin kM in v-M",
    "X": "(r/a)^n exp(imv) is the sum over k of X(n,m,k) exp(ikM)",
    "G": "G(l,p,q) = X(-l-1,l-2p,l-2p+q)",
    "J": "J(k,x) is the Bessel function of the first kind",
    "Jp": "Jp(k,x) is the derivative in x of the Bessel function J(k,x)",
}


@dataclass(frozen=True)
class Citation:
    id: str
    quantity: Quantity
    wave: Wave
    power: int
    exact: Fraction
    numeric: str
    unit: Unit
    digits: int
    command: str

    @property
    def definition(self) -> str:
        notation = Notation()
        term = notation.product(f"e^{self.power}", notation.wave(self.wave, self.quantity.angle))
        constant = (
            f" in the term free of {self.quantity.angle}" if self.quantity.angle and not self.wave.harmonic else ""
        )
        return f"the coefficient of {term}{constant} in the series of {self.quantity.text}"

    @property
    def convention(self) -> str:
        symbols = {"e", self.quantity.angle} | {node.value for node in walk(self.quantity.tree)}
        symbols |= {"X"} if "G" in symbols else set()
        meanings = [meaning for symbol, meaning in _CONVENTIONS.items() if symbol in symbols]
        return "; ".join(meanings + (["the exact fraction is in radians"] if self.quantity.is_angle else []))


def value_and_logarithm(exact: Fraction, unit: Unit, digits: int) -> tuple[str, str | None]:
    """The value in `unit` and the common logarithm of its magnitude, each to `digits` significant digits."""
    value = in_unit(exact, unit, digits + 30)
    return significant(value, digits), significant(log10(abs(value), digits + 30), digits) if value else None


def cite(text: str, harmonic: int | None, power: int, digits: int, unit: Unit, angle: str | None) -> Citation:
    limits.check_order(power)
    limits.check_digits(digits)
    quantity = read_quantity(text, angle)
    require_angle(unit, quantity.is_angle, quantity.text)
    if quantity.angle and (harmonic is None or harmonic < 0):
        raise InputError(f"{quantity.text} depends on {quantity.angle}; pass --harmonic K, with K = 0, 1, 2, ...")
    if harmonic and not quantity.angle:
        raise InputError(f"{quantity.text} is a function of e alone; leave out --harmonic")
    k = limits.check_index(harmonic or 0, "the harmonic")
    truth = Truth(quantity, max(power, 4), {k})
    term = Wave(require_parity(quantity, truth.expansion), k), power
    exact, numeric = truth.coefficient(*term), confirm(truth, [term], digits)[term]
    words = [
        "verify",
        "cite",
        f" {text}" if text.startswith("-") else text,
        *(["--harmonic", str(k)] if quantity.angle else []),
    ]
    words += ["--power", str(power), "--digits", str(digits), *(["--unit", unit.name] if unit is not RADIAN else [])]
    command = command_line(words + (["--angle", angle] if angle else []))
    shown = significant(numeric, digits) if exact else "0"
    return Citation(term_id(quantity, k, power), quantity, *term, exact, shown, unit, digits, command)
