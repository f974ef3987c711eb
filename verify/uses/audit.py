"""`verify.audit`: files to findings."""

import os
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from verify import limits
from verify.errors import InputError
from verify.formula.dialects import read_language
from verify.formula.literal import read_real
from verify.formula.quantity import read_quantity
from verify.formula.units import read_unit
from verify.judge.file import judge_file
from verify.judge.findings import Finding
from verify.meaning.compare import Comparer
from verify.readers.files import read_file
from verify.readers.options import Hints, read_lets
from verify.shell import command_line
from verify.verdicts import Verdict


@dataclass(frozen=True)
class Audit:
    """One finding for every claim, correct ones too, and what a report says about where they came from."""

    findings: list[Finding] = field(repr=False)
    digits: int
    strict: bool
    source: str
    limits: str
    command: str
    notes: list[str]

    @property
    def summary(self) -> dict[str, int]:
        counts = Counter(finding.verdict for finding in self.findings)
        return {verdict.value: counts[verdict] for verdict in Verdict}

    @property
    def ok(self) -> bool:
        """Nothing is wrong, missing or unchecked; with `strict`, nothing is badly rounded either."""
        return all(map(self.accepts, self.findings))

    def accepts(self, finding: Finding) -> bool:
        return finding.verdict == Verdict.CORRECT or (finding.verdict == Verdict.ROUNDING and not self.strict)


def audit(
    *paths: str | os.PathLike[str],
    digits: int = 50,
    strict: bool = False,
    rtol: object = None,
    quantity: str | None = None,
    order: int | None = None,
    unit: str | None = None,
    let: Mapping[str, str] | Iterable[str] = (),
    language: str | None = None,
) -> Audit:
    """Judge every claim in these files, or in the bundled tables if there are none.

    The options are those of `verify audit`. Raises InputError if a file cannot be read or holds no claim.
    """
    limits.check_digits(digits)
    if order is not None:
        limits.check_order(order)
    comparer = Comparer(digits, read_real(rtol or 0, "rtol"))
    if not 0 <= comparer.rtol < 1:
        raise InputError("rtol must be at least 0 and less than 1, as in 1e-7")
    lets = (
        [f"{word}={text}" for word, text in let.items()]
        if isinstance(let, Mapping)
        else [let]
        if isinstance(let, str)
        else list(let)
    )
    if paths:
        files = [(Path(path), os.fspath(path)) for path in paths]
        source = ", ".join(label for _, label in files)
        caveat = "The files are judged as given: a finding may be a slip of the original or of this copy."
    else:
        folder = bundled_tables()
        record = tomllib.loads((folder / "source.toml").read_text("utf-8"))
        files = [(folder / name, f"reference_tables/{name}") for name in record["files"]]
        source, caveat = f"{record['title']}. {record['attribution']}", record["limits"]
    findings: list[Finding] = []
    notes: list[str] = []
    with limits.exclusive():
        if quantity is not None:
            read_quantity(quantity)
        hints = Hints(
            quantity, read_unit(unit) if unit else None, read_language(language) if language else None, *read_lets(lets)
        )
        for reading in [read_file(path, label, hints) for path, label in files]:
            found, noted = judge_file(reading, comparer, order, hints.unit)
            findings += found
            notes += noted
    _number_repeats(findings)
    words = ["verify", "audit", *(os.fspath(path) for path in paths), *(["--strict"] if strict else [])]
    options = {"digits": None if digits == 50 else digits, "rtol": rtol, "quantity": quantity, "order": order}
    for option, value in [*options.items(), ("unit", unit), ("language", language), *(("let", text) for text in lets)]:
        words += (
            []
            if value is None
            else [f"--{option}={value}"]
            if str(value).startswith("-")
            else [f"--{option}", str(value)]
        )
    return Audit(findings, digits, strict, source, caveat, command_line(words), notes)


def bundled_tables() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return (
        package / "reference_tables" if (package / "reference_tables").is_dir() else package.parent / "reference_tables"
    )


def _number_repeats(findings: list[Finding]) -> None:
    seen: Counter[str] = Counter()
    for finding in findings:
        seen[finding.id] += 1
        finding.id += f":{seen[finding.id]}" if seen[finding.id] > 1 else ""
