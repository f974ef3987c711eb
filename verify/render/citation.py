"""One constant as text, JSON, LaTeX or BibTeX."""

import re
from fractions import Fraction

from verify.formula import typeset
from verify.formula.maths import parse
from verify.formula.notation import Notation
from verify.formula.quantity import Wave, read_quantity
from verify.render.escaping import json_text, latex
from verify.uses.cite import Citation


def render_citation(citation: Citation, format: str) -> str:
    if format == "json":
        return json_text(citation.as_dict())
    value = f"{citation.value} {citation.unit}" if citation.unit else citation.value
    agreement = f"the exact and numeric routes agree to all {citation.digits} digits"
    tool = f"kepler-verify {citation.version}"
    if format == "text":
        lines = {
            "id": citation.id, "definition": citation.definition, "convention": citation.convention,
            "exact": citation.exact, "value": value, "log10 |value|": citation.logarithm, "routes": agreement,
            "tool": tool, "command": citation.command,
        }  # fmt: skip
        return "".join(f"{label:15}{text}\n" for label, text in lines.items() if text is not None)
    sentences = []
    if value:
        sentences.append(
            f"Value at $I = {citation.inclination}$: {latex(value)}."
            if citation.inclination
            else f"Value: {latex(value)}."
        )
    if citation.logarithm:
        sentences.append(f"Common logarithm of its magnitude: {latex(citation.logarithm)}.")
    sentences += [
        f"Here {latex(citation.convention)}. Constant \\texttt{{{latex(citation.id)}}}; {agreement}.",
        f"Reproduce with \\texttt{{{latex(citation.command)}}}",
    ]
    claim, details = _claim(citation), " ".join(sentences)
    if format == "latex":
        return f"\\begin{{flushleft}}\n{claim}.\n{details} ({tool}).\n\\end{{flushleft}}\n"
    key = re.sub(r"[^A-Za-z0-9:+._-]", "_", citation.id)
    if citation.unit not in (None, "rad"):
        key += f":{citation.unit}"
    fields = {"key": "kepler-verify", "title": f"{{{claim}}}", "howpublished": f"Computed with {tool}", "note": details}
    body = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
    return f"@misc{{kepler-verify:{key},\n{body}}}\n"


def _claim(citation: Citation) -> str:
    quantity = typeset.latex(read_quantity(citation.quantity).tree)
    if citation.power is None:
        return f"${quantity} = {typeset.latex(parse(citation.exact))}$"
    notation, exact = Notation(latex=True), Fraction(citation.exact)
    wave = notation.wave(Wave(citation.trig or "cos", citation.harmonic or 0), citation.angle)
    sign = "-" if exact < 0 else ""
    term = notation.product(f"e^{{{citation.power}}}", wave)
    return f"The coefficient of ${term}$ in ${quantity}$ is ${sign}{notation.fraction(exact)}$"
