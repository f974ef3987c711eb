"""One expression of a listing to a tree, with the value that its language gives it."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import floor, trunc
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer

from verify.errors import InputError
from verify.formula import grammar
from verify.formula.code_lexer import INTEGER_TYPES, REAL_TYPES
from verify.formula.dialects import Dialect
from verify.formula.grammar import span_of
from verify.formula.literal import Literal, read_number
from verify.formula.tree import Node, Span, cover, name, number, printed, rational, transform, unwrap


class Typed(NamedTuple):
    """`kind` is "real", "integer", or "undeclared": an integer stored in a name whose type the listing omits."""

    node: Node
    kind: str = "real"


_DEGREE = Node("mul", number(Fraction(1, 180)), name("pi"))


def _function(function: str) -> Callable[..., Node]:
    return lambda *args: Node("call", *args, value=function)


def _each(names: str, arity: int, build: Callable[..., Node]) -> dict[str, tuple[int, Callable[..., Node]]]:
    return dict.fromkeys(names.split(), (arity, build))


_FUNCTIONS = {
    **{
        spelling: (1, _function(function))
        for function in ("sin", "cos", "tan", "sqrt", "exp", "atan", "asin", "acos")
        for spelling in (function, f"d{function}", f"{function}f", f"{function}l")
    },
    **_each("log ln alog dlog logf", 1, _function("ln")),
    **_each("arctan", 1, _function("atan")),
    **_each("arcsin", 1, _function("asin")),
    **_each("besselj jv jn bessel_jn cyl_bessel_j", 2, _function("J")),
    **_each("sind", 1, lambda x: Node("call", Node("mul", x, _DEGREE), value="sin")),
    **_each("cosd", 1, lambda x: Node("call", Node("mul", x, _DEGREE), value="cos")),
    **_each("pow powi powf powl power", 2, lambda base, exponent: Node("pow", base, exponent)),
    **_each("square", 1, lambda x: Node("pow", x, number(2))),
    **_each("radians rad deg2rad toRadians to_radians", 1, lambda x: Node("mul", x, _DEGREE)),
    **_each("degrees deg rad2deg toDegrees to_degrees", 1, lambda x: Node("mul", x, Node("inv", _DEGREE))),
    **_each("fma muladd mul_add", 3, lambda x, y, z: Node("add", Node("mul", x, y), z)),
    **_each("Fraction Rational", 2, lambda above, below: Node("mul", above, Node("inv", below))),
}
_CONVERSIONS = REAL_TYPES | {"dble", "dfloat", "float64", "mpf", "from", "Number"}


def parse(tokens: Sequence[Token]) -> Node:
    """The syntax of an expression; `Interpreter.value` gives it its meaning."""
    syntax: Node = grammar.parse(_parser(), [item for item in tokens if item.type != "BROADCAST"])
    return syntax


@cache
def _parser() -> Lark:
    return grammar.load("code.lark", _Syntax())


class _Syntax(Transformer[Token, Node]):
    def __default__(self, rule: str, children: list[Any], meta: Any) -> Any:
        if rule.startswith("_"):  # Lark's helper rule for a repetition
            return super().__default__(rule, children, meta)  # type: ignore[no-untyped-call]
        first, last = (span_of(end) if isinstance(end, Token) else end.span for end in (children[0], children[-1]))
        marks = tuple(child for child in children if isinstance(child, Token))
        operands = [child for child in children if isinstance(child, Node)]
        return Node(str(rule), *operands, value=marks, span=(first[0], last[1]))


def as_intended(node: Node) -> Node:
    """The tree as it would be if no integer division discarded anything."""
    return transform(
        node, lambda part: number(part.literal.intended) if part.literal and part.literal.intended else part
    )


class Interpreter:
    """`lookup` gives the meaning of a name, or None. An unbound name stays a free name of the tree."""

    def __init__(self, text: str, dialect: Dialect, lookup: Callable[[str], Typed | None]):
        self.text, self.dialect, self.lookup = text, dialect, lookup

    def spelling(self, span: Span) -> str:
        text = "".join(self.text[span[0] : span[1]].split())
        return text.lower() if self.dialect.ignores_case else text

    def value(self, syntax: Node) -> Typed:
        marks, span = syntax.value, _span(syntax)
        if syntax.op == "leaf" and marks[0].type == "NUMBER":
            return self._number(marks[0])
        if syntax.op in ("leaf", "member", "element", "apply"):
            return self._reference(syntax)
        operands = [self.value(arg) for arg in syntax.args]
        match syntax.op:
            case "brackets":
                return Typed(Node("wrap", operands[0].node, value="(", span=span), operands[0].kind)
            case "signed":
                return Typed(_signed(marks[0], operands[0].node), operands[0].kind)
            case "as_type" | "prefix_cast":
                return self.converted(operands[0], marks[-1] in INTEGER_TYPES, span)
            case "juxtaposed":
                return Typed(Node("mul", self._number(marks[0]).node, operands[0].node, span=span))
            case "sum":
                terms = [_signed(sign, term.node) for sign, term in zip(marks, operands[1:], strict=True)]
                return Typed(Node("add", operands[0].node, *terms, span=span), _kind(operands))
            case "term":
                return self.product(operands, marks)
        return self._power(syntax, *operands)

    def converted(self, value: Typed, to_integer: bool, span: Span) -> Typed:
        node = Node("wrap", value.node, value="(", span=span)
        if to_integer and ((constant := rational(node)) is None or constant.denominator > 1):
            raise InputError("a conversion to an integer type discards the fraction; use a real type", offset=span[0])
        return Typed(node, "integer" if to_integer else "real")

    def product(self, operands: list[Typed], operators: Sequence[Token]) -> Typed:
        factors, kind = [operands[0].node], operands[0].kind
        for operator, operand in zip(operators, operands[1:], strict=True):
            kind, node = _kind([Typed(factors[0], kind), operand]), operand.node
            if operator != "*":
                node = Node("inv", node, span=(span_of(operator)[0], _span(node)[1]))
            factors.append(node)
            rounding = (self.dialect.whole_division or {}).get(str(operator), "exact")
            if operator == "/" and self.dialect.truncates and kind != "real":
                rounding = "truncate"
            if rounding != "exact":
                factors = [self._quotient(Node("mul", *factors, span=cover(*factors)), rounding, kind)]
        return Typed(Node("mul", *factors, span=cover(*factors)) if factors[1:] else factors[0], kind)

    def _quotient(self, node: Node, rounding: str, kind: str) -> Node:
        exact, span = rational(node), _span(node)
        if exact is None:
            raise InputError("an integer division of a variable is beyond a listing", offset=span[0])
        if exact.denominator == 1:
            return node
        text = self.text[span[0] : span[1]]
        if kind == "undeclared":
            reason = f"whether {text[:40]} is an integer division depends on a type; include the declarations"
            raise InputError(reason, offset=span[0])
        repair = text.replace("//", "/").replace("÷", "/")
        if repair == text:
            repair, literals = re.subn(r"(?<![\w.])(\d+)[lLuU]*(?![\w.])", rf"\g<1>{self.dialect.real_suffix}", text)
            repair = repair if literals else f"1{self.dialect.real_suffix}*{text}"
        whole = Fraction(floor(exact) if rounding == "floor" else trunc(exact))
        return printed(Literal(text, "quotient", whole, intended=rational(as_intended(node)), repair=repair), span)

    def _number(self, item: Token) -> Typed:
        literal = read_number(str(item))
        real = re.search(r"[.eEdDqQfF]", re.sub(r"_\D\w*$" if self.dialect.name == "fortran" else "[iu]size", "", item))
        if not real and self.dialect.octal and re.match(r"0\d", item):
            if re.search("[89]", item):
                raise InputError(f"{item} is not an octal number; drop the leading zero", offset=item.start_pos)
            return Typed(Node("num", value=Fraction(int(literal.digits, 8)), span=span_of(item)), "integer")
        return Typed(printed(literal, span_of(item)), "real" if real else "integer")

    def _power(self, syntax: Node, base: Typed, exponent: Typed) -> Typed:
        span = _span(syntax)
        if self.dialect.powers_group_left and syntax.args[1].op in ("raised", "signed"):
            if syntax.args[1].op == "raised":  # a^b^c is (a^b)^c
                factors, tower = [], exponent.node
                while tower.op == "pow":
                    factors.append(tower.args[0])
                    tower = tower.args[1]
                exponent = Typed(Node("mul", *factors, tower))
            elif syntax.args[1].args[0].op != "leaf" and syntax.args[1].args[0].op != "brackets":
                raise InputError("a tower of signed powers is beyond a listing; add brackets", offset=span[0])
        node, kind = Node("pow", base.node, exponent.node, span=span), _kind([base, exponent])
        return Typed(
            self._quotient(node, "truncate", kind) if self.dialect.truncates and kind != "real" else node, kind
        )

    def _reference(self, syntax: Node) -> Typed:
        span = _span(syntax)
        spelling = self.spelling(span) if span[1] - span[0] < 200 else self.text[span[0] : span[0] + 40] + "..."
        if known := self.lookup(spelling):
            return Typed(Node("wrap", known.node, value="=", span=span), known.kind)
        if syntax.op == "apply":
            return self._call(syntax)
        if syntax.op == "element":
            raise InputError(f"{spelling} is an element of an array, which is beyond a listing", offset=span[0])
        return Typed(name("pi" if syntax.value[-1] in ("pi", "PI", "M_PI", "Pi", "π") else spelling, span))

    def _call(self, syntax: Node) -> Typed:
        (callee, *arguments), span = syntax.args, _span(syntax)
        function = str(callee.value[-1]) if callee.op in ("leaf", "member") else ""
        if callee.op == "leaf" and (bound := self.lookup(function)):  # local sin = math.sin
            function = unwrap(bound.node).value.rpartition(".")[2] if unwrap(bound.node).op == "name" else ""
        if arguments and function in _CONVERSIONS | INTEGER_TYPES and len(arguments) <= 1 + (function == "real"):
            return self.converted(self.value(arguments[0]), function in INTEGER_TYPES, span)
        arity, build = _FUNCTIONS.get(function, (-1, _function("")))
        if callee.op == "member" and len(arguments) == arity - 1:  # x.sin(), where np.sin(x) has all its arguments
            arguments.insert(0, callee.args[0])
        if len(arguments) != arity:
            called = self.spelling(_span(callee))[:40]
            raise InputError(f"{called}(...) is an unknown call or an array, beyond a listing", offset=span[0])
        node = build(*(self.value(argument).node for argument in arguments))
        return Typed(Node(node.op, *node.args, value=node.value, span=span))


def _span(node: Node) -> Span:
    assert node.span
    return node.span


def _kind(operands: list[Typed]) -> str:
    kinds = {operand.kind for operand in operands}
    return next(kind for kind in ("real", "undeclared", "integer") if kind in kinds)


def _signed(sign: Token, node: Node) -> Node:
    span = (span_of(sign)[0], _span(node)[1])
    return Node("neg", node, span=span) if sign == "-" else Node("wrap", node, value="+", span=span)
