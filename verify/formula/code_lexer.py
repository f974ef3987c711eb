"""Source code to statements, each a list of tokens, by the rules of its dialect."""

import re
from collections.abc import Iterator
from functools import cache

from lark import Token

from verify.formula.dialects import DIALECTS, Dialect
from verify.formula.grammar import CLOSING, OPENING, check_extent, token

REAL_TYPES = frozenset({"double", "float", "real", "f64", "f32", "Float64", "Float32", "Double", "number"})
INTEGER_TYPES = frozenset(
    {"int", "long", "short", "unsigned", "integer", "size_t", "i32", "i64", "u32", "u64", "usize", "Int", "Int64"}
)
_KINDS = {
    **dict.fromkeys(("=", "+=", "-=", "*=", "/=", ".="), "ASSIGN"),
    **dict.fromkeys(("*", "/", ".*", "./"), "PRODUCT"),
    **dict.fromkeys(("+", "-", ".+", ".-"), "SIGN"),
    "(": "LP", ")": "RP", "[": "LS", "]": "RS", "{": "LB", "}": "RB", ",": "COMMA", ";": "END", ":": "COLON",
    ".": "DOT", "->": "DOT", "=>": "ARROW", "@": "AT",
}  # fmt: skip
_AWAITS_OPERAND = frozenset({"SIGN", "PRODUCT", "POWER", "ASSIGN", "COMMA", "DOT", "ARROW"})
_FIXED_FORM_COMMENT = re.compile(r"^(?:\*|[cC](?!\w*\s*=)).*", re.M)


def statements(text: str, dialect: Dialect) -> Iterator[list[Token]]:
    """A block's opening brace stays as the last token of the statement before it; its closing one is dropped."""
    tokens = _tokens(_join_fixed_form(text) if dialect.name == "fortran" else text, dialect)
    current: list[Token] = []
    depth, line_ended = 0, False
    for item in tokens:
        if item.type == "NEWLINE":
            line_ended = True
            continue
        if line_ended and current and not depth and _line_ends(current[-1], item, dialect):
            yield current
            current = []
        line_ended = False
        holds_values = current and (current[-1].type in ("ASSIGN", "COMMA") or current[-1] in ("const", "let", "var"))
        opens_block = item.type == "LB" and not depth and not holds_values
        separates = item.type in ("END", "RB") or (item.type == "COMMA" and dialect.name == "matlab")
        if opens_block or (separates and not depth):
            if current:
                yield current + [item] * opens_block
            current = []
            continue
        depth = max(depth + (item.type in OPENING) - (item.type in CLOSING), 0)
        check_extent(depth, len(current), item.start_pos or 0)
        current.append(item)
    if current:
        yield current


def _line_ends(last: Token, following: Token, dialect: Dialect) -> bool:
    if dialect.line_ends == "always":
        return True
    if last.type in _AWAITS_OPERAND:
        return False
    if dialect.line_ends == "unless after an operator":
        return True
    return following.type in ("WORD", "AT", "BAD") and (last != "return" or dialect.name == "javascript")


def _join_fixed_form(text: str) -> str:
    """Blanks the comments and continuation marks of fixed-form Fortran. Every offset stays as it was."""
    code = _FIXED_FORM_COMMENT.sub(lambda comment: " " * len(comment[0]), text)
    lines = [line for line in code.split("\n") if line.strip() and not line.lstrip().startswith("!")]
    if not lines or not all(re.match(r"[ \d]{5}|\t", line) and not line.rstrip().endswith("&") for line in lines):
        return text
    code = re.sub(r"![^\n]*", lambda comment: " " * len(comment[0]), code)
    return re.sub(r"(?<=\S)\s*\n {5}[^\s0]", lambda join: " " * len(join[0]), code)


@cache
def _pattern(language: str) -> re.Pattern[str]:
    dialect = DIALECTS[language]
    digits = r"\d(?:[_']?\d)*" if language != "fortran" else r"\d+"
    exponent = {"fortran": "[eEdDqQ]", "julia": "[eEf]", "matlab": "[eEdD]"}.get(language, "[eE]")
    point = r"\.(?![.A-Za-z_])" if language == "rust" else r"\.(?!\.)"
    suffix = {"fortran": r"(?:_\w+)?", "rust": r"(?:_?[fiu](?:32|64|size))?", "java": "[fFdDlL]?"}.get(
        language, "[fFlLuU]*" if dialect.octal else ""
    )
    types = "|".join(sorted(REAL_TYPES | INTEGER_TYPES))
    string = r'"""(?s:.*?)"""|"(?:\\.|[^"\\\n])*"' + ("" if language == "matlab" else r"|'''(?s:.*?)'''|'[^'\n]*'")
    patterns = {
        "skip": rf"{dialect.continuation}|{dialect.comment}|[^\S\n]+" + (r"|@\.(?=\s)" if language == "julia" else ""),
        "NEWLINE": r"\n",
        "directive": r"\#[^\n]*",
        "STRING": string,
        "NUMBER": rf"(?:{digits}(?:{point}(?:{digits})?)?|\.{digits})(?:{exponent}[-+]?\d+)?{suffix}",
        "CAST": rf"\(\s*(?:long\s+)?(?:{types})\s*\)" if dialect.octal else "(?!)",
        "static_cast": rf"static_cast\s*<\s*(?:long\s+)?(?P<type>{types})\s*>",
        "WORD": r"[^\W\d]\w*" + ("!?" if language == "rust" else ""),
        "operator": r"\*\*=?|//|\.[*/^+=-]|::|->|=>|[-+*/=<>!~^%]=|" + (r"\+\+|--|" if dialect.octal else "") + ".",
    }
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items()))


def _tokens(text: str, dialect: Dialect) -> Iterator[Token]:
    for found in _pattern(dialect.name).finditer(text):
        kind, word, (start, end) = found.lastgroup or "", found[0], found.span()
        if kind == "directive":
            if re.match(r"#\s*if", word):
                yield token("WORD", "if", start, end)
        elif kind == "static_cast":
            yield token("WORD", found["type"], start, end)
        elif kind == "CAST":
            yield token("CAST", word.strip("()").split()[-1], start, end)
        elif kind == "WORD":
            is_cast = word == "as" and dialect.name == "rust"
            yield token("AS" if is_cast else kind, word.lower() if dialect.ignores_case else word, start, end)
        elif kind == "operator":
            yield _operator(word, start, end, text[end : end + 1], dialect)
        elif kind == "NUMBER" and not word.isascii():
            yield token("BAD", f"`{word[:20]}` is not a number in {dialect.name}", start, end)
        elif kind != "skip":
            yield token(kind, word, start, end)
            if kind == "NUMBER" and dialect.juxtaposition and re.match(r"[\w(]", text[end : end + 1]):
                yield token("JUXTAPOSED", "", end, end)


def _operator(word: str, start: int, end: int, following: str, dialect: Dialect) -> Token:
    if word in dialect.power_operators:
        return token("POWER", word, start, end)
    if word in (dialect.whole_division or {}):
        return token("PRODUCT", word, start, end)
    if word == "::":
        return token("COLON" if dialect.name in ("fortran", "julia") else "DOT", word, start, end)
    if word == "%" and dialect.name == "fortran":
        return token("DOT", word, start, end)
    if word == "." and following == "(":  # Julia's sin.(M)
        return token("BROADCAST", word, start, end)
    if word in _KINDS:
        return token(_KINDS[word], word.removeprefix(".") or word, start, end)
    if word in ("^", "**"):
        return token(
            "BAD", f"`{word}` is not a power in {dialect.name}; write {dialect.power.format('x', 2)}", start, end
        )
    return token("BAD", f"the operator `{word}` is beyond a listing", start, end)
