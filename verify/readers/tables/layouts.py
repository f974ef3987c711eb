"""Tables as books print them: powers of e across or down, or columns of indices beside a column of formulas."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest

from verify.errors import InputError, LimitError
from verify.formula.literal import MINUS_SIGNS, narrowed
from verify.formula.maths import parse_at
from verify.formula.notation import Notation
from verify.formula.quantity import read_quantity
from verify.formula.tree import (
    ANOMALIES,
    INDEX_LETTERS,
    WAVE,
    Node,
    Span,
    bare,
    multiple,
    name,
    number,
    substitute,
    unplaced,
    unwrap,
)
from verify.formula.units import read_unit
from verify.readers.options import Hints
from verify.readers.source import Source
from verify.readers.tables.cells import read_printed
from verify.readers.tables.grids import Grid, Line, is_header
from verify.readers.tables.rows import read_table
from verify.readers.written import Formula, Place, Reading, Unreadable, Written

_DELIMITED = re.compile(r"\s*(?:\\textbf\{|\*\*|\$\$?|\\\(|<math[^<>]*>|\\displaystyle|['\"\s])*(.*)", re.S)
_CLOSING = re.compile(r"(?:\*\*|\$|\\\)|</math>|[\"\s])*$")
_EMPTY = re.compile(rf"(?:[{re.escape(MINUS_SIGNS)}.…]|\\[lc]?dots|\\,|~)*")
_INDEX_HEADINGS = {"harmonic": "k", "ell": "l", "\\ell": "l", "ℓ": "l", "degree": "l"} | {k: k for k in "klmnpq"}
_LABELS = ("quantity", "unit", "angle")
_REMARK = re.compile(r"(?:[^\W\d_]{3,}[ .,]*)*")
_BRACKETED = re.compile(r"\(\s*[\d.,]+\s*\)")
_TITLE_ROWS = 8
_UNESCAPED = re.compile(r"\\([*_])")


@dataclass
class PrintedTable:
    source: Source
    span: Span
    rows: list[list[Span]]


def read_printed_table(table: PrintedTable, hints: Hints) -> Reading | None:
    """None if no layout fits."""
    source = table.source
    rows = [[_trimmed(source, cell) for cell in row] for row in table.rows]
    rows = [row for row in rows if any(start < end for start, end in row)]
    for at, row in enumerate(rows[:_TITLE_ROWS]):
        if is_header([source[cell] for cell in row]):
            return _in_our_columns(source, rows[at:], hints)
        titles = [cell for title in rows[:at] for cell in title]
        columns = [list(column) for column in zip_longest(*rows[at:], fillvalue=(row[0][0], row[0][0]))]
        for lines in (rows[at:], columns):
            layout = _Layout(source, lines, titles, hints)
            if items := layout.by_powers() or (lines is not columns and layout.by_indices()):
                return Reading(items)
    return None


def _trimmed(source: Source, cell: Span) -> Span:
    """Without the delimiters of mathematics, quotation marks and emphasis."""
    text = source[cell]
    content = _DELIMITED.match(text)
    assert content
    closing = _CLOSING.search(text, max(content.start(1), len(text) - 200))
    end = closing.start() if closing else len(text)
    if "\\textbf" in text[: content.start(1)]:
        end = max(content.start(1), end - 1)
    return cell[0] + content.start(1), cell[0] + end


def _in_our_columns(source: Source, rows: list[list[Span]], hints: Hints) -> Reading:
    lines = [Line(source.locate(row[0][0])[0], "", [source[cell] for cell in row], source, row) for row in rows]
    try:
        return read_table([Grid(iter(lines))], source.file, hints)
    except LimitError:
        raise
    except InputError as error:
        return Reading([Unreadable(source, rows[0][0], None, Notation(), error.reason)])


class _Layout:
    def __init__(self, source: Source, lines: list[list[Span]], titles: list[Span], hints: Hints):
        self.source, self.titles, self.hints = source, titles, hints
        self.header, self.body = lines[0], lines[1:]
        self.headings = [_INDEX_HEADINGS.get(word.lower(), word) for word in (source[cell] for cell in self.header)]
        self.problems: list[Written] = []

    def _parsed(self, cell: Span) -> Node:
        text = self.source[cell]
        if "$" in text or "\\)" in text:
            raise InputError("the cell mixes words and formulas")
        with suppress(InputError):
            return read_printed(text, cell[0])
        return parse_at(text, cell[0], self.hints.words())

    def _heading(self, cell: Span) -> Node | None:
        try:
            return unplaced(self._parsed(cell)) if 0 < cell[1] - cell[0] < 200 else None
        except InputError:
            return None

    def _content(self, cell: Span) -> Node | None:
        """None for an empty cell, and for one that is reported as unreadable."""
        if _EMPTY.fullmatch(self.source[cell]):
            return None
        try:
            return self._parsed(cell)
        except LimitError:
            raise
        except InputError as error:
            self.problems.append(Unreadable(self.source, cell, None, Notation(), error.reason))
            return None

    def _whole(self, cell: Span) -> int | None:
        text = narrowed(self.source[cell])
        found = re.fullmatch(rf"([+{re.escape(MINUS_SIGNS)}]?)\s*(\d{{1,4}})(?:[.,]0*)?(?:E\+0+)?", text)
        return found and int(found[2]) * (-1 if found[1] not in ("", "+") else 1)

    def _keyed_rows(self, columns: list[int]) -> Iterator[tuple[list[Span], list[Span]]]:
        """Each row with its cells in these columns. An empty one repeats the one above."""
        keys: list[Span] = [(0, 0)] * len(columns)
        for row in self.body:
            if [self.source[cell] for cell in row] == [self.source[cell] for cell in self.header]:
                continue
            cells = [row[at] if at < len(row) else (0, 0) for at in columns]
            keys = [
                cell if self.source[cell] not in ("", '"', "〃") else key for cell, key in zip(cells, keys, strict=True)
            ]
            yield keys, row

    def _index_columns(self) -> dict[str, int]:
        """Kaula prints two sets of indices for one function. Either names it, so the first is taken."""
        return {word: at for at, word in reversed(list(enumerate(self.headings))) if word in INDEX_LETTERS}

    def _formula(self, cells: list[Span], sides: list[Node], **details: object) -> Formula:
        span = (min(start for start, _ in cells), max(end for _, end in cells))
        notation = Notation(latex="\\" in self.source[span])
        return replace(Formula(self.source, span, None, notation, sides, in_table=True), **details)  # type: ignore[arg-type]

    def _indexed(self, heading: Node | None, keys: dict[str, int]) -> tuple[list[Node], Place]:
        """The heading with the row's indices put in, if it names a function; and the row's place."""
        place = Place(f"table at {self.header[0][0]} of {''.join(keys)}", tuple(keys.values()))
        if heading is None or not heading.args or not keys.keys() >= heading.names & INDEX_LETTERS > set():
            return [], place
        return [bare(substitute(heading, {word: number(value) for word, value in keys.items()}))], place

    def by_indices(self) -> list[Written]:
        columns = dict(sorted(self._index_columns().items(), key=lambda item: item[1]))
        others = [at for at, word in enumerate(self.headings) if word not in INDEX_LETTERS and not self._is_remarks(at)]
        cells = (row[at] for row in self.body[:_TITLE_ROWS] for at in others if at < len(row))
        if not columns or not any(
            (formula := self._heading(cell)) and formula.names and formula.args for cell in cells
        ):
            return []
        formulas: list[Written] = []
        for keys, row in self._keyed_rows(list(columns.values())):
            indices = {
                word: index for word, key in zip(columns, keys, strict=True) if (index := self._whole(key)) is not None
            }
            for at in (at for at in others if at < len(row)):
                if len(indices) < len(columns) and self.source[row[at]]:
                    reason = "the indices of its row are not whole numbers"
                    self.problems.append(Unreadable(self.source, row[at], None, Notation(), reason))
                elif body := self._content(row[at]):
                    left, place = self._indexed(self._heading(self.header[at]), indices)
                    place = place._replace(table=f"{place.table}, column {at}")
                    formulas.append(self._formula([row[at]], [*left, body], place=place))
        return formulas + self.problems

    def _is_remarks(self, column: int) -> bool:
        return all(_REMARK.fullmatch(self.source[row[column]]) for row in self.body if column < len(row))

    def _coefficient(self, cell: Span) -> Node | None:
        """As `_content`, for a cell that should hold one number."""
        content, reason = self._content(cell), None
        if content and content.names - {"pi"}:
            reason = "the cell is not a number; correct it or leave it empty"
        elif _BRACKETED.fullmatch(self.source[cell]):
            reason = "a number in round brackets may be negative or a logarithm; write a minus sign, or square brackets"
        if reason:
            self.problems.append(Unreadable(self.source, cell, None, Notation(), reason))
        return None if reason else content

    def by_powers(self) -> list[Written]:
        named = [at for at, word in enumerate(self.headings) if word.lower() in _LABELS or word in INDEX_LETTERS]
        headings = enumerate(map(self._heading, self.header))
        powers = {at: power for at, heading in headings if (at or named) and (power := _power(heading))}
        raised = [power for power in powers.values() if power.names]
        is_ours = "quantity" in map(str.lower, self.headings)
        if len({power.names for power in raised}) > 1 or len(set(raised)) < (0 if is_ours else 2) or not powers:
            return []
        keys = [at for at in range(len(self.header)) if at < min(powers) or at in named]
        series: dict[object, tuple[list[Node], dict[str, object], list[Node]]] = {}
        for key_cells, row in self._keyed_rows(keys):
            cells = [(row[at], power) for at, power in powers.items() if at < len(row)]
            terms = [(cell, content, power) for cell, power in cells if (content := self._coefficient(cell))]
            labels = {self.headings[at].lower(): cell for at, cell in zip(keys, key_cells, strict=True)}
            try:
                key, left, details, wave = self._row_label(labels) if terms else (None, [], {}, [])
            except InputError as error:
                self.problems.append(Unreadable(self.source, terms[0][0], None, Notation(), error.reason))
                continue
            for cell, content, power in terms:
                term = Node("mul", content, power, *wave, span=cell)
                series.setdefault(key, (left, details, []))[2].append(term)
        formulas = []
        for left, details, parts in series.values():
            formula = self._formula([part.span for part in parts if part.span], [*left, Node("add", *parts)], **details)
            formula.notation = replace(formula.notation, numbers_only=True)
            formulas.append(formula)
        return [*formulas, *self.problems] if formulas else []

    def _row_label(self, labels: dict[str, Span]) -> tuple[object, list[Node], dict[str, object], list[Node]]:
        """What groups the row with others, the quantity if it is named, the formula's details, and the row's wave."""
        texts = {heading: self.source[cell] for heading, cell in labels.items()}
        details: dict[str, object] = {"unit": read_unit(texts["unit"])} if texts.get("unit") else {}
        left = [read_quantity(_UNESCAPED.sub(r"\1", texts["quantity"])).tree] if texts.get("quantity") else []
        angle = texts.get("angle") if texts.get("angle") in ANOMALIES else None
        others = {word: cell for word, cell in labels.items() if word not in _LABELS and texts[word]}
        indices = {word: index for word, cell in others.items() if (index := self._whole(cell)) is not None}
        titles = list(filter(None, map(self._heading, [*self.titles, self.header[0]])))
        if len(indices) == len(others) > 1 or (
            indices and any(title.names & INDEX_LETTERS and title.args for title in titles)
        ):
            named, place = self._indexed(next((title for title in titles if title.args), None), indices)
            return place, left or named, details | {"place": place}, []
        left = left or [title for title in titles if title.args and title.names & {"e", "r", *ANOMALIES}][:1]
        if len(indices) == len(others) == 1:
            (harmonic,) = indices.values()
            if left and left[0].names.isdisjoint({"r", *ANOMALIES}):
                return tuple(left), left, details, []
            wave = Node("call", multiple(harmonic, name(angle or WAVE)), value=WAVE)
            return (*left, angle, *details.values()), left, details, [wave]
        label = next(filter(None, map(self._heading, others.values())), None)
        if label is not None and label.value in ("sin", "cos"):
            return tuple(left), left, details, [label]
        if label is None and not left:
            raise InputError("its row has no harmonic, index or quantity that can be read")
        left = left or [label or name("")]
        return tuple(left), left, details, []


def _power(heading: Node | None) -> Node | None:
    """The heading, if it is 1 or a power of a letter or of half a letter."""
    if heading is None or heading == number(1):
        return heading
    base = unwrap(heading.args[0]) if heading.op == "pow" and heading.args[1].op == "num" else heading
    if base.op == "mul" and base.args[1:] == (Node("inv", number(Fraction(2))),):
        halved = Node("wrap", base, value="(")
        return Node("pow", halved, heading.args[1]) if heading.op == "pow" else halved
    is_letter = base.op == "name" and base.value not in INDEX_LETTERS
    return heading if is_letter and (heading.op == "pow" or base.value in ("e", "epsilon", "varepsilon", "x")) else None
