"""The families of functions in the classical tables. The default ranges are explained in docs/reference.md."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from verify import limits
from verify.errors import InputError, LimitError
from verify.exact.inclination import normalisation_squared
from verify.formula.quantity import read_quantity
from verify.progress import track
from verify.uses.formulas import ClosedFormula, closed_formula
from verify.uses.series import Series, series

ORDERS = {"leverrier": 7, "cayley": 7, "jarnagin": 20, "kaula": 7, "hut": 8}
TABLES = (*ORDERS, "inclination")
_INDICES = {"leverrier": "pnm", "cayley": "pnm", "jarnagin": "pnm", "kaula": "lpq", "hut": "", "inclination": "lmp"}
_MOST_FUNCTIONS = 20_000

Ranges = Mapping[str, Sequence[int]]


def classical_table(table: str, order: int | None = None, ranges: Ranges | None = None) -> list[Series]:
    order = ORDERS[table] if order is None else order
    limits.check_order(order)
    quantities = _quantities(table, ranges or {}, order, False)
    return [series(quantity, order) for quantity in track(quantities, "expanding functions")]


def inclination_table(ranges: Ranges, is_normalised: bool) -> list[ClosedFormula]:
    quantities = _quantities("inclination", ranges, 0, is_normalised)
    return [closed_formula(read_quantity(quantity)) for quantity in track(quantities, "expanding functions")]


def _quantities(table: str, ranges: Ranges, order: int, is_normalised: bool) -> list[str]:
    for letter, values in ranges.items():
        if letter not in _INDICES[table]:
            known = ", ".join(_INDICES[table]) or "none"
            raise InputError(f"the table {table} has no index {letter}; its indices are {known}")
        if min(values) < 0 and letter in "pml":
            raise InputError(f"the index {letter} cannot be negative")
    members = {
        "kaula": _kaula(ranges, order),
        "hut": (f"Hut({k})" for k in range(1, 6)),
        "inclination": _inclinations(ranges, is_normalised),
    }
    quantities: dict[str, None] = {}
    for quantity in members.get(table) or _families(table, ranges):
        quantities[quantity] = None
        if len(quantities) > _MOST_FUNCTIONS:
            raise LimitError(f"the table is past the limit of {_MOST_FUNCTIONS} functions; narrow the ranges")
    if not quantities:
        raise InputError("these ranges leave the table empty; Kaula's m and p run from 0 to l")
    return list(quantities)


def _inclinations(ranges: Ranges, is_normalised: bool) -> Iterator[str]:
    for degree in ranges.get("l", range(2, 5)):
        limits.check_index(degree, "the degree", limits.DEGREE)
        for m, p in product(ranges.get("m", range(degree + 1)), ranges.get("p", range(degree + 1))):
            if m <= degree and p <= degree:
                factor = f"sqrt({normalisation_squared(degree, m)}) " if is_normalised else ""
                yield f"{factor}F({degree},{m},{p})"


def _kaula(ranges: Ranges, order: int) -> Iterator[str]:
    for degree in ranges.get("l", range(2, 5)):
        for p, q in product(ranges.get("p", range(degree + 1)), ranges.get("q", range(-order, order + 1))):
            if p <= degree:
                yield f"G({degree},{p},{q})"


def _families(table: str, ranges: Ranges) -> Iterator[str]:
    if table == "leverrier":
        for p, n, m in product(ranges.get("p", range(4)), ranges.get("n", range(-2, 3)), ranges.get("m", range(6))):
            yield from _functions(p, n, m, "(v-M)")
        return
    for p, m in product(ranges.get("p", range(8)), ranges.get("m", range(8))):
        yield from _functions(p, 0, m, "v")
    for n, m in product(ranges.get("n", (-5, -4, -3, -2, -1, 1, 2, 3, 4)), ranges.get("m", range(6))):
        yield from _functions(0, n, m, "v")


def _functions(p: int, n: int, m: int, angle: str) -> Iterator[str]:
    """(r/a-1)^p (r/a)^n times the cosine and, unless it vanishes, the sine of m times the angle."""
    factors = [base if power == 1 else f"{base}^{power}" for base, power in (("(r/a-1)", p), ("(r/a)", n)) if power]
    if not m:
        yield " ".join(factors) or "(r/a)^0"
    for trig in ("cos", "sin") if m else ():
        yield " ".join([*factors, f"{trig}({m}{angle})" if m > 1 else f"{trig}({angle.strip('()')})"])
