"""What differs between the programming languages whose listings are read."""

from dataclasses import dataclass, replace

from verify.errors import InputError

_SLASH_COMMENTS = r"//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"


@dataclass(frozen=True)
class Dialect:
    name: str
    extensions: tuple[str, ...]
    comment: str  # a regular expression
    power: str  # how a power is written, as a format
    power_operators: tuple[str, ...] = ()
    continuation: str = r"\\[ \t]*\n"  # a regular expression for what joins two lines
    line_ends: str = "unless continued"  # when a line end ends a statement: also "always", "unless after an operator"
    truncates: bool = False  # integer / integer discards the remainder
    whole_division: dict[str, str] | None = None  # other division operators: "floor", "truncate" or "exact"
    function: str = "{}"  # how sin and cos are qualified
    real_suffix: str = ".0"
    octal: bool = False  # a leading zero makes an integer octal
    juxtaposition: bool = False  # 2x is a product that binds tighter than / does
    powers_group_left: bool = False
    ignores_case: bool = False
    parallel_assignment: bool = False  # a, b = 1, 2


_C = Dialect("c", ("c", "h"), _SLASH_COMMENTS, "pow({}, {})", truncates=True, octal=True)
DIALECTS = {
    dialect.name: dialect
    for dialect in (
        Dialect(
            "python", ("py",), "#[^\n]*", "{}**{}", ("**",),
            line_ends="always", whole_division={"//": "floor"}, parallel_assignment=True,
        ),
        _C,
        replace(_C, name="c++", extensions=("cpp", "cc", "cxx", "hpp", "hh", "hxx", "ino", "cu")),
        replace(_C, name="java", extensions=("java",), power="Math.pow({}, {})", function="Math.{}"),
        Dialect(
            "javascript", ("js", "mjs", "cjs", "ts"), _SLASH_COMMENTS, "Math.pow({}, {})", ("**",), function="Math.{}",
        ),
        Dialect("rust", ("rs",), _SLASH_COMMENTS, "{}.powi({})", truncates=True, function="f64::{}"),
        Dialect(
            "julia", ("jl",), "#=(?s:.*?)(?:=#|\\Z)|#[^\n]*", "{}^{}", ("^", ".^"),
            line_ends="unless after an operator", whole_division={"//": "exact", "÷": "truncate"},
            juxtaposition=True, parallel_assignment=True,
        ),
        Dialect(
            "lua", ("lua",), r"--\[\[(?s:.*?)(?:\]\]|\Z)|--[^\n]*", "{}^{}", ("^",),
            whole_division={"//": "floor"}, function="math.{}", parallel_assignment=True,
        ),
        Dialect(
            "matlab", ("m",), r"%\{[ \t]*\n(?s:.*?)(?:%\}|\Z)|[%#][^\n]*", "{}^{}", ("^", ".^"),
            continuation=r"\.\.\.[^\n]*\n", line_ends="always", powers_group_left=True,
        ),
        Dialect(
            "fortran", ("f", "for", "ftn", "f77", "f90", "f95", "f03", "f08"), "![^\n]*", "{}**{}", ("**",),
            continuation=r"&(?:[ \t]*(?:![^\n]*)?\n)+(?:[ \t]*&)?", line_ends="always", truncates=True,
            real_suffix=".0d0", ignores_case=True,
        ),
    )
}  # fmt: skip


def dialect_of(extension: str) -> Dialect | None:
    return next((dialect for dialect in DIALECTS.values() if extension in dialect.extensions), None)


def read_language(text: str) -> Dialect:
    word = text.lower().replace("octave", "matlab")
    if dialect := DIALECTS.get(word) or dialect_of(word):
        return dialect
    raise InputError(f"the language {text!r} is not known; use one of {', '.join(DIALECTS)}")
