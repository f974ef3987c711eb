"""LaTeX, Markdown and plain text: tells claims from definitions, and gives names their meaning."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

from verify.errors import InputError, LimitError
from verify.formula.grammar import span_of
from verify.formula.maths import parse, parse_tokens
from verify.formula.notation import Notation
from verify.formula.quantity import read_quantity
from verify.formula.tree import (
    ANGLE_DEPENDENT,
    INDEX_LETTERS,
    INDEXED_FUNCTIONS,
    KNOWN_NAMES,
    SIGN,
    Node,
    bare,
    contains,
    has_indexed_function,
    name,
    rational,
    substitute,
    unwrap,
    walk,
)
from verify.readers.documents.passages import Statement, find_statements
from verify.readers.options import Hints, unbound
from verify.readers.written import Domain, Equation, Reading, Source, Unreadable

_OF_THE_ORBIT = ANGLE_DEPENDENT | {"e", "beta"}
_PARAMETER_VALUES = (1, 2, 3)
_MOST_PARAMETERS = 4
_OTHER_BETAS = ("sqrt(1-e^2)", "(1-e^2)^(1/2)", "1-e^2")  # what many books mean by the letter


@dataclass
class _Parsed:
    statement: Statement
    sides: list[Node]


def read_document(source: Source, extension: str, hints: Hints) -> Reading:
    try:
        return _Document(source, hints).read(extension)
    except InputError as error:
        raise (error if error.offset is None else source.place(error, 0)) from None


class _Document:
    def __init__(self, source: Source, hints: Hints):
        self.source, self.hints, self.reading = source, hints, Reading()
        self.lets = {_as_parsed(word): meaning for word, meaning in hints.meanings.items()}
        self.definitions: dict[str, list[tuple[int, Node]]] = {}
        self.eccentricities: set[Fraction] = set()

    def read(self, extension: str) -> Reading:
        statements = find_statements(self.source.text, extension, self.lets)
        parsed = [_Parsed(statement, self._sides(statement)) for statement in statements]
        used = {word for item in parsed for side in item.sides if unwrap(side).op != "name" for word in side.names}
        for item in [item for item in parsed if len(item.sides) > 1 and self._holds_claim(item, used)]:
            try:
                self._add_claims(item)
            except InputError as error:
                raise self.source.place(error, item.statement.span[0]) from None
        self.reading.claims.sort(key=lambda claim: claim.span)
        if re.search(r"(?:^```(?!math|latex|tex)\w+|\\begin\{(?:verbatim|lstlisting|minted))", self.source.text, re.M):
            self.reading.notes.append(f"{self.source.file}: its code blocks were not read; audit them as listings")
        if self.definitions:
            places = (f"{word} (line {self.source.locate(found[0][0])[0]})" for word, found in self.definitions.items())
            self.reading.notes.append(f"{self.source.file}: read as definitions, not claims: {', '.join(places)}")
        return self.reading

    def _sides(self, statement: Statement) -> list[Node]:
        sides = []
        for tokens in statement.sides:
            try:
                if not statement.relations:
                    raise InputError("a bracket is left open before the equals sign")
                sides.append(substitute(parse_tokens(tokens), self.lets))
            except LimitError as error:
                raise self.source.place(error, statement.span[0]) from None
            except InputError as error:
                span = span_of(tokens[0], tokens[-1]) if tokens else statement.span
                start = span[0] if error.offset is None else error.offset
                self.reading.claims.append(
                    Unreadable(self.source, (start, span[1]), _location(statement), error.reason)
                )
                if tokens is statement.sides[0]:
                    break
        return sides

    def _holds_claim(self, item: _Parsed, used: set[str]) -> bool:
        """Files away a definition or a setting such as e = 0.2, and leaves in `item` what is claimed."""
        head, body = unwrap(item.sides[0]), item.sides[1]
        if unwrap(body).op == "name" and unwrap(body).value not in KNOWN_NAMES and head.value in (None, *KNOWN_NAMES):
            head, body = unwrap(body), item.sides[0]  # v - M = C
            item.sides[:2] = [head, body]
        if head.op != "name":
            return True
        word = head.value
        if word in KNOWN_NAMES and not (word == "beta" and bare(body) in [bare(parse(text)) for text in _OTHER_BETAS]):
            if word == "e" and not body.names and (e := rational(body)) is not None and 0 < e < 1:
                self.eccentricities.add(e)
            return (word in _OF_THE_ORBIT and any(map(_is_about_the_orbit, item.sides[1:]))) or _is_series(body)
        if _is_series(body) and (word in self.definitions or word not in used or contains(body, "dots", "order")):
            return True
        is_range = item.statement.continues_as_list or (word in INDEX_LETTERS and SIGN in body.names)
        if not is_range and word not in body.names:
            self.definitions.setdefault(word, []).append((item.statement.span[0], body))
        del item.sides[0]
        return len(item.sides) > 1 and all(map(_is_about_the_orbit, item.sides[:2]))

    def _add_claims(self, item: _Parsed) -> None:
        statement = item.statement
        indices = {word for side in item.sides for word in _used_as_indices(side)}
        sides = [self._resolved(side, statement.span[0], indices) for side in item.sides]
        if self.hints.quantity and unwrap(sides[0]).op == "name" and not sides[0].names <= KNOWN_NAMES:
            sides[0] = read_quantity(self.hints.quantity).tree
        left = next((side for side in sides[:-1] if not contains(side, "dots", "order")), None)
        left = left or (sides[-1] if len(sides) > 2 and not contains(sides[-1], "dots", "order") else sides[0])
        latex = "\\" in self.source[statement.span] or "{" in self.source[statement.span]
        e = self.hints.e if self.hints.e is not None or len(self.eccentricities) != 1 else min(self.eccentricities)
        for right in (side for side in sides if side is not left):
            span = right.span or statement.span
            free = (left.names | right.names) - KNOWN_NAMES - {SIGN}
            parameters = sorted(free & indices)
            if free - indices or len(parameters) > _MOST_PARAMETERS:
                self.reading.claims.append(Unreadable(self.source, span, _location(statement), unbound(free)))
                continue
            equation = Equation(
                self.source, span, _location(statement), left, right, "document",
                Notation(latex, spelling=self.hints.spelling()),
                domain=Domain(dict.fromkeys(parameters, _PARAMETER_VALUES)),
                approximate="≈" in statement.relations, e=e,
            )  # fmt: skip
            self.reading.claims.append(equation)

    def _resolved(self, node: Node, offset: int, indices: set[str], inside: frozenset[str] = frozenset()) -> Node:
        """Each name takes its latest definition, or else the first one after it, as in "..., where x = ..."."""
        meanings = {}
        for word in node.names & self.definitions.keys() - inside:
            found = self.definitions[word]
            place, body = found[max(bisect_left(found, offset, key=lambda entry: entry[0]) - 1, 0)]
            whole = not body.names and (value := rational(body)) is not None and value.denominator == 1
            if (whole or word not in indices) and len(
                inside
            ) < 12:  # p the exponent is not p the parameter of the conic
                meanings[word] = self._resolved(body, place, set(), inside | {word})
        return substitute(node, meanings)


def _as_parsed(word: str) -> str:
    r"""theta for \theta or θ, M_0 for M_{0}."""
    try:
        node = parse(word)
    except InputError:
        return word.removeprefix("\\")
    return str(node.value) if node.op == "name" else word


def _location(statement: Statement) -> str | None:
    label = statement.label
    return f"({label})" if label and re.fullmatch(r"[\d.]+\w?", label) else label


def _is_about_the_orbit(node: Node) -> bool:
    return not node.names.isdisjoint(_OF_THE_ORBIT) or has_indexed_function(node)


def _is_series(node: Node) -> bool:
    """Whether an expression looks like a printed series rather than a definition."""
    if contains(node, "dots", "order", "log"):
        return True
    circular = sum(part.op == "call" and part.value in ("sin", "cos") for part in walk(node))
    powers = any(part.op == "pow" and "e" in part.args[0].names for part in walk(node))
    decimals = any(part.literal and part.literal.form == "decimal" for part in walk(node))
    closed = any(part.value == "sqrt" or (part.op == "inv" and part.names) for part in walk(node))
    many = sum(part == name("e") for part in walk(node)) > 2
    return not closed and ((circular > 1 and (powers or decimals)) or (many and powers))


def _used_as_indices(node: Node) -> set[str]:
    """Letters that stand in an exponent, as a function's index or as the multiple of an anomaly: whole numbers."""
    letters: set[str] = set()
    for part in walk(node):
        if part.op == "pow" or part.value in INDEXED_FUNCTIONS:
            letters.update(*(arg.names for arg in (part.args[1:] if part.op == "pow" else part.args)))
        elif part.op == "call" and part.value in ("sin", "cos", "exp"):
            products = (inner for inner in walk(part) if inner.op == "mul" and inner.names & ANGLE_DEPENDENT)
            letters.update(*(product.names for product in products))
    return letters & INDEX_LETTERS
