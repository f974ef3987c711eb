"""The families of functions in the classical tables. The default ranges are explained in docs/reference.md."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from verify import limits
from verify.errors import InputError, LimitError
from verify.progress import track
from verify.uses.series import Series, series

ORDERS = {"leverrier": 7, "cayley": 7, "jarnagin": 20, "kaula": 7}
_INDICES = {"leverrier": "pnm", "cayley": "pnm", "jarnagin": "pnm", "kaula": "lpq"}
_MOST_FUNCTIONS = 20_000

Ranges = Mapping[str, Sequence[int]]


def classical_table(table: str, order: int | None = None, ranges: Ranges | None = None) -> list[Series]:
    order, ranges = ORDERS[table] if order is None else order, ranges or {}
    limits.check_order(order)
    for letter, values in ranges.items():
        if letter not in _INDICES[table]:
            raise InputError(f"the table {table} has no index {letter}; its indices are {', '.join(_INDICES[table])}")
        if min(values) < 0 and letter in "pml":
            raise InputError(f"the index {letter} cannot be negative")
    quantities: dict[str, None] = {}
    for quantity in _kaula(ranges, order) if table == "kaula" else _families(table, ranges):
        quantities[quantity] = None
        if len(quantities) > _MOST_FUNCTIONS:
            raise LimitError(f"the table is past the limit of {_MOST_FUNCTIONS} functions; narrow the ranges")
    if not quantities:
        raise InputError("these ranges leave the table empty; Kaula's p runs from 0 to l")
    return [series(quantity, order) for quantity in track(quantities, "expanding functions")]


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
