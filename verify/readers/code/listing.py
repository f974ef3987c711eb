"""A few statements of code: follows the assignments to the series that the last one computes."""

from fractions import Fraction

from lark import Token

from verify.errors import InputError, LimitError
from verify.formula import code
from verify.formula.code import Interpreter, Typed
from verify.formula.code_lexer import INTEGER_TYPES, REAL_TYPES, statements
from verify.formula.dialects import Dialect
from verify.formula.grammar import CLOSING, OPENING, span_of, split, token
from verify.formula.notation import Notation
from verify.formula.quantity import read_quantity
from verify.formula.tree import KNOWN_NAMES, Node, Span, name, rational, unwrap
from verify.readers.options import Hints, unbound
from verify.readers.written import Equation, Reading, Source, Unreadable

_CONTROL = frozenset(
    "for while do loop repeat forall if else elif elseif switch case select match where try goto".split()  # noqa: SIM905
)
_HARMLESS = frozenset(
    "import from use using package require include namespace module program contains implicit class end endfunction "  # noqa: SIM905
    "print printf println println! fprintf disp write console System assert clear clc format global pass".split()
)
_HEADERS = frozenset({"def", "function", "fn", "subroutine"})
_INFERRED = frozenset({"auto", "var", "let"})
_INPUTS = frozenset({"e", "M", "E", "v", "r", "a", "beta", "pi"})


def read_listing(source: Source, dialect: Dialect, hints: Hints) -> Reading:
    listing = _Listing(source, dialect, hints)
    try:
        for tokens in statements(source.text, dialect):
            listing.statement(tokens)
        if listing.result is None:
            return Reading()
        claim: Equation | Unreadable = listing.equation(listing.result)
    except LimitError as error:
        raise source.place(error, listing.span[0]) from None
    except InputError as error:
        start = listing.span[0] if error.offset is None else error.offset
        end = source.text.find("\n", start)
        claim = Unreadable(source, (start, end if end >= 0 else len(source.text)), None, error.reason)
    if not hints.quantity:
        raise InputError("a listing does not say what it computes; pass --quantity, as in --quantity v-M")
    return Reading([claim])


class _Listing:
    def __init__(self, source: Source, dialect: Dialect, hints: Hints):
        self.source, self.dialect, self.hints = source, dialect, hints
        self.interpreter = Interpreter(source.text, dialect, self._lookup)
        self.lets = {word.lower() if dialect.ignores_case else word: node for word, node in hints.meanings.items()}
        if dialect.ignores_case:
            self.lets.setdefault("m", name("M"))
        # A statement that cannot be read is an error only if the series depends on it.
        self.values: dict[str, Typed | InputError] = {}
        self.kinds: dict[str, str] = {}
        self.result: Typed | InputError | None = None
        self.result_span: Span = (0, 0)
        self.span: Span = (0, 0)
        self.e = hints.e
        self.functions = 0
        self.finished = False

    def equation(self, result: Typed | InputError) -> Equation:
        self.span = self.result_span
        if isinstance(result, InputError):
            raise result
        if free := result.node.names - _INPUTS:
            raise InputError(unbound(free))
        left = read_quantity(self.hints.quantity or "v-M").tree
        notation = Notation(dialect=self.dialect, spelling=self.hints.spelling())
        return Equation(
            self.source, self.span, None, left, result.node, "listing", notation, approximate=True, e=self.e
        )

    def _lookup(self, word: str) -> Typed | None:
        value = self.values.get(word) or (Typed(self.lets[word]) if word in self.lets else None)
        if isinstance(value, InputError):
            raise value
        return value

    def statement(self, tokens: list[Token]) -> None:
        self.span = span_of(tokens[0], tokens[-1])
        if self.dialect.name == "fortran" and tokens[0].type == "NUMBER":
            tokens = tokens[1:]  # a statement label
        while len(tokens) > 1 and tokens[-1] == "end":
            tokens = tokens[:-1]
        if self.dialect.name == "julia" and tokens[0].type == "AT":
            tokens = tokens[2:]  # a macro such as @inline
        if self.dialect.name == "fortran" and tokens[:2] == ["parameter", "("]:
            tokens = tokens[2:-1]
        if not tokens:
            return
        first, assigns = tokens[0], len(split(tokens, ("ASSIGN",))) > 1
        is_target = len(tokens) > 1 and tokens[1].type == "ASSIGN"
        if first in _CONTROL and not is_target:
            raise InputError(f"`{first}` is beyond a listing: paste only the statements that compute the series")
        if (first in _HARMLESS and not assigns) or first.type in ("STRING", "AT") or "cout" in tokens[:3]:
            return
        if tokens[-1].type == "LB" or not _HEADERS.isdisjoint(tokens[:8]):
            self._header(tokens)
        elif first == "return":
            if tokens[1:]:
                self._finish(tokens[1:])
        elif assigns:
            self._assignments(tokens)
        elif _is_declaration(tokens):
            self._declare(tokens)
        elif first.type == "SIGN" and self.result is not None and self.dialect.name != "rust":
            raise InputError(f"in {self.dialect.name} the line before has ended the statement, so these terms are lost")
        else:
            self._finish(tokens)

    def _header(self, tokens: list[Token]) -> None:
        closing = next((at for at, item in enumerate(tokens) if item.type == "RP"), None)
        if closing is None:
            return  # a class or module
        self.functions += 1
        if self.functions > 1:
            raise InputError("a second function is beyond a listing: paste only the one that computes the series")
        if "return" in tokens[closing:]:  # a function on one line
            self._finish(tokens[tokens.index("return") + 1 :])  # type: ignore[arg-type]

    def _finish(self, tokens: list[Token]) -> None:
        if self.finished:
            raise InputError("there is more than one result; paste only the statements that compute one series")
        self.result, self.result_span, self.finished = self._value(tokens), self.span, True

    def _declare(self, tokens: list[Token]) -> str | None:
        kind = "real" if REAL_TYPES & set(tokens) else "integer" if INTEGER_TYPES & set(tokens) else None
        if kind:
            self.kinds.update({str(item): kind for item in tokens if item.type == "WORD"})
        return kind

    def _assignments(self, tokens: list[Token]) -> None:
        if self.finished:
            raise InputError("a call or return comes before this assignment; paste only the statements of the series")
        targets, (operator, *value) = (sides := split(tokens, ("ASSIGN",)))[0], sides[1]
        if self.dialect.parallel_assignment:
            names = split(targets, ("COMMA",), keep=False)
            values = split(value, ("COMMA",), keep=False) if len(names) > 1 else [value]
            plain = len(sides) == 2 and len(values) == len(names)
            beyond = InputError("a chained or unpacking assignment is beyond a listing", offset=self.span[0])
            results = [self._value(part) for part in values] if plain else [beyond] * len(names)
            others = [side[1:] for side in sides[1:-1]]
            for target, result in zip(names + others, results + [beyond] * len(others), strict=True):
                self._bind(self._target(target), operator, result, inferred=True)
            return
        kind = None
        for at, part in enumerate(split(tokens, ("COMMA",), keep=False)):  # double a = 1, b, c = 2
            target, *assigned = split(part, ("ASSIGN",))
            kind = self._declare(target) or kind
            if kind and at:
                self.kinds[self._target(target)] = kind
            if assigned:
                operator, *value = part[len(target) :]
                inferred = not self.dialect.truncates or not _INFERRED.isdisjoint(tokens[:3])
                self._bind(self._target(target), operator, self._value(value), inferred)

    def _target(self, tokens: list[Token]) -> str:
        """The name assigned to, without the words that declare it."""
        parts = split(tokens, ("COLON",), keep=False)
        tokens = parts[-1] if self.dialect.name == "fortran" else parts[0]
        if not tokens:
            raise InputError("an assignment has no name on its left")
        start, depth = 0, 0
        for at, item in enumerate(tokens):
            if not depth and at and item.type == "WORD" and tokens[at - 1].type != "DOT":
                start = at
            depth += (item.type in OPENING) - (item.type in CLOSING)
        return self.interpreter.spelling(span_of(tokens[start], tokens[-1]))

    def _value(self, tokens: list[Token]) -> Typed | InputError:
        # The body of a lambda: (e, M) => ..., lambda e, M: ..., @(e, M) ...
        tokens = split(tokens, ("ARROW", "COLON") if tokens[:1] == ["lambda"] else ("ARROW",), keep=False)[-1]
        if tokens and tokens[0].type == "AT" and ")" in tokens:
            tokens = tokens[tokens.index(")") + 1 :]  # type: ignore[arg-type]
        try:
            if tokens and tokens[0].type in ("LS", "LB"):
                raise InputError("an array is beyond a listing; write the terms out", offset=tokens[0].start_pos)
            return self.interpreter.value(code.parse(tokens))
        except LimitError:
            raise
        except InputError as error:
            return InputError(error.reason, offset=self.span[0] if error.offset is None else error.offset)

    def _bind(self, word: str, operator: Token, value: Typed | InputError, inferred: bool) -> None:
        if isinstance(value, Typed):
            try:
                value = self._stored(word, self._updated(word, operator, value), inferred)
            except LimitError:
                raise
            except InputError as error:
                value = error
        self.result, self.result_span = value, self.span
        if not self._is_input(word, value):
            self.values[word] = value

    def _updated(self, word: str, operator: Token, value: Typed) -> Typed:
        node = value.node
        if operator != "=":
            old = self._lookup(word) or Typed(name(word))
            before = Typed(Node("wrap", old.node, value="=", span=span_of(operator)), old.kind)
            if operator[0] in "*/":
                return self.interpreter.product([before, value], [token("PRODUCT", operator[0], *span_of(operator))])
            term = Node("wrap", node, value="=")
            node = Node("add", before.node, Node("neg", term) if operator == "-=" else term, span=node.span)
            value = Typed(node, old.kind if value.kind == "integer" else value.kind)
        if node.op == "add" and node.args[0].value == "=" and (earlier := unwrap(node.args[0])).op == "add":
            node = Node("add", *earlier.args, *node.args[1:], span=node.span)  # a running total stays shallow
        return Typed(node, value.kind)

    def _stored(self, word: str, value: Typed, inferred: bool) -> Typed:
        kind = self.kinds.get(word)
        if kind == "integer":
            self.interpreter.converted(value, True, self.span)
        return Typed(value.node, kind or (value.kind if inferred or value.kind == "real" else "undeclared"))

    def _is_input(self, word: str, value: Typed | InputError) -> bool:
        """Whether `word` keeps its meaning: e = 0.0167 and M = n*t say which orbit, not what e and M are."""
        meaning = self.lets.get(word, name(word) if word in _INPUTS else None)
        if meaning is None:
            return False
        if isinstance(value, InputError) or not value.node.names <= KNOWN_NAMES:
            return True
        constant = None if value.node.names else rational(value.node)
        if meaning == name("e") and constant is not None and 0 <= constant < 1 and self.hints.e is None:
            self.e = constant
        if word == "pi":
            return constant is None or abs(constant - Fraction(355, 113)) < Fraction(1, 100)
        if word in self.lets or word in ("e", "M"):
            # e = e/2 changes the meaning; M = radians(M) only its unit.
            return value.node.names != meaning.names or "pi" in value.node.names or word in self.hints.meanings
        return False


def _is_declaration(tokens: list[Token]) -> bool:
    typed = tokens[0] in REAL_TYPES | INTEGER_TYPES and tokens[-1].type in ("WORD", "RP", "RS")
    return typed or [item.type for item in tokens[:2]] in (["WORD", "WORD"], ["WORD", "COLON"])
