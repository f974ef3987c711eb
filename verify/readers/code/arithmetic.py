"""Numbers and their operations, with the value that each language gives them."""

import re
from fractions import Fraction
from math import floor, trunc

from verify.errors import InputError
from verify.formula.dialects import Dialect, Division
from verify.formula.literal import Literal, read_number
from verify.formula.tree import Node, Span, as_intended, printed, rational
from verify.readers.code.shapes import Type
from verify.readers.code.values import Scalar

_NUMBER = re.compile(
    r"(?P<digits>(?:\d(?:[_']?\d)*(?P<point>\.(?:\d(?:[_']?\d)*)?)?|(?P<places>\.\d[\d_]*))"
    r"(?P<exponent>[eEdDqQ][-+]?\d+|f[-+]?[0-24-57-9]\d?|f-\d+)?)(?P<suffix>_?[A-Za-z]\w*|_\d+)?"
)


def number(text: str, span: Span, dialect: Dialect) -> Scalar:
    if (whole := re.fullmatch(r"(0[xXoObB][\da-fA-F_]+)[lLuU]*", text)) and len(text) < 40:
        return Scalar(
            Node("num", value=Fraction(int(whole[1].replace("_", ""), 16 if "x" in text.lower() else 0))), Type.INTEGER
        )
    found = _NUMBER.fullmatch(text) if text.isascii() else None
    if not found or re.fullmatch("[ijJ]|im", found["suffix"] or ""):
        read_number(text[:3000])  # one that is too long is refused as such
        raise InputError(f"`{text[:20]}` is not a real number in {dialect.name}", offset=span[0])
    suffix = "" if dialect.has_fixed_form else (found["suffix"] or "").lstrip("_")  # Fortran's only names a size
    is_real = found["point"] or found["places"] or found["exponent"] or suffix[:1] in tuple("fFdDmMr")
    end = found.end("digits")
    literal = read_number(text[:end])
    if not is_real and dialect.octal and re.match(r"0\d", text):
        if re.search("[89]", text):
            raise InputError(f"{text} is not an octal number; drop the leading zero", offset=span[0])
        value = Fraction(int(literal.digits, 8))
        literal = Literal(text[:end], "quotient", value, intended=literal.value, repair=literal.digits.lstrip("0"))
        return Scalar(printed(literal, span) if value != literal.intended else Node("num", value=value), Type.INTEGER)
    return Scalar(printed(literal, (span[0], span[0] + end)), Type.REAL if is_real else Type.INTEGER)


def common_type(*types: Type) -> Type:
    return next((kind for kind in (Type.REAL, Type.UNDECLARED) if kind in types), Type.INTEGER)


def rounding_of(operator: str, kind: Type, dialect: Dialect) -> Division:
    if operator == "/" and kind != Type.REAL:
        return dialect.integer_division
    return dialect.other_divisions.get(operator, Division.EXACT)


def discarding(node: Node, text: str, rounding: Division, kind: Type, dialect: Dialect) -> Node:
    """A quotient or conversion that discards its fraction, as one number that remembers what was meant."""
    assert node.span
    exact = None if node.names else rational(node)
    if exact is None:
        raise InputError("an integer division or conversion of a variable is not followed", offset=node.span[0])
    if exact.denominator == 1:
        return node
    if kind == Type.UNDECLARED:
        reason = f"whether {text[:40]} is an integer division depends on a type; include the declarations"
        raise InputError(reason, offset=node.span[0])
    repair = text.replace("//", "/").replace("÷", "/")
    if repair == text and kind == Type.INTEGER:
        repair, literals = re.subn(r"(?<![\w.])(\d+)[lLuU]*(?![\w.])", rf"\g<1>{dialect.real_suffix}", text)
        repair = repair if literals else f"1{dialect.real_suffix}*{text}"
    whole = Fraction(floor(exact) if rounding == Division.FLOORS else trunc(exact))
    return printed(Literal(text, "quotient", whole, intended=rational(as_intended(node)), repair=repair), node.span)
