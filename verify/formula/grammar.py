"""Runs a Lark grammar of this package over tokens that carry their place in the source."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer
from lark.exceptions import UnexpectedInput

from verify import limits
from verify.errors import InputError, LimitError
from verify.formula.tree import Span

OPENING = frozenset({"LP", "LB", "LS"})
CLOSING = frozenset({"RP", "RB", "RS"})


def token(kind: str, text: str, start: int, end: int) -> Token:
    return Token(kind, text, start_pos=start, end_pos=end)


def span_of(first: Token, last: Token | None = None) -> Span:
    return first.start_pos or 0, (first if last is None else last).end_pos or 0


def split(tokens: list[Token], kinds: Collection[str], keep: bool = True, starting: str = "") -> list[list[Token]]:
    """Cuts at tokens of these kinds outside brackets. With `keep`, each part starts with the token that cut it off."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for item in tokens:
        if not depth and item.type in kinds and item.startswith(starting):
            parts.append([item] if keep else [])
        else:
            depth = max(depth + (item.type in OPENING) - (item.type in CLOSING), 0)
            parts[-1].append(item)
    return parts


def check_nesting(depth: int, offset: int) -> None:
    if depth > limits.NESTING:
        raise LimitError(f"brackets are nested past the limit of {limits.NESTING}; flatten them", offset=offset)


def check_extent(depth: int, tokens: int, offset: int) -> None:
    """Lets a lexer stop before it has filled the memory."""
    check_nesting(depth, offset)
    if tokens > limits.FORMULA_TOKENS:
        raise LimitError(f"a formula is past the limit of {limits.FORMULA_TOKENS} symbols; split it", offset=offset)


def load(file: str, builder: Transformer[Token, Any] | None = None) -> Lark:
    """An LALR parser: linear in time, and not recursive."""
    grammar = Path(__file__).with_name(file).read_text("utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=builder, maybe_placeholders=False)


def parse(parser: Lark, tokens: Sequence[Token]) -> Any:
    """The parser's result. A token of type BAD holds the reason why the text cannot be read."""
    if not tokens:
        raise InputError("an expression is empty")
    state = parser.parse_interactive("")
    for item in tokens:
        if item.type == "BAD":
            raise InputError(str(item), offset=item.start_pos)
        try:
            state.feed_token(item)
        except UnexpectedInput:
            raise InputError(f"`{item[:30]}` is not expected here", offset=item.start_pos) from None
    try:
        return state.feed_token(token("$END", "", *span_of(tokens[-1])))
    except UnexpectedInput:
        reason = "the expression ends too early: a bracket is left open or an operand is missing"
        raise InputError(reason, offset=tokens[-1].start_pos) from None
