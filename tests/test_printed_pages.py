"""The audit of the bundled transcriptions: one test a claim. Try `pytest -k v-M:k5` or `pytest -k eq6.4`."""

from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import verify
from verify.render.reports import REPORTS
from verify.testing import audit_tests

KNOWN_ERRATA = {"v-M:k5:e11:arcsec:log": "rounding", "v-M:k11:e11:arcsec:log": "rounding"}

test_claim = audit_tests(known_errata=KNOWN_ERRATA, strict=True)


def test_the_transcription_is_complete(bundled):
    kinds = Counter(finding.form or finding.kind for finding in bundled.findings)
    assert kinds == {"fraction": 16, "logarithm": 39, "tail": 20, "identity": 19}


def test_the_two_errata(bundled):
    errata = [(f.printed, f.correction, f.value[:9]) for f in bundled.findings if f.id in KNOWN_ERRATA]
    assert errata == [("-[4,554]", "-[4,555]", "4.5545186"), ("[5,8028]", "[5,8029]", "5.8028504")]


def test_two_routes_stand_behind_every_claim(bundled):
    for finding in bundled.findings:
        assert "numeric" in finding.routes and len(finding.routes) >= 2, finding.id
        if finding.kind == "identity":
            assert Fraction(finding.residual) < Fraction(1, 10**50)
        else:
            assert abs(Fraction(finding.numeric) / Fraction(finding.exact) - 1) < Fraction(1, 10**49)


def test_the_verdicts_do_not_depend_on_the_digits(bundled):
    assert [f.verdict for f in verify.audit(digits=3).findings] == [f.verdict for f in bundled.findings]


def test_closed_forms_are_proved(bundled):
    assert {finding.id for finding in bundled.findings if "symbolic" in finding.routes} == {
        "eq6.1", "eq6.1-inverse", "eq6.3-first", "eq6.3-second", "kepler-equation", "sin-E-in-v", "M-by-derivative",
        "factorisation",
    }  # fmt: skip


@pytest.mark.parametrize("name", REPORTS)
def test_committed_report_is_current(bundled, name):
    committed = (Path(__file__).parents[1] / "reports" / name).read_bytes()
    assert committed == REPORTS[name](bundled).encode(), "run `verify audit --out reports`"
