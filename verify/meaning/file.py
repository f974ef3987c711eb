"""Decides what everything written in one file claims."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

from verify.errors import InputError, LimitError
from verify.exact.route import require_parity
from verify.formula.quantity import Quantity, read_quantity
from verify.formula.tree import (
    INCLINATION,
    INDEX_LETTERS,
    WAVE,
    Node,
    contains,
    multiple,
    name,
    rational,
    substitute,
    transform,
    unwrap,
    walk,
)
from verify.formula.typeset import plain
from verify.meaning import parameters
from verify.meaning.claims import Evidence, IdentityClaim, InclinationClaim, Meaning, Undecided
from verify.meaning.code import Program
from verify.meaning.documents import Document, is_series
from verify.meaning.equations import Claim, sign_branches
from verify.meaning.finder import Finder, Item, literal_spans
from verify.meaning.printed import PrintedSeries, from_rows
from verify.meaning.recognised import recognise
from verify.meaning.truth import truth_of
from verify.meaning.units import settle_logarithms
from verify.progress import track
from verify.readers.options import Hints
from verify.readers.tables.rows import combined
from verify.readers.written import Computation, Formula, Identity, Place, Reading, Row, Unreadable

_UNKNOWN = "it is no series that is known; say what it is with --quantity"


@dataclass
class Claims:
    claims: list[Claim] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    uses_minus_dots: bool = False  # if so, `+ ...` claims a sign too


def interpret(reading: Reading, hints: Hints, order: int | None, is_scan: bool) -> Claims:
    """In an audit nothing is left out. A scan keeps only what it recognises."""
    file = _File(reading, hints, order, is_scan)
    file.read_rows([item for item in reading.items if isinstance(item, Row)])
    file.read_formulas([item for item in reading.items if isinstance(item, Formula)])
    file.read_code([item for item in reading.items if isinstance(item, Computation)])
    for item in reading.items:
        if isinstance(item, Identity):
            file.result.claims += _declared_identity(item)
        elif isinstance(item, Unreadable):
            file.result.claims.append(Undecided(item, item.reason))
    sides = [side for item in reading.items if isinstance(item, Formula) for side in item.sides]
    sides += [side for item in reading.items if isinstance(item, Identity) for side in (item.left, item.right)]
    negated = (part.args[0] for side in sides for part in walk(side) if part.op == "neg")
    file.result.uses_minus_dots = any(unwrap(part).op == "dots" for part in negated)
    if is_scan:
        file.result.claims = [claim for claim in file.result.claims if claim.meaning]
    return file.result


def _declared_identity(identity: Identity) -> list[Claim]:
    ranges, left, right = identity.domain.parameters, identity.left, identity.right
    cases = [dict(zip(ranges, values, strict=True)) for values in product(*ranges.values())]
    cases.sort(key=lambda case: 1 in case.values())
    meaning = Meaning("declared as an identity", Evidence.DECLARED)
    if INCLINATION in (left.names | right.names) - ranges.keys():
        return [InclinationClaim(identity, meaning, left, right, cases=cases, id=identity.id)]
    return [
        IdentityClaim(identity, meaning, left, right, signs, cases, identity.domain, id=identity.id)
        for signs in sign_branches(left, right)
    ]


class _File:
    def __init__(self, reading: Reading, hints: Hints, order: int | None, is_scan: bool):
        self.hints, self.order, self.is_scan, self.is_listing = hints, order, is_scan, reading.is_listing
        self.quantity = read_quantity(hints.quantity) if hints.quantity else None
        self.finder = Finder(self.quantity, hints.unit)
        self.result = Claims(notes=list(reading.notes))

    def read_rows(self, rows: list[Row]) -> None:
        tables, errors = from_rows(rows), []
        for series in track(tables, "expanding quantities"):
            try:
                trig = require_parity(series.quantity, series.truth().expansion)
            except LimitError as error:
                raise series.claim.source.place(error, series.claim.span[0]) from None
            except InputError as error:
                errors.append(series.claim.source.place(error, series.claim.span[0]))
                continue
            for entry in series.entries:
                entry.wave = entry.wave._replace(trig=trig)
        if errors:
            raise combined(errors)
        if unit := settle_logarithms(tables):
            self._note_logarithms(rows[0].source.file, unit.name)
        self.result.claims += tables

    def _note_logarithms(self, file: str, unit: str) -> None:
        self.result.notes.append(f"{file}: logarithms are read in {unit}, the unit under which most of them fit")

    def read_code(self, computations: list[Computation]) -> None:
        programs: dict[int, list[Computation]] = {}
        for computation in computations:
            programs.setdefault(id(computation.source), []).append(computation)
        for members in programs.values():
            program = Program(members, self.finder, self.hints, self.order)
            if self.is_scan:
                self.result.claims += [claim for claims in program.recognised().values() for claim in claims]
            else:
                self.result.claims += program.audited(self.is_listing)

    def read_formulas(self, formulas: list[Formula]) -> None:
        if not formulas:
            return
        equations: list[Formula] = []
        open_items: dict[Item, list[Claim]] = {}  # each with what to say if it is not recognised
        for formula in map(self._with_heading, formulas):
            if any(INCLINATION in side.names and contains(side, "call") and _has_f(side) for side in formula.sides):
                open_items |= self._inclinations(formula)
            elif len(formula.sides) > 1:
                equations.append(formula)
            else:
                body = formula.sides[0]
                fallback: list[Claim] = (
                    [Undecided(formula, _UNKNOWN)]
                    if formula.in_table or (is_series(body) and "e" in body.names)
                    else []
                )
                for at, version in enumerate(_with_waves(body)):
                    open_items[Item(formula, version, "", formula.place)] = [] if at else fallback
        document = Document(equations, self.hints, self.order, self.is_scan)
        claims, unread = document.read()
        for formula, side, fallback in unread:
            head = unwrap(formula.sides[0])
            open_items[Item(formula, side, head.value if head.op == "name" else "", formula.place)] = fallback
        found = recognise(list(open_items), self.finder)
        understood = {item.written for item, each in found.items() if each}
        taken = {
            (id(claim.claim.source), span)
            for claim in claims
            if isinstance(claim, PrintedSeries)
            for span in literal_spans([claim])
        }
        for item, fallback in open_items.items():
            spans = {(id(item.written.source), span) for span in literal_spans(found.get(item, []))}
            if item in found and not (spans and spans <= taken):
                claims += found[item]
            elif item not in found and not (item.written in understood and len(item.written.sides) == 1):  # type: ignore[attr-defined]
                claims += fallback
        self.result.claims += claims
        file = formulas[0].source.file
        if not self.is_scan and (note := document.note(file, understood)):
            self.result.notes.append(note)
        logarithms = (
            entry
            for claim in claims
            if isinstance(claim, PrintedSeries)
            for entry in claim.entries
            if entry.is_logarithm
        )
        if not self.hints.unit and (units := {entry.unit.name for entry in logarithms if entry.unit}):
            self._note_logarithms(file, " or ".join(sorted(units)))

    def _with_heading(self, formula: Formula) -> Formula:
        """A table with no heading takes --quantity. Its quantity says whether its harmonics are sines or cosines."""
        sides = formula.sides
        if formula.in_table and len(sides) == 1 and self.quantity and not self.is_scan:
            place, body = formula.place, sides[0]
            if place and len(place.indices) == 1 and self.quantity.angle and body.names <= {"e"}:
                body = Node("mul", body, Node("call", multiple(place.indices[0], name(WAVE)), value=WAVE))
                formula = replace(formula, notation=replace(formula.notation, numbers_only=True))
            if not place or len(place.indices) == 1:
                sides = [self.quantity.tree, body]
        if len(sides) == 2 and any(part.value == WAVE for part in walk(sides[1])):
            try:
                quantity = Quantity.of(substitute(sides[0], self.hints.words()))
                trig = require_parity(quantity, truth_of(quantity, 4).expansion)
                sides = [sides[0], _with_wave(sides[1], trig, quantity.angle or "M")]
            except InputError:
                sides = sides[1:]
        return formula if sides is formula.sides else replace(formula, sides=sides)

    def _inclinations(self, formula: Formula) -> dict[Item, list[Claim]]:
        """F with its indices is held to its convention with the others. Any other equation in F stands as it is."""
        left, *others = formula.sides
        call = unwrap(left.args[0]) if left.op == "pow" and rational(left.args[1]) == 2 else unwrap(left)
        indices = [rational(arg) for arg in call.args] if call.value == "F" else [None]
        items: dict[Item, list[Claim]] = {}
        for right in others:
            both = Node("add", left, right)
            free = sorted(both.names - {INCLINATION} - INDEX_LETTERS)
            is_plain = left is call and None not in indices and not _has_f(right) and not formula.in_table
            if is_plain and len(free) <= 1 and right.names and not contains(right, "dots", "order"):
                place = Place("F", tuple(int(index or 0) for index in indices))
                reason = "it is no polynomial in the sine and cosine of one angle, or only the start of one"
                items[Item(formula, right, "F", place, is_declared=True)] = [Undecided(formula, reason)]
            elif len(free) > 1 or contains(both, "dots", "order") or formula.approximate:
                self.result.claims.append(
                    Undecided(formula, "it is no equation between polynomials in one inclination")
                )
            else:
                is_declared = None not in indices and (formula.in_table or bool(right.names))
                meaning = Meaning(
                    f"declared as {plain(left)}", Evidence.DECLARED if is_declared or formula.in_table else None
                )
                sides = [substitute(side, dict.fromkeys(free, name(INCLINATION))) for side in (left, right)]
                cases = parameters.cases(sorted(both.names & INDEX_LETTERS), both, formula.conditions)
                self.result.claims.append(
                    InclinationClaim(formula, meaning, sides[0], sides[1], formula.inclination, cases)
                )
        return items


def _has_f(node: Node) -> bool:
    return any(part.op == "call" and part.value == "F" for part in walk(node))


def _with_wave(node: Node, trig: str, angle: str) -> Node:
    def settled(part: Node) -> Node:
        if part.value != WAVE:
            return part
        return name(angle) if part.op == "name" else Node("call", *part.args, value=trig)

    return transform(node, settled)


def _with_waves(node: Node) -> Iterator[Node]:
    if any(part.value == WAVE for part in walk(node)):
        yield from (_with_wave(node, trig, "M") for trig in ("sin", "cos"))
    else:
        yield node
