"""One constant as text, JSON, LaTeX or BibTeX."""

import re

from verify.formula import typeset
from verify.formula.notation import Notation
from verify.formula.units import RADIAN
from verify.render.escaping import json_text, latex
from verify.uses.cite import Citation, value_and_logarithm
from verify.version import __version__


def render_citation(citation: Citation, format: str) -> str:
    quantity = citation.quantity
    value, logarithm = value_and_logarithm(citation.exact, citation.unit, citation.digits)
    unit = citation.unit.name if quantity.is_angle else None
    agreement = f"the exact and numeric routes agree to all {citation.digits} digits"
    if format == "json":
        return json_text({
            "schema": 1, "id": citation.id, "quantity": quantity.text, "angle": quantity.angle,
            "harmonic": citation.wave.harmonic if quantity.angle else None, "power": citation.power,
            "definition": citation.definition, "convention": citation.convention, "exact": str(citation.exact),
            "value": value, "logarithm": logarithm, "unit": unit, "digits": citation.digits,
            "routes": ["exact", "numeric"], "numeric": citation.numeric, "version": __version__,
            "command": citation.command,
        })  # fmt: skip
    value += f" {unit}" if unit else ""
    if format == "text":
        lines = {
            "id": citation.id, "definition": citation.definition, "convention": citation.convention,
            "exact": citation.exact, "value": value, "log10 |value|": logarithm, "routes": agreement,
            "tool": f"kepler-verify {__version__}", "command": citation.command,
        }  # fmt: skip
        return "".join(f"{label:15}{text}\n" for label, text in lines.items() if text is not None)
    notation = Notation(latex=True)
    term = notation.product(f"e^{{{citation.power}}}", notation.wave(citation.wave, quantity.angle))
    exact = ("-" if citation.exact < 0 else "") + notation.fraction(citation.exact)
    claim = f"The coefficient of ${term}$ in ${typeset.latex(quantity.tree)}$ is ${exact}$"
    details = (
        f"Value: {latex(value)}. " + (f"Common logarithm of its magnitude: {latex(logarithm)}. " if logarithm else "")
        + f"Here {latex(citation.convention)}. Constant \\texttt{{{latex(citation.id)}}}; {agreement}. "
        f"Reproduce with \\texttt{{{latex(citation.command)}}}"
    )  # fmt: skip
    if format == "latex":
        return f"\\begin{{flushleft}}\n{claim}.\n{details} (kepler-verify {__version__}).\n\\end{{flushleft}}\n"
    key = re.sub(r"[^A-Za-z0-9:+._-]", "_", citation.id)
    if citation.unit is not RADIAN:
        key += f":{citation.unit.name}"
    fields = {
        "key": "kepler-verify",
        "title": f"{{{claim}}}",
        "howpublished": f"Computed with kepler-verify {__version__}",
        "note": details,
    }
    return (
        f"@misc{{kepler-verify:{key},\n" + "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items()) + "}\n"
    )
