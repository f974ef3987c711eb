import json
import math
import os
import shlex
import signal
import subprocess
import sys

import pytest

import verify

VERIFY = [sys.executable, "-m", "verify"]


@pytest.mark.parametrize(
    ("printed", "flags", "code"), [("1.0833", [], 0), ("1.0834", [], 0), ("1.0834", ["--strict"], 1), ("1", [], 1)]
)
def test_exit_codes(command, tmp_path, printed, flags, code):
    (tmp_path / "t.csv").write_text(f"quantity,harmonic,power,printed\nv-M,3,3,{printed}\n")
    assert command("audit", tmp_path / "t.csv", *flags)[0] == code


def test_a_malformed_table_leaves_earlier_reports_whole(command, tmp_path):
    table, folder = tmp_path / "t.csv", tmp_path / "out"
    table.write_text("quantity,harmonic,power,printed\nv-M,1,1,2\n")
    command("audit", table, "--out", folder)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    table.write_text("quantity,harmonic,power,printed\nv-M,1,1,two\n")
    code, output, errors = command("audit", table, "--out", folder)
    assert (code, output) == (2, "") and "t.csv:2: printed 'two' is not a number" in errors
    assert len(before) == 11 and before == {path: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("line", "message"),
    [("audit absent.csv", "cannot be opened"), ("audit --let x", "NAME=EXPR"),
     ("audit --language cobol", "not known"), ("series 1/e --order 3", "pole"),
     ("series v-M --order 201", "limit of 200"), ("series v-M --order -1", "whole number"),
     ("series r --order 3 --unit deg", "not an angle"), ("series v-M --order 3 --log --format c", "--log"),
     ("table kaula --n 2", "no index n"), ("table cayley --p 3..1", "not a range"),
     ("cite v-M --power 3", "--harmonic"),
     ("accuracy v-M --e 1 --order 3", "less than 1"), ("accuracy v-M --e 0.1 --tolerance 0", "above 0")],
)  # fmt: skip
def test_bad_usage_gives_the_cause(command, line, message):
    code, output, errors = command(*line.split())
    assert (code, output) == (2, "") and message in errors


@pytest.mark.parametrize("name", ["", "audit", "series", "table", "cite", "accuracy"])
def test_help_has_an_example(command, name):
    assert f"example:\n  verify {name}" in command(*name.split(), "--help")[1]


def test_the_books_own_forms(command):
    assert "47273/252" in command("series", "v-M", "--order", 7, "--variable", "e/2", "--format", "markdown")[1]
    assert "[5.615455129]" in command("series", "v-M", "--order", 1, "--unit", "arcsec", "--log")[1]
    terms = json.loads(command("series", "r", "--order", 1, "--angle", "E", "--format", "json")[1])["terms"]
    assert [(term["harmonic"], term["power"], term["exact"]) for term in terms] == [(0, 0, "1"), (1, 1, "-1")]


def test_a_citation_reproduces_itself(command):
    output = command(
        "cite", "v-M", "--harmonic", 5, "--power", 11, "--unit", "arcsec", "--digits", 70, "--format", "json"
    )[1]
    cited = json.loads(output)
    assert (cited["id"], cited["exact"], cited["routes"]) == ("v-M:k5:e11", "-4305913/24772608", ["exact", "numeric"])
    assert cited["logarithm"].startswith("4.5545186") and len(cited["logarithm"]) == 71
    assert command(*shlex.split(cited["command"])[1:], "--format", "json")[1] == output


def test_a_bibtex_entry_is_balanced(command):
    entry = command("cite", "G(2,0,-1)", "--power", 3, "--format", "bibtex")[1]
    assert entry.startswith("@misc{kepler-verify:G_2_0_-1_:e3,") and r"\frac{1}{16}" in entry
    assert entry.count("{") == entry.count("}")


def accuracy(command, *words):
    return json.loads(command("accuracy", *words, "--format", "json")[1])


def test_the_worst_error_matches_a_brute_force_search(command):
    e, terms, errors = 0.2056, list(verify.series("v-M", 4).terms()), []
    for step in range(20_000):
        eccentric = math.pi * step / 20_000
        mean = eccentric - e * math.sin(eccentric)
        true = 2 * math.atan(math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric / 2))
        errors.append(abs(true - mean - sum(float(value) * e**p * math.sin(k * mean) for k, p, value in terms)))
    found = accuracy(command, "v-M", "--e", e, "--order", 4)
    assert found["max_error_arcsec"] == pytest.approx(math.degrees(max(errors)) * 3600, rel=1e-6)


def test_the_order_found_is_the_lowest(command):
    found = accuracy(command, "v-M", "--e", "0.2056", "--tolerance", "0.01")
    assert (
        found["max_error_arcsec"]
        <= 0.01
        < accuracy(command, "v-M", "--e", "0.2056", "--order", found["order"] - 1)["max_error_arcsec"]
    )


def test_the_error_of_a_function_of_e(command):
    found = accuracy(command, "G(2,1,0)", "--e", "0.8", "--order", 2)
    assert found["max_error"] == pytest.approx(0.36**-1.5 - 1.96) and found["max_error_arcsec"] is None


def test_divergence_is_told_only_where_it_applies(command):
    assert accuracy(command, "E-M", "--e", "0.6628", "--order", 3)["laplace_limit"].startswith("0.662743419349181")
    cases = [("E-M", "0.6627"), ("E-M", "0.6628"), ("M-v", "0.8")]
    assert [accuracy(command, q, "--e", e, "--order", 3)["diverges"] for q, e in cases] == [False, True, False]
    code, output, _ = command("accuracy", "v-M", "--e", "0.7", "--tolerance", 1)
    assert code == 1 and "diverges" in output


def test_standard_input():
    words = [*VERIFY, "audit", "-", "--language", "c", "--quantity", "v-M"]
    done = subprocess.run(words, input="c = 5/4*e*e*sin(2*M);", capture_output=True, text=True)
    assert done.returncode == 1 and "integer-division" in done.stdout


def test_a_closed_pipe_ends_it_quietly():
    with subprocess.Popen(
        [*VERIFY, "series", "v-M", "--order", "90"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


def test_long_work_shows_progress_and_ctrl_c_ends_it_quietly():
    ours, theirs = os.openpty()
    words = [*VERIFY, "series", "sqrt(r)", "--order", "200"]
    with subprocess.Popen(words, stderr=theirs, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
        os.close(theirs)
        shown = os.read(ours, 100)
        run.send_signal(signal.SIGINT)
        assert b"\r" in shown and run.wait() == 130
    os.close(ours)


def test_a_narrow_peak_at_pericentre_is_found(command):
    found = accuracy(command, "(r/a)^-3 sin(6v)", "--e", "0.995", "--order", 3)
    assert found["max_error"] == pytest.approx(7.615e6, rel=1e-3)


def test_the_order_offered_has_the_least_error(command):
    found = accuracy(command, "v-M", "--e", "0.67", "--tolerance", "0.01")
    others = [accuracy(command, "v-M", "--e", "0.67", "--order", order)["max_error"] for order in range(34, 41)]
    assert found["order"] is None and found["max_error"] <= min(others)


def test_bibtex_keys_differ_between_units(command):
    words = ["cite", "v-M", "--harmonic", 1, "--power", 1, "--format", "bibtex", "--unit"]
    keys = [command(*words, unit)[1].split(",")[0] for unit in ("rad", "deg")]
    assert keys == ["@misc{kepler-verify:v-M:k1:e1", "@misc{kepler-verify:v-M:k1:e1:deg"]


def test_a_reported_command_pastes_into_any_shell(command):
    cited = json.loads(command("cite", "G(2,0,1)^2", "--power", 2, "--format", "json")[1])
    assert cited["command"] == 'verify cite "G(2,0,1)^2" --power 2 --digits 50'
