"""Runs tree-sitter, with what each language needs done to its text first. Every offset stays as it was."""

import re
from dataclasses import dataclass
from functools import cache
from importlib import import_module

import tree_sitter

from verify.formula.dialects import Dialect
from verify.formula.tree import Span

_LONGEST_FRAGMENT = 200_000
_FIXED_FORM_COMMENT = re.compile(r"^(?:[*!]|[cC](?![\w(),]*\s*=\s*[^=\s]|ontains|all\s)).*|^ *!.*", re.M)
_LAST_COLUMN = 72


@dataclass
class Parsed:
    """A syntax tree whose byte offsets are `width` times those of the text, after a frame of `shift` characters."""

    root: tree_sitter.Node
    width: int
    shift: int = 0

    def span(self, node: tree_sitter.Node) -> Span:
        return node.start_byte // self.width - self.shift, node.end_byte // self.width - self.shift


def parse(text: str, dialect: Dialect) -> Parsed:
    """The reading with the fewest syntax errors: of the text as it is, or as a bare statement in a frame."""
    best: tuple[int, Parsed] | None = None
    frames = dialect.frames if len(text) < _LONGEST_FRAGMENT else ()
    for before, after in (("", "\n"), *frames):
        for prepared in _preparations(text, dialect):
            parsed = parse_plainly(before + prepared + after, dialect, len(before))
            if not parsed.root.has_error:
                return parsed
            damage = _damage(parsed)
            if best is None or damage < best[0]:
                best = damage, parsed
    assert best
    return best[1]


def parse_plainly(text: str, dialect: Dialect, shift: int = 0) -> Parsed:
    parser = tree_sitter.Parser(_language(dialect.grammar))
    if text.isascii():
        return Parsed(parser.parse(text.encode()).root_node, 1, shift)
    narrow = re.sub("[\ud800-\udfff\U00010000-\U0010ffff]", "_", text)
    return Parsed(parser.parse(narrow.encode("utf-16-le"), encoding="utf16le").root_node, 2, shift)


@cache
def _language(grammar: str) -> tree_sitter.Language:
    module, _, function = grammar.partition(".")
    return tree_sitter.Language(getattr(import_module(f"tree_sitter_{module}"), function or "language")())


def _damage(parsed: Parsed) -> int:
    """How much of the text lies in syntax errors."""
    total, pending = 0, [parsed.root]
    while pending:
        node = pending.pop()
        if node.is_error or node.is_missing:
            total += 1 + (node.end_byte - node.start_byte) // parsed.width
        else:
            pending += [child for child in node.children if child.has_error]
    return total


def _preparations(text: str, dialect: Dialect) -> list[str]:
    if dialect.parser_mistakes_star:  # % binds alike, and operators are read from the text as it was
        return [re.sub(r"(?<!/)\*(?!/)", "%", text)]
    if not dialect.has_fixed_form or not _is_fixed_form(text):
        return [text]
    code = _FIXED_FORM_COMMENT.sub(_blank, text)
    code = re.sub(r"^([^!'\"\n]*(?:(?:'[^'\n]*'|\"[^\"\n]*\")[^!'\"\n]*)*)(!.*)", _blank_comment, code, flags=re.M)
    # The standard ends a line at column 72. A file that makes no sense so is built with longer lines.
    cut = re.sub(rf"(?<=^[^\t\n]{{{_LAST_COLUMN}}}).+", _blank, code, flags=re.M)
    joint = re.compile(r"&? *\n(?:[ \t]*\n)*(?: {5}[^\s0]|\t[1-9])")
    return [joint.sub(_blank, version) for version in dict.fromkeys((cut, code))]


def _is_fixed_form(text: str) -> bool:
    lines = [line for line in _FIXED_FORM_COMMENT.sub("", text).split("\n") if line.strip() and line[0] != "#"]
    fitting = sum(bool(re.match(r"[ \d]{5}|\d*\t", line)) for line in lines)
    free_joints = re.search(r"&[ \t]*(?:!.*)?\n(?! {5}\S)", _FIXED_FORM_COMMENT.sub("", text))
    return bool(lines) and 10 * fitting >= 9 * len(lines) and not free_joints


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _blank_comment(found: re.Match[str]) -> str:
    return found[0] if found[1] == "     " else found[1] + " " * len(found[2])  # in column 6, ! continues a line
