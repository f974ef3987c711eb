"""Corrections are those that a person would make."""

import pytest

import verify


def faults(result):
    return [finding for finding in result.findings if finding.verdict != "correct"]


def test_an_inverted_number_is_replaced_whole(audit_text):
    (fault,) = faults(audit_text("c = 1/2*e*sin(M) + 5/4*e**2*sin(2*M)", "py", quantity="v-M"))
    assert fault.correction.startswith("2") and "/" not in fault.correction


def test_a_spurious_term_is_deleted_and_the_right_one_left_alone(audit_text):
    (fault,) = faults(audit_text("d = e*sin(M) + 0.5*e**2*sin(2*M) + 0.4*e**2*sin(2*M)", "py", quantity="E-M"))
    assert ("0.4" in fault.printed, fault.correction, [change.new for change in fault.fix]) == (True, "0", [""])


def test_a_row_copied_from_another_index_is_named(audit_rows):
    rows = [f'"G(3,1,3)",,{power},{value}' for _, power, value in verify.series("G(3,0,3)", 7).terms()]
    found = faults(audit_rows(*rows))
    assert len(found) == 3
    assert all(fault.cause == "other-row" and "G(3,0,3)" in fault.note for fault in found)


def test_a_closed_form_is_judged_number_by_number(audit_text):
    text = r"$$\langle (a/r)^6 \rangle = \frac{1 + 3e^2 + \frac{3}{6}e^4}{(1-e^2)^{9/2}}$$"
    result = audit_text(text, "md")
    (fault,) = faults(result)
    assert (fault.exact, fault.power, result.summary["correct"]) == ("3/8", 4, 2)


@pytest.mark.parametrize(("printed", "verdict"), [("0.0", "correct"), ("0.1", "wrong")])
def test_rounding_needs_a_factor_of_two_as_well_as_one_unit(audit_rows, printed, verdict):
    assert [finding.verdict for finding in audit_rows(f"v-M,1,7,{printed}").findings] == [verdict]
