"""A series as a function in Python, C, Fortran, Rust or Julia: Horner form, in double precision."""

import re
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from verify.errors import InputError
from verify.formula.dialects import DIALECTS
from verify.formula.literal import significant
from verify.formula.notation import Notation
from verify.formula.quantity import Wave
from verify.formula.units import RADIAN
from verify.render.series import Style
from verify.uses.series import Series


class _Template(NamedTuple):
    comment: str
    opening: str
    parameter: str
    constant: str
    variable: str
    statement: str
    closing: str


_TEMPLATES = {
    "python": _Template(
        "#", "from math import {trig}\n\n\ndef {name}({parameters}):", "{}", "{}", "{}", "{}", "    return total",
    ),
    "c": _Template(
        "//", "#include <math.h>\n\ndouble {name}({parameters})\n{{", "double {}", "const double {};", "double {};",
        "{};", "    return total;\n}}",
    ),
    "fortran": _Template(
        "!", "pure function {name}({parameters}) result(total)\n    implicit none\n"
        "    double precision, intent(in) :: {parameters}\n    double precision :: total{locals}",
        "{}", "{}", "{}", "{}", "end function {name}",
    ),
    "rust": _Template(
        "//", "#[allow(non_snake_case, unused)]\npub fn {name}({parameters}) -> f64 {{", "{}: f64", "let {};",
        "let mut {};", "{};", "    total\n}}",
    ),
    "julia": _Template("#", "function {name}({parameters})", "{}", "{}", "{}", "{}", "    return total\nend"),
}  # fmt: skip
_EXACT_IN_A_DOUBLE = 2**53
_LINE_LENGTH = 90  # Fortran allows 132


def render_code(series: Series, style: Style, language: str, name: str) -> str:
    if style.logarithms:
        raise InputError("--log is for reading, not for code; leave it out")
    if not re.fullmatch(r"[A-Za-z]\w{0,60}", name, re.A):
        raise InputError(f"{name!r} cannot name a function; use letters, digits and underscores")
    template = _TEMPLATES[language]
    angle = "u" if (language, series.angle) == ("fortran", "E") else series.angle  # Fortran cannot tell E from e
    writer = _Writer(series, style, Notation(dialect=DIALECTS[language], spelling={series.angle or "": angle or ""}))
    statements = writer.statements()
    lines, declared = [], {}
    for target, value in statements:
        if target in declared:
            form = template.statement
        elif target in ("h", "total"):
            form = template.variable
        else:
            form = template.constant
        declared[target] = True
        lines.append("    " + form.format(f"{target} = {value}"))
    fields = {
        "name": name,
        "trig": series.trig,
        "parameters": ", ".join(template.parameter.format(word) for word in ("e", angle) if word),
        "locals": "".join(f", {word}" for word in declared if word != "total"),
    }
    remark = f"{series.quantity} through e^{series.order}" + (
        f", in {style.unit.name}" if style.unit is not RADIAN else ""
    )
    remark += f"; {angle} is {series.angle} in radians".replace(f"{angle} is {angle}", f"{angle} is") if angle else ""
    parts = [
        f"{template.comment} {remark}",
        template.opening.format(**fields),
        *lines,
        template.closing.format(**fields),
    ]
    return "\n".join(parts) + "\n"


class _Writer:
    def __init__(self, series: Series, style: Style, notation: Notation):
        self.series, self.style, self.notation = series, style, notation
        self.fortran = notation.dialect is DIALECTS["fortran"]
        self.base = "e" if style.variable == "e" else "x"

    def statements(self) -> list[tuple[str, str]]:
        series, notation = self.series, self.notation
        start = (
            notation.product(self._number(series.slope), notation.spelling[series.angle or ""])
            if series.slope
            else None
        )
        body = [("total", start or self._number(Fraction(0)))]
        for harmonic, group in groupby(series.terms(), key=lambda term: term[0]):
            terms = [(power, self.style.value(value, power)) for _, power, value in group]
            body += [("h", step) for step in self._horner(terms)]
            wave = notation.wave(Wave(series.trig, harmonic), series.angle)
            body.append(("total", "total + " + notation.product("h", notation.power(terms[0][0], self.base), wave)))
        square = f"{self.base}2"
        head = [("x", f"e/{self._number(Fraction(2))}")] if self.base == "x" else []
        return (
            head
            + ([(square, f"{self.base}*{self.base}")] if any(f"{square}*" in value for _, value in body) else [])
            + body
        )

    def _horner(self, terms: list[tuple[int, Fraction]]) -> list[str]:
        """Successive values of h, so that no line is too long or too deeply nested for a compiler."""
        steps, text = [], self._number(terms[-1][1])
        for (higher, _), (power, value) in pairwise(reversed(terms)):
            factor = f"{self.base}2" if higher - power == 2 else self.notation.power(higher - power, self.base)
            if len(text) + len(number := self._number(value)) > _LINE_LENGTH:
                steps.append(text)
            text = f"{number} + {factor}*h" if steps and steps[-1] is text else f"{number} + {factor}*({text})"
        return [*steps, text]

    def _number(self, value: Fraction) -> str:
        """A quotient of two exact doubles where there is one, or else a decimal that names the nearest double."""
        suffix = ".0d0" if self.fortran else ".0"
        is_exact = self.style.unit is RADIAN or value.denominator == 1
        if is_exact and max(abs(value.numerator), value.denominator) <= _EXACT_IN_A_DOUBLE:
            return f"{value.numerator}{suffix}" + (f"/{value.denominator}{suffix}" if value.denominator > 1 else "")
        if not Fraction(1, 10**307) < abs(value) < 10**308:
            raise InputError(
                f"a coefficient, {significant(value, 3)}, is outside the range of a double; lower the order"
            )
        mantissa, _, exponent = significant(value, 20).partition("e")
        mantissa += "" if "." in mantissa else ".0"
        return mantissa + (f"{'d' if self.fortran else 'e'}{int(exponent or 0)}" if exponent or self.fortran else "")
