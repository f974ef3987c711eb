"""The audit can fail: changing any one transcribed number, sign or identity is caught."""

import csv
import re

import pytest

from verify.uses.audit import bundled_tables

TABLES = {
    name: (bundled_tables() / f"centre_{name}.csv").read_text("utf-8").splitlines()
    for name in ("fractions", "logarithms")
}
IDENTITIES = [
    "[[identity]]" + text
    for text in (bundled_tables() / "identities.toml").read_text("utf-8").split("[[identity]]")[1:]
]


def mutated(printed):
    if "..." in printed:
        return printed.translate(str.maketrans("+-", "-+"))
    return re.sub(r"\d(?=\]?$)", lambda digit: str((int(digit[0]) + 3) % 10), printed)


@pytest.mark.parametrize(
    ("name", "row"), [(name, row) for name, lines in TABLES.items() for row in range(1, len(lines))]
)
def test_a_changed_row_is_wrong(audit_rows, name, row):
    header, line = TABLES[name][0], TABLES[name][row]
    quantity, harmonic, power, scale, printed, location = next(csv.reader([line]))
    changed = f'{quantity},{harmonic},{power},{scale},"{mutated(printed)}","{location}"'
    followed = [] if power else [TABLES[name][row - 1]]  # an ellipsis is judged by the term before it
    *before, finding = audit_rows(*followed, changed, header=header, digits=15).findings
    assert (finding.verdict, finding.printed) == ("wrong", mutated(printed))
    assert all(other.verdict != "wrong" for other in before)


@pytest.mark.parametrize("identity", IDENTITIES, ids=lambda text: re.search(r'id = "(.*)"', text)[1])
def test_a_changed_identity_is_wrong(audit_text, identity):
    head, right, tail = re.split(r'(?<=right = ")(.*)(?=")', identity)
    changed = right.replace("2", "3", 1) if "2" in right else right.replace("-", "+", 1)
    if "1/6" in right:
        changed = right.replace("1/6", "1/8")
    findings = audit_text(head + changed + tail, "toml", digits=20).findings
    assert {finding.verdict for finding in findings} == {"wrong"}
    assert all(finding.correction for finding in findings)


def test_a_change_beyond_the_printed_order_is_caught_in_a_whole_harmonic(audit_text):
    (identity,) = [text for text in IDENTITIES if '"eq6.2"' in text]
    (finding,) = audit_text(identity.replace("beta^2", "e^2/4"), "toml").findings
    assert finding.verdict == "wrong"
