"""Jupyter notebooks: their text and code cells, but not their outputs."""

import json
import re
from collections.abc import Iterator
from typing import Any

from verify.errors import InputError
from verify.formula.tree import Span
from verify.readers.documents.markdown import markdown_page
from verify.readers.documents.page import CodeBlock, Page
from verify.readers.source import Edit, Rewriter, Source, rewritten

_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"'
_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u\w{4}|\\u\w{4}|\\.")
_MAGIC = re.compile(r"^[ \t]*[%!].*", re.M)


def read_notebook(source: Source) -> tuple[Page, list[tuple[int, str]]]:
    """The text cells as one page and the code cells as one program of it; and where each cell starts."""
    notebook = _load(source)
    cells = notebook["cells"]
    strings = list(_cell_strings(source.text))
    if len(strings) != len(cells):
        raise InputError("has a cell with no source; open and save it again in Jupyter")
    metadata = json.dumps(notebook.get("metadata", {}))
    named = re.search(r'"language": "([^"]+)"|"language_info": \{.*"name": "([^"]+)"', metadata)
    language = (named[1] or named[2]) if named else "python"
    text, program, starts = Rewriter(source), Rewriter(source), []
    for number, (cell, spans) in enumerate(zip(cells, strings, strict=True), 1):
        if not spans:
            continue
        starts.append((spans[0][0], f"cell {number}"))
        if cell.get("cell_type") == "markdown":
            _decode(text, spans)
        elif cell.get("cell_type") == "code" and not source.text.startswith("%%", spans[0][0]):
            _decode(program, spans)
    code = program.finish(_escape)
    magics = [] if language == "matlab" else [Edit(found.span(), "") for found in _MAGIC.finditer(code.text)]
    page = markdown_page(text.finish(_escape), language)
    page.code.append(CodeBlock(rewritten(code, magics), language))
    return page, starts


def _load(source: Source) -> dict[str, Any]:
    remedy = "open and save it again in Jupyter"
    try:
        notebook = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise InputError(f"is not a valid notebook ({error.msg}); {remedy}", source.file, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(f"is not a valid notebook; {remedy}") from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise InputError(f"is not a notebook of format 4, which has a list of cells; {remedy}")
    return dict(notebook)


def _cell_strings(text: str) -> Iterator[list[Span]]:
    """Where the strings of each cell's source stand. The json module keeps no positions."""
    depth, keys = 0, ["", "", "", ""]
    strings: list[Span] | None = None
    for found in re.finditer(rf"({_STRING})(\s*:)?|[\[\]{{}}]", text):
        if found[2]:
            if depth < len(keys):
                keys[depth] = found[1]
            if depth == 3 and (keys[1], keys[3]) == ('"cells"', '"source"'):
                strings = []
        elif found[1]:
            if strings is not None and keys[3] == '"source"':
                strings.append((found.start() + 1, found.end() - 1))
        else:
            depth += 1 if found[0] in "[{" else -1
            if depth == 2 and strings is not None:
                yield strings
                strings = None


def _decode(writer: Rewriter, strings: list[Span]) -> None:
    for position, end in strings:
        for escape in _ESCAPE.finditer(writer.origin.text, position, end):
            writer.keep(position, escape.start())
            writer.put(json.loads(f'"{escape[0]}"').replace("\r", ""), escape.span())
            position = escape.end()
        writer.keep(position, end)
    writer.put("\n\n", (strings[-1][1],) * 2)


def _escape(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)[1:-1]
