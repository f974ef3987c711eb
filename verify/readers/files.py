"""Opens a file, decodes it and hands it to the reader of its kind."""

import codecs
import re
import sys
from pathlib import Path

from verify import limits
from verify.errors import InputError, LimitError
from verify.formula.dialects import dialect_of
from verify.readers.code.listing import read_listing
from verify.readers.documents.document import read_document
from verify.readers.identities import read_identities
from verify.readers.options import Hints
from verify.readers.tables.grids import find_header, text_grid, workbook_grids
from verify.readers.tables.rows import read_table
from verify.readers.written import Reading, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_DOCUMENTS = ("tex", "latex", "ltx", "md", "markdown", "mmd", "rmd", "qmd")


def read_file(path: Path, label: str, hints: Hints) -> Reading:
    """The claims of a file, or of standard input for the path `-`. `label` names it in findings and errors."""
    try:
        reading = _read(_load(path), path.suffix.lower().removeprefix("."), label, hints)
    except InputError as error:
        raise error.at(label) from None
    if not reading.claims:
        raise InputError(
            "holds no claim: no table row, and no equation in e, M, E, v or r. If it uses other letters, bind them "
            "with --let, as in --let f=v; if it is code, name the language with --language"
            + "".join(f" ({note})" for note in reading.notes),
            label,
        )
    return reading


def _load(path: Path) -> bytes:
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with path.open("rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be opened ({error.strerror}); give the path of a readable file") from None
    if len(data) > limits.FILE_BYTES:
        raise LimitError("is past the limit of 50 MB a file; split it")
    return data


def _read(data: bytes, extension: str, label: str, hints: Hints) -> Reading:
    if data.startswith(b"PK\x03\x04"):
        return read_table(workbook_grids(data), label, hints)
    if data.startswith((b"%PDF", b"\xd0\xcf\x11\xe0")) or extension in ("xlsx", "xlsm"):
        raise InputError("is not in a format that can be read; save it as CSV, xlsx, LaTeX or text")
    text = decode(data)
    if extension in ("csv", "tsv", "tab"):
        return read_table([text_grid(text)], label, hints)
    if extension == "toml":
        return read_identities(Source(label, text))
    if dialect := hints.dialect or dialect_of(extension):
        return read_listing(Source(label, text), dialect, hints)
    if extension not in _DOCUMENTS and find_header(text):
        return read_table([text_grid(text)], label, hints)
    return read_document(Source(label, text), extension, hints)


def decode(data: bytes) -> str:
    """Text with \\n line ends. Dashes, spaces and digits are the same in cp1251 and cp1252, so no verdict hangs on
    the choice between them."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if not encoding and 4 * abs(even - odd) > len(data[:2000]) // 2:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"is not valid {encoding}, which it starts as; save it again as UTF-8") from None
        text = data.decode("cp1251" if re.search(rb"[\xc0-\xff]{3}", data) else "cp1252", errors="replace")
    if "\0" in text:
        raise InputError("is a binary file; save it as CSV, xlsx, LaTeX or text")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").removesuffix("\x1a")
