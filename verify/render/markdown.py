"""Audit reports in Markdown."""

from collections.abc import Sequence

from tabulate import tabulate

from verify.render import wording
from verify.render.data import CONSTANT_COLUMNS, constants
from verify.render.escaping import markdown, markdown_code
from verify.uses.checking import Audit
from verify.verdicts import Kind


def errata(audit: Audit) -> str:
    return _document("Errata", audit, _errata(audit))


def full_audit(audit: Audit) -> str:
    blocks = [_table(*wording.counts(audit)), *_errata(audit)]
    numbers = [finding for finding in audit.findings if finding.kind != Kind.IDENTITY]
    if numbers:
        header = ["ID", "where", "printed", "verdict", "exact", "error (last places)", "routes"]
        rows = [
            (f.id, wording.place(f), f.printed, f.verdict, f.exact, f.error_ulps, ", ".join(f.routes)) for f in numbers
        ]
        blocks += ["## Numbers and signs", _table(header, rows)]
    if equations := [finding for finding in audit.findings if finding.kind == Kind.IDENTITY]:
        header = ["ID", "where", "claim", "verdict", "worst residual", "methods"]
        cells = [(f.id, wording.place(f), f.printed, f.verdict, f.residual, ". ".join(f.methods)) for f in equations]
        blocks += ["## Identities", _table(header, cells)]
    return _document("Audit", audit, blocks)


def verified_constants(audit: Audit) -> str:
    introduction = (
        "Coefficients of e^power on which the exact and numeric routes agree. `exact` and `value` are in radians for "
        "an angle. `logarithm` is the common logarithm of the magnitude, in `logarithm_unit`."
    )
    table = _table(CONSTANT_COLUMNS, [list(constant.values()) for constant in constants(audit)])
    return _document("Verified constants", audit, [table], introduction)


def _document(title: str, audit: Audit, blocks: list[str], introduction: str | None = None) -> str:
    record = [f"- **{label}.** {markdown(text)}" for label, text in wording.provenance(audit)]
    record.append(f"- **To reproduce.** {markdown_code(audit.command)}")
    opening = introduction or f"**{wording.verdict(audit)}**"
    return "\n\n".join([f"# {title}", opening, *blocks, "## About this report", "\n".join(record)]) + "\n"


def _errata(audit: Audit) -> list[str]:
    blocks = []
    for number, finding in enumerate(wording.faults(audit), 1):
        lines = [("Where", wording.place(finding)), *wording.evidence(finding)]
        blocks += [
            f"## {number}. {finding.verdict.capitalize()}: {markdown(wording.subject(finding))}",
            " ".join(f"{word} {markdown_code(text)}" for word, text in wording.remedy(finding)),
            "\n".join(f"- **{label}** {markdown(text)}" for label, text in map(wording.with_colon, lines)),
        ]
    return blocks


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    cells = [["" if cell is None else markdown(str(cell)) for cell in row] for row in rows]
    return tabulate(cells, header, tablefmt="github", disable_numparse=bool(cells))
