"""Finds the tables of a page and cuts them into cells."""

import re
from collections.abc import Iterator

from verify.formula.tree import Span
from verify.readers.documents.page import CELL, ROW, TABLE, TABLE_END
from verify.readers.source import Source
from verify.readers.tables.layouts import PrintedTable

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_TABULAR = re.compile(
    rf"\\begin\{{(?P<kind>(?:tabular[x*]?|longtable|array))\}}\s*(?:\[\w\])?(?:\{{[\d.]*\\\w+\}})?\s*{_GROUP}"
)
_TEX_MARK = re.compile(r"\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\(?:begin|end)\{[^{}]*\}|\\.|[{}&]", re.S)
_RULES = re.compile(
    r"(?:\s|\\(?:hline|toprule|midrule|bottomrule|endhead|endfirsthead|addlinespace|tableline)\b"
    rf"|\\(?:cline|cmidrule(?:\(\w+\))?|noalign|rule{_GROUP}){_GROUP})*"
)
_SPANNING = re.compile(
    rf"\\multi(?:column\{{(?P<columns>\d\d?)\}}|row\{{-?\d+\}}){_GROUP}\s*\{{(?P<content>.*)\}}\s*$", re.S
)


def find_tables(source: Source) -> Iterator[PrintedTable]:
    text = source.text
    for found in re.finditer(f"{TABLE}([^{TABLE}{TABLE_END}]*){TABLE_END}", text):
        rows = re.compile(f"{ROW}[^{ROW}]*").finditer(text, *found.span(1))
        cells = [
            [cell.span(1) for cell in re.compile(f"{CELL}([^{CELL}]*)").finditer(text, *row.span())] for row in rows
        ]
        yield PrintedTable(source, found.span(), [row for row in cells if row])
    position = 0
    while opening := _TABULAR.search(text, position):
        closing = f"\\end{{{opening['kind']}}}"
        if (end := text.find(closing, position := opening.end())) < 0:
            return
        if opening["kind"] != "array" or "\\hline" in text[position:end]:  # an array without rules aligns equations
            yield PrintedTable(source, (opening.start(), end + len(closing)), _tabular_rows(text, position, end))
            position = end


def _tabular_rows(text: str, start: int, end: int) -> list[list[Span]]:
    rows: list[list[Span]] = [[]]
    depth = 0
    for mark in _TEX_MARK.finditer(text, start, end):
        if mark[0] == "{" or mark[0].startswith("\\begin"):
            depth += 1
        elif mark[0] == "}" or mark[0].startswith("\\end"):
            depth -= 1
        elif not depth and (mark[0] == "&" or mark[0].startswith("\\\\")):
            rows[-1] += _cells(text, start, mark.start())
            start = mark.end()
            if mark[0] != "&":
                rows.append([])
    rows[-1] += _cells(text, start, end)
    return rows


def _cells(text: str, start: int, end: int) -> list[Span]:
    rules = _RULES.match(text, start, end)
    start = rules.end() if rules else start
    if spanning := _SPANNING.match(text, start, end):
        return [spanning.span("content")] + [(end, end)] * (int(spanning["columns"] or 1) - 1)
    return [(start, end)]
