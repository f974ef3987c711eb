"""What every report says about an audit and its findings, before any markup."""

from collections import Counter
from fractions import Fraction

from verify.formula.notation import Notation
from verify.formula.quantity import Wave
from verify.formula.tree import Node, multiple, name, number
from verify.judge.findings import Finding
from verify.uses.audit import Audit
from verify.verdicts import Cause, Kind, Verdict
from verify.version import __version__

KINDS = {
    Kind.COEFFICIENT: "coefficients",
    Kind.VALUE: "values at one e",
    Kind.TAIL: "signs before an ellipsis",
    Kind.IDENTITY: "identities",
}
_CAUSES = {
    Cause.SIGN: "a flipped sign",
    Cause.TRANSPOSED_DIGITS: "two digits swapped",
    Cause.DIGIT: "one digit changed, added or lost",
    Cause.DECIMAL_SHIFT: "a shifted decimal point",
    Cause.WRONG_POWER: "a wrong power",
    Cause.OTHER_ROW: "a neighbouring coefficient copied in",
    Cause.SCALE: "another scale: e for e/2, or another unit",
    Cause.INTEGER_DIVISION: "an integer division",
    Cause.CHOPPED: "digits cut off rather than rounded",
    Cause.DOUBLE_ROUNDING: "rounding twice, by way of one more place",
}
_FAULTS = {
    Verdict.WRONG: Verdict.WRONG,
    Verdict.MISSING: Verdict.MISSING,
    Verdict.UNCHECKED: Verdict.UNCHECKED,
    Verdict.ROUNDING: "off in the last place only",
}


def faults(audit: Audit) -> list[Finding]:
    """Everything that is not correct, gravest first."""
    return sorted(
        (f for f in audit.findings if f.verdict != Verdict.CORRECT), key=lambda f: list(_FAULTS).index(f.verdict)
    )


def verdict(audit: Audit) -> str:
    summary, total = audit.summary, len(audit.findings)
    if summary[Verdict.CORRECT] == total:
        return f"All {total} claims are correct." if total > 1 else "The one claim is correct."
    counts = [
        f"{summary[key]} {'is' if summary[key] == 1 else 'are'} {text}" for key, text in _FAULTS.items() if summary[key]
    ]
    correct = f"{summary['correct']} {'is' if summary['correct'] == 1 else 'are'} correct"
    claims = "claim" if total == 1 else "claims"
    return f"Of {total} {claims}, {', '.join(counts)} and {correct}."


def counts(audit: Audit) -> tuple[list[str], list[list[str]]]:
    """The header and rows of a table of verdicts by kind of claim."""
    tally = Counter((f"{f.form}s" if f.kind == Kind.COEFFICIENT else KINDS[f.kind], f.verdict) for f in audit.findings)
    return ["claims", *Verdict], [
        [kind, *(str(tally[kind, v]) for v in Verdict)] for kind in dict.fromkeys(k for k, _ in tally)
    ]


def provenance(audit: Audit) -> list[tuple[str, str]]:
    precision = f"Exact rational arithmetic, and mpmath at {audit.digits} digits; kepler-verify {__version__}."
    return [
        ("Source", audit.source),
        ("Limits", audit.limits),
        ("Precision", precision),
        *(("Note", n) for n in audit.notes),
    ]


def place(finding: Finding) -> str:
    return f"{finding.file}:{finding.line}" + (f", {finding.location}" if finding.location else "")


def subject(finding: Finding) -> str:
    """What the claim is about, in plain words."""
    if finding.kind == Kind.IDENTITY:
        return f"the equation for {finding.quantity}" if finding.quantity else "an equation"
    notation = Notation()
    wave = notation.wave(Wave(finding.trig or "cos", finding.harmonic or 0), finding.angle)
    if finding.kind == Kind.VALUE:
        whole = f"{finding.quantity} at e = {finding.e}"
        return f"the {wave} term of {whole}" if wave else whole
    base = "(e/2)" if finding.variable == "e/2" else "e"
    power = "a power" if finding.power is None else notation.power(finding.power, base)
    term = " ".join(filter(None, (power, "of e times" if finding.power is None and wave else "", wave))) or "constant"
    if finding.kind == Kind.TAIL:
        return f"the sign of the next term of {finding.quantity}" + (f", {term}" if finding.power is not None else "")
    return (
        f"the term in {term} of {finding.quantity}"
        if term != "constant"
        else f"the constant term of {finding.quantity}"
    )


def remedy(finding: Finding) -> list[tuple[str, str]]:
    """The erratum proper, as pairs of a word and the source text that follows it."""
    if finding.verdict == Verdict.MISSING:
        return [("Add", finding.correction or "")]
    if finding.correction is None:
        return [("Not checked:" if finding.verdict == Verdict.UNCHECKED else "Does not hold:", finding.printed or "")]
    return [("For", finding.printed or ""), ("read", finding.correction)]


def cause(finding: Finding) -> str | None:
    return finding.cause and f"possibly {_CAUSES[finding.cause]} ({finding.cause})"


def true_value(finding: Finding, digits: int | None = None) -> str | None:
    """The true number in the printed form, and how far off the print is."""
    if finding.value is None or finding.kind == Kind.TAIL:
        return None
    value = finding.value if digits is None or "e" in finding.value else finding.value[: digits + 2]
    text = value + ("..." if value != finding.value else "") + (f" ({finding.unit})" if finding.unit != "rad" else "")
    if finding.form == "logarithm":
        text = f"logarithm {text}"
    if finding.error_ulps is not None:
        text += f"; printed minus true is {finding.error_ulps:+.3g} units of the last place"
    return text


def evidence(finding: Finding) -> list[tuple[str, str]]:
    """Labelled lines that back an erratum up."""
    of_power = f", the coefficient of e^{finding.power}" if finding.power is not None else ""
    radians = " in radians" if finding.unit not in (None, "rad") else ""
    lines = [
        ("True value", true_value(finding) if finding.form != "fraction" or finding.unit != "rad" else None),
        ("Exact route", finding.exact and finding.exact + of_power + radians),
        ("Numeric route", finding.numeric and finding.numeric + radians),
        *((f"{route.capitalize()} route", method) for route, _, method in (m.partition(": ") for m in finding.methods)),
        ("Worst residual", finding.residual),
        (
            "Probable cause",
            cause(finding) or ("none of the usual slips fits" if finding.verdict != Verdict.UNCHECKED else None),
        ),
        ("Does it matter?", effect(finding)),
        ("Note", finding.note),
    ]
    if finding.kind == Kind.VALUE and "exact" in finding.routes:
        lines.insert(1, ("Exact route", "the sum of the exact series agrees"))
    return [(label, text) for label, text in lines if text]


def effect(finding: Finding) -> str | None:
    if not finding.effect:
        return None
    sizes = {key: size for key, size in finding.effect.items() if key != "unit"}
    unit = " arcsec" if finding.effect["unit"] == "arcsec" else ""
    largest = max(sizes.values(), key=Fraction)
    listed = ", ".join(f"{size}{unit} for {key}".replace("for Earth", "for the Earth") for key, size in sizes.items())
    return f"Only to work finer than {largest}{unit}: it shifts the result by up to {listed}."


def with_colon(line: tuple[str, str]) -> tuple[str, str]:
    label, text = line
    return label if label.endswith("?") else f"{label}:", text


def term(finding: Finding) -> Node:
    """What a coefficient multiplies, for typesetting."""
    base = Node("mul", name("e"), Node("inv", number(2))) if finding.variable == "e/2" else name("e")
    power = base if finding.power == 1 else Node("pow", base, number(finding.power or 0))
    if not finding.harmonic or not finding.angle:
        return power
    return Node("mul", power, Node("call", multiple(finding.harmonic, name(finding.angle)), value=finding.trig))
