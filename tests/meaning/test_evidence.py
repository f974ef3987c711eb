"""The rule of evidence in both directions: true statements are never accused, and their near misses are."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import verify

# Each with one slip, as (old, new). <v> and the like stand for the author's letters.
TRUE = {
    r"<M> = <E> - <e> \sin <E>": (r"\sin", r"\cos"),
    r"r = a(1 - <e> \cos <E>)": ("1 -", "1 +"),
    r"\cos <v> = \frac{\cos <E> - <e>}{1 - <e> \cos <E>}": ("{1 -", "{1 +"),
    r"\tan\frac{<v>}{2} = \sqrt{\frac{1+<e>}{1-<e>}} \tan\frac{<E>}{2}": ("<E>}{2}", "<E>}{3}"),
    r"\sin <v> = \frac{\sqrt{1-<e>^2} \sin <E>}{1 - <e> \cos <E>}": ("1-<e>^2", "1+<e>^2"),
    r"<v> = <M> + (2<e> - \frac14 <e>^3) \sin <M> + \frac54 <e>^2 \sin 2<M> + \frac{13}{12} <e>^3 \sin 3<M> + \dots": (
        "{13}",
        "{31}",
    ),
}
BYSTANDERS = [
    r"At perihelion $\cos <v> = 1$ and $r = a(1 - <e>)$.",
    r"Take $<v> = 20^\circ$, and then $<e> = 0.3$.",
    r"On the minor axis $\cos <v> = -<e>$.",
    r"For a nearly round orbit $<E> \approx <M>$.",
    r"The speed is $v = \sqrt{2/r - 1/a}$ and the energy $E = -\frac{M}{2a}$.",
    r"A hyperbola has $r = \frac{a(<e>^2 - 1)}{1 + <e> \cos <v>}$.",
    r"From either focus, $r = \frac{a(1 - <e>^2)}{1 \pm <e> \cos <v>}$.",
    r"Let $K(<e>) = \frac{1 + <e>^2}{1 - <e>^2}$. Then $K(0) = 1$.",
    r"Near pericentre $<M> = <E> - <e>(<E> - \frac{<E>^3}{3!} + \frac{<E>^5}{5!} - \dots)$.",
    r"Euler found $e^{i\pi} = -1$, and a gas has $\langle v \rangle = \sqrt{8/\pi}$.",
    r"Hydrogen has $\langle r \rangle = 3a/2$ and $\langle r^2 \rangle = 3a^2$.",
    r"Averaged over the angle, $\langle r^2 \rangle = a^2(1 + \frac12 <e>^2)$.",
    r"From the centre of the ellipse, $r^2 = a^2(1 - <e>^2 \sin^2 <E>)$.",
    r"Put $Q = 1 - <e>^2$ and $U = -2$. The virial theorem says $\langle Q \rangle = -\frac12 \langle U \rangle$.",
    r"The universe has $H_0 = 70$, and a pendulum $H_1 = \frac12 p^2$.",
    r"Taylor gives $\sin x = x - \frac{x^3}{6} + \frac{x^5}{120} - \dots$.",
]
letters = st.fixed_dictionaries(
    {
        "v": st.sampled_from(["v", "f", r"\nu ", r"\theta "]),
        "E": st.sampled_from(["E", "u", r"\psi "]),
        "M": st.sampled_from(["M", r"\ell "]),
        "e": st.sampled_from(["e", r"\varepsilon "]),
    }
)


def document(paragraphs, spelling):
    text = "\n\n".join(paragraphs)
    for role, letter in spelling.items():
        text = text.replace(f"<{role}>", letter)
    return text


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    path = tmp_path_factory.mktemp("evidence") / "notes.md"

    def run(text, verdict):
        path.write_text(text, "utf-8")
        return {finding.line for finding in verify.audit(path, digits=20).findings if finding.verdict in verdict}

    return run


@settings(max_examples=10, phases=[Phase.generate])
@given(st.permutations([*(f"$${formula}$$" for formula in TRUE), *BYSTANDERS]), letters)
def test_true_statements_among_conditions_and_other_subjects_are_never_accused(verdicts, paragraphs, spelling):
    text = document(paragraphs, spelling)
    assert verdicts(text, ("wrong", "missing")) == set()
    assert verdicts(text, ("correct",)) >= {2 * at + 1 for at, each in enumerate(paragraphs) if each.startswith("$$")}


@settings(max_examples=15, phases=[Phase.generate])
@given(st.sampled_from(list(TRUE)), st.lists(st.sampled_from(BYSTANDERS), max_size=3), letters)
def test_a_slip_is_accused_at_its_line_in_any_letters(verdicts, victim, bystanders, spelling):
    others = [f"$${formula}$$" for formula in TRUE if formula != victim]
    text = document([f"$${victim.replace(*TRUE[victim])}$$", *bystanders, *others], spelling)
    assert verdicts(text, ("wrong", "missing")) == {1}


@pytest.mark.parametrize(
    "formula",
    [
        r"r = a - e \cos E",
        r"\frac{a}{r} = \frac{1 + e \cos v}{1 + e^2}",
        r"J_{40}(40e) = 2 J_{40}(40e)",
        r"\langle \cos^2 v \rangle = 1/2",
    ],
)
def test_a_false_formula_never_passes(audit_text, formula):
    assert audit_text(f"$${formula}$$", "md").summary["correct"] == 0


def test_a_truncation_says_how_far_it_holds(audit_text):
    findings = audit_text(r"$$f \approx M + 2e \sin M + \frac54 e^2 \sin 2M$$", "md").findings
    assert {(finding.verdict, finding.holds_through) for finding in findings} == {("correct", 2)}
    assert all("f as v" in finding.meaning for finding in findings)


def test_true_rows_vouch_for_a_neighbour_with_one_number(audit_text):
    row = r"$$H_4 = \frac{1}{9} e^4 - \dots$$"
    assert audit_text(row, "md").summary["wrong"] == 0
    vouched = audit_text(r"$$H_2 = \frac54 e^2 - \frac{11}{24} e^4 + \dots$$" + "\n" + row, "md")
    assert [finding.line for finding in vouched.findings if finding.verdict == "wrong"] == [2]


def test_a_bracket_multiplied_out_is_no_copied_series(scan_text):
    assert scan_text("x = (1 + ecc*cos(nu))**2\ny = (1 - e*e*cos(i)**2)**2\n", "py").findings == []


def test_an_expansion_that_starts_right_and_goes_astray_is_accused(audit_text):
    text = r"$$v = E + 2(\beta \sin E + \frac12 \beta^2 \sin 2E + \frac{7}{11} \beta^3 \cos 5E + \dots)$$"
    (finding,) = audit_text(text, "md", digits=20).findings
    assert finding.verdict == "wrong" and "first terms are right" in finding.meaning


@pytest.mark.parametrize(("third", "faults"), [("0.00029", 0), ("0.0029", 1)])
def test_numbers_for_one_orbit_may_multiply_products_of_sines(scan_text, third, faults):
    text = f"s = sin(M)\nC = 1.9146*s + 0.01999*2*s*cos(M) + {third}*s*(3 - 4*s*s)\n"
    summary = scan_text(text, "py").summary
    assert (summary["wrong"], summary["correct"] > 0) == (faults, True)


def test_a_shifted_point_is_found_in_a_number_of_one_digit(scan_text):
    findings = scan_text("C = 1.9148*sin(M) + 0.2*sin(2*M) + 0.0003*sin(3*M)\n", "py").findings
    assert [(f.printed, f.correction) for f in findings if f.verdict == "wrong"] == [("0.2", "0.02")]
