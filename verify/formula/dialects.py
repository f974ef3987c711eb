"""What differs between programming languages, as a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from verify.errors import InputError


class Division(Enum):
    EXACT = auto()
    TRUNCATES = auto()  # towards zero
    FLOORS = auto()


@dataclass(frozen=True)
class Dialect:
    name: str
    extensions: tuple[str, ...]
    grammar: str  # the module tree_sitter_NAME, and after a dot its function if that is not `language`
    power: str  # how a power is written, as a format
    function: str = "{lower}"  # how sin and cos are written, as a format of `lower` or `title`
    real_suffix: str = ".0"
    power_operators: tuple[str, ...] = ()
    integer_division: Division = Division.EXACT  # of `/` between integers
    other_divisions: Mapping[str, Division] = field(default_factory=dict)  # of other operators, between any numbers
    tight_operators: tuple[str, ...] = ()  # they bind tighter than * and /
    powers_group_left: bool = False
    mixes_numbers: bool = True  # an integer may multiply a real
    literals_adapt: bool = False  # an integer literal is a real wherever a real is wanted
    needs_declarations: bool = False  # a name has no type unless it is declared
    implicit_integers: str = ""  # undeclared names that start with these letters are integers
    octal: bool = False  # a leading zero makes an integer octal
    first_index: int = 0
    indexes_by_call: bool = False  # a(1) may be an element
    ignores_case: bool = False
    returns_last_value: bool = False
    line_ends_return: bool = False  # `return` alone on its line returns nothing, though the grammar reads on
    has_fixed_form: bool = False
    parser_mistakes_star: bool = False  # the grammar takes * for a letter, because Unicode lists it as an emoji
    frames: tuple[tuple[str, str], ...] = ()  # what a bare statement needs around it to be parsed


_TRUNCATES = Division.TRUNCATES
_C = Dialect(
    "c", ("c",), "c", "pow({}, {})", integer_division=_TRUNCATES, needs_declarations=True, octal=True,
    frames=(("void f() {", "\n;}"),),
)  # fmt: skip
_JAVASCRIPT = Dialect(
    "javascript", ("js", "mjs", "cjs", "jsx"), "javascript", "Math.pow({}, {})", "Math.{lower}",
    power_operators=("**",), octal=True, line_ends_return=True,
)  # fmt: skip
_IN_A_CLASS = (("class A {", "\n}"), ("class A { void f() {", "\n;}}"))
DIALECTS = {
    dialect.name: dialect
    for dialect in (
        Dialect(
            "python", ("py", "pyw", "python3", "ipython", "ipython3"), "python", "{}**{}", power_operators=("**",),
            other_divisions={"//": Division.FLOORS},
        ),
        _C,
        replace(_C, name="c++", extensions=("cpp", "cc", "cxx", "h", "hpp", "hh", "hxx", "ino", "cu"), grammar="cpp"),
        replace(
            _C, name="java", extensions=("java",), grammar="java", power="Math.pow({}, {})", function="Math.{lower}",
            frames=_IN_A_CLASS,
        ),
        replace(
            _C, name="c#", extensions=("cs", "csharp"), grammar="c_sharp", power="Math.Pow({}, {})",
            function="Math.{title}", octal=False, frames=_IN_A_CLASS,
        ),
        _JAVASCRIPT,
        replace(_JAVASCRIPT, name="typescript", extensions=("ts", "mts"), grammar="typescript.language_typescript"),
        Dialect(
            "rust", ("rs",), "rust", "{}.powi({})", "f64::{lower}", integer_division=_TRUNCATES, mixes_numbers=False,
            returns_last_value=True, frames=(("fn f() {", "\n}"),),
        ),
        Dialect(
            "go", ("go", "golang"), "go", "math.Pow({}, {})", "math.{title}", integer_division=_TRUNCATES, octal=True,
            frames=(("func f() {", "\n}\n"),),
        ),
        Dialect(
            "kotlin", ("kt", "kts"), "kotlin", "{}.pow({})", integer_division=_TRUNCATES, returns_last_value=True,
            frames=(("fun f() {", "\n}\n"),),
        ),
        Dialect(
            "swift", ("swift",), "swift", "pow({}, {})", integer_division=_TRUNCATES, literals_adapt=True,
            returns_last_value=True, parser_mistakes_star=True,
        ),
        Dialect(
            "ruby", ("rb",), "ruby", "{}**{}", "Math.{lower}", power_operators=("**",),
            integer_division=Division.FLOORS, octal=True, returns_last_value=True,
        ),
        Dialect(
            "julia", ("jl",), "julia", "{}^{}", power_operators=("^",), first_index=1, returns_last_value=True,
            other_divisions={"//": Division.EXACT, "÷": _TRUNCATES}, tight_operators=("//",),
        ),
        Dialect(
            "lua", ("lua",), "lua", "{}^{}", "math.{lower}", power_operators=("^",), first_index=1,
            other_divisions={"//": Division.FLOORS}, frames=(("return ", ""),),
        ),
        Dialect(
            "matlab", ("m", "octave"), "matlab", "{}^{}", power_operators=("^",), powers_group_left=True, first_index=1,
            indexes_by_call=True,
        ),
        Dialect(
            "fortran", ("f", "for", "ftn", "f77", "f90", "f95", "f03", "f08"), "fortran", "{}**{}", real_suffix=".0d0",
            power_operators=("**",), integer_division=_TRUNCATES, needs_declarations=True, implicit_integers="ijklmn",
            first_index=1, indexes_by_call=True, ignores_case=True, has_fixed_form=True,
            frames=(("", "\nend\n"), ("result = ", "\nend\n")),
        ),
    )
}  # fmt: skip


def dialect_of(word: str) -> Dialect | None:
    """By its name or an extension."""
    return DIALECTS.get(word) or next((dialect for dialect in DIALECTS.values() if word in dialect.extensions), None)


def read_language(text: str) -> Dialect:
    if dialect := dialect_of(text.lower()):
        return dialect
    raise InputError(f"the language {text!r} is not known; use one of {', '.join(DIALECTS)}")
