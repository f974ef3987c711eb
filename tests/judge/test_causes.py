import pytest

from tests.planting import KINDS, trials


@pytest.mark.parametrize(
    ("row", "cause", "correction"),
    [
        ("v-M,2,4,11/24", "sign", "-11/24"),
        ("v-M,3,3,−13/12", "sign", "13/12"),
        ("v-M,5,7,-5957/4680", "transposed-digits", "-5957/4608"),
        ("G(2,0,2),,4,-115/16", "digit", "-115/6"),
        ("v-M,1,5,0.520833", "decimal-shift", "0.0520833"),
        ("v-M,1,4,5/96", "wrong-power", "0"),
        ("v-M,4,6,-43/64", "other-row", "-451/480"),
        ("v-M,4,4,103/6", "scale", "103/96"),
        ("v-M,1,7,0.023220", None, None),
        ("v-M,6,6,1.2739", "chopped", "1.2740"),
        ("v-M,4,4,1.072916", "chopped", "1.072917"),
        ("v-M,1,7,0.023221", "double-rounding", "0.023220"),
        ("v-M,5,5,-7/5", None, "1097/960"),
    ],
)
def test_cause_and_correction_in_a_table(audit_rows, row, cause, correction):
    (finding,) = audit_rows(row).findings
    assert (finding.cause, finding.correction) == (cause, correction)


@pytest.mark.parametrize(
    ("text", "extension", "printed", "correction"),
    [
        (r"$v-M = 2e\sin M + \frac{e^3}{12}(12\sin 3M - 3\sin M)$", "tex", "12", "13"),
        (r"$E-M = \frac{3}{8}e^2\sin 3M$", "tex", r"\frac{3}{8}e^2", r"\frac{3}{8}e^3"),
        (r"$v-M = \frac54 e^2\cos 2M$", "tex", r"\frac54 e^2\cos", r"\frac54 e^2\sin"),
        (r"$v-M = 7 e^2\sin 2M$", "tex", "7", r"\frac{5}{4}"),
        ("c = (5./4*e*e + 11./24*pow(e,4))*sin(2*M);", "c", "+11./24", "-11./24"),
        ("c = 5/4*e*e*sin(2*M);", "c", "5/4", "5.0/4.0"),
        ("c = e*e*sin(2*M)/4/5", "py", "e*e*sin(2*M)/4/5", "e*e*sin(2*M)/4*5"),
    ],
)
def test_a_correction_is_in_the_sources_notation(audit_text, text, extension, printed, correction):
    (finding,) = [f for f in audit_text(text, extension, quantity="v-M").findings if f.verdict == "wrong"]
    assert (finding.printed, finding.correction) == (printed, correction)


def test_a_fractional_power_is_wrong(audit_text):
    findings = audit_text(r"$v = M + (2e - e^{3/4})\sin M$", "tex").findings
    assert [(f.verdict, f.power, f.exact) for f in findings] == [("correct", 1, "2"), ("wrong", None, "0")]


@pytest.mark.parametrize("kind", KINDS)
def test_planted_slips_are_caught_and_nothing_else_is_accused(tmp_path, kind):
    results = list(trials(kind, 6, tmp_path))
    assert all(trial.caught and not trial.accused for trial in results)
    assert sum(trial.named for trial in results) >= 4
