"""reStructuredText. docutils is not used, because it keeps no columns and runs directives."""

import re

from verify.formula.tree import Span
from verify.readers.documents.page import CELL, ROW, TABLE, TABLE_END, CodeBlock, Page, blank, line_spans
from verify.readers.source import Edit, Source, excerpt, rewritten

_DIRECTIVE = re.compile(r"( *)(?:\.\. +([\w-]+):: *|(?!\.\. ).*::[ \t]*$)")
_CODE = ("code", "code-block", "sourcecode", "testcode", "doctest", "ipython", "plot", "raw")
_ROLE = re.compile(r":math:`([^`]+)`|``[^`\n]+``|^ *>>> .*", re.M)
_SIMPLE_RULE = re.compile(r" *=+(?: +=+)+\s*")
_GRID_RULE = re.compile(r" *\+[-=+]+\+\s*")


def restructured_page(source: Source) -> Page:
    lines = line_spans(source.text)
    edits: list[Edit] = []
    code = []
    at = 0
    while at < len(lines):
        line = source[lines[at]]
        directive = _DIRECTIVE.match(line)
        end = at + 1
        if directive and directive[2] in (None, "math", "list-table", *_CODE):
            while end < len(lines) and _is_inside(source[lines[end]], len(directive[1])):
                end += 1
            options = [span for span in lines[at + 1 : end] if re.match(r"\s*:[\w-]+:(?!`)", source[span])]
            body = [span for span in lines[at + 1 : end] if span not in options]
            edits += map(blank, options)
            if directive[2] == "math":
                edits += _math(source, (lines[at][0], lines[at][0] + directive.end()), body, lines[end - 1][1])
            elif directive[2] == "list-table":
                edits += _list_table(source, lines[at], body)
            elif body:
                edits += map(blank, body)
                code.append(CodeBlock(_dedented(source, body), line[directive.end() :].strip()))
        elif _SIMPLE_RULE.fullmatch(line) or _GRID_RULE.fullmatch(line):
            while end < len(lines) and source[lines[end]].strip():
                end += 1
            edits += _ruled_table(source, lines[at:end])
        at = end
    text, edits = rewritten(source, edits), []
    for found in _ROLE.finditer(text.text):
        if found[1]:
            edits += [Edit((found.start(), found.start(1)), "\\("), Edit((found.end(1), found.end()), "\\)")]
        else:
            edits.append(blank(found.span()))
    return Page(rewritten(text, edits), code)


def _is_inside(line: str, indent: int) -> bool:
    return not line[: indent + 1].strip()


def _dedented(source: Source, lines: list[Span]) -> Source:
    indent = min((len(source[span]) - len(source[span].lstrip()) for span in lines if source[span].strip()), default=0)
    return excerpt(source, [(min(start + indent, end - 1), end) for start, end in lines])


def _math(source: Source, opening: Span, body: list[Span], end: int) -> list[Edit]:
    """An empty line separates two equations."""
    breaks = [Edit(span, "\\\\\n") for span in body if not source[span].strip()]
    return [Edit(opening, "\\["), *breaks, Edit((end, end), "\\]\n\n")]


def _list_table(source: Source, heading: Span, body: list[Span]) -> list[Edit]:
    edits = [Edit(heading, TABLE)]
    for start, end in body:
        if mark := re.match(r" *(\* +)?-(?= |$)", source[start, end]):
            edits.append(Edit((start, start + mark.end()), ROW + CELL if mark[1] else CELL))
    return [*edits, Edit(((body or [heading])[-1][1],) * 2, TABLE_END)]


def _ruled_table(source: Source, lines: list[Span]) -> list[Edit]:
    """Its first rule shows where the columns start."""
    rule = source[lines[0]]
    is_grid = "+" in rule
    columns = [found.start() for found in re.finditer(r"\+" if is_grid else "=+", rule)]
    edits = [Edit(lines[0], TABLE)]
    for start, end in lines[1:]:
        if not source[start, end].strip("+-= \n"):
            edits.append(blank((start, end)))
            continue
        for column in (column for column in columns if start + column < end):
            mark = ROW + CELL if column == columns[0] else CELL
            edits.append(Edit((start + column, start + column + int(is_grid)), mark))
    return [*edits, Edit((lines[-1][1],) * 2, TABLE_END)]
