"""An audit for the terminal: each fault as a linter would show it, then the counts."""

from tabulate import tabulate

from verify.judge.findings import Finding
from verify.render import wording
from verify.render.escaping import printable
from verify.uses.audit import Audit
from verify.verdicts import Kind, Verdict

_COLOURS = {Verdict.WRONG: "1;31", Verdict.MISSING: "1;31", Verdict.UNCHECKED: "1;35", Verdict.ROUNDING: "1;33"}


def audit_text(audit: Audit, colour: bool = False) -> str:
    header, rows = wording.counts(audit)
    table = tabulate(rows, header, disable_numparse=True, colalign=("left", *["right"] * (len(header) - 1)))
    notes = "\n".join(printable(f"note: {note}") for note in audit.notes)
    blocks = [*(diagnostic(finding, colour) for finding in wording.faults(audit)), table, notes, wording.verdict(audit)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def diagnostic(finding: Finding, colour: bool = False) -> str:
    def painted(text: str) -> str:
        return f"\x1b[{_COLOURS[finding.verdict]}m{text}\x1b[0m" if colour else text

    margin = " " * len(str(finding.line))
    lines = [
        painted(finding.verdict) + printable(f": {wording.subject(finding)}"),
        printable(f"{margin}--> {finding.file}:{finding.line}:{finding.column}  {finding.location or ''}".rstrip()),
    ]
    fix = finding.correction and f"{'add' if finding.verdict == 'missing' else 'read'} {finding.correction}"
    if excerpt := finding.excerpt:
        marks = "^" * max(excerpt.end - excerpt.start, 1) + printable(f" {fix}" if fix else "")
        lines += [f"{finding.line} | {printable(excerpt.text)}", f"{margin} | {' ' * excerpt.start}{painted(marks)}"]
    exact = finding.exact if finding.kind == Kind.COEFFICIENT and finding.exact != "0" else None
    true = wording.true_value(finding, 9) if finding.form != "fraction" or finding.kind == Kind.VALUE else None
    for label, text in (
        ("true", true or (exact and f"{exact} e^{finding.power}")),
        ("cause", wording.cause(finding)),
        ("reason" if finding.verdict == Verdict.UNCHECKED else "note", finding.note),
        ("routes", ", ".join(finding.routes)),
    ):
        if text:
            lines.append(printable(f"{margin} = {label}: {text}"))
    return "\n".join(lines)
