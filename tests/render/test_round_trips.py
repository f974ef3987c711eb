"""What `verify series` and `verify table` write audits clean, and the generated code computes the series."""

import ctypes
import json
import re
import shutil
import subprocess

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import verify
from verify.testing import assert_series

EXTENSIONS = {"csv": "csv", "latex": "tex", "python": "py", "c": "c", "fortran": "f90", "rust": "rs", "julia": "jl"}
QUANTITIES = ["v-M", "v", "M-v", "v-E", "-cos E", "ln(r/a)", "(r/a)^-3 cos(2v)", "(r/a-1) sin(2(v-M))", "G(2,0,-1)^2",
              "H(2)", "X(2,-1,0)", "beta", "G(2,0,-2)", "Jp(2,2e)"]  # fmt: skip


@pytest.mark.parametrize("format", EXTENSIONS)
@settings(max_examples=14, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(quantity=st.sampled_from(QUANTITIES), order=st.integers(0, 6), halves=st.booleans())
def test_a_series_audits_clean(command, audit_text, format, quantity, order, halves):
    _, text, _ = command("series", quantity, "--order", order, "--format", format, *["--variable", "e/2"] * halves)
    lets = ["u=E"] if format == "fortran" else []
    audit = audit_text(text, EXTENSIONS[format], quantity=quantity, order=order, let=lets, digits=15)
    assert {finding.verdict for finding in audit.findings} == {"correct"}
    assert len(audit.findings) >= len(list(verify.series(quantity, order).terms()))


@pytest.mark.parametrize(
    ("format", "style"),
    [
        ("csv", ["--log"]),
        ("latex", ["--log", "--variable", "e/2"]),
        ("csv", []),
        ("latex", []),
        ("c", []),
        ("fortran", []),
    ],
)
def test_a_long_series_in_arcseconds_audits_clean(command, audit_text, format, style):
    _, text, _ = command("series", "E-M", "--order", 32, "--unit", "arcsec", "--format", format, *style)
    audit = audit_text(text, EXTENSIONS[format], quantity="E-M", unit="arcsec", order=32)
    assert audit.summary["correct"] == len(audit.findings) == 272


@pytest.mark.parametrize(
    ("table", "functions"),
    [(["leverrier"], 220), (["cayley"], 219), (["kaula"], 180), (["jarnagin", "--p", "7", "--n", "-5", "--m", "5"], 4)],
)
def test_a_classical_table_audits_clean(command, audit_text, table, functions):
    audit = audit_text(command("table", *table, "--format", "csv")[1], "csv")
    assert audit.summary["correct"] == len(audit.findings)
    assert len({finding.quantity for finding in audit.findings}) == functions
    assert len(json.loads(command("table", *table, "--format", "json")[1])["series"]) == functions


def test_generated_python_runs(command):
    exec(command("series", "v", "--order", 7, "--format", "python", "--name", "true_anomaly")[1], namespace := {})
    assert_series(namespace["true_anomaly"], "v", order=7)


def test_generated_c_passes_as_a_black_box(command, tmp_path):
    (tmp_path / "f.c").write_text(command("series", "v-M", "--order", 7, "--format", "c")[1])
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "f.so", "f.c", "-lm"], cwd=tmp_path, check=True)
    function = ctypes.CDLL(tmp_path / "f.so").kepler_series
    function.argtypes, function.restype = [ctypes.c_double] * 2, ctypes.c_double
    assert_series(function, "v-M", order=7)


PROGRAMS = {
    "c": (
        ["cc", "-Wall", "-Werror", "f.c", "-o", "f", "-lm"],
        '@\n#include <stdio.h>\nint main(void) { printf("%.17g", kepler_series(0.5, 1.0)); }',
    ),
    "fortran": (
        ["gfortran", "-Werror", "f.f90", "-o", "f"],
        "program p\nprint *, kepler_series(0.5d0, 1d0)\ncontains\n@end program\n",
    ),
    "rust": (["rustc", "-D", "warnings", "f.rs"], '@fn main() { print!("{}", kepler_series(0.5, 1.0)); }'),
    "julia": (["julia", "f.jl"], "@print(kepler_series(0.5, 1.0))"),
}


@pytest.mark.parametrize("language", PROGRAMS)
def test_long_generated_code_compiles_and_computes(command, tmp_path, language):
    build, program = PROGRAMS[language]
    if not shutil.which(build[0]) or subprocess.run([build[0], "--version"], capture_output=True).returncode:
        pytest.skip(f"{build[0]} is not installed")
    code = command("series", "v-M", "--order", 40, "--format", language)[1]
    (tmp_path / f"f.{EXTENSIONS[language]}").write_text(program.replace("@", code))
    done = subprocess.run(build, cwd=tmp_path, check=True, capture_output=True)
    output = done.stdout if language == "julia" else subprocess.check_output([tmp_path / "f"])
    assert float(output) == pytest.approx(verify.series("v-M", 40).evaluate(0.5, 1.0), rel=1e-13)


def assert_clean(audit, fewest=1):
    assert audit.summary["correct"] == len(audit.findings) >= fewest


@pytest.mark.parametrize(("format", "extension"), [("csv", "csv"), ("markdown", "md"), ("latex", "tex")])
@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("series v-M --order 7 --variable e/2", 16), ("series r --order 4 --angle v", 8),
        ("series Hut(1) --order 8", 5),
        ("series E-M --order 3 --unit arcsec --digits 9", 4), ("table kaula --l 2 --order 3", 24), ("table hut", 19),
        ("table cayley --order 2 --p 1 --n 2 --m 1", 14),
    ],
)  # fmt: skip
def test_the_wide_form_audits_clean(command, audit_text, words, count, format, extension):
    assert_clean(audit_text(command(*words.split(), "--wide", "--format", format)[1], extension, digits=15), count)


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("hut", 19),
        ("inclination", 50),
        ("inclination --l 5 --normalised", 36),
        ("inclination --l 100 --m 37 --p 0..1,50", 3),
    ],
)
def test_a_table_of_a_family_audits_clean_until_it_is_changed(command, audit_text, words, count):
    text = command("table", *words.split(), "--format", "csv")[1]
    assert_clean(audit_text(text, "csv", digits=15), count)
    head, digit, tail = re.fullmatch(r"(?s)(.*)(\d)(\D*)", text).groups()
    assert audit_text(f"{head}{int(digit) % 7 + 2}{tail}", "csv", digits=15).summary["wrong"] == 1


CLOSED = ["F(3,1,1)", "F(2,2,0)^2", "sqrt(15) F(2,1,1)", "mean((r/a)^-6)", "X(-5,1,0)", "G(2,1,0)", "Hut(2)"]


@pytest.mark.parametrize("format", EXTENSIONS)
@pytest.mark.parametrize("quantity", CLOSED)
def test_a_closed_form_audits_clean(command, audit_text, quantity, format):
    text = command("series", quantity, "--closed", "--format", format)[1]
    assert_clean(audit_text(text, EXTENSIONS[format], quantity=quantity, digits=15))


def test_generated_python_for_an_inclination_function(command):
    exec(command("series", "F(5,2,3)", "--format", "python")[1], namespace := {})
    assert_series(namespace["kepler_series"], "F(5,2,3)")
    with pytest.raises(AssertionError, match="at I = "):
        assert_series(namespace["kepler_series"], "F(5,2,2)")
