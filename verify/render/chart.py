"""The SVG chart of errors in the last place."""

from verify.judge.findings import Finding
from verify.render import wording
from verify.render.markup import text
from verify.verdicts import Verdict

_HEIGHT = 260
_RANGE = 1.2  # in units of the last place; larger errors are drawn at the edge
_MOST_LABELS_IN_FULL = 4  # more errata are labelled by their numbers alone
_CAPTION = (
    "Printed minus true for each decimal and logarithm, in the order printed, in units of its last place. "
    "A rightly rounded number lies in the shaded band of ±0.5. "
    "Large dots are errata, numbered as above; those far off are drawn at the edge."
)


def chart(findings: list[Finding], errata: list[Finding]) -> str:
    """Widths are percentages, so that the chart fits any page while its text keeps its size."""
    if not findings:
        return ""
    numbers = {id(finding): number for number, finding in enumerate(errata, 1)}
    has_room = sum(finding.verdict != Verdict.CORRECT for finding in findings) <= _MOST_LABELS_IN_FULL
    band = _height(-0.5) - _height(0.5)
    marks = [f'<rect x="36" y="{_height(0.5)}" width="100%" height="{band:.1f}" fill="var(--band)"/>']
    for level, label in ((1, "+1"), (0.5, "+0.5"), (0, "0"), (-0.5, "−0.5"), (-1, "−1")):
        y = _height(level)
        marks.append(f'<line x1="36" x2="100%" y1="{y}" y2="{y}" stroke="var(--rule)"/>')
        marks.append(f'<text x="30" y="{y}" dy="4" text-anchor="end">{label}</text>')
    for at, finding in enumerate(findings):
        x, ulps = 12 + 86 * (at + 0.5) / len(findings), finding.error_ulps or 0
        title = text(f"{finding.printed}: {ulps:+.3g}, {wording.subject(finding)}")
        number = numbers.get(id(finding))
        marks.append(
            f'<circle class="{finding.verdict}" cx="{x:.2f}%" cy="{_height(ulps)}" r="{5.5 if number else 3}">'
            f"<title>{title}</title></circle>"
        )
        if number:
            label = f"{number}: {(finding.printed or '')[:16]}" if has_room else str(number)
            marks.append(_label(label, finding.verdict, x, ulps))
    drawing = "\n".join(marks)
    return (
        f'<h2>Errors in the last place</h2>\n<figure><svg height="{_HEIGHT}" role="img" '
        f'aria-label="Errors in units of the last place">\n{drawing}\n</svg>'
        f"<figcaption>{_CAPTION}</figcaption></figure>"
    )


def _label(label: str, verdict: Verdict, x: float, ulps: float) -> str:
    """On the side away from the band, where no right number lies, unless the edge is there."""
    is_below = (ulps < 0) == (abs(ulps) < 1)
    anchor = "end" if x > 90 else "middle"
    return (
        f'<text class="label {verdict}" x="{x:.2f}%" y="{_height(ulps)}" dy="{20 if is_below else -11}" '
        f'text-anchor="{anchor}">{text(label)}</text>'
    )


def _height(ulps: float) -> float:
    clipped = max(-_RANGE, min(_RANGE, ulps))
    return round(_HEIGHT / 2 - clipped / _RANGE * (_HEIGHT / 2 - 10), 1)
