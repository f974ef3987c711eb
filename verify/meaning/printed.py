"""Table rows and multiplied-out formulas to one form: printed series, made of entries."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from verify import limits
from verify.errors import InputError
from verify.formula.products import NotPolynomialError, Product, multiply_out
from verify.formula.quantity import CONSTANT, Quantity, Wave
from verify.formula.tree import Node, Span, integer, multiple, name, subtract, unwrap
from verify.formula.units import RADIAN, VARIABLES, Unit
from verify.readers.written import Equation, Row

_CENTRE = Quantity.of(subtract(name("v"), name("M")))


@dataclass(slots=True)
class Entry:
    """All that is printed for one harmonic at one power of e (or, with no power, at one eccentricity)."""

    claim: Row | Equation
    label: str
    wave: Wave  # a table does not say sin or cos: the judge fills that in
    power: int | Fraction | None
    products: list[Product]
    unit: Unit | None = None
    exact: Fraction = Fraction(0)

    @property
    def variable(self) -> str:
        return "e/2" if self.products and self.products[0].halved else "e"

    @property
    def is_logarithm(self) -> bool:
        return any(use.literal.form == "log" for product in self.products for use in product.uses)


@dataclass
class Tail:
    """The sign before an ellipsis."""

    claim: Row | Equation
    span: Span
    negative: bool  # the sign claimed for the next coefficient, with any factor outside the bracket counted in
    shows_minus: bool
    after: list[Entry]
    within_row: bool  # it continues one harmonic, rather than a sum of several
    at_power: int | None = None


@dataclass
class PrintedSeries:
    """One formula, or a table's rows for one quantity."""

    quantity: Quantity
    entries: list[Entry] = field(default_factory=list)
    tails: list[Tail] = field(default_factory=list)
    e: Fraction | None = None
    orders: dict[Wave | None, int] = field(default_factory=dict)  # declared by O(); None stands for every harmonic
    only: Wave | None = None  # the formula gives this harmonic alone
    elided: bool = False  # an ellipsis between terms stands for those left out
    unclear_tail: Span | None = None

    @property
    def claim(self) -> Row | Equation:
        return self.entries[0].claim


def from_rows(rows: list[Row]) -> list[PrintedSeries]:
    printed: dict[tuple[Quantity, Fraction | None], PrintedSeries] = {}
    by_harmonic: dict[tuple[Quantity, int], list[Entry]] = {}
    tails = []
    for row in rows:
        if (row.quantity, row.e) not in printed:
            printed[row.quantity, row.e] = PrintedSeries(row.quantity, e=row.e)
        (product,), _ = multiply_out(row.printed)
        if product.marker:
            tails.append(row)
            continue
        if row.variable != "e" and row.power is not None:
            product = product._replace(scale=product.scale * VARIABLES[row.variable] ** row.power, halved=True)
        entry = Entry(row, row.label, Wave("cos", row.harmonic or 0), row.power, [product], row.unit)
        printed[row.quantity, row.e].entries.append(entry)
        if row.e is None:
            by_harmonic.setdefault((row.quantity, row.harmonic or 0), []).append(entry)
    last_tail: dict[tuple[Quantity, int], tuple[int, int]] = {}
    for row in tails:
        key, position = (row.quantity, row.harmonic or 0), row.source.position
        after = by_harmonic.get(key)
        if not after:
            reason = "an ellipsis has no term to follow; give the terms of this quantity and harmonic before it"
            raise InputError(reason, row.source.file, row.source.first_line)
        # The same harmonic may be printed twice, say as fractions and as logarithms.
        after = [e for e in after if (e.variable, e.unit) == (row.variable, row.unit)] or after
        if len({entry.power for entry in after}) < len(after):
            after = [e for e in after if last_tail.get(key, (0, 0)) < e.claim.source.position < position] or after
        last_tail[key] = position
        negative = row.printed.op == "neg"
        printed[row.quantity, None].tails.append(Tail(row, row.span, negative, negative, after, True, row.power))
    return list(printed.values())


def from_formula(equation: Equation, left: Node, right: Node, unit: Unit | None) -> PrintedSeries:
    """`right` as a printed series of `left`. Raises NotPolynomialError if it is none."""
    products, angle = multiply_out(right)
    for product in products:
        if product.linear:  # v = M + ... is a series of v - M
            conversion = (unit or RADIAN).per_half_turn if product.pi else 1
            if product.power or product.wave != CONSTANT or product.marker or product.pi not in (0, -1):
                raise NotPolynomialError
            left = subtract(left, multiple(product.value / conversion, name(product.linear)))
    quantity = Quantity.of(left, angle)
    if angle and not quantity.angle:
        quantity = Quantity(quantity.tree, angle)
    series = PrintedSeries(quantity)
    if (quantity.tree.op, quantity.tree.value) == ("call", "H") and not angle:
        series = PrintedSeries(_CENTRE, only=Wave("sin", integer(quantity.tree.args[0], "the index of H")))
        if series.only and series.only.harmonic < 1:
            raise NotPolynomialError
        products = [product._replace(wave=series.only or CONSTANT) for product in products]
    terms = [product for product in products if not product.linear and not product.marker]
    if len(terms) > 1:  # total = 0.0 starts a running sum
        terms = [p for p in terms if p.power or p.wave != CONSTANT or p.value or _divides_integers(p)] or terms
    if not terms:
        raise NotPolynomialError
    markers = [product for product in products if product.marker]
    if equation.e is not None and not any(product.power for product in terms + markers):
        series.e = equation.e
    _declare_orders(series, markers, right)
    series.entries = _entries(series, equation, terms, unit)
    if not series.entries:
        raise NotPolynomialError
    if series.e is None:
        _add_tails(series, [marker for marker in markers if marker.marker and marker.marker.op == "dots"], right)
    return series


def _entries(series: PrintedSeries, equation: Equation, terms: list[Product], unit: Unit | None) -> list[Entry]:
    like_terms: dict[object, list[Product]] = {}
    for product in terms:
        limits.check_index(int(product.power), "the power of e", limits.ORDER)
        logarithms = tuple(use for use in product.uses if use.literal.form == "log")
        if logarithms[1:] or any(use.exponent != 1 for use in logarithms):
            raise NotPolynomialError
        # Logarithms do not add up: each claims to be the whole coefficient.
        like_terms.setdefault((product.wave, product.power, len(like_terms) if logarithms else None), []).append(
            product
        )
    entries, label = [], series.quantity.text
    for products in like_terms.values():
        wave, power = products[0].wave, products[0].power
        order = series.orders.get(wave, series.orders.get(None))
        # A product of brackets leaves stray terms inside the O(), of which the formula says nothing.
        if order is None or power <= order or all(map(_is_spelled_out, products)):
            entries.append(Entry(equation, label, wave, power if series.e is None else None, products, unit))
    return entries


def _divides_integers(product: Product) -> bool:
    return any(use.literal.form == "quotient" for use in product.uses)


def _is_spelled_out(product: Product) -> bool:
    """Whether the printed terms that a product lies in are nested, rather than taken from two brackets."""
    spans = [term.span for term in product.terms if term.span]
    return bool(spans) and all(outer[0] <= inner[0] and inner[1] <= outer[1] for inner, outer in pairwise(spans))


def _ends_whole_formula(marker: Product, right: Node, series: PrintedSeries) -> bool:
    if series.only or not series.quantity.angle:
        return False
    home = marker.marker_sum
    return home is None or home is unwrap(right) or not home.names.isdisjoint(series.quantity.angle)


def _declare_orders(series: PrintedSeries, markers: list[Product], right: Node) -> None:
    with_dots = [marker.marker_sum for marker in markers if marker.marker and marker.marker.op == "dots"]
    for marker in markers:
        if not any(marker.marker_sum is home for home in with_dots):
            order = limits.check_index(-int(-marker.power // 1) - 1, "the order", limits.ORDER)
            key = None if _ends_whole_formula(marker, right, series) else marker.wave
            series.orders[key] = min(order, series.orders.get(key, order))


def _add_tails(series: PrintedSeries, markers: list[Product], right: Node) -> None:
    lying_in: dict[int, dict[int, Entry]] = {}
    for entry in series.entries if markers else ():
        for term in (term for product in entry.products for term in product.terms):
            lying_in.setdefault(id(term), {})[id(entry)] = entry
    copies = Counter(id(marker.marker) for marker in markers)
    for marker in markers:
        home = marker.marker_sum
        own = next((term for term in marker.terms if home and any(term is arg for arg in home.args)), None)
        if home is None or own is None or not own.span:
            raise NotPolynomialError
        after = list({key: e for arg in home.args for key, e in lying_in.get(id(arg), {}).items()}.values())
        is_last = all(
            unwrap(arg).op == "order" for arg in home.args[[arg is own for arg in home.args].index(True) + 1 :]
        )
        if not is_last:
            series.elided = True
        elif copies[id(marker.marker)] == 1 and after:
            within_row = not _ends_whole_formula(marker, right, series)
            series.tails.append(Tail(series.claim, own.span, marker.value < 0, own.op == "neg", after, within_row))
        elif own.op == "neg":
            series.unclear_tail = own.span
