"""Changes to the source text that would put a coefficient right."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from verify.errors import InputError
from verify.formula.literal import MINUS_SIGNS, Literal, marks_negative
from verify.formula.notation import Notation
from verify.formula.products import Use
from verify.formula.tree import Node, Span, rational_power, unwrap, walk
from verify.formula.units import RADIAN
from verify.meaning.compare import Comparer, cofactor
from verify.meaning.printed import Entry, PrintedSeries
from verify.numeric import precision
from verify.readers.written import Row
from verify.verdicts import Verdict

_MOST_SHARERS = 200


class Edit(NamedTuple):
    span: Span
    text: str


class Rewrite(NamedTuple):
    """The value that one literal would need, and that value as the literal would print it."""

    use: Use
    needed: Fraction
    text: str


class Editor:
    """Knows which literals and terms of a printed series belong to one entry alone."""

    def __init__(self, series: PrintedSeries, comparer: Comparer):
        self.comparer = comparer
        self.sharers: dict[Span, list[Entry]] = {}
        for entry in series.entries if not isinstance(series.claim, Row) else ():
            spans = {use.span for product in entry.products for use in product.uses}
            for span in spans | {term.span for product in entry.products for term in product.terms if term.span}:
                self.sharers.setdefault(span, []).append(entry)

    def is_own(self, span: Span | None) -> bool:
        return span is not None and len(self.sharers.get(span, ())) <= 1

    def uses(self, entry: Entry) -> list[Use]:
        """The entry's literals, its own before those it shares."""
        unique = {use.span: use for product in entry.products for use in product.uses}
        return sorted(unique.values(), key=lambda use: not self.is_own(use.span))

    def own_terms(self, entry: Entry) -> list[Node]:
        """Terms that hold all of the entry and nothing else, outermost first."""
        first, *others = entry.products
        common = [term for term in first.terms if all(any(term is t for t in other.terms) for other in others)]
        return [term for term in reversed(common) if self.is_own(term.span)]

    def spot(self, entry: Entry, edits: list[Edit], whole: bool = False) -> Span:
        """The stretch of source that shows the coefficient: its sign and numbers, or its whole term, and any edits."""
        claim = entry.claim
        if isinstance(claim, Row):
            return claim.span
        own = [use.span for use in self.uses(entry) if self.is_own(use.span)]
        spans = [edit.span for edit in edits] or own[:1]
        for term in self.own_terms(entry):
            assert term.span
            if all(term.span[0] <= start and end <= term.span[1] for start, end in spans):
                numbers = [f.span for f in _factors(term) if f.span and any(f.span[0] <= s < f.span[1] for s, _ in own)]
                end = term.span[1] if whole or not numbers else max(end for _, end in numbers)
                start = term.span[0]
                if claim.source.text[start] == "+" and not any(edit.span[0] == start for edit in edits):
                    start = term.args[0].span[0] if term.value == "+" and term.args[0].span else start
                return start, max([end, *(end for _, end in spans)])
        spans = spans or [term.span for term in entry.products[0].terms[:1] if term.span] or [claim.span]
        return min(start for start, _ in spans), max(end for _, end in spans)

    def rewrites(self, entry: Entry, exact: Fraction) -> Iterator[Rewrite]:
        """Each literal that alone could give `exact`, without making another coefficient wrong."""
        for use in self.uses(entry)[:20]:
            needed = self._needed(entry, use, exact)
            if needed is None or len(self.sharers.get(use.span, ())) > _MOST_SHARERS:
                continue
            place = use.literal.last_place
            literal = replace(use.literal, value=round(needed / place) * place)
            others = [(other, other.exact) for other in self.sharers.get(use.span, ()) if other is not entry]
            if (literal.value or use.exponent > 0) and all(
                self.comparer.compare(with_literal(each, use.span, literal), true).verdict == Verdict.CORRECT
                for each, true in [(entry, exact), *others]
            ):
                yield Rewrite(use, needed, use.literal.rewrite(needed))

    def _needed(self, entry: Entry, use: Use, exact: Fraction) -> Fraction | None:
        values, target = self.comparer.sides(entry, exact)
        if use.literal.form == "log":
            digits = self.comparer.working_digits(entry)
            return precision.log10(target / values[0], digits) if values[0] * target > 0 else None
        exponents = [next((u.exponent for u in p.uses if u.span == use.span), 0) for p in entry.products]
        if entry.is_logarithm or use.literal.form == "quotient" or set(exponents) - {0} != {use.exponent}:
            return None
        weight = sum(cofactor(p, use) for p, exponent in zip(entry.products, exponents, strict=True) if exponent)
        rest = sum(value for value, exponent in zip(values, exponents, strict=True) if not exponent)
        if not weight or (target - rest) / weight <= 0:
            return None
        try:
            return rational_power((target - rest) / weight, Fraction(1, use.exponent))
        except InputError:  # a root too large to take is no plausible slip
            return None

    def sign_change(self, entry: Entry) -> Edit | None:
        source = entry.claim.source
        for literal, span, _ in self.uses(entry):
            if literal.form == "log" and marks_negative(literal.text):
                return Edit(span, re.sub(r"\s*_?(?:\{n\}|[nN])", "", literal.text))
        starts = [term.span[0] for term in self.own_terms(entry) if term.span]
        for signs, opposite in ((MINUS_SIGNS, "" if isinstance(entry.claim, Row) else "+"), ("+", "-")):
            for start in starts:
                if source.text[start] in signs:
                    opens_sum = source.text[max(start - 40, 0) : start].rstrip()[-1:] in ("(", "=")
                    return Edit((start, start + 1), "" if opens_sum and opposite == "+" else opposite)
        return Edit((starts[0], starts[0]), "-") if starts and source.text[starts[0]] not in "±∓\\" else None

    def power_change(self, entry: Entry, step: int) -> Edit | None:
        """The term's one exponent of e, moved by `step`."""
        exponents = {
            exponent.span: exponent
            for term in self.own_terms(entry)[:1]
            for node in walk(term)
            if node.op == "pow" and node.args[0].names == {"e"} and (exponent := unwrap(node.args[1])).literal
            if term.span and exponent.span and term.span[0] <= exponent.span[0] < term.span[1]
        }
        if len(exponents) != 1:
            return None
        ((span, exponent),) = exponents.items()
        if not span or not exponent.literal or exponent.value + step < 0 or not entry.claim.source[span].isascii():
            return None
        text = exponent.literal.rewrite(exponent.value + step)
        bare_script = entry.claim.source.text[span[0] - 1] == "^" and getattr(entry.claim, "notation", Notation()).latex
        return Edit(span, f"{{{text}}}" if bare_script and len(text) > 1 else text)

    def new_fraction(self, entry: Entry, exact: Fraction) -> list[Edit] | None:
        """New magnitudes for the entry's own numerator and denominator, or a fraction for its one integer."""
        own = sorted((use for use in self.uses(entry) if self.is_own(use.span)), key=lambda use: -use.exponent)
        values, target = self.comparer.sides(entry, exact)
        rest = entry.products[0]._replace(uses=tuple(u for u in entry.products[0].uses if u not in own))
        irrational = entry.power is None or rest.pi != (entry.unit or RADIAN).pi_power
        if (
            len(values) > 1
            or irrational
            or not rest.value
            or any(use.literal.form in ("log", "quotient") for use in own)
        ):
            return None
        needed, exponents = abs(target / rest.value), [use.exponent for use in own]
        if isinstance(entry.claim, Row):
            return [Edit((own[0].span[0], own[-1].span[1]), str(needed))]
        if exponents == [1, -1]:
            parts = (needed.numerator, needed.denominator)
            return [Edit(use.span, use.literal.rewrite(Fraction(part))) for use, part in zip(own, parts, strict=True)]
        if exponents == [1]:
            notation = entry.claim.notation
            text = notation.fraction(needed)
            return [Edit(own[0].span, text if notation.latex or needed.denominator == 1 else f"({text})")]
        return None


def with_literal(entry: Entry, span: Span, literal: Literal) -> Entry:
    products = [
        product._replace(uses=tuple(use._replace(literal=literal) if use.span == span else use for use in product.uses))
        for product in entry.products
    ]
    return replace(entry, products=products)


def edited(text: str, span: Span, edits: list[Edit]) -> str:
    """text[span] with the edits made, on one line, its sign set close."""
    pieces, position = [], span[0]
    for (start, end), replacement in sorted(edits):
        pieces += [text[position:start], replacement]
        position = end
    line = re.sub(r"[ \t\n]+", " ", "".join(pieces) + text[position : span[1]]).strip()
    return re.sub(rf"^([+{re.escape(MINUS_SIGNS)}]) ", r"\1", line)


def _factors(term: Node) -> tuple[Node, ...]:
    while term.op == "neg" or term.value == "+":
        term = term.args[0]
    return (
        term.args
        if term.op == "mul" and term.span and term.args[0].span and term.span[0] == term.args[0].span[0]
        else (term,)
    )
