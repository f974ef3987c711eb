"""The one record that every renderer shows."""

import re
from dataclasses import dataclass, fields
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from hashlib import sha256
from typing import Any, NamedTuple

from verify.formula.quantity import Quantity
from verify.formula.tree import Node, Span
from verify.readers.written import Claim
from verify.verdicts import Cause, Kind, Verdict

_EXCERPT_MARGIN = 60
_NOT_IN_JSON = ("excerpt", "formula", "sheet")


class Excerpt(NamedTuple):
    """The source line around a fault, and the columns of the fault in it."""

    text: str
    start: int
    end: int


@dataclass(slots=True)
class Finding:
    """The verdict on one claim. The fields are the keys of the JSON report, described in docs/reference.md."""

    id: str
    file: str
    line: int
    location: str | None
    kind: Kind
    quantity: str | None = None
    harmonic: int | None = None
    power: int | None = None
    printed: str | None = None
    verdict: Verdict = Verdict.UNCHECKED
    exact: str | None = None
    value: str | None = None
    correction: str | None = None
    error_ulps: float | None = None
    cause: Cause | None = None
    routes: tuple[str, ...] = ()
    column: int | None = None
    trig: str | None = None
    angle: str | None = None
    variable: str | None = None
    unit: str | None = None
    e: str | None = None
    form: str | None = None
    numeric: str | None = None
    residual: str | None = None
    methods: tuple[str, ...] = ()
    effect: dict[str, str] | None = None
    note: str | None = None
    excerpt: Excerpt | None = None
    formula: tuple[Node, ...] = ()  # the quantity, or an identity's two sides, for typesetting
    sheet: int = 1

    def as_dict(self) -> dict[str, Any]:
        """The finding as the JSON report has it."""
        return {key: _plain(getattr(self, key)) for key in JSON_KEYS}

    def point_at(self, claim: Claim, span: Span) -> None:
        source = claim.source
        self.line, self.column = source.locate(span[0])
        if self.verdict != Verdict.CORRECT:
            line_start = span[0] - self.column + 1
            start, shown = max(line_start, span[0] - _EXCERPT_MARGIN), min(span[1], span[0] + 2 * _EXCERPT_MARGIN)
            text, newline, _ = source.text[start : shown + _EXCERPT_MARGIN].partition("\n")
            before = "..." if start > line_start else ""
            after = "..." if not newline and shown + _EXCERPT_MARGIN < len(source.text) else ""
            offset = len(before) - start
            self.excerpt = Excerpt(before + text + after, span[0] + offset, min(shown, start + len(text)) + offset)


JSON_KEYS = tuple(field.name for field in fields(Finding) if field.name not in _NOT_IN_JSON)


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return list(value)
    return value.value if isinstance(value, Enum) else value


def blank_finding(claim: Claim, id: str, kind: Kind) -> Finding:
    return Finding(id, claim.source.file, 0, claim.location, kind, sheet=claim.source.sheet)


def term_id(quantity: Quantity, harmonic: int | None, power: int | Fraction | str) -> str:
    """v-M:k5:e7. Only characters that `pytest -k` accepts, and none that a shell needs quoted beyond brackets."""
    return _quantity_id(quantity) + (f":k{harmonic}" if quantity.angle else "") + f":e{power}"


@lru_cache(maxsize=1024)
def _quantity_id(quantity: Quantity) -> str:
    slug = quantity.text.translate(str.maketrans("(),*^", "[]_.p"))
    if len(slug) > 80 or re.search(r"[^\w+\-./\[\]]", slug):
        slug = digest(slug)
    return slug if quantity.has_default_angle else f"{slug}:in{quantity.angle}"


def digest(text: str) -> str:
    return sha256(text.encode("utf-8", "replace")).hexdigest()[:8]
