"""The text of one table cell to its meaning."""

import re
from functools import lru_cache

from verify import limits
from verify.errors import InputError, LimitError
from verify.formula.literal import (
    MINUS_SIGNS,
    SPACES,
    Literal,
    marks_negative,
    narrowed,
    read_grouped_integer,
    read_logarithm,
    read_number,
)
from verify.formula.tree import Node, number, printed

_MINUS = f"[{re.escape(MINUS_SIGNS)}]"
_GAP = f"[{SPACES}]*"
_WHOLE = rf"(?:\d{{1,3}}(?:[{SPACES}'’]\d{{3}})+|\d+)"
_DECIMAL = rf"(?:{_WHOLE}(?:[.,](?:\d+(?:[{SPACES}]\d+)*)?)?|[.,]\d+)"
_NUMBER = rf"(?:\d{{1,3}}(?:,\d{{3}})+|{_DECIMAL})(?:[eEdD](?:\+|{_MINUS})?\d+)?"
_MARKS = rf"{_GAP}_?[nN]?{_GAP}(?:{_MINUS}{_GAP}10{_GAP}_?[nN]?)?"
_PRINTED = re.compile(
    rf"(?P<sign>\+|{_MINUS})?{_GAP}(?:(?P<dots>\.\.\.+|…|⋯)"
    rf"|(?P<frac>\\[dt]?frac\{{)?(?P<above>{_NUMBER})(?(frac)\}}\{{|(?:{_GAP}[/⁄]{_GAP})?)"
    rf"(?P<below>(?<=[{{/⁄]){_NUMBER}|(?<=[/⁄] ){_NUMBER})?(?<![/⁄ ])(?(frac)\}})"
    rf"|(?P<log>\[{_GAP}{_MINUS}?{_DECIMAL}{_MARKS}{_GAP}\]{_MARKS}|\d+[.,]\d+{_MARKS}))",
    re.A,
)
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[ T].*)?|\d{1,2}[-/. ]?[^\W\d]{3,9}\.?(?:[-/. ]\d{2,4})?"
    r"|[^\W\d]{3,9}\.?[-/. ]\d{1,4}"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+")


def read_printed(text: str, offset: int) -> Node:
    """A `printed` cell that starts at `offset` of its row."""
    if len(text) > 2 * limits.LITERAL_DIGITS + 10:
        raise LimitError(f"a literal is past the limit of {limits.LITERAL_DIGITS} digits; shorten it")
    text = narrowed(text)
    found = _PRINTED.fullmatch(text)
    if not found:
        raise InputError(_why_unreadable(text))

    def node(group: str, literal: Literal) -> Node:
        return printed(literal, (offset + found.start(group), offset + found.end(group)))

    span = (offset, offset + len(text))
    if found["dots"]:
        if not found["sign"]:
            raise InputError("an ellipsis needs its sign; write +... or -...")
        value = Node("dots", span=span)
    elif found["log"]:
        value = node("log", read_logarithm(found["log"]))
        value = Node("mul", number(-1), value, span=value.span) if marks_negative(found["log"]) else value
    elif found["below"]:
        above, below = (node(part, _part_of_fraction(found[part])) for part in ("above", "below"))
        if not below.value:
            raise InputError(f"printed {text!r} has a zero denominator; check the transcription")
        value = Node("mul", above, Node("inv", below), span=span)
    else:
        grouped = found["above"].count(",") > 1
        value = node("above", (read_grouped_integer if grouped else read_number)(found["above"].replace("’", "'")))
    if not found["sign"]:
        return value
    return Node("wrap", value, value="+", span=span) if found["sign"] == "+" else Node("neg", value, span=span)


def _part_of_fraction(text: str) -> Literal:
    if text.isdigit():
        return read_number(text)
    if re.fullmatch(r"[1-9]\d{0,2}\.(?!000)\d{3}", text):
        raise InputError(f"{text} in a fraction may be a decimal or have a thousands point; write it without the point")
    return read_grouped_integer(text) if _THOUSANDS.fullmatch(text) else read_number(text.replace("’", "'"))


def _why_unreadable(text: str) -> str:
    if not text:
        return "printed is empty; fill it in or remove the row"
    if _DATE.fullmatch(text):
        return (
            f"printed is the date {text!r}: a spreadsheet has turned a fraction into a date. "
            "Format the column as text and type the fraction again"
        )
    if text.startswith(("#", "=")):
        return f"printed is the spreadsheet formula or error {text[:40]!r}; format the column as text and type it again"
    return f"printed {text[:40]!r} is not a number; write it like -22/3, 0.0260417, 1.2e-5, -[4,7123651] or +..."


@lru_cache(maxsize=1024)
def read_whole(text: str, column: str) -> int | None:
    """A harmonic or power; spreadsheets may write 3 as 3.0, 3,00 or 3E+00."""
    if not text:
        return None
    found = re.fullmatch(r"\+?(\d+(?:[.,]\d*)?(?:[eE]\+?\d+)?)", narrowed(text), re.A)
    if not found or (value := read_number(found[1]).value).denominator > 1:
        raise InputError(f"{column} {text[:40]!r} is not a whole number of 0 or more; correct it")
    return limits.check_index(int(value), f"the {column}", limits.ORDER if column == "power" else limits.INDEX)
