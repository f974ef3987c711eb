"""The functions and constants of the languages' mathematical libraries, as trees."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from verify.formula.tree import Node, name, number

Builder = Callable[..., Node]
DEGREE = Node("mul", number(Fraction(1, 180)), name("pi"))
_TURN = Node("mul", number(2), name("pi"))
CONSTANTS = {"pi": name("pi"), "m_pi": name("pi"), "π": name("pi"), "tau": _TURN}
CONVERSIONS = frozenset({"dble", "dfloat", "mpf", "from", "todouble", "tofloat", "to_f", "asarray", "big", "const"})
TRUNCATIONS = frozenset({"toint", "to_i", "tolong"})
WRAPPINGS = frozenset({"mod", "fmod", "dmod", "amod", "modulo", "rem", "remainder", "rem_euclid", "ieeeremainder"})
ARRAYS = frozenset({"array", "vec", "dict", "listof", "arrayof", "doublearrayof", "mapof", "svector", "tuple", "list"})
POLYNOMIALS = frozenset({"polyval", "polevl", "evalpoly", "horner", "polynomial", "evaluate_polynomial"})


def _function(function: str) -> Builder:
    return lambda *args: Node("call", *args, value=function)


def _each(names: str, arity: int, build: Builder) -> dict[str, tuple[int, Builder]]:
    return dict.fromkeys(names.split(), (arity, build))


# By their names in lower case, with the number of arguments of each.
FUNCTIONS: dict[str, tuple[int, Builder]] = {
    **{
        spelling: (1, _function(function))
        for function in ("sin", "cos", "tan", "sqrt", "exp", "atan", "asin", "acos")
        for spelling in (function, f"d{function}", f"{function}f", f"{function}l")
    },
    **_each("log ln alog dlog logf", 1, _function("ln")),
    **_each("squareroot", 1, _function("sqrt")),
    **_each("arctan", 1, _function("atan")),
    **_each("arcsin", 1, _function("asin")),
    **_each("besselj jv jn bessel_jn cyl_bessel_j", 2, _function("J")),
    **_each("sind", 1, lambda x: Node("call", Node("mul", x, DEGREE), value="sin")),
    **_each("cosd", 1, lambda x: Node("call", Node("mul", x, DEGREE), value="cos")),
    **_each("pow powi powf powl power", 2, lambda base, exponent: Node("pow", base, exponent)),
    **_each("square abs2", 1, lambda x: Node("pow", x, number(2))),
    **_each("radians rad deg2rad toradians to_radians", 1, lambda x: Node("mul", x, DEGREE)),
    **_each("degrees deg rad2deg todegrees to_degrees", 1, lambda x: Node("mul", x, Node("inv", DEGREE))),
    **_each("mod2pi", 1, lambda x: Node("wrap", x, value="(")),
    **_each("fma muladd mul_add fusedmultiplyadd", 3, lambda x, y, z: Node("add", Node("mul", x, y), z)),
    **_each("fraction rational", 2, lambda above, below: Node("mul", above, Node("inv", below))),
}


def polynomial(variable: Node, coefficients: Sequence[Node]) -> Node:
    """The lowest power comes first. Each term stands where its coefficient is written."""
    terms = [
        Node("mul", coefficient, Node("pow", variable, number(power)), span=coefficient.span)
        for power, coefficient in enumerate(coefficients)
    ]
    return Node("add", *terms)
