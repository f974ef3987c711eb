"""What readers produce: claims, each with the place where it was printed."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from fractions import Fraction

from verify.errors import InputError
from verify.formula.notation import Notation
from verify.formula.quantity import Quantity
from verify.formula.tree import Node, Span
from verify.formula.units import Unit


class Source:
    """The text into which spans point: a whole file, or one row of a table."""

    __slots__ = ("_starts", "file", "first_line", "sheet", "text")

    def __init__(self, file: str, text: str, first_line: int = 1, sheet: int = 1):
        self.file, self.text, self.first_line, self.sheet = file, text, first_line, sheet
        self._starts: list[int] = []

    @property
    def position(self) -> tuple[int, int]:
        """Orders the rows of a file, whose line numbers start again on each sheet."""
        return self.sheet, self.first_line

    def locate(self, offset: int) -> tuple[int, int]:
        """(line, column), counted from 1."""
        if not self._starts:
            self._starts = [0, *(found.end() for found in re.finditer("\n", self.text))]
        index = bisect_right(self._starts, offset) - 1
        return self.first_line + index, offset - self._starts[index] + 1

    def place(self, error: InputError, offset: int) -> InputError:
        return error.at(self.file, self.locate(offset if error.offset is None else error.offset)[0])

    def __getitem__(self, span: Span) -> str:
        return self.text[span[0] : span[1]]


@dataclass(frozen=True, slots=True)
class Row:
    """One printed number of a table: a coefficient, a value at one e, or the sign before an ellipsis."""

    source: Source
    span: Span
    location: str | None
    label: str
    quantity: Quantity
    harmonic: int | None
    power: int | None
    variable: str
    unit: Unit | None  # None when neither the table nor the options say
    e: Fraction | None
    printed: Node
    notation: Notation = field(default_factory=Notation)


@dataclass(frozen=True)
class Domain:
    """Where an identity is claimed. Empty fields leave the choice to the judge."""

    parameters: dict[str, tuple[int, ...]] = field(default_factory=dict)
    eccentricities: tuple[Fraction, ...] = ()
    harmonics_of: str | None = None  # the printed terms are whole harmonics of this anomaly


@dataclass(frozen=True)
class Equation:
    source: Source
    span: Span
    location: str | None
    left: Node
    right: Node
    origin: str  # "identities", "document" or "listing"
    notation: Notation = field(default_factory=Notation)
    id: str | None = None
    domain: Domain = field(default_factory=Domain)
    approximate: bool = False
    e: Fraction | None = None  # the eccentricity meant, should the right side hold numbers in place of e


@dataclass(frozen=True)
class Unreadable:
    """Something that looks like a claim but could not be read."""

    source: Source
    span: Span
    location: str | None
    reason: str


Claim = Row | Equation | Unreadable


@dataclass
class Reading:
    """The claims of one file, and what a report should say about how it was read."""

    claims: list[Claim] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
