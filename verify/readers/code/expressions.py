"""Follows an expression to its value. What cannot be followed is an unknown, with its reason."""

import re
from abc import ABC, abstractmethod
from fractions import Fraction

from verify import limits
from verify.errors import InputError, LimitError, WorkLimitError
from verify.formula.dialects import Dialect, Division
from verify.formula.tree import Node, Span, cover, name, rational, unwrap
from verify.readers.code import arithmetic, library
from verify.readers.code.shapes import Shape, Syntax, Type, type_named
from verify.readers.code.translation import TOO_DEEP
from verify.readers.code.values import Function, Key, Scalar, Scope, Table, Value

OWN = ("self", "this")
_LARGEST_FOLLOWED = 1500  # symbols in the value of a name; past that it is no coefficient, power or angle
_STEP = 10  # of work, in the units of limits.allow_work


class Expressions(ABC):
    def __init__(self, text: str, dialect: Dialect):
        self.text, self.dialect = text, dialect
        self.scope = Scope()
        self.obstacles: dict[str, InputError] = {}
        self.macros: dict[str, Function] = {}
        self.accumulating: str | None = None  # the name that the statement in hand assigns
        self.is_in_expression = False  # the statement in hand is part of one, as the arms of `a ? b : c` are
        self.wants_real = True  # for languages whose literals adapt
        self._calls: dict[object, Scalar] = {}
        self._too_large: dict[int, tuple[Node, Node]] = {}  # each with the unknown that stands for it
        self._type_parameters: dict[str, bool] = {}

    @abstractmethod
    def lookup(self, path: str) -> Value | None: ...

    @abstractmethod
    def helper(self, callee: Syntax, arguments: list[Value]) -> Value | None:
        """What a function of this file returns, if it is one and can be followed."""

    @abstractmethod
    def passed(self, syntax: Syntax, value: Value) -> None:
        """Notes a value that goes where it is not followed."""

    @abstractmethod
    def statement(self, syntax: Syntax) -> Value | None: ...

    def unknown(self, label: str, error: InputError, span: Span | None = None, kind: Type = Type.REAL) -> Scalar:
        word = f"{' '.join(label[:60].split())}#{len(self.obstacles)}"
        self.obstacles[word] = error
        return Scalar(name(word, span), kind)

    def value(self, syntax: Syntax) -> Value:
        limits.spend(_STEP)
        try:
            return self._value(syntax)
        except WorkLimitError:
            raise
        except InputError as error:
            placed = type(error)(error.reason, offset=syntax.span[0] if error.offset is None else error.offset)
            return self.unknown(self._spelled(syntax), placed, syntax.span)

    def scalar(self, syntax: Syntax) -> Scalar:
        value = self.value(syntax)
        if isinstance(value, Scalar):
            return value
        error = InputError("arithmetic on a whole array is not followed", offset=syntax.span[0])
        self.passed(syntax, value)
        return self.unknown(self._spelled(syntax), error, syntax.span)

    def _spelled(self, syntax: Syntax) -> str:
        return self.text[max(syntax.span[0], 0) : min(syntax.span[1], syntax.span[0] + 200)]

    def _value(self, syntax: Syntax) -> Value:
        parts, span = syntax.parts, syntax.span
        match syntax.shape:
            case Shape.NUMBER:
                scalar = arithmetic.number(syntax.text, span, self.dialect)
                return Scalar(scalar.node) if self.dialect.literals_adapt and self.wants_real else scalar
            case Shape.NAME | Shape.MEMBER | Shape.INDEX:
                return self._reference(syntax)
            case Shape.CALL:
                return self._call(syntax)
            case Shape.BRACKETS:
                inner = self.value(parts[0])
                return _wrapped(inner, span) if isinstance(inner, Scalar) else inner
            case Shape.SIGN:
                operand = self.scalar(parts[0])
                if syntax.text == "-":
                    return Scalar(Node("neg", operand.node, span=span), operand.type)
                return Scalar(Node("wrap", operand.node, value="+", span=span), operand.type)
            case Shape.SUM:
                terms = [self.scalar(part) for part in parts]
                kind = arithmetic.common_type(*(term.type for term in terms))
                return Scalar(Node("add", *(term.node for term in terms), span=span), kind)
            case Shape.PRODUCT:
                return self._product(parts)
            case Shape.POWER:
                return self._power(span, *map(self.scalar, parts))
            case Shape.CAST if len(parts) == 1:
                return self.converted(self.scalar(parts[0]), syntax.type, span)
            case Shape.LIST:
                return self._table(parts)
            case Shape.OTHER | Shape.PAIR | Shape.CAST | Shape.FACTOR:
                for part in parts:
                    self.passed(part, self.value(part))
                raise (LimitError if syntax.text == TOO_DEEP else InputError)(syntax.text or "it is no number")
            case Shape.STRING:
                raise InputError("it is no number")
        outer, self.is_in_expression = self.is_in_expression, True
        try:
            value = self.statement(syntax)
        finally:
            self.is_in_expression = outer
        if value is None:
            raise InputError("its value depends on a branch or a loop, or on code that is not followed")
        return value

    # Names

    def key(self, indices: list[Syntax]) -> Key | None:
        if len(indices) == 1 and indices[0].shape == Shape.STRING:
            return indices[0].text
        if len(indices) == 1 and indices[0].shape == Shape.LIST:
            indices = indices[0].parts
        numbers = [self.scalar(index).node for index in indices]
        values = [None if node.names or node.size > 50 else rational(node) for node in numbers]
        whole = tuple(int(value) for value in values if value is not None and value.denominator == 1)
        return whole if whole and len(whole) == len(values) else None

    def path(self, syntax: Syntax) -> str | None:
        """`orbit.g[0][2]`, for a name with fields and constant indices."""
        if syntax.shape == Shape.NAME:
            return syntax.text
        is_element = syntax.shape == Shape.INDEX or (syntax.shape == Shape.CALL and self.dialect.indexes_by_call)
        if not (is_element or syntax.shape == Shape.MEMBER) or not (owner := self.path(syntax.parts[0])):
            return None
        if syntax.shape == Shape.MEMBER:
            return f"{owner}.{syntax.text}"
        if any(index.shape not in _INDEX_SHAPES for index in syntax.parts[1:]):
            return None
        key = self.key(syntax.parts[1:])
        if isinstance(key, tuple):
            return owner + "".join(f"[{index}]" for index in key)
        return f"{owner}.{key}" if key and key.isidentifier() else None

    def _reference(self, syntax: Syntax) -> Value:
        path, span = self.path(syntax), syntax.span
        if path and (known := self.lookup(path) or self._element(path)):
            return self.bound(path, known, span)
        if path in self.macros:
            (expansion,) = self.macros[path].body()
            macro = self.macros.pop(path)  # a macro does not expand within itself
            try:
                value = self.scalar(expansion)
            finally:
                self.macros[path] = macro
            if expansion.shape != Shape.SUM:
                return self.bound(path, value, span)
        if constant := library.CONSTANTS.get(syntax.text.lower()):
            return Scalar(Node("wrap", constant, value="=", span=span))
        if syntax.shape == Shape.MEMBER and syntax.text in library.CONVERSIONS | library.TRUNCATIONS:
            return self._call(Syntax(Shape.CALL, span, [syntax]))
        if path:
            is_integer = self.scope.type_of(path) == Type.INTEGER
            return Scalar(name(path, span), Type.INTEGER if is_integer else Type.REAL)
        return self._opaque(syntax, [self.value(part) for part in syntax.parts], "is not followed")

    def _element(self, path: str) -> Value | None:
        """An entry of a table that was written out."""
        found = re.fullmatch(r"(.+?)(?:\.(\w+)|((?:\[-?\d+\])+))", path)
        if not found:
            return None
        indices = tuple(map(int, re.findall(r"-?\d+", found[3] or "")))
        entry = self.lookup(found[1]) or self._element(found[1])
        if isinstance(entry, Table) and (found[2] or indices) in entry.entries:
            return entry.entries[found[2] or indices]
        for index in indices:
            entry = entry.entries.get((index,)) if isinstance(entry, Table) else None
        return entry if indices else None

    def bound(self, label: str, value: Value, span: Span) -> Value:
        if not isinstance(value, Scalar):
            return value
        node = value.node
        if node.op == "name" and node.value == label:  # a parameter
            return Scalar(name(label, span), value.type)
        largest = 2 * len(self.text) if label == self.accumulating else 0
        if node.size > max(_LARGEST_FOLLOWED, largest) or node.depth > limits.TREE_DEPTH // 2:
            if id(node) not in self._too_large:
                error = LimitError(f"{label}, written out, is past the limit of {_LARGEST_FOLLOWED} symbols")
                self._too_large[id(node)] = node, self.unknown(label, error).node
            node = self._too_large[id(node)][1]
        return Scalar(Node("wrap", node, value="=", span=span, label=label), value.type)

    def _opaque(self, syntax: Syntax, operands: list[Value], reason: str) -> Scalar:
        """The same call of the same values is the same unknown."""
        for part, operand in zip(syntax.parts[-len(operands) :], operands, strict=False):
            self.passed(part, operand)
        spelled = "".join(self._spelled(syntax).split())
        key = spelled, *(operand.node if isinstance(operand, Scalar) else id(operand) for operand in operands)
        if key not in self._calls:
            self._calls[key] = self.unknown(spelled, InputError(f"{spelled[:40]} {reason}", offset=syntax.span[0]))
        return Scalar(name(self._calls[key].node.value, syntax.span))

    # Operations

    def converted(self, value: Scalar, kind: Type | None, span: Span) -> Scalar:
        node = Node("wrap", value.node, value="(", span=span)
        if kind == Type.INTEGER and value.type != Type.INTEGER:
            node = arithmetic.discarding(
                node, self.text[span[0] : span[1]], Division.TRUNCATES, Type.REAL, self.dialect
            )
        return Scalar(node, Type.INTEGER if kind == Type.INTEGER else Type.REAL)

    def _factors(self, parts: list[Syntax]) -> list[tuple[str, int, Syntax]]:
        """Each with its operator and where that stands. A macro without brackets joins the product around it."""
        factors = []
        for part in parts:
            operator, operand = (part.text, part.parts[0]) if part.shape == Shape.FACTOR else ("*", part)
            macro = self.macros.get(operand.text) if operand.shape == Shape.NAME else None
            expansion = macro.body()[0] if macro else operand
            if macro and expansion.shape == Shape.PRODUCT:
                factors.append((operator, part.span[0], expansion.parts[0]))
                factors += [(inner.text, inner.span[0], inner.parts[0]) for inner in expansion.parts[1:]]
            else:
                factors.append((operator, part.span[0], operand))
        return factors

    def _product(self, parts: list[Syntax]) -> Scalar:
        (_, _, first), *others = self._factors(parts)
        product = self.product(self.scalar(first), [(word, at, self.scalar(part)) for word, at, part in others])
        if product.node.op != "mul":
            return product
        return Scalar(Node("mul", *product.node.args, span=(parts[0].span[0], parts[-1].span[1])), product.type)

    def product(self, first: Scalar, others: list[tuple[str, int, Scalar]]) -> Scalar:
        factors, kind = [first.node], first.type
        for operator, start, (node, operand_type) in others:
            kind = arithmetic.common_type(kind, operand_type)
            if operator == "%":
                factors = [self._wrapping(Node("mul", *factors, span=cover(*factors)), node)]
                continue
            factors.append(node if operator == "*" else Node("inv", node, span=(start, (node.span or (0, start))[1])))
            rounding = arithmetic.rounding_of(operator, kind, self.dialect)
            if rounding != Division.EXACT and (span := cover(*factors)):
                quotient = Node("mul", *factors, span=span)
                factors = [arithmetic.discarding(quotient, self.text[span[0] : span[1]], rounding, kind, self.dialect)]
            elif operator in self.dialect.other_divisions:
                kind = Type.REAL
        return Scalar(Node("mul", *factors, span=cover(*factors)) if factors[1:] else factors[0], kind)

    def _wrapping(self, angle: Node, modulus: Node) -> Node:
        """An angle reduced to one turn is the same angle."""
        size = None if modulus.names else rational(modulus)
        if modulus.names == {"pi"} or size == 360 or (size and abs(size - Fraction(710, 113)) < Fraction(1, 100)):
            return angle
        self.passed(Syntax(Shape.OTHER, angle.span or (0, 0)), Scalar(angle))
        raise InputError("a remainder is not followed")

    def _power(self, span: Span, base: Scalar, exponent: Scalar) -> Scalar:
        node, kind = Node("pow", base.node, exponent.node, span=span), arithmetic.common_type(base.type, exponent.type)
        if not node.names:
            rational(node)  # refuses a tower here, where its place is known
            if kind != Type.REAL and self.dialect.integer_division == Division.TRUNCATES:
                node = arithmetic.discarding(node, self.text[span[0] : span[1]], Division.TRUNCATES, kind, self.dialect)
        return Scalar(node, kind)

    def _table(self, parts: list[Syntax]) -> Table:
        entries: dict[Key, Value] = {}
        position = self.dialect.first_index
        for part in parts:
            if part.shape != Shape.PAIR or len(part.parts) != 2:
                entries[position,] = self.value(part)
                position += 1
                continue
            label, value = part.parts
            key = label.text if label.shape == Shape.NAME else self.key([label])
            entries[key or f"#{len(entries)}"] = self.value(value)
        return Table(entries)

    # Calls

    def _call(self, syntax: Syntax) -> Value:
        (callee, *given), span = syntax.parts, syntax.span
        if self.dialect.indexes_by_call and callee.text.lower() not in library.FUNCTIONS:
            path = self.path(syntax)
            if path and (known := self.lookup(path) or self._element(path)):
                return self.bound(path, known, span)
        function = self._library_name(callee)
        if function in library.ARRAYS and given:
            return self.value(given[0]) if len(given) == 1 or given[0].shape == Shape.LIST else self._table(given)
        converts = function in library.CONVERSIONS or (type_named(function) and function.isidentifier())
        wanted_real, self.wants_real = self.wants_real, self.wants_real and not converts
        arguments = [self.value(part) for part in given]
        self.wants_real = wanted_real
        if (returned := self.helper(callee, arguments)) is not None:
            return self.bound(callee.text, returned, span)
        arity = library.FUNCTIONS[function][0] if function in library.FUNCTIONS else 1 + (function in library.WRAPPINGS)
        is_known = converts or function in library.FUNCTIONS or function in library.WRAPPINGS | library.TRUNCATIONS
        if is_known and callee.shape == Shape.MEMBER and len(arguments) == arity - 1:  # x.sin(), but np.sin(x)
            arguments.insert(0, self.value(callee.parts[0]))
        if function in library.POLYNOMIALS and (horner := self._polynomial(function, arguments)):
            return Scalar(Node("add", *horner.args, span=span))
        scalars = [argument for argument in arguments if isinstance(argument, Scalar)]
        if scalars and len(scalars) == len(arguments):
            if function in library.FUNCTIONS and len(scalars) == arity:
                node = library.FUNCTIONS[function][1](*(scalar.node for scalar in scalars))
                return Scalar(Node(node.op, *node.args, value=node.value, span=span))
            if function in library.WRAPPINGS and len(scalars) == 2:
                return _wrapped(Scalar(self._wrapping(scalars[0].node, scalars[1].node)), span)
            if function in library.TRUNCATIONS or (converts and len(scalars) <= 1 + (function == "real")):
                kind = Type.INTEGER if function in library.TRUNCATIONS else type_named(function)
                return self.converted(scalars[0], kind, span)
            if len(scalars) == 1 and self._is_type_parameter(callee):
                return self.converted(scalars[0], Type.REAL, span)
        if callee.shape != Shape.NAME and len(arguments) == len(given):
            arguments.insert(0, self.value(callee))
        return self._opaque(syntax, arguments, "is an unknown call or an array")

    def _library_name(self, callee: Syntax) -> str:
        """In lower case. A name may stand for a library's function, as after `local sin = math.sin`."""
        known = self.lookup(callee.text) if callee.shape == Shape.NAME else None
        if isinstance(known, Scalar) and (alias := unwrap(known.node)).op == "name" and "#" not in alias.value:
            return str(alias.value).rpartition(".")[2].lower()
        return callee.text.lower()

    def _is_type_parameter(self, callee: Syntax) -> bool:
        """T(1/8) converts, where the file has `where T`, `T <: Real`, `typename T` or `T = eltype(x)`."""
        if callee.shape != Shape.NAME or not re.fullmatch(r"[A-Z]\w{0,7}", callee.text):
            return False
        if (word := callee.text) not in self._type_parameters:
            pattern = rf"(?:where|typename|class)\W+{word}\b|\b{word}\s*(?:<:|=\s*(?:eltype|typeof|Float))|::{word}\b"
            self._type_parameters[word] = bool(re.search(pattern, self.text))
        return self._type_parameters[word]

    def _polynomial(self, function: str, arguments: list[Value]) -> Node | None:
        """Libraries that take the coefficients first start with the highest power, and so does Cephes's polevl."""
        tables = [argument for argument in arguments if isinstance(argument, Table)]
        others = [argument.node for argument in arguments if isinstance(argument, Scalar)]
        entries = [entry for table in tables[:1] for entry in table.entries.values()]
        coefficients = [entry.node for entry in entries if isinstance(entry, Scalar)] if tables else others[1:]
        if not others or len(coefficients) < max(len(entries), 2) or (tables and others[1 + (function == "polevl") :]):
            return None
        if function == "polevl" or (function == "polyval" and isinstance(arguments[0], Table)):
            coefficients.reverse()
        return library.polynomial(others[0], coefficients)


_INDEX_SHAPES = (Shape.NUMBER, Shape.SIGN, Shape.NAME, Shape.STRING, Shape.LIST, Shape.SUM)


def _wrapped(scalar: Scalar, span: Span) -> Scalar:
    return Scalar(Node("wrap", scalar.node, value="(", span=span), scalar.type)
