"""Multiplies a printed series out into products, each remembering the literals and source terms it came from."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from verify import limits
from verify.errors import LimitError
from verify.formula.literal import Literal
from verify.formula.quantity import CONSTANT, Wave
from verify.formula.rounding import is_dyadic
from verify.formula.tree import ANOMALIES, Node, Span, bare, bits, name, number, rational, rational_power

_MOST_PRODUCTS = 100_000
_MOST_WITH_ORIGINS = 400
_HALF_E = Node("mul", name("e"), Node("inv", number(2)))
_ONE = Fraction(1)
OTHER = "?"  # starts the name of an unknown factor


class NotPolynomialError(Exception):
    """The expression is not a polynomial in e and the sines and cosines of multiples of one anomaly."""


class Use(NamedTuple):
    """A literal raised to a power."""

    literal: Literal
    span: Span
    exponent: int


class Product(NamedTuple):
    """scale * uses * pi^pi * e^power * wave, times the anomaly `linear` if there is one."""

    scale: Fraction = _ONE
    uses: tuple[Use, ...] = ()
    pi: int = 0
    power: int | Fraction = 0
    wave: Wave = CONSTANT
    linear: str | None = None
    halved: bool = False  # printed in powers of e/2
    terms: tuple[Node, ...] = ()  # the printed terms that it lies in, innermost first
    marker: Node | None = None  # the ellipsis or O() that it stands for
    marker_sum: Node | None = None  # the sum that the marker ends
    others: tuple[tuple[str, int], ...] = ()  # unknown factors, each with its power
    is_stray: bool = False  # it comes of multiplying two series, and lies past the order that both reach

    def as_intended(self) -> "Product":
        """As it would be if no integer division discarded anything."""
        if not any(use.literal.intended for use in self.uses):
            return self
        literals = (replace(use.literal, value=use.literal.intended or use.literal.value) for use in self.uses)
        return self._replace(
            uses=tuple(use._replace(literal=new) for use, new in zip(self.uses, literals, strict=True))
        )

    @property
    def value(self) -> Fraction:
        """The product of the numbers, without pi and without a number given by its logarithm."""
        above, below = self.scale.numerator, self.scale.denominator
        for literal, _, exponent in self.uses:
            if literal.form != "log":
                top, bottom = literal.value.numerator ** abs(exponent), literal.value.denominator ** abs(exponent)
                above, below = (above * top, below * bottom) if exponent > 0 else (above * bottom, below * top)
        return Fraction(above, below)


def multiply_out(node: Node) -> tuple[list[Product], str | None]:
    """The products, and the anomaly whose multiples appear."""
    expander = _Expander()
    return expander.term(node), expander.angle


class _Expander:
    def __init__(self) -> None:
        self.angle: str | None = None
        self.work = 0

    def term(self, node: Node) -> list[Product]:
        products = self.products(node)
        if node.op == "add" or not node.span:
            return products
        return [product._replace(terms=(*product.terms, node)) for product in products]

    def products(self, node: Node) -> list[Product]:
        match node.op:
            case "num" | "log":
                if node.literal and node.span:
                    return [Product(uses=(Use(node.literal, node.span, 1),))]
                return [Product(node.value)]
            case "name":
                return [self._name(node.value)]
            case "wrap":
                if node.value != "+" and node.size < 12 and bare(node) == _HALF_E:
                    return [Product(Fraction(1, 2), power=1, halved=True)]
                return self.term(node.args[0]) if node.value == "=" else self.products(node.args[0])
            case "neg":
                return [product._replace(scale=-product.scale) for product in self.products(node.args[0])]
            case "add":
                return [
                    product._replace(marker_sum=node) if product.marker and not product.marker_sum else product
                    for arg in node.args
                    for product in self.term(arg)
                ]
            case "mul":
                products = self.products(node.args[0])
                for arg in node.args[1:]:
                    products = self._multiply(products, self.products(arg))
                return products
            case "inv":
                if (divisor := node.args[0]).op == "num" and divisor.literal and divisor.span and divisor.value:
                    return [Product(uses=(Use(divisor.literal, divisor.span, -1),))]  # every fraction of a table
                return self._power(node.args[0], Fraction(-1))
            case "pow":
                return self._power(node.args[0], rational(node.args[1]))
            case "dots":
                return [Product(marker=node)]
            case "order":
                bound = self._single(node.args[0])
                return [Product(power=bound.power, marker=node)]
            case "call" if node.value == "sqrt":
                return self._power(node.args[0], Fraction(1, 2))
            case "call" if node.value in ("sin", "cos"):
                return self._wave(node)
            case "call" if (constant := rational(node)) is not None:
                return [Product(constant)]
        raise NotPolynomialError

    def _name(self, word: str) -> Product:
        if word in ANOMALIES:
            return Product(linear=word)
        if word.startswith(OTHER):
            return Product(others=((word, 1),))
        if word not in ("e", "a", "pi"):
            raise NotPolynomialError
        return Product(power=int(word == "e"), pi=int(word == "pi"))

    def _single(self, node: Node) -> Product:
        products = self.products(node)
        if len(products) != 1 or products[0].wave != CONSTANT or products[0].linear or products[0].marker:
            raise NotPolynomialError
        return products[0]

    def _wave(self, node: Node) -> list[Product]:
        parts = self.products(node.args[0])
        angle = parts[0].linear if parts else None
        for part in parts:
            if (
                part.others
                or not angle
                or (part.linear, part.power, part.wave, part.pi) != (angle, 0, CONSTANT, parts[0].pi)
            ):
                raise NotPolynomialError
        multiple = sum((part.value for part in parts), Fraction(0))
        if not angle or multiple.denominator > 1 or parts[0].pi or self.angle not in (None, angle):
            raise NotPolynomialError
        self.angle = angle
        return _waves(node.value, limits.check_index(int(multiple), "the multiple of the angle"), Product())

    def _power(self, base: Node, exponent: Fraction | None) -> list[Product]:
        if exponent is None:
            raise NotPolynomialError
        times = limits.check_index(int(exponent), "the exponent")
        if not base.names and base.args and exponent != -1 and (constant := rational(base)) is not None:
            rational_power(constant, exponent)  # refuses a tower before it is built
        products = self.products(base)
        if any(product.marker for product in products):
            raise NotPolynomialError
        if len(products) == 1 and products[0].wave == CONSTANT and not products[0].linear:
            return [_raised(products[0], exponent)]
        if not base.names and (constant := rational(Node("pow", base, number(exponent)))) is not None:
            return [Product(constant)]
        if exponent != times or times < 0:
            raise NotPolynomialError
        result, factor = [Product()], [product._replace(terms=()) for product in products]
        for _ in range(times):
            result = self._multiply(result, factor)
        return result

    def _multiply(self, lefts: list[Product], rights: list[Product]) -> list[Product]:
        crossed = len(lefts) > 1 and len(rights) > 1
        self.work += len(lefts) * len(rights) * (5 if crossed else 0)
        if self.work > _MOST_PRODUCTS:
            raise LimitError(
                f"multiplying the formula out is past the limit of {_MOST_PRODUCTS} terms; expand it first"
            )
        limits.spend(20 * len(lefts) * len(rights))
        products = [product for left in lefts for right in rights for product in _times(left, right)]
        if crossed:
            products = _with_strays_marked(products, {p.power for p in lefts}, {p.power for p in rights})
        return _merged(products) if len(products) > _MOST_WITH_ORIGINS and _has_like_terms(products) else products


def _with_strays_marked(
    products: list[Product], left: set[int | Fraction], right: set[int | Fraction]
) -> list[Product]:
    if len(left) == 1 or len(right) == 1:
        return products
    reach = min(max(left) + min(right), max(right) + min(left))
    return [product._replace(is_stray=True) if product.power > reach else product for product in products]


def _raised(product: Product, exponent: Fraction) -> Product:
    if any(use.literal.form == "log" for use in product.uses):
        raise NotPolynomialError
    if exponent < 0 and not product.value:
        raise NotPolynomialError
    value, power = rational_power(product.value, exponent), product.power * exponent
    if value is None or ((product.pi or product.others) and exponent.denominator > 1):
        raise NotPolynomialError
    whole = limits.check_index(int(power), "the power of e", limits.ORDER)
    pi = limits.check_index(int(product.pi * exponent), "the power of pi", 10)
    others = tuple((word, int(times * exponent)) for word, times in product.others)
    raised = Product(value, (), pi, whole if whole == power else power, halved=product.halved, others=others)
    if exponent.denominator > 1 or not exponent:
        return raised
    uses = tuple(use._replace(exponent=use.exponent * int(exponent)) for use in product.uses)
    return raised._replace(scale=product.scale ** int(exponent), uses=uses)


def _times(left: Product, right: Product) -> list[Product]:
    if (left.linear and right.linear) or (left.marker and right.marker):
        raise NotPolynomialError
    uses = left.uses + right.uses
    if left.uses and right.uses:
        if len(spans := {use.span for use in uses}) < len(uses):
            exponents = dict.fromkeys(spans, 0)
            for use in uses:
                exponents[use.span] += use.exponent
            uses = tuple({u.span: u._replace(exponent=exponents[u.span]) for u in uses if exponents[u.span]}.values())
        limits.check_bits(sum(bits(use.literal.value) * abs(use.exponent) for use in uses) // 2)
    scale = left.scale
    if right.scale is not _ONE:  # most are, and a product of Fractions is dear
        scale = right.scale if scale is _ONE else scale * right.scale
    limits.check_bits(bits(scale))
    product = Product(
        scale, uses, left.pi + right.pi, left.power + right.power, left.wave if right.wave == CONSTANT else right.wave,
        left.linear or right.linear, left.halved or right.halved, left.terms + right.terms,
        left.marker or right.marker, left.marker_sum or right.marker_sum, _joined(left.others, right.others),
        left.is_stray or right.is_stray,
    )  # fmt: skip
    if CONSTANT in (left.wave, right.wave):
        return [product]
    (first, j), (second, k) = sorted((left.wave, right.wave), reverse=True)
    half = product._replace(scale=scale / 2)
    if first != second:  # sin j cos k
        return _waves("sin", j + k, half) + _waves("sin", j - k, half)
    return _waves("cos", j - k, half) + _waves(
        "cos", j + k, half._replace(scale=-half.scale) if first == "sin" else half
    )


def _joined(left: tuple[tuple[str, int], ...], right: tuple[tuple[str, int], ...]) -> tuple[tuple[str, int], ...]:
    if not left or not right:
        return left or right
    powers = dict(left)
    for word, times in right:
        powers[word] = powers.get(word, 0) + times
    return tuple(sorted(item for item in powers.items() if item[1]))


def _waves(trig: str, multiple: int, product: Product) -> list[Product]:
    if trig == "sin" and not multiple:
        return []
    flipped = trig == "sin" and multiple < 0
    return [product._replace(wave=Wave(trig, abs(multiple)), scale=-product.scale if flipped else product.scale)]


def _has_like_terms(products: list[Product]) -> bool:
    return 2 * len({(product.power, product.wave) for product in products}) < len(products)


def _merged(products: list[Product]) -> list[Product]:
    """Like terms added up, at the price of forgetting their literals, so that powers of sums stay small."""
    totals: dict[Product, Fraction] = {}
    for product in products:
        if product.marker or any(use.literal.form == "log" or not is_dyadic(use.literal.value) for use in product.uses):
            raise NotPolynomialError
        key = product._replace(scale=_ONE, uses=(), terms=())
        totals[key] = totals.get(key, 0) + product.value
    return [key._replace(scale=total) for key, total in totals.items()]
