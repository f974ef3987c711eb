"""A CSV file or a workbook: in our own columns, or else in a layout of print."""

import re
from collections.abc import Iterator
from itertools import islice

from verify.errors import InputError
from verify.formula.tree import Span
from verify.readers.options import Hints
from verify.readers.source import Source
from verify.readers.tables.grids import NO_HEADER, Grid, find_header, text_grid, workbook_grids
from verify.readers.tables.layouts import PrintedTable, read_printed_table
from verify.readers.tables.rows import read_table
from verify.readers.written import Reading

_HEADING = re.compile(
    r"""(?:^|[,;|\t])[\s"$(]*(?:(?:e|ε|\\\w*epsilon)[/2)]*\s*[\^²³*]|[klmnpq]["$\s]*[,;|\t]|quantity)""", re.I | re.M
)
_ROWS_TRIED = 40
_HEADINGS_WITHIN = 4000  # characters


def read_delimited(source: Source, hints: Hints, screens: bool) -> Reading:
    """With `screens`, a table of something else is no error."""
    if find_header(source.text):
        return read_table([text_grid(source.text)], source.file, hints)
    if _HEADING.search(source.text, 0, _HEADINGS_WITHIN):
        for separator in "\t;,|":
            if separator in source.text[:_HEADINGS_WITHIN] and (reading := _as_printed(source, separator, hints)):
                return reading
    if screens:
        return Reading()
    raise InputError(NO_HEADER, source.file, 1)


def read_workbook(data: bytes, file: str, hints: Hints, screens: bool) -> Reading:
    reading, others = Reading(), []
    grids = workbook_grids(data)
    for number, grid in enumerate(grids, 1):
        if not grid.has_header and (printed := _sheet_as_printed(grid, number, file, hints)):
            reading.extend(printed)
        else:
            others.append(grid)
    if any(grid.has_header for grid in others) or not (reading.items or screens):
        reading.extend(read_table(others, file, hints))
    elif not screens:
        reading.notes += [f"{file}: the sheet {grid.sheet} has no header row and was not read" for grid in others]
    return reading


def _sheet_as_printed(grid: Grid, number: int, file: str, hints: Hints) -> Reading | None:
    texts = {line.number: "\t".join(" ".join(cell.split()) for cell in line.cells) for line in grid.before}
    text = "\n".join(texts.get(line, "") for line in range(1, max(texts, default=0) + 1))
    reading = _as_printed(Source(file, text, sheet=number), "\t", hints) if _HEADING.search(text) else None
    for item in reading.items if reading else ():
        item.location = f"sheet {grid.sheet}"
    return reading


def _as_printed(source: Source, separator: str, hints: Hints) -> Reading | None:
    """Its first rows show whether the rest is worth cutting up."""
    span, rows = (0, len(source.text)), _rows(source.text, separator)
    first = list(islice(rows, _ROWS_TRIED))
    reading = read_printed_table(PrintedTable(source, span, first), hints)
    if reading and len(first) == _ROWS_TRIED:
        return read_printed_table(PrintedTable(source, span, [*first, *rows]), hints)
    return reading


def _rows(text: str, separator: str) -> Iterator[list[Span]]:
    """The csv module keeps no positions, and a wide table needs those of its cells."""
    mark = re.escape(separator)
    cell = re.compile(rf'( *"(?:[^"\n]|"")*" *|(?:\([^()\n]*\)|\{{[^{{}}\n]*\}}|[^{mark}\n])*)({mark})?')
    for line in re.finditer(r"[^\n]+", text):
        cells, position = [], line.start()
        while found := cell.match(text, position, line.end()):
            cells.append(found.span(1))
            position = found.end()
            if not found[2]:
                break
        yield cells
