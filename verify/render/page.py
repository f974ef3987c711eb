"""An audit as one HTML page with no script and no outside resource. Formulas are MathML; the chart is SVG."""

import html
from functools import lru_cache
from itertools import groupby
from pathlib import Path

from verify.formula import typeset
from verify.judge.findings import Finding
from verify.render import wording
from verify.render.escaping import printable
from verify.uses.checking import Audit
from verify.verdicts import Kind, Verdict

_CHART_HEIGHT = 260
_CHART_RANGE = 1.2  # in units of the last place; larger errors are drawn at the edge
_MOST_TYPESET_SYMBOLS = 400
_mathml = lru_cache(maxsize=4096)(typeset.mathml)


def html_page(audit: Audit) -> str:
    faults = wording.faults(audit)
    record = [(label, _text(text)) for label, text in wording.provenance(audit)]
    header, rows = wording.counts(audit)
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>Audit of printed series</title>',
        f"<style>\n{Path(__file__).with_name('page.css').read_text('utf-8')}</style>\n</head>\n<body>",
        "<h1>Audit of printed series</h1>",
        f'<p class="verdict {faults[0].verdict if faults else "correct"}">{wording.verdict(audit)}</p>',
        f'<p class="faint">{_text(audit.source)}</p>',
        *(["<h2>Errata</h2>"] if faults else []),
        *(_erratum(number, finding) for number, finding in enumerate(faults, 1)),
        _chart([finding for finding in audit.findings if finding.error_ulps is not None]),
        "<h2>All checks</h2>",
        _table([(name, "") for name in header], rows),
    ]
    for file, in_file in groupby(audit.findings, key=lambda finding: finding.file):
        findings = list(in_file)
        parts.append(f"<h3>{_text(file)}</h3>")
        parts.append(_numbers([finding for finding in findings if finding.kind != Kind.IDENTITY]))
        parts += [_identity(finding) for finding in findings if finding.kind == Kind.IDENTITY]
    parts += [
        "<h2>About this report</h2>",
        _facts([*record, ("To reproduce", _code(audit.command))]),
        "</body>\n</html>\n",
    ]
    return "\n".join(filter(None, parts))


def _text(text: object) -> str:
    return "" if text is None else html.escape(printable(str(text)))


def _code(text: str | None) -> str:
    return f"<code>{_text(text)}</code>" if text else ""


def _tag(finding: Finding) -> str:
    return f'<span class="tag {finding.verdict}">{finding.verdict}</span>'


def _facts(lines: list[tuple[str, str]]) -> str:
    return "<dl>" + "".join(f"<dt>{_text(label)}</dt><dd>{markup}</dd>" for label, markup in lines) + "</dl>"


def _can_typeset(finding: Finding) -> bool:
    return 0 < sum(side.size for side in finding.formula) <= _MOST_TYPESET_SYMBOLS


def _equation(finding: Finding) -> str:
    if not _can_typeset(finding):
        return f"<p>{_code(finding.printed)}</p>"
    return f'<div class="scroll formula">{typeset.mathml(*finding.formula)}</div>'


def _erratum(number: int, finding: Finding) -> str:
    subject = _text(wording.subject(finding))
    if finding.kind == Kind.COEFFICIENT and finding.power is not None and _can_typeset(finding):
        subject = f"the term in {_mathml(wording.term(finding))} of {_mathml(finding.formula[0])}"
    lines = [("Where", wording.place(finding)), *wording.evidence(finding)]
    return (
        f'<article class="{finding.verdict}"><h3>{number}. {_tag(finding)}: {subject}</h3>'
        + (_equation(finding) if finding.kind == Kind.IDENTITY and _can_typeset(finding) else "")
        + f"<p>{' '.join(f'{word} {_code(text)}' for word, text in wording.remedy(finding))}</p>"
        + f"{_facts([(label, _text(text)) for label, text in lines])}</article>"
    )


def _table(columns: list[tuple[str, str]], rows: list[list[str]]) -> str:
    """Each column has a name and its attributes."""
    head = "".join(f"<th{attributes}>{name}</th>" for name, attributes in columns)
    body = "\n".join(
        "<tr>" + "".join(f"<td{column[1]}>{cell}</td>" for column, cell in zip(columns, row, strict=True)) + "</tr>"
        for row in rows
    )
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'


def _numbers(findings: list[Finding]) -> str:
    wide = ' class="wide"'  # left out on a phone
    columns = [("line", wide), ("quantity", ""), ("term", ""), ("printed", ""), ("verdict", "")]
    columns += [("exact, in powers of e", ' class="wide long"'), ("error", wide), ("routes", wide)]
    rows = [
        [
            str(f.line),
            _mathml(f.formula[0]) if _can_typeset(f) else _text(f.quantity),
            _text(f"k = {f.harmonic or 0}" + (f", e = {f.e}" if f.e else ""))
            if f.power is None
            else _mathml(wording.term(f)),
            _code(f.printed),
            _tag(f),
            _text(f.exact),
            ""
            if f.error_ulps is None
            else f"{f.error_ulps:+.3f}"
            if abs(f.error_ulps) < 100
            else f"{f.error_ulps:+.1e}",
            ", ".join(f.routes),
        ]
        for f in findings
    ]
    return _table(columns, rows) if rows else ""


def _identity(finding: Finding) -> str:
    branch = {"upper": ", upper signs", "lower": ", lower signs"}.get(finding.id.rpartition(":")[2], "")
    residual = [f"worst residual {finding.residual}"] if finding.residual else []
    methods = ". ".join(text[0].upper() + text[1:] for text in (*finding.methods, *residual))
    return (
        f'<div class="identity"><p>{_tag(finding)} {_text(finding.location or f"line {finding.line}")}{branch}</p>'
        f'{_equation(finding)}<p class="faint">{_text(methods or finding.note)}</p></div>'
    )


def _chart(findings: list[Finding]) -> str:
    """Widths are percentages, so that the chart fits any page while its text keeps its size."""
    if not findings:
        return ""

    def height(ulps: float) -> str:
        clipped = max(-_CHART_RANGE, min(_CHART_RANGE, ulps))
        return f"{_CHART_HEIGHT / 2 - clipped / _CHART_RANGE * (_CHART_HEIGHT / 2 - 10):.1f}"

    band = float(height(-0.5)) - float(height(0.5))
    marks = [f'<rect x="36" y="{height(0.5)}" width="100%" height="{band:.1f}" fill="var(--band)"/>']
    for level, label in ((1, "+1"), (0.5, "+0.5"), (0, "0"), (-0.5, "−0.5"), (-1, "−1")):
        y = height(level)
        marks.append(f'<line x1="36" x2="100%" y1="{y}" y2="{y}" stroke="var(--rule)"/>')
        marks.append(f'<text x="30" y="{y}" dy="4" text-anchor="end">{label}</text>')
    for at, finding in enumerate(findings):
        x, ulps = 12 + 86 * (at + 0.5) / len(findings), finding.error_ulps or 0
        title = _text(f"{finding.printed}: {ulps:+.3g}, {wording.subject(finding)}")
        radius = 3 if finding.verdict == Verdict.CORRECT else 5.5
        marks.append(
            f'<circle class="{finding.verdict}" cx="{x:.2f}%" cy="{height(ulps)}" r="{radius}">'
            f"<title>{title}</title></circle>"
        )
    caption = (
        "Printed minus true for each decimal and logarithm, in the order printed, in units of its last place. "
        "A rightly rounded number lies in the shaded band of ±0.5. "
        "Large dots are errata; those far off are drawn at the edge."
    )
    drawing = "\n".join(marks)
    return (
        f'<h2>Errors in the last place</h2>\n<figure><svg height="{_CHART_HEIGHT}" role="img" '
        f'aria-label="Errors in units of the last place">\n{drawing}\n</svg><figcaption>{caption}</figcaption></figure>'
    )
