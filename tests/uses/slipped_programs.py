"""Seeded programs in C and Python that compute a series with one slip, in the styles that people write.

Each also returns a bystander, made of the same constants and cached powers, which no patch may change.
"""

import random
import subprocess
import sys
from fractions import Fraction
from math import cos, sin
from typing import NamedTuple

import verify

QUANTITIES = ("v-M", "E-M", "r/a")
SLIPS = ("digit", "number", "sign", "power", "harmonic")
E, M = 0.43, 0.9


class Term(NamedTuple):
    harmonic: int
    power: int
    value: Fraction


class Style(NamedTuple):
    language: str
    numbers: str  # fractions, decimals where they are exact, or named constants
    powers: str  # raised, repeated or cached
    is_running_total: bool


class Program(NamedTuple):
    language: str
    text: str
    true: float


def spoilt(rng, term, slip):
    above, below = term.value.as_integer_ratio()
    return {
        "digit": term._replace(value=Fraction(above, below + rng.choice([1, 2, 3]))),
        "number": term._replace(
            value=rng.choice([Fraction(3, 2), Fraction(7, 8), Fraction(5, 7)]) * (above // abs(above))
        ),
        "sign": term._replace(value=-term.value),
        "power": term._replace(power=term.power + rng.choice([-1, 1])),
        "harmonic": term._replace(harmonic=term.harmonic + rng.choice([1, 2])),
    }[slip]


def literal(value, style):
    if style.numbers == "decimals" and value.denominator.bit_count() == 1:
        return repr(float(value))
    return f"{value.numerator}.0/{value.denominator}.0" if value.denominator > 1 else f"{value}.0"


def written(term, style, trig, constants):
    number = literal(abs(term.value), style)
    if style.numbers == "named":
        number = constants.setdefault(number, f"K{chr(ord('A') + len(constants))}")
    raised = f"pow(e, {term.power})" if style.language == "c" else f"e**{term.power}"
    power = {"raised": raised, "repeated": "*".join("e" * term.power), "cached": f"e{term.power}"}[style.powers]
    factors = [number, *([power] if term.power > 1 else ["e"] * term.power)]
    factors += [f"{trig}({term.harmonic}*M)".replace("(1*", "(")] if term.harmonic else []
    return "-+"[term.value > 0], "*".join(factors)


def program(seed):
    rng = random.Random(seed)
    style = Style(
        rng.choice(["c", "py"]), rng.choice(["fractions", "decimals", "named"]),
        rng.choice(["raised", "repeated", "cached"]), rng.random() < 0.3,
    )  # fmt: skip
    series = verify.series(rng.choice(QUANTITIES), rng.choice([4, 5]))
    terms = [Term(*term) for term in series.terms()]
    wave = sin if series.trig == "sin" else cos
    true = sum(float(value) * E**power * wave(harmonic * M) for harmonic, power, value in terms)
    at = rng.choice([at for at, term in enumerate(terms) if term.power > 1 and term.harmonic])
    terms[at] = spoilt(rng, terms[at], SLIPS[seed % len(SLIPS)])
    constants = {}
    (_, first), *rest = [written(term, style, series.trig, constants) for term in terms]
    total = [f"total = {first}", *(f"total = total {sign} {text}" for sign, text in rest)]
    if not style.is_running_total:
        total = [f"total = {first}" + "".join(f" {sign} {text}" for sign, text in rest)]
    cached = [f"e{p} = e{p - 1 if p > 2 else ''}*e" for p in range(2, 7) if style.powers == "cached"]
    shared = rng.sample(list(constants.values()), len(constants) // 2) + [line[:2] for line in cached]
    bystander = "other = " + " + ".join(["x", *(f"x*x*{word}" for word in shared)])
    frame = in_c if style.language == "c" else in_python
    return Program(style.language, frame(constants, cached, total, bystander), true)


def in_python(constants, cached, total, bystander):
    lines = ["from math import cos, sin", *(f"{word} = {number}" for number, word in constants.items())]
    lines += ["def anomaly(e, M, x):", *(f"    {line}" for line in [*cached, *total, bystander, "return total, other"])]
    return "\n".join([*lines, "import sys", "print(*anomaly(*map(float, sys.argv[1:])))", ""])


def in_c(constants, cached, total, bystander):
    lines = [f"#include <{header}.h>" for header in ("math", "stdio", "stdlib")]
    lines += [f"static const double {word} = {number};" for number, word in constants.items()]
    body = [*(f"double {line}" for line in [*cached, total[0]]), *total[1:], f"double {bystander}"]
    lines += ["void anomaly(double e, double M, double x) {", *(f"    {line};" for line in body)]
    lines += ['    printf("%.17g %.17g\\n", total, other);', "}"]
    return "\n".join([*lines, "int main(int n, char **a) { anomaly(atof(a[1]), atof(a[2]), atof(a[3])); }", ""])


def run(path):
    """The series and the bystander, as the real compiler or interpreter computes them."""
    command = [sys.executable, "-S", path]
    if path.suffix == ".c":
        command = [path.with_suffix(".out").resolve()]
        subprocess.run(["cc", path, "-o", command[0], "-lm"], check=True)
    output = subprocess.run([*command, str(E), str(M), "1.7"], capture_output=True, check=True).stdout
    return tuple(map(float, output.split()))
