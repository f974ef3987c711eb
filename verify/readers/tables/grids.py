"""Delimited text and workbooks to rows of cells."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any, NamedTuple

from verify import limits
from verify.errors import InputError, LimitError
from verify.formula.tree import Span
from verify.readers.source import Source

NO_HEADER = "has no header row; one row must name the columns quantity, harmonic, power and printed, or powers of e"
_PRINTED = re.compile(r"(?<![a-z])printed(?![a-z])", re.I)
_COLUMNS_READ = 256


class Line(NamedTuple):
    number: int
    text: str
    cells: list[str]
    source: Source | None = None  # the document that the table stands in
    spans: Sequence[Span] = ()  # of its cells there


@dataclass
class Grid:
    """The lines of a table from its header on."""

    lines: Iterator[Line]
    separator: str | None = None
    sheet: str | None = None
    has_header: bool = True
    before: list[Line] = field(default_factory=list)  # a sheet's lines above its header; all of them if it has none


def column_name(cell: str) -> str:
    return cell.strip().strip("\"'#:*").strip().lower()


def is_header(cells: list[str]) -> bool:
    if "printed" not in "".join(cells).lower():  # asked of every row, so answered quickly
        return False
    names = set(map(column_name, cells))
    return "printed" in names and not names.isdisjoint(("quantity", "harmonic", "power", "e", "i"))


def find_header(text: str) -> tuple[int, str] | None:
    """The offset of the header line and the separator that it uses."""
    position = 0
    while found := _PRINTED.search(text, position):
        start, end = text.rfind("\n", 0, found.start()) + 1, text.find("\n", found.end())
        position = len(text) if end < 0 else end
        for separator in "\t;,|":
            if is_header(text[start:position].split(separator)):
                return start, separator
    return None


def text_grid(text: str) -> Grid:
    if not (header := find_header(text)):
        raise InputError(NO_HEADER, offset=0)
    start, separator = header
    if text.count("\n") > limits.TABLE_ROWS:
        raise LimitError(f"is past the limit of {limits.TABLE_ROWS} rows; split it")
    return Grid(_text_lines(text[start:].split("\n"), text.count("\n", 0, start), separator), separator)


def _text_lines(lines: list[str], skipped: int, separator: str) -> Iterator[Line]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it unchecked.
    padding = re.compile(rf'(?<=") +(?={re.escape(separator)}|$)')
    unpadded = ((padding.sub("", line) if '" ' in line else line) + "\n" for line in lines)
    reader = csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True)
    read = 0
    try:
        for cells in reader:
            yield Line(skipped + read + 1, "\n".join(lines[read : reader.line_num]), _rejoin(cells, separator))
            read = reader.line_num
    except csv.Error as error:
        if "field limit" in str(error):
            raise LimitError("a cell is past the limit of 131072 characters", line=skipped + read + 1) from None
        raise InputError("a quotation mark is unmatched; close it or remove it", line=skipped + read + 1) from None


def _rejoin(cells: list[str], separator: str) -> list[str]:
    """Mends G(2,0,1) and [4,71] typed without quotes in a comma-separated file."""
    if separator != ",":
        return cells
    joined, at = [], 0
    while at < len(cells):
        cell, size = cells[at], 1
        if cell.count("(") > cell.count(")") or cell.count("[") > cell.count("]"):
            for size in range(2, 8):
                whole = ",".join(cells[at : at + size])
                if whole.count("(") == whole.count(")") and whole.count("[") == whole.count("]"):
                    cell = whole
                    break
            else:
                size = 1
        joined.append(cell)
        at += size
    return joined


def workbook_grids(data: bytes) -> list[Grid]:
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * limits.FILE_BYTES:
                raise LimitError("unpacks past the limit of 200 MB; split it")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            grids = []
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs store a wrong size
                lines: list[Line] = []
                before: list[Line] = []
                header: list[str] = []
                for number, row in enumerate(sheet.iter_rows(), 1):
                    cells = [_cell_text(cell.value, cell.number_format) for cell in row[:_COLUMNS_READ]]
                    if any(cells) and (lines or is_header(cells)):
                        if lines and not is_header(cells):
                            _unformat_inputs(cells, row, header)
                        else:
                            header = cells
                        lines.append(Line(number, " | ".join(cells), cells))
                    elif any(cells):
                        before.append(Line(number, " | ".join(cells), cells))
                    if len(lines) + len(before) > limits.TABLE_ROWS:
                        raise LimitError(f"is past the limit of {limits.TABLE_ROWS} rows; split it")
                grids.append(Grid(iter(lines), sheet=sheet.title, has_header=bool(lines), before=before))
    except InputError:
        raise
    except Exception:  # a damaged archive fails in zipfile, the XML parser or openpyxl, each in ways of its own
        raise InputError("is not an xlsx workbook that can be read; save it again as xlsx or CSV") from None
    return grids


def _unformat_inputs(cells: list[str], row: Any, header: list[str]) -> None:
    """A sheet computes with the whole eccentricity, however few of its places it shows."""
    for at, name in enumerate(header[: len(cells)]):
        if column_name(name) == "e":
            cells[at] = _cell_text(row[at].value, None)


def _cell_text(value: object, number_format: str | None) -> str:
    """A number as the sheet shows it; without a format, the shortest decimal that identifies it."""
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    shown = re.search(r"[0#]\.([0#?]+)(E[-+])?", re.sub(r'"[^"]*"|\[[^]]*\]', "", number_format or ""), re.I)
    if not shown or "%" in shown.string:
        return repr(value).removesuffix(".0")
    typed = Decimal(repr(value))
    exponent = typed.adjusted() if shown[2] and typed else 0
    rounded = typed.quantize(Decimal(1).scaleb(exponent - len(shown[1])), ROUND_HALF_UP, Context(prec=400))
    text = format(rounded, "e" if shown[2] else "f")
    if not shown[2] and "0" not in shown[1]:  # 0.### drops its trailing zeros
        text = text.rstrip("0").rstrip(".")
    return text
