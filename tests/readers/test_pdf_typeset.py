"""Cases that need TeX. The PDFs that test_pdf.py reads cover the same ground where it is absent."""

import shutil
import subprocess

import pytest

import verify
from tests.pdfs import FIXTURES

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
CONTEXT = "Let $E$ be the eccentric anomaly, $f$ the true anomaly and $e$ the eccentricity.\\par "
RADIUS = r"r = a(1 - e\cos E)"
WRONG_CENTRE = r"f - M = 2e\sin M + \frac{5}{4}e^2\sin 2M + \frac{31}{12}e^3\sin 3M"


@pytest.fixture
def typeset(tmp_path):
    def run(source):
        (tmp_path / "notes.tex").write_text(source)
        done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "notes"], cwd=tmp_path, capture_output=True)
        if any(sign in done.stdout for sign in (b".sty' not found", b".cls' not found", b"failed to make")):
            pytest.skip("a LaTeX package or font is not installed")
        assert done.returncode == 0
        return verify.scan(tmp_path / "notes.pdf").findings

    return run


def article(body, preamble=""):
    return (
        rf"\documentclass{{article}}\usepackage{{amsmath}}{preamble}\begin{{document}}{CONTEXT}{body}\end{{document}}"
    )


def slide(body):
    frame = rf"\begin{{frame}}{CONTEXT}{body}\end{{frame}}"
    return rf"\documentclass{{beamer}}\usetheme{{Madrid}}\begin{{document}}{frame}\end{{document}}"


SLIPS = [
    (r"a(1 - e\cos E) =", r"a(1 + e\cos E) =", 1),
    (r"\frac{1 + e}{1 - e}", r"\frac{1 - e}{1 + e}", 1),
    (r"\frac{3e^3}{8}", r"\frac{3e^3}{4}", 1),
    ("103/96", "130/96", 1),
    (r"\frac{5}{4}e^2", r"\frac{5}{4}e^3", 2),
]


@pytest.mark.parametrize(("right", "slip", "page"), SLIPS)
def test_a_slip_planted_before_typesetting_is_found_on_its_page(typeset, right, slip, page):
    source = (FIXTURES / "notes.tex").read_text().replace("{31}", "{13}")
    assert {f.page for f in typeset(source.replace(right, slip)) if f.verdict.accuses} == {page}


WATERMARK = (
    r"\usepackage{tikz}\AddToHook{shipout/background}{\put(150,-200){\tikz\node[gray!30,rotate=20,scale=9]{DRAFT};}}"
)
SETTINGS = {
    "txfonts": article("so $@$ holds.", r"\usepackage{txfonts}"),
    "pxfonts": article("so $@$ holds.", r"\usepackage{pxfonts}"),
    "Latin Modern": article(r"\[@\]", r"\usepackage{lmodern}"),
    "italic prose in Times": article(r"\emph{For a planet, $@$ is true.}", r"\usepackage{mathptmx}"),
    "item label": article(r"\begin{itemize}\item[(b)] $@$\end{itemize}"),
    "citation": article(r"so $@$ [12] (see there)."),
    "system": article(r"\[\left\{\begin{aligned}&@\\&x = y\end{aligned}\right.\]"),
    "remainder in words": article(r"\[@ + \text{higher terms}\]"),
    "bold": article(r"{\boldmath\[@\]}"),
    "line numbers": article(r"a\\b\\c\\so $@$\\d", r"\usepackage{lineno}\linenumbers"),
    "watermark": article(r"\[@\]", WATERMARK),
    "bullet on a slide": slide(r"\begin{itemize}\item $@$\end{itemize}"),
}


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_slip_is_found_in_this_setting(typeset, setting):
    findings = typeset(SETTINGS[setting].replace("@", WRONG_CENTRE))
    assert [finding.exact for finding in findings if finding.verdict == "wrong"] == ["13/12"]


TRAPS = {
    "half shown on a slide": slide(rf"\[{RADIUS},\] \[p = a(1 - e)\pause(1 + e)\]"),
    "off the paper": article(rf"\[{RADIUS},\] \hbox{{\hspace{{14.6cm}}$p = a(1 - e)(1 + e)$}}"),
    "a wide space": article(rf"\[{RADIUS},\] \[p = a(1 - e) \quad (1 + e)\]"),
    "a raised citation": article(rf"\[{RADIUS},\] as Kepler$^{{7}}$ has it, and $M = E - e\sin E$$^{{2}}$ too."),
    "a citation on a line with no words": article(r"so $r = \break a(1 - e\cos E)$ [12]"),
    "the second footnote": article(rf"Note\footnote{{One.}} that ${RADIUS}$\footnote{{Two.}} holds."),
    "a factor like a number": article(rf"\[{RADIUS},\] \[M = E - \left(\frac{{\sin E}}{{2}}\right)\,(2e)\]"),
    "an underlined vector": article(rf"\[{RADIUS},\] \[\underline{{r}} = a(1 - 2e\cos E)\]"),
}


@pytest.mark.parametrize("trap", TRAPS)
def test_what_would_be_misread_is_not_judged(typeset, trap):
    assert {finding.verdict for finding in typeset(TRAPS[trap])} == {"correct"}
