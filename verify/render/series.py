"""Series and tables of series as text, Markdown, CSV, JSON and LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from verify.errors import InputError
from verify.formula import typeset
from verify.formula.literal import fixed, significant
from verify.formula.notation import Notation
from verify.formula.quantity import Wave, read_quantity
from verify.formula.units import RADIAN, VARIABLES, Unit
from verify.render.escaping import csv_text, json_text, markdown
from verify.uses.series import Series

_LATEX_LINE = 56  # roughly the characters of digits that fit on a line


@dataclass(frozen=True)
class Style:
    """How coefficients are printed. `digits` counts significant digits, or the decimals of a logarithm."""

    variable: str = "e"
    unit: Unit = RADIAN
    logarithms: bool = False
    digits: int | None = None
    is_wide: bool = False

    def value(self, coefficient: Fraction, power: int) -> Fraction:
        value = coefficient if self.variable == "e" else coefficient / VARIABLES[self.variable] ** power
        if self.unit is RADIAN:
            return value
        from verify.numeric.precision import in_unit  # plain fractions do without mpmath, and start sooner

        return in_unit(value, self.unit, (self.digits or 0) + 50)

    def printed(self, coefficient: Fraction, power: int) -> str:
        value = self.value(coefficient, power)
        if self.logarithms and value:
            from verify.numeric.precision import log10

            places = self.digits or 9
            return ("-" if value < 0 else "") + f"[{fixed(log10(abs(value), places + 30), places)}]"
        if self.unit is RADIAN and not self.digits:
            return str(value)
        return significant(value, self.digits or 17)

    def describe(self, series: Series) -> str:
        form = "common logarithms of the coefficients" if self.logarithms else "coefficients"
        base = "e" if self.variable == "e" else f"({self.variable})"
        wave = f" {series.trig} k{series.angle}" if series.angle else ""
        rest = f", after the term {_slope(series, Notation())}" if series.slope else ""
        unit = f", in {self.unit.name}" if self.unit is not RADIAN else ""
        return f"{series.quantity} through e^{series.order}: {form} of {base}^p{wave}{unit}{rest}"


def render_series(table: Sequence[Series], style: Style, format: str, name: str | None = None) -> str:
    """`name` is that of a classical table; without one, `table` holds a single series."""
    if style.is_wide:
        return _wide(table, style, format)
    if format == "csv":
        return _csv(table, style)
    if format == "json":
        if name:
            return json_text(
                {"schema": 1, "table": name}, "series", (_head(s, style) | {"terms": _terms(s, style)} for s in table)
            )
        return json_text({"schema": 1} | _head(table[0], style), "terms", _terms(table[0], style))
    return "\n".join(
        _latex(series, style) if format == "latex" else _aligned(series, style, format) for series in table
    )


def _rows(series: Series, style: Style) -> list[tuple[int | None, int, Fraction, str]]:
    """A series that vanishes gets one zero, so that its table still makes a claim."""
    terms = list(series.terms()) or [(int(series.trig == "sin"), 0, Fraction(0))]
    return [(k if series.angle else None, p, value, style.printed(value, p)) for k, p, value in terms]


def _csv(table: Sequence[Series], style: Style) -> str:
    return csv_text(
        ("quantity", "harmonic", "power", "variable", "unit", "angle", "printed"),
        (
            (series.quantity, harmonic, power, style.variable, style.unit.name, series.angle, printed)
            for series in table
            for harmonic, power, _, printed in _rows(series, style)
        ),
    )


def _wide(table: Sequence[Series], style: Style, format: str) -> str:
    """One row for each harmonic and one column for each power."""
    if format == "json":
        raise InputError("--wide is a layout for reading, and JSON has none; leave it out")
    cells: dict[tuple[Series, int | None], dict[int, str]] = {}
    for series in table:
        for harmonic, power, _, text in _rows(series, style):
            cells.setdefault((series, harmonic), {})[power] = text
    powers = sorted({power for row in cells.values() for power in row})
    base = "e" if style.variable == "e" else f"({style.variable})"
    keys = {"quantity": True, "angle": any(not read_quantity(s.quantity, s.angle).has_default_angle for s in table)}
    keys |= {"unit": style.unit is not RADIAN, "k": any(series.angle for series in table)}
    header = [key for key, is_needed in keys.items() if is_needed]
    rows = []
    for (series, harmonic), row in cells.items():
        labels = {"quantity": series.quantity, "angle": series.angle, "unit": style.unit.name, "k": harmonic}
        rows.append(
            [*("" if labels[key] is None else str(labels[key]) for key in header), *(row.get(p, "") for p in powers)]
        )
    if format == "csv":
        return csv_text([*header, *(f"{base}^{power}" for power in powers)], rows)
    if format == "latex":
        return _tabular([*header, *(f"${base}^{{{power}}}$" for power in powers)], rows, len(header))
    header += [f"{base}^{power}" for power in powers]
    return _laid_out([header, *([list(map(markdown, row)) for row in rows] if format == "markdown" else rows)], format)


def _tabular(header: list[str], rows: list[list[str]], keys: int) -> str:
    lines = [" & ".join(header) + r" \\ \hline"]
    for quantity, *row in rows:
        numbers = [
            f"${'-' if text[0] == '-' else ''}{_latex_number(text)}$" if text else "" for text in row[keys - 1 :]
        ]
        lines.append(
            " & ".join([f"${typeset.latex(read_quantity(quantity).tree)}$", *row[: keys - 1], *numbers]) + r" \\"
        )
    columns = "l" * keys + "|" + "r" * (len(header) - keys)
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *lines, r"\end{tabular}"]) + "\n"


def _head(series: Series, style: Style) -> dict[str, object]:
    return {
        "quantity": series.quantity, "order": series.order, "angle": series.angle,
        "trig": series.trig if series.angle else None, "slope": str(series.slope),
        "variable": style.variable, "unit": style.unit.name,
    }  # fmt: skip


def _terms(series: Series, style: Style) -> list[dict[str, object]]:
    rows = _rows(series, style)
    return [{"harmonic": k, "power": p, "exact": str(value), "printed": text} for k, p, value, text in rows if value]


def _aligned(series: Series, style: Style, format: str) -> str:
    """Laid out here: tabulate is slow to import, and too slow for the 30,000 rows of Jarnagin's table."""
    rows = [("k", "p", "coefficient"), *((str(k), str(p), text) for k, p, _, text in _rows(series, style))]
    cells = [row[0 if series.angle else 1 :] for row in rows]
    if format == "markdown" and style.logarithms:
        cells = [tuple(map(markdown, row)) for row in cells]
    title = markdown(style.describe(series)) if format == "markdown" else style.describe(series)
    return f"{title}\n\n{_laid_out(cells, format)}"


def _laid_out(rows: Sequence[Sequence[str]], format: str) -> str:
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * (width - 1) + (":" if format == "markdown" else "-") for width in widths]
    padded = [
        [cell.rjust(width) for cell, width in zip(row, widths, strict=True)] for row in (rows[0], rule, *rows[1:])
    ]
    if format == "markdown":
        return "".join(f"| {' | '.join(row)} |\n" for row in padded)
    return "".join("  ".join(row) + "\n" for row in padded)


def _slope(series: Series, notation: Notation) -> str:
    return ("-" if series.slope < 0 else "") + notation.product(notation.fraction(series.slope), series.angle or "")


def _latex(series: Series, style: Style) -> str:
    notation = Notation(latex=True)
    base = "e" if style.variable == "e" else r"\left(\frac{e}{2}\right)"
    lines = [_slope(series, notation)] if series.slope else []
    for harmonic, group in groupby(_rows(series, style), key=lambda row: row[0]):
        parts, used = [], 0
        for _, power, _, text in (rows := list(group)):
            width = max(map(len, text.split("/"))) + 6
            if used and used + width > _LATEX_LINE:
                parts.append("\\\\\n  &\\qquad {}")
                used = 0
            used += width
            parts.append(
                "+-"[text[0] == "-"] + " " + notation.product(_latex_number(text), notation.power(power, base))
            )
        line, wave = " ".join(parts), notation.wave(Wave(series.trig, harmonic or 0), series.angle)
        if wave and len(rows) > 1:
            line = rf"+ \Bigl({line.removeprefix('+ ')}\Bigr)"
        lines.append(f"{line} {wave}".rstrip())
    body = " \\\\\n  &\\quad {}".join([*lines, f"+ O(e^{{{series.order + 1}}})"]).removeprefix("+ ")
    comment = f"% {style.describe(series)}\n"
    left = typeset.latex(read_quantity(series.quantity).tree)
    return f"{comment}{{\\allowdisplaybreaks\n\\begin{{align*}}\n  {left} &= {body}\n\\end{{align*}}}}\n"


def _latex_number(text: str) -> str:
    above, bar, below = text.removeprefix("-").partition("/")
    mantissa, _, exponent = above.partition("e")
    if bar:
        return rf"\frac{{{above}}}{{{below}}}"
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else above
